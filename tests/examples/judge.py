# SPDX-License-Identifier: MIT

"""Whether a result holds all of its source, as FFmpeg sees the two."""

import array
import cmath
import json
import math
import os
import shlex
from functools import cache
from pathlib import Path

from support import PROGRAM, Case, ffmpeg, output_of, probe, psnr, run, streams

V = "-f lavfi -i testsrc2=s=160x120:d=1"
A = "-f lavfi -i sine=d=1:r=48000"
VIDEO_FORMATS = ["mp4", "mov", "mkv", "webm"]
# The pixels come out as they went in.
UNCHANGED = ["--scale", 1, "--sharpness", 0]
FILES = Path(__file__).resolve().parents[1] / "data/files"
RATE = 2000
PITCHES = range(50, 170, 15)
THUMBNAIL = (20, 15)


def make(path, arguments):
    ffmpeg("-y", *shlex.split(arguments), path)
    return path


def tones(layout, count):
    """An input with another pitch in each channel."""
    waves = "|".join(f"0.3*sin(2*PI*{pitch}*t)" for pitch in PITCHES[:count])
    return f"-f lavfi -i 'aevalsrc={waves}:c={layout}:s=48000:d=1'"


def once_for_each_file(look):
    """FFmpeg is slow to start, and a source is compared with many results."""
    remembered = cache(lambda contents, *arguments: look(*arguments))
    return lambda path, *arguments: remembered(Path(path).read_bytes(), path, *arguments)


@once_for_each_file
def count_channels(path):
    return [track["channels"] for track in streams(path, "a")]


@once_for_each_file
def shown_times(path, track=0):
    """From the start of the file, which is where a player starts."""
    found = probe(path, "-select_streams", f"v:{track}", "-show_entries",
                  "frame=best_effort_timestamp_time:format=start_time")
    start = float(found["format"].get("start_time", 0))
    return [float(frame.get("best_effort_timestamp_time", math.nan)) - start
            for frame in found["frames"]]


@once_for_each_file
def thumbnails(path, track=0):
    size = THUMBNAIL[0] * THUMBNAIL[1] * 3
    frames = ffmpeg("-i", path, "-map", f"v:{track}", "-vsync", "passthrough", "-vf",
                    "format=gbrp,scale=%d:%d" % THUMBNAIL, "-pix_fmt", "rgb24",
                    "-sws_flags", "area+full_chroma_int+accurate_rnd", "-f", "rawvideo", "-")
    return [frames[at:at + size] for at in range(0, len(frames), size)]


@once_for_each_file
def channels_of(path, track):
    count = count_channels(path)[track]
    samples = array.array("f", ffmpeg(
        "-i", path, "-map", f"a:{track}", "-ar", RATE, "-f", "f32le", "-"))
    return [samples[i::count] for i in range(count)]


def pitch_and_level(samples):
    """The strongest of the pitches that the sources have, in the middle fifth."""
    middle = samples[len(samples) * 2 // 5:][:RATE // 5]

    def level(pitch):
        return abs(sum(sample * cmath.rect(1, math.tau * pitch * at / RATE)
                       for at, sample in enumerate(middle)))

    return max((level(pitch), pitch) for pitch in [*PITCHES, 440])[::-1]


def read_with_mediainfo(path, kind):
    """A second reader, which shares no code with FFmpeg."""
    tracks = json.loads(output_of("mediainfo", "--Output=JSON", path))["media"]["track"]
    return next(track for track in tracks if track["@type"] == kind)


def checksums(path, *arguments):
    lines = ffmpeg(*arguments, "-i", path, "-map", "v", "-vsync", "passthrough", "-f", "framemd5", "-")
    return [line.split()[-1] for line in lines.splitlines() if not line.startswith(b"#")]


def tags_of(thing):
    return {name.lower(): value for name, value in thing.get("tags", {}).items()}


class Judged(Case):
    def upscale(self, *arguments, status=0, **environment):
        """Returns what it said."""
        # Looking for a GPU would take most of the time.
        result = run(PROGRAM, "--quiet", *arguments, text=True,
                     env=os.environ | {"VK_DRIVER_FILES": os.devnull} | environment)
        self.assertEqual(result.returncode, status, result.stderr)
        return result.stderr

    def assert_same_video(self, source, result, track=0, least_psnr=28):
        before, after = shown_times(source, track), shown_times(result, track)
        self.assertEqual(len(after), len(before))
        self.assertEqual(after, sorted(set(after)))
        if count_channels(source):
            self.assertAlmostEqual(after[0], before[0], delta=0.05)
        for old, new in zip(before, after):
            if not math.isnan(old):
                self.assertAlmostEqual(new - after[0], old - before[0], delta=0.002)
        for old, new in zip(thumbnails(source, track), thumbnails(result, track), strict=True):
            self.assertGreater(psnr(old, new), least_psnr)

    def assert_same_audio(self, source, result):
        self.assertEqual(count_channels(result), count_channels(source))
        for track in range(len(count_channels(source))):
            for old, new in zip(
                    channels_of(source, track), channels_of(result, track), strict=True):
                self.assertAlmostEqual(len(new) / RATE, len(old) / RATE, delta=0.08)
                (pitch, level), (new_pitch, new_level) = map(pitch_and_level, (old, new))
                self.assertEqual(new_pitch, pitch)
                self.assertAlmostEqual(new_level / level, 1, delta=0.15)

    def assert_faithful(self, source, formats=VIDEO_FORMATS, options=()):
        for extension in formats:
            with self.subTest(source=source, into=extension):
                result = f"out-{source}.{extension}"
                self.assertEqual(self.upscale(source, result, *options), "")
                self.assert_same_video(source, result)
                self.assert_same_audio(source, result)
