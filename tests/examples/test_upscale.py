# SPDX-License-Identifier: MIT

"""What nis-upscale writes."""

import os
import shutil
import signal
import struct
import subprocess
from pathlib import Path

from support import (PATIENCE, PROGRAM, SAMPLES, Case, ffmpeg, first_frame,
                     frame_times, main, make_clip, output_of, probe, psnr,
                     size_of, streams)


def upscale(*arguments):
    output_of(PROGRAM, *arguments)


def coded_audio(path):
    return ffmpeg("-i", path, "-map", "a", "-c", "copy", "-f", "data", "-")


def with_orientation(jpeg, orientation):
    """Puts in an Exif block of that one tag."""
    exif = b"Exif\0\0MM\0*" + struct.pack(
        ">IHHHIHHI", 8, 1, 0x0112, 3, 1, orientation, 0, 0)
    return jpeg[:2] + struct.pack(">HH", 0xFFE1, len(exif) + 2) + exif + jpeg[2:]


class Upscale(Case):
    def assert_same_picture(self, source, result, size=(80, 60)):
        self.assertGreater(
            psnr(first_frame(source, size), first_frame(result, size)), 28)

    def assert_same_times(self, source, result):
        for before, after in zip(
                frame_times(source), frame_times(result), strict=True):
            self.assertAlmostEqual(before, after, delta=0.001)


class Videos(Upscale):
    def test_phone_clip_keeps_its_audio_and_uneven_timing(self):
        clip = SAMPLES / "movie1/VID_20191220_170832.mp4"
        upscale(clip, "out.mp4", "--height", 1200)
        self.assertEqual(size_of("out.mp4"), (2134, 1200))
        self.assert_same_picture(clip, "out.mp4")
        self.assert_same_times(clip, "out.mp4")
        self.assertEqual(coded_audio(clip), coded_audio("out.mp4"))

    def test_each_container(self):
        make_clip("in.mp4")
        for name, codecs in {"out.mp4": ["h264", "aac"],
                             "out.MOV": ["h264", "aac"],
                             "out.mkv": ["h264", "aac"],
                             "out.webm": ["vp9", "opus"]}.items():
            with self.subTest(name):
                upscale("in.mp4", name)
                found = streams(name, "v") + streams(name, "a")
                self.assertEqual([s["codec_name"] for s in found], codecs)
                self.assertEqual(size_of(name), (320, 240))
                self.assert_same_picture("in.mp4", name)
                self.assert_same_times("in.mp4", name)

    def test_sizes(self):
        make_clip("in.mp4", seconds=0.2)
        for options, size in {"--scale 1.5": (240, 180),
                              "--scale 1.33": (212, 160),
                              "--width 400": (400, 300),
                              "--height 360": (480, 360)}.items():
            with self.subTest(options):
                upscale("in.mp4", "out.mp4", "--force", *options.split())
                self.assertEqual(size_of("out.mp4"), size)

    def test_width_and_height_together_give_black_bars(self):
        make_clip("in.mp4", "-vf", "drawbox=c=white:t=fill", seconds=0.2)
        upscale("in.mp4", "out.mp4", "--width", 640, "--height", 240)
        row = first_frame("out.mp4", pixels="gray")[:640]
        self.assertLess(max(row[:156] + row[484:]), 8)
        self.assertGreater(min(row[164:476]), 247)

    def test_wide_pixels_keep_the_pictures_shape(self):
        make_clip("in.mp4", "-aspect", "16:9", seconds=0.2)
        for options, size in {"--scale 2": (320, 240),
                              "--height 360": (640, 360)}.items():
            upscale("in.mp4", "out.mp4", "--force", *options.split())
            [video] = streams("out.mp4", "v")
            self.assertEqual((size_of("out.mp4"), video["display_aspect_ratio"]),
                             (size, "16:9"))

    def test_hdr_stays_ten_bit_pq(self):
        make_clip("in.mkv", "-pix_fmt", "yuv420p10le", "-colorspace", "bt2020nc",
                  "-color_primaries", "bt2020", "-color_trc", "smpte2084",
                  seconds=0.2)
        upscale("in.mkv", "out.mp4")
        [video] = streams("out.mp4", "v")
        self.assertEqual((video["pix_fmt"], video["color_transfer"]),
                         ("yuv420p10le", "smpte2084"))

    def test_range_and_transfer_survive_an_unknown_matrix(self):
        make_clip("full.mkv", "-vf", "scale=out_range=full", "-pix_fmt", "yuv420p10le", "-color_range", "pc",
                  "-color_trc", "smpte2084", seconds=0.2, audio=False)
        output_of(PROGRAM, "full.mkv", "out.mkv")
        [video] = streams("out.mkv", "v")
        self.assertEqual((video["color_range"], video["color_transfer"]), ("pc", "smpte2084"))
        output_of(PROGRAM, "full.mkv", "out.jpg")
        self.assertEqual(size_of("out.jpg"), (320, 240))

    def test_temporal_gives_the_elements_pixels(self):
        make_clip("in.y4m", "-pix_fmt", "yuv420p", seconds=0.2, audio=False)
        upscale("in.y4m", "out.y4m", "--temporal")
        pictures = []
        for temporal in "true", "false":
            scaler = f"! y4mdec ! nisscale scale=2 method=neural temporal={temporal} ! fdsink"
            pictures.append(output_of("gst-launch-1.0", "-q", "filesrc", "location=in.y4m", *scaler.split()))
        self.assertNotEqual(*pictures)
        self.assertTrue(output_of("ffmpeg", "-i", "out.y4m", "-f", "rawvideo", "-") == pictures[0])

    def test_interlaced(self):
        make_clip("in.mp4", "-flags", "+ildct", "-top", 1, seconds=0.2)
        for name in "out.mp4", "out.webm", "out.png":
            with self.subTest(name):
                upscale("in.mp4", name)
                self.assertEqual(size_of(name), (320, 240))
                self.assert_same_picture("in.mp4", name, (20, 15))

    def test_every_audio_track_is_kept_whole(self):
        make_clip("in.mkv", "-map", 0, "-map", 1, "-map", 1,
                  "-c:a:0", "libvorbis", "-c:a:1", "pcm_s16le")
        upscale("in.mkv", "out.mp4")
        tracks = streams("out.mp4", "a")
        self.assertEqual(len(tracks), 2)
        for track in tracks:
            self.assertAlmostEqual(float(track["duration"]), 1, delta=0.06)

    def test_late_audio_stays_late(self):
        make_clip("in.mkv", "-af", "asetpts=PTS+0.5/TB", "-c:a", "flac")
        for name in "out.mp4", "out.mkv":
            upscale("in.mkv", name)
            [audio] = streams(name, "a")
            self.assertAlmostEqual(float(audio["start_time"]), 0.5, delta=0.03)

    def test_rotation(self):
        make_clip("flat.mp4", seconds=0.2)
        for angle, size in {90: (240, 320), 180: (320, 240), 270: (240, 320)}.items():
            with self.subTest(angle):
                source, result = f"in{angle}.mp4", f"out{angle}.mp4"
                rotate("flat.mp4", source, angle)
                upscale(source, result)
                self.assertEqual(size_of(result), size)
                self.assert_same_picture(source, result)

    def test_names_are_only_names(self):
        make_clip("in.mp4", seconds=0.2)
        for name in "a b", "it's \"x\"", "a ! fakesink", "%d\\é", "-f", "x\udcff":
            with self.subTest(ascii(name)):
                shutil.copy("in.mp4", name)
                upscale("--", name, name + ".mp4")
                os.replace(name + ".mp4", "out.mp4")
                self.assertEqual(size_of("out.mp4"), (320, 240))

    def test_progress_then_ctrl_c_leaves_a_playable_file(self):
        # An hour of frames, so that no machine finishes first.
        make_clip("short.mp4", "-vf", "drawbox=t=fill", "-b:a", "8k", seconds=10)
        ffmpeg("-stream_loop", 359, "-i", "short.mp4", "-c", "copy", "in.mp4")
        for name in "out.mp4", "out.webm":
            with self.subTest(name):
                self.interrupt("in.mp4", name, "--scale", 4)
                self.assertEqual(size_of(name), (640, 480))
                sound = probe(name, "-select_streams", "a", "-show_entries",
                              "packet=pts_time")["packets"]
                self.assertAlmostEqual(float(sound[-1]["pts_time"]),
                                       frame_times(name)[-1], delta=0.5)
        self.assertEqual(list(Path().glob("*.part")), [])

    def interrupt(self, *arguments):
        process = self.start(PROGRAM, *arguments, stderr=subprocess.PIPE, text=True)
        # The time left is not known at the very first frame.
        line = next(line for line in process.stderr if "left" in line)
        self.assertRegex(
            line, r"^\d+ frames, [\d.]+ fps, \d+%, \d+:\d\d:\d\d left$")
        process.send_signal(signal.SIGINT)
        self.assertIn("interrupted", process.communicate(timeout=PATIENCE)[1])
        self.assertEqual(process.returncode, 130)


def rotate(source, result, angle):
    """Sets the first track's display matrix, as a phone does."""
    cos, sin = {90: (0, 1), 180: (-1, 0), 270: (0, -1)}[angle]
    movie = bytearray(Path(source).read_bytes())
    matrix = movie.index(b"tkhd") + 44
    struct.pack_into(">5i", movie, matrix,
                     cos << 16, sin << 16, 0, -sin << 16, cos << 16)
    Path(result).write_bytes(movie)


class Stills(Upscale):
    def test_png_keeps_its_transparency(self):
        logo = SAMPLES / "pic1/debian.png"
        upscale(logo, "out.png")
        self.assertEqual(size_of("out.png"), (1600, 1200))
        before, after = (first_frame(path, (80, 60), "rgba")[3::4]
                         for path in (logo, "out.png"))
        self.assertLess(min(before), max(before))
        self.assertGreater(psnr(before, after), 35)

    def test_photograph_as_jpeg_and_as_png(self):
        photograph = SAMPLES / "pic1/IMG-20191006-WA0002.jpg"
        for name in "out.jpg", "out.png":
            with self.subTest(name):
                upscale(photograph, name, "--width", 1500)
                self.assertEqual(size_of(name), (1500, 1125 + (name == "out.jpg")))
                self.assert_same_picture(photograph, name)

    def test_jpeg_colour_stays_in_place_at_each_subsampling(self):
        make_clip("flat.png", "-frames:v", 1, audio=False)
        for sampling in 420, 422, 444:
            with self.subTest(sampling):
                source = f"{sampling}.jpg"
                ffmpeg("-i", "flat.png", "-pix_fmt", f"yuvj{sampling}p", source)
                upscale(source, "out.png", "--force")
                self.assert_same_picture(source, "out.png")

    def test_jpeg_with_chroma_halved_in_height_only(self):
        source = Path(__file__).with_name("chroma-440.jpg")
        upscale(source, "out.png")
        self.assert_same_picture(source, "out.png", (16, 16))

    def test_jpeg_is_turned_upright(self):
        make_clip("flat.jpg", "-frames:v", 1, audio=False)
        ffmpeg("-i", "flat.jpg", "-vf", "transpose=clock", "upright.png")
        Path("in.jpg").write_bytes(with_orientation(Path("flat.jpg").read_bytes(), 6))
        upscale("in.jpg", "out.jpg")
        self.assertEqual(size_of("out.jpg"), (240, 320))
        self.assert_same_picture("upright.png", "out.jpg")

    def test_first_frame_of_a_video(self):
        upscale(make_clip("in.mp4"), "out.png")
        self.assertEqual(Path("out.png").read_bytes().count(b"IHDR"), 1)
        self.assert_same_picture("in.mp4", "out.png")

    def test_pixels_are_the_elements_at_each_sharpness(self):
        make_clip("in.png", "-frames:v", 1, "-vf", "noise=alls=12", "-pix_fmt", "rgba", audio=False)
        pictures = set()
        settings = ("sharpness", 0), ("sharpness", 1), ("method", "neural"), ("denoise", 1), ("repair", 2)
        for name, value in settings:
            upscale("in.png", "out.png", "--force", f"--{name}", value)
            expected = output_of(
                "gst-launch-1.0", "-q", "filesrc", "location=in.png", "!",
                "pngdec", "!", "nisscale", "scale=2", f"{name}={value}",
                "!", "fdsink")
            self.assertTrue(first_frame("out.png", pixels="rgba") == expected)
            pictures.add(expected)
        self.assertEqual(len(pictures), 5)


main(tools=["gst-launch-1.0"], needs_samples=True, elements=["pngdec"])
