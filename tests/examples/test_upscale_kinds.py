# SPDX-License-Identifier: MIT

"""Kinds of file that are easy to get wrong in silence."""

import os
import re
import struct
from pathlib import Path

from judge import A, FILES, UNCHANGED, V, Judged, make, read_with_mediainfo, shown_times, tags_of, tones
from support import ffmpeg, first_frame, main, output_of, probe, psnr, size_of, streams

ODD_JPEG = "/usr/share/libjxl-testdata/jxl/flower/flower.png.im_q85_rgb_subsample_blue.jpg"


def magick(*arguments):
    return output_of("convert", *arguments)


def describe(path, pattern):
    return magick(path, "-format", pattern, "info:").decode()


def shown_text(path):
    """Without its styles, which ASS keeps in braces."""
    lines = ffmpeg("-i", path, "-f", "ass", "-").decode().splitlines()
    texts = [line.split(",", 9)[9] for line in lines if line.startswith("Dialogue")]
    return [re.sub("{.*?}|\u200e", "", text).replace("\\h", "\xa0") for text in texts]


class Videos(Judged):
    def test_full_range_stays_full(self):
        for source in "in.mp4", "in.ts":
            make(source, "-f lavfi -i color=0x242424:s=160x120:d=0.2 -c:v libx264 -pix_fmt yuvj420p")
            for extension, *options in (
                ["mp4"],
                ["mkv"],
                ["webm"],
                ["y4m"],
                ["png"],
                ["jpg"],
                ["mov", "--codec=prores"],
                ["mkv", "--encoder=mpeg4"],
            ):
                with self.subTest(source=source, into=extension):
                    self.upscale(source, f"out.{extension}", "--force", *options)
                    self.assertAlmostEqual(first_frame(f"out.{extension}")[0], 0x24, delta=1)
        self.assertEqual(read_with_mediainfo("out.mp4", "Video")["colour_range"], "Full")

    def test_a_dvd_comes_evenly_with_its_video_first(self):
        make("in.vob", f"{V} {A} -c:v mpeg2video -bf 2 -q:v 3 -c:a ac3 -f dvd".replace("d=1", "d=4"))
        make("copy.mkv", "-fflags +genpts -i in.vob -map v -map a -c copy")
        make("bare.mkv", "-i in.vob -map v -map a -c copy -bsf:v setts=pts=DTS")
        for source in "in.vob", "copy.mkv", "bare.mkv":
            with self.subTest(source):
                self.assertEqual(self.upscale(source, "out.mkv", "--force"), "")
                # Without times of its own, nothing says how long the first picture is shown.
                first = int(source == "bare.mkv")
                times = shown_times("out.mkv")[first:]
                self.assertEqual(
                    [round(25 * (time - times[0]), 1) for time in times], list(range(100 - first))
                )
                self.assertEqual(streams("out.mkv", "v")[0]["index"], 0)

    def test_a_dvds_late_track_is_kept(self):
        make(
            "in.vob", f"{V.replace('d=1', 'd=20')} {A} -itsoffset 18 {A} -map 0 -map 1 -map 2 -c:a ac3 -f dvd"
        )
        self.assertEqual(self.upscale("in.vob", "out.mkv", "--scale", 1), "")
        starts = [
            float(packet["pts_time"])
            for packet in probe("out.mkv", "-select_streams", "a:1", "-show_packets")["packets"]
        ]
        self.assertAlmostEqual(starts[0], 18, delta=0.05)

    def test_many_channels_at_a_high_rate(self):
        make("in.mov", f"{V} -f lavfi -i aevalsrc={'|'.join('0' * 16)}:d=1:s=96000 -c:a pcm_s24le")
        self.upscale("in.mov", "out.mov")
        audio = read_with_mediainfo("out.mov", "Audio")
        self.assertEqual((audio["Channels"], audio["SamplingRate"]), ("16", "96000"))
        self.assertIn(
            "from 96000 to 48000", self.upscale(make("fine.mov", f"{V} {A} -ar 96000 -c:a alac"), "out.webm")
        )

    def test_eight_channels_into_quicktime(self):
        for codec in "pcm_s16le", "flac", "libvorbis", "libopus":
            self.assert_faithful(make(f"{codec}.mkv", f"{V} {tones('7.1', 8)} -c:a {codec}"), ["mov"])

    def test_subtitles_stay_text(self):
        expected = [
            "if a < b then stop",
            "Type <name> and press <Enter>",
            "<script>alert(1)</script> <b>x</b>",
            "A\xa0B & C --> D E",
        ]
        for source in "escaped-subtitles.webm", "webvtt.mkv":
            for extension in "webm", "mp4", "mkv":
                with self.subTest(source=source, into=extension):
                    self.upscale(FILES / source, f"out.{extension}", "--force")
                    self.assertEqual(shown_text(f"out.{extension}"), expected)
        for result in "again.webm", "again.mkv":
            self.upscale("out.mp4", result)
            self.assertEqual(shown_text(result), expected)
        self.assertIn(b"&lt;script&gt;", Path("again.webm").read_bytes())

    def test_place_camera_and_flags(self):
        tags = {
            "com.apple.quicktime.location.iso6709": "+48.8577+002.2950/",
            "com.apple.quicktime.model": "Phone 9",
            "title": "Tower",
        }
        make(
            "in.mp4",
            f"{V} {A} -map 0 -map 1 -map 1 -disposition:a:0 comment -disposition:a:1 hearing_impaired "
            "-movflags use_metadata_tags "
            + " ".join(f"-metadata '{key}={text}'" for key, text in tags.items()),
        )
        for result in "out.mp4", "out.mkv", "out.mov", "out.webm":
            with self.subTest(result):
                said = self.upscale("in.mp4", result)
                self.assertLessEqual(tags.items(), tags_of(probe(result, "-show_format")["format"]).items())
                for track, flag in zip(streams(result, "a"), ("comment", "hearing_impaired"), strict=True):
                    self.assertEqual(f"as {flag}" in said, not track["disposition"][flag])
                self.assertEqual(said == "", result in ("out.mp4", "out.mkv"))

    def test_covers_and_fonts(self):
        cover = Path(make("cover.png", f"{V} -frames 1")).read_bytes()
        font = Path("font.ttf")
        font.write_bytes(os.urandom(999))
        make("in.mp4", f"{V} -i cover.png -map 0 -map 1 -c:v:1 copy -disposition:v:1 attached_pic")
        make("in.mkv", f"{V} -attach font.ttf -metadata:s:t mimetype=font/ttf")
        for source, result, content in [
            ("in.mp4", "a.mp4", cover),
            ("in.mp4", "a.mkv", cover),
            ("a.mkv", "b.mp4", cover),
            ("in.mkv", "b.mkv", font.read_bytes()),
        ]:
            self.assertEqual(self.upscale(source, result), "")
            self.assertIn(content, Path(result).read_bytes())
        self.assertIn("leaving out its cover", self.upscale("in.mp4", "out.webm"))
        self.assertIn("leaving out its fonts", self.upscale("in.mkv", "out.mp4"))

    def test_blu_ray_subtitles(self):
        def segment(kind, body):
            return b"PG" + struct.pack(">IIBH", 18000, 0, kind, len(body)) + body

        screen = struct.pack(">HHBHBBBB", 160, 120, 16, 0, 128, 0, 0, 0)
        Path("in.sup").write_bytes(segment(0x16, screen) + segment(0x80, b""))
        make("in.mkv", f"{V} -i in.sup -map 0 -map 1 -c:s copy")
        self.assertEqual(self.upscale("in.mkv", "out.mkv"), "")
        self.assertEqual(read_with_mediainfo("out.mkv", "Text")["Format"], "PGS")
        self.assertIn(screen, Path("out.mkv").read_bytes())
        self.assertIn("leaving out subtitle track 1", self.upscale("in.mkv", "out.mp4"))

    def test_timecode_follows_the_excerpt_and_the_rate(self):
        make("in.mov", f"{V} -timecode 01:02:03:04")
        for options, code in ([], "03:04"), (["--start", 0.4], "03:14"), (["--deinterlace=on"], "03:08"):
            self.upscale("in.mov", "out.mov", "--force", *options)
            self.assertEqual(read_with_mediainfo("out.mov", "Other")["TimeCode_FirstFrame"], f"01:02:{code}")

    def test_rotation_in_matroska(self):
        if "NIS_NEW_FFMPEG" not in os.environ:
            self.skipTest("FFmpeg 5.1 neither reads nor writes it")
        make("flat.mkv", f"{V} -frames 3")
        output_of(
            os.environ["NIS_NEW_FFMPEG"],
            "-nostdin",
            "-display_rotation",
            90,
            "-i",
            "flat.mkv",
            "-c",
            "copy",
            "in.mkv",
        )
        self.upscale("in.mkv", "out.mp4")
        self.assert_same_video(make("upright.mkv", "-i flat.mkv -vf transpose=cclock"), "out.mp4")

    def test_a_gif_with_a_stray_byte(self):
        self.assertEqual(self.upscale(FILES / "stray-byte.gif", "out.mp4"), "")
        self.assertEqual(len(shown_times("out.mp4")), 20)

    def test_damage_in_the_middle_is_told(self):
        whole = Path(make("in.mkv", f"{V} -g 1 -cluster_time_limit 100")).read_bytes()
        middle = len(whole) // 2
        Path("in.mkv").write_bytes(whole[:middle] + bytes(9000) + whole[middle + 9000:])
        self.assertIn("damaged", self.upscale("in.mkv", "out.mp4"))


class Stills(Judged):
    def assert_like_magick(self, source, least_psnr=38):
        with self.subTest(source):
            self.upscale(source, "out.png", "--force", *UNCHANGED)
            expected = magick(source, "-colorspace", "sRGB", "-depth", 8, "rgb:-")
            self.assertGreater(psnr(first_frame("out.png"), expected), least_psnr)

    def test_rare_jpegs(self):
        magick("rose:", "-colorspace", "CMYK", "print.jpg")
        for sampling in "4x1", "1x2", "3x1", "2x2,2x1,1x1":
            magick("rose:", "-sampling-factor", sampling, f"{sampling}.jpg")
        for source in Path().glob("*.jpg"):
            self.assert_like_magick(source)
        self.assert_like_magick(ODD_JPEG)

    def test_density_gamma_and_comment(self):
        magick("rose:", "-units", "PixelsPerInch", "-density", 300, "-set", "comment", "A rose", "in.jpg")
        magick(
            "rose:",
            "-set",
            "gamma",
            0.8,
            "-units",
            "PixelsPerInch",
            "-density",
            300,
            "-set",
            "comment",
            "A rose",
            "in.png",
        )
        for source in "in.jpg", "in.png":
            for result in "out.jpg", "out.png":
                with self.subTest(source=source, into=result):
                    said = self.upscale(source, result, "--force")
                    found = magick(
                        result, "-units", "PixelsPerInch", "-format", "%[fx:round(resolution.x)] %c", "info:"
                    )
                    self.assertEqual(found, b"300 A rose")
                    self.assertEqual("no gamma" in said, (source, result) == ("in.png", "out.jpg"))
        self.assertEqual(describe("out.png", "%[gamma]"), "0.8")

    def test_markers_after_a_fill_byte(self):
        profile = magick(FILES / "fill-byte.jpg", "icc:-")
        self.upscale(FILES / "fill-byte.jpg", "out.jpg", *UNCHANGED)
        self.assertEqual(
            (magick("out.jpg", "icc:-"), describe("out.jpg", "%[exif:Orientation]")), (profile, "1")
        )
        upright = magick(FILES / "fill-byte.jpg", "-auto-orient", "rgb:-")
        self.assertGreater(psnr(magick("out.jpg", "rgb:-"), upright), 30)

    def test_heic_and_avif(self):
        make("in.png", f"{V} -frames 1")
        make("clear.png", "-i in.png -vf format=rgba,geq=r=r(X\\\\,Y):g=99:b=9:a=X")
        for source, *options in ["in.heic"], ["in.avif", "--avif"]:
            output_of("heif-enc", "-q", 90, *options, "-o", source, "in.png")
            self.upscale(source, "out.png", "--force")
            self.assertEqual(size_of("out.png"), (320, 240))
            self.assertGreater(psnr(first_frame("out.png", (20, 15)), first_frame("in.png", (20, 15))), 33)
        output_of("heif-enc", "-q", 90, "-o", "clear.heic", "clear.png")
        self.upscale("clear.heic", "out.png", "--force", *UNCHANGED)
        self.assertGreater(psnr(first_frame("out.png", pixels="rgba")[3:640:4], range(160)), 40)

        make(
            "deep.avif",
            "-f lavfi -i color=0x4080c0:s=64x64 -frames 1 -pix_fmt yuv420p10le -colorspace bt470bg",
        )
        self.upscale("deep.avif", "out.png", "--force")
        self.assertEqual(streams("out.png", "v")[0]["pix_fmt"], "rgb48be")
        self.assertGreater(psnr(first_frame("out.png")[:3], b"\x40\x80\xc0"), 38)

    def test_tiff_keeps_its_depth_and_is_turned(self):
        magick(
            "-size",
            "8x64",
            "gradient:#123456789abc-#fedcba987654",
            "-depth",
            16,
            "-orient",
            "RightTop",
            "in.tiff",
        )
        self.upscale("in.tiff", "out.png", *UNCHANGED)
        self.assertEqual(magick("out.png", "rgb:-"), magick("in.tiff", "-auto-orient", "rgb:-"))


main(tools=["mediainfo", "convert", "heif-enc"])
