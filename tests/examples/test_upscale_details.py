# SPDX-License-Identifier: MIT

"""What nis-upscale keeps besides the picture, and what it says when it cannot."""

import os
import signal
import struct
import subprocess
import zlib
from pathlib import Path

from judge import A, V, VIDEO_FORMATS, Judged, make, shown_times, tags_of, thumbnails
from support import (PATIENCE, PROGRAM, ffmpeg, first_frame, main, output_of, probe, psnr,
                     size_of, streams, wait_for)

SUBTITLES = """1
00:00:00,200 --> 00:00:00,500
Tom & Jérôme

2
00:00:00,600 --> 00:00:00,900
Two
lines
"""
METADATA = """;FFMETADATA1
title=A "small" film
artist=Some One
date=2019
creation_time=2020-01-02T03:04:05Z
[CHAPTER]
TIMEBASE=1/1000
START=0
END=400
title=Été
[CHAPTER]
TIMEBASE=1/1000
START=400
END=1000
title=The rest
"""
HDR10 = (
    "-pix_fmt yuv420p10le -c:v libx265 -color_primaries bt2020 -color_trc smpte2084 "
    "-colorspace bt2020nc -x265-params 'log-level=none:max-cll=1000,400:master-display="
    "G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50)'")
# Red that is hidden on the left, and shown on the right.
HALF_HIDDEN = "-f lavfi -i \"color=red:s=64x48:d=1,format=rgba,geq=r=255:g=0:b=0:a='255*gt(X,32)'\""


def fraction(text):
    above, below = text.split("/")
    return int(above) / int(below)


def cues(path):
    packets = probe(path, "-select_streams", "s", "-show_packets")["packets"]
    text = ffmpeg("-i", path, "-c:s", "text", "-f", "srt", "-").decode().replace("\r", "")
    return ([round(float(p["pts_time"]), 1) for p in packets if int(p["size"]) > 2],
            [line for line in text.splitlines() if "-->" not in line])


class Tracks(Judged):
    def test_order_languages_and_flags(self):
        make("in.mkv", f"{V} {A} -map 1 -map 0 -map 1 -map 0 -c:a:0 ac3 -c:a:1 flac "
             "-metadata:s:a:0 language=jpn -metadata:s:a:1 language=eng "
             "-disposition:a:0 0 -disposition:a:1 default -disposition:v:0 default")

        def summary(path):
            return [(track["codec_type"], track["disposition"]["default"],
                     tags_of(track).get("language", "und"))
                    for track in probe(path, "-show_streams")["streams"]]

        for extension in VIDEO_FORMATS:
            with self.subTest(extension):
                self.upscale("in.mkv", f"out.{extension}")
                self.upscale(f"out.{extension}", f"{extension}.mkv")
                self.assertEqual(summary(f"out.{extension}"), summary("in.mkv"))
                self.assertEqual(summary(f"{extension}.mkv"), summary("in.mkv"))
                self.assert_same_video("in.mkv", f"out.{extension}", 1)

    def test_subtitles_chapters_and_tags(self):
        Path("in.srt").write_text(SUBTITLES)
        Path("in.txt").write_text(METADATA)
        sources = {"srt.mkv": "srt", "ass.mkv": "ass", "in.mp4": "mov_text", "in.webm": "webvtt"}
        for source, codec in sources.items():
            make(source, f"{V} {A} -i in.srt -i in.txt -map 0 -map 1 -map 2 -map_metadata 3 "
                 f"-c:s {codec} -metadata:s:s language=fre -cpu-used 8")
            for extension in VIDEO_FORMATS:
                with self.subTest(source=source, into=extension):
                    result = f"{source}.{extension}"
                    said = self.upscale(source, result)
                    self.assertEqual("only its text" in said, codec == "ass" and extension != "mkv")
                    self.assertEqual(cues(result), cues("in.srt"))
                    self.assert_details(probe(result, "-show_format", "-show_chapters"))

    def assert_details(self, found):
        tags = tags_of(found["format"])
        self.assertEqual(
            (tags["title"], tags["artist"], tags["date"], tags["creation_time"][:19]),
            ('A "small" film', "Some One", "2019", "2020-01-02T03:04:05"))
        self.assertEqual(
            [(float(each["start_time"]), tags_of(each)["title"]) for each in found["chapters"]],
            [(0, "Été"), (0.4, "The rest")])

    def test_hdr10_data(self):
        make("in.mkv", f"{V} -frames 5 {HDR10}")
        for result, options, codec in [("out.mkv", [], "hevc"), ("out.mp4", [], "hevc"),
                                       ("out.webm", [], "vp9"),
                                       ("h264.mp4", ["--codec", "h264"], "h264")]:
            with self.subTest(result):
                self.upscale("in.mkv", result, *options)
                self.upscale(result, result + ".mkv")
                for path in result, result + ".mkv":
                    [video] = streams(path, "v")
                    data = {k: v for side in video["side_data_list"] for k, v in side.items()}
                    self.assertEqual(
                        [fraction(data[key]) for key in
                         ("max_luminance", "min_luminance", "red_x", "green_y")]
                        + [data["max_content"], video["color_transfer"], video["pix_fmt"]],
                        [1000, 0.005, 0.68, 0.69, 1000, "smpte2084", "yuv420p10le"])
                self.assertEqual(streams(result, "v")[0]["codec_name"], codec)
        self.assertIn("no HDR", self.upscale("in.mkv", "out.jpg"))

    def test_alpha_stays_in_webm_and_is_white_elsewhere(self):
        def ends(path, *decoder):
            frames = ffmpeg(*decoder, "-i", path, "-vf", "format=rgba,scale=8:1", "-f", "rawvideo", "-")
            return len(frames) // 32, frames[-32:-28], frames[-4:]

        make("in.webm", f"{HALF_HIDDEN} -c:v libvpx-vp9 -pix_fmt yuva420p")
        make("in.png", f"{HALF_HIDDEN} -frames 1")
        self.assertEqual(self.upscale("in.webm", "out.webm"), "")
        count, left, right = ends("out.webm", "-c:v", "libvpx-vp9")
        self.assertEqual((count, left[3] < 3, right[3] > 252, right[0] > 245), (25, True, True, True))
        for source, result in ("in.webm", "out.mp4"), ("in.png", "out.jpg"), ("in.png", "out.mkv"):
            with self.subTest(result):
                self.assertIn("laid on white", self.upscale(source, result))
                _, left, right = ends(result)
                self.assertGreater(psnr(left + right, b"\xff\xff\xff\xff\xff\0\0\xff"), 35)


def with_chunk(png, name, body):
    chunk = struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))
    return png[:33] + chunk + png[33:]


def exif_of(orientation):
    return b"II*\0" + struct.pack("<IHHHIHHI", 8, 1, 0x0112, 3, 1, orientation, 0, 0)


def make_profile(size):
    """A header that libpng believes, no tags, and noise."""
    white = struct.pack(">3I", 0xF6D6, 0x10000, 0xD32D)
    header = struct.pack(">I4x4s12s12x4s28x", size, b"\2\0\0\0", b"mntrRGB XYZ ", b"acsp") + white
    return header.ljust(132, b"\0") + os.urandom(size - 132)


def profile_of(path):
    data = Path(path).read_bytes()
    if path.endswith(".png"):
        return zlib.decompressobj().decompress(data.split(b"iCCP")[1].split(b"\0", 1)[1][1:])
    starts = [at for at in range(len(data)) if data.startswith(b"ICC_PROFILE\0", at)]
    return b"".join(data[at + 14:at - 2 + int.from_bytes(data[at - 2:at], "big")] for at in starts)


class Stills(Judged):
    def test_sixteen_bits(self):
        for pixels in "rgb48be", "rgba64be", "gray16be":
            with self.subTest(pixels):
                make(f"{pixels}.png", "-f lavfi -i \"color=s=32x32,format=gbrap16le,"
                     f"geq=r=1234:g=20001:b=54321:a=40000\" -frames 1 -pix_fmt {pixels}")
                self.upscale(f"{pixels}.png", "out.png", "--force")
                self.assertEqual(streams("out.png", "v")[0]["pix_fmt"], pixels)
                self.assertEqual(first_frame("out.png", pixels=pixels),
                                 first_frame(f"{pixels}.png", pixels=pixels) * 4)

    def test_each_orientation_of_a_png(self):
        turns = {2: "hflip", 3: "hflip,vflip", 4: "vflip", 5: "transpose=cclock_flip",
                 6: "transpose=clock", 7: "transpose=clock_flip", 8: "transpose=cclock"}
        flat = Path(make("flat.png", f"{V} -frames 1 -pix_fmt rgb48be")).read_bytes()
        for orientation, turn in turns.items():
            Path("in.png").write_bytes(with_chunk(flat, b"eXIf", exif_of(orientation)))
            upright = make("upright.png", f"-i flat.png -vf {turn}")
            for result in "out.png", "out.jpg":
                with self.subTest(orientation=orientation, into=result):
                    self.upscale("in.png", result, "--force", "--width", 240)
                    self.assertEqual(size_of(result), (240, 320 if orientation > 4 else 180))
                    self.assertGreater(psnr(thumbnails(upright)[0], thumbnails(result)[0]), 28)
                    self.assertIn(exif_of(1), Path(result).read_bytes())

    def test_colour_profile(self):
        profile = make_profile(100000)
        flat = Path(make("flat.png", f"{V} -frames 1")).read_bytes()
        Path("in.png").write_bytes(with_chunk(flat, b"iCCP", b"p\0\0" + zlib.compress(profile)))
        for source, result in ("in.png", "a.jpg"), ("a.jpg", "b.jpg"), ("b.jpg", "c.png"):
            self.assertEqual(self.upscale(source, result), "")
            self.assertTrue(profile_of(result) == profile)
        self.assertIn("no colour profile", self.upscale("in.png", "out.mp4"))

    def test_animations(self):
        self.assertIn("it is animated", self.upscale(make("in.webp", f"{V} -frames 3"), "out.mp4", status=1))
        self.assert_faithful(make("in.apng", f"{V} -frames 3"), ["mp4"])


class Losses(Judged):
    def test_file_that_is_cut_short(self):
        for source in "in.mp4", "in.mkv", "in.avi", "in.gif":
            with self.subTest(source):
                sound = "" if source == "in.gif" else A
                whole = Path(make(source, f"{V} {sound} -movflags +faststart")).read_bytes()
                Path(source).write_bytes(whole[:len(whole) * 2 // 3])
                self.assertIn("warning: the file is cut short", self.upscale(source, source + ".mkv"))
                self.assertGreater(len(shown_times(source + ".mkv")), 5)

    def test_frames_that_do_not_decode_are_named_and_replace_nothing(self):
        whole = Path(make("in.mkv", f"{V} -c:v ffvhuff")).read_bytes()
        make("in.mov", f"{V} -c:v prores_ks")
        parts = Path("in.mov").read_bytes().split(b"icpf")
        Path("in.mov").write_bytes(b"icpf".join(parts[:10]) + b"junk" + b"icpf".join(parts[10:]))
        Path("out.mp4").write_bytes(whole)
        said = self.upscale("in.mov", "out.mp4", "--force", status=3)
        self.assertIn("only 24 of 25 frames", said)
        self.assertTrue(Path("out.mp4").read_bytes() == whole)
        self.assertEqual(len(shown_times("out.incomplete.mp4")), 24)

    def test_reading_that_ends_early_is_named(self):
        whole = Path(make("in.mkv", f"{V} {A}")).read_bytes()
        at = whole.index(b"\x44\x89\x88") + 3
        Path("in.mkv").write_bytes(whole[:at] + struct.pack(">d", 9000) + whole[at + 8:])
        self.assertIn("of its 9.00 s could be read", self.upscale("in.mkv", "out.mp4", status=3))

    def test_channels_that_no_codec_holds_are_named(self):
        make("in.mov", f"{V} -f lavfi -i aevalsrc={'|'.join('0' * 16)}:d=1 -c:a pcm_s16le")
        self.assertIn("16 channels, which only .mkv", self.upscale("in.mov", "out.mp4", status=1))
        self.upscale("in.mov", "out.mkv")
        self.assertEqual(streams("out.mkv", "a")[0]["channels"], 16)

    def test_pipe_is_read_and_one_ctrl_c_ends_the_wait_for_it(self):
        clip = Path(make("in.mp4", V)).read_bytes()
        subprocess.run([PROGRAM, "-q", "/dev/stdin", "out.mp4"], input=clip, check=True)
        self.assert_same_video("in.mp4", "out.mp4")

        process = self.start(PROGRAM, "/dev/stdin", "never.mp4", stdin=subprocess.PIPE)
        wait_for("the draft", lambda: list(Path().glob("*.part")))
        process.send_signal(signal.SIGINT)
        self.assertNotEqual(process.wait(PATIENCE), 0)
        self.assertEqual(sorted(os.listdir()), ["in.mp4", "out.mp4"])


class Options(Judged):
    def test_quality_orders_the_sizes(self):
        make("in.mp4", V)
        for extension in "mp4", "webm", "jpg":
            sizes = []
            for quality in 20, 60, 100:
                self.upscale("in.mp4", f"{quality}.{extension}", "--quality", quality)
                sizes.append(os.path.getsize(f"{quality}.{extension}"))
            self.assertEqual(sizes, sorted(set(sizes)), extension)

    def test_many_files_and_one_that_is_bad(self):
        inputs = [make("a.mp4", V), "b.mp4", make("c.avi", V), make("c.mkv", V),
                  make("d.bmp", f"{V} -frames 1")]
        Path("b.mp4").write_bytes(os.urandom(999))
        said = self.upscale("--output-dir", "new/out", "--force", *inputs, status=1)
        self.assertTrue(said.endswith("3 of 5 files done\n  failed: b.mp4\n  failed: c.mkv\n"), said)
        self.assertEqual({name: size_of(f"new/out/{name}") for name in os.listdir("new/out")},
                         dict.fromkeys(["a.mp4", "c.mkv", "d.png"], (320, 240)))

        output_of(PROGRAM, "-o", "web", "--format", "webm", "a.mp4")
        self.assertEqual(os.listdir("web"), ["a.webm"])
        self.assertIn("is the input", self.upscale("-f", "-o", ".", "c.avi", "c.mkv", status=1))


main()
