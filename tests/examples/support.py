# SPDX-License-Identifier: MIT

"""What the tests of the programs share. FFmpeg makes their inputs and reads
their outputs. nis-upscale uses it too, so its tests go by what went into a file."""

import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

PROGRAM = os.environ.get("NIS_PROGRAM")
SAMPLES = Path("/usr/share/forensics-samples/original-files")
RENDER = Path(__file__).resolve().parents[1] / "data/render"
EXIT_SKIP = 77
# Ends a hang. Nothing is judged by how long it takes.
PATIENCE = 90


def run(*command, **options):
    return subprocess.run(
        [str(word) for word in command],
        capture_output=True, timeout=PATIENCE, **options)


def output_of(*command):
    result = run(*command)
    if result.returncode != 0:
        raise AssertionError(f"{command}: {result.stderr.decode()}")
    return result.stdout


def ffmpeg(*arguments):
    return output_of("ffmpeg", "-nostdin", "-v", "error", "-xerror", *arguments)


def probe(source, *arguments):
    return json.loads(
        output_of("ffprobe", "-v", "error", "-of", "json", *arguments, source))


def streams(source, kind, *arguments):
    return probe(
        source, "-show_streams", "-select_streams", kind, *arguments)["streams"]


def size_of(source, *arguments):
    [video] = streams(source, "v", *arguments)
    return video["width"], video["height"]


def frame_times(path):
    frames = probe(
        path, "-select_streams", "v", "-show_entries", "frame=pts_time")
    return [float(frame["pts_time"]) for frame in frames["frames"]]


def first_frame(source, size=None, pixels="rgb24"):
    """The picture as a player shows it, turned upright."""
    scale = ["-vf", "format=gbrap,scale=%d:%d" % size] if size else []
    return ffmpeg("-i", source, "-frames:v", 1, *scale,
                  "-sws_flags", "area+full_chroma_int+accurate_rnd",
                  "-pix_fmt", pixels, "-f", "rawvideo", "-")


def psnr(ours, theirs):
    squares = sum((a - b) ** 2 for a, b in zip(ours, theirs, strict=True))
    return 10 * math.log10(255 ** 2 * len(ours) / squares) if squares else math.inf


def make_clip(path, *arguments, seconds=1, size="160x120", audio=True):
    sound = ["-f", "lavfi", "-i", "sine=r=48000"] if audio else []
    ffmpeg("-f", "lavfi", "-i", f"testsrc2=s={size}:r=25", *sound,
           "-t", seconds, *arguments, path)
    return path


def wait_for(what, condition):
    deadline = time.monotonic() + PATIENCE / 3
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(0.1)
    return result


class Case(unittest.TestCase):
    """Runs in an empty directory of its own."""

    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(directory.name)

    def start(self, *command, **options):
        process = self.enterContext(
            subprocess.Popen([str(word) for word in command], **options))
        self.addCleanup(process.kill)
        return process

    def start_display(self, size):
        """Starts an X server and makes it this test's display."""
        server = self.start(
            "Xvfb", "-displayfd", 1, "-noreset", "-screen", 0, "%dx%dx24" % size,
            stdout=subprocess.PIPE, text=True)
        # Unlike a kill, this lets it remove its socket.
        self.addCleanup(server.wait)
        self.addCleanup(server.terminate)
        os.environ["DISPLAY"] = ":" + server.stdout.readline().strip()
        self.addCleanup(os.environ.pop, "DISPLAY")


def main(tools=(), elements=(), needs_program=True, needs_samples=False):
    """Runs the calling script's tests, or skips them all for what is missing."""
    missing = [tool for tool in ("ffmpeg", "ffprobe", "gst-inspect-1.0", *tools)
               if not shutil.which(tool)]
    if not missing:
        missing = [element for element in elements
                   if run("gst-inspect-1.0", element).returncode]
    if needs_program and not PROGRAM:
        missing.append("the program, which was not built")
    if needs_samples and not SAMPLES.is_dir():
        missing.append(str(SAMPLES))
    if sys.version_info < (3, 11):
        missing.append("Python 3.11")
    if missing:
        print("Skipped; missing:", ", ".join(missing))
        sys.exit(EXIT_SKIP)
    unittest.main(verbosity=2)
