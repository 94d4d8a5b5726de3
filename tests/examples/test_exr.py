# SPDX-License-Identifier: MIT

"""Blender's files through nisexrdec, in gst-launch and in nis-upscale."""

import os
import random
import re
import shutil
import struct
from pathlib import Path

from support import (PROGRAM, RENDER, Case, ffmpeg, first_frame, frame_times, main,
                     output_of, psnr, run, size_of)

FILES = "multifilesrc location=%04d.exr start-index=1 caps=image/x-exr,framerate=24/1"
# Pixels of the scene.
MIRROR, WALL, BALL = (48 * y + x for x, y in ((12, 11), (28, 4), (33, 16)))
RECONSTRUCT = "nisexrdec tone-curve=reinhard ! nisscale method=reconstruct scale=2"
VERSIONS = RENDER.with_name("blender")
REC_2020 = struct.pack("<8f", 0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329)
TO_PNG = "videoconvert ! video/x-raw,format=RGB ! pngenc ! multifilesink location=%d.png index=1"


def launch(*parts):
    return run("gst-launch-1.0", "--no-fault", "-q", *" ! ".join(parts).split(), text=True, errors="replace")


def edit_files(*replacements):
    for path in Path().glob("*.exr"):
        content = path.read_bytes()
        for old, new in replacements:
            assert old in content and len(old) == len(new)
            content = content.replace(old, new)
        path.write_bytes(content)


def without(*passes):
    """The names keep their order."""
    return [(f".{name}.".encode(), f".{name[:-1]}{chr(ord(name[-1]) + 1)}.".encode()) for name in passes]


def read_light(path, *options):
    """Planes of green, blue, red and any alpha."""
    width, height = size_of(path, *options)
    planes = ffmpeg(*options, "-i", path, "-f", "rawvideo", "-")
    return list(struct.iter_unpack(f"{width * height}f", planes))


def add_attribute(path, name, kind, value):
    """To a file of one part and one chunk."""
    content = Path(path).read_bytes()
    attribute = f"{name}\0{kind}\0".encode() + struct.pack("<i", len(value)) + value
    end = 8
    while content[end]:
        end = content.index(0, content.index(0, end) + 1) + 1
        end += 4 + struct.unpack_from("<i", content, end)[0]
    index = struct.pack("<q", end + len(attribute) + 9)
    Path(path).write_bytes(content[:end] + attribute + b"\0" + index + content[end + 9:])


def make_plain(path, red, green, blue, alpha=1):
    Path("light").write_bytes(b"".join(struct.pack("f", value) * 256 for value in (green, blue, red, alpha)))
    ffmpeg("-y", "-f", "rawvideo", "-pix_fmt", "gbrapf32le", "-s", "16x16", "-i", "light",
           "-compression", "zip16", path)


class Files(Case):
    def setUp(self):
        super().setUp()
        self.restore()

    def restore(self):
        shutil.copytree(RENDER, ".", dirs_exist_ok=True)

    def last_frame(self, filters=RECONSTRUCT, source=FILES, name="6.png"):
        result = launch(source, filters, TO_PNG)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        return first_frame(name)

    def score(self, filters=RECONSTRUCT):
        return psnr(self.last_frame(filters), first_frame("converged.png"))


class Decoder(Files):
    def assert_refused(self, message):
        # gst-launch 1.22 may wait forever after an error that comes before its main loop runs.
        shutil.copy(RENDER / "0001.exr", ".")
        result = launch(FILES, "nisexrdec", "fakesink")
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, message)

    def test_reconstruction_beats_scaling(self):
        plain = self.score("nisexrdec tone-curve=reinhard ! videoscale method=lanczos"
                           " ! video/x-raw,width=96,height=64")
        self.assertGreater(self.score(), plain + 5)

    def test_picture_is_the_combined_pass(self):
        planes = ffmpeg("-layer", "ViewLayer.Combined", "-i", "0006.exr", "-f", "rawvideo", "-")
        green = struct.unpack_from(f"{48 * 32}f", planes)
        for properties, curve in {"": lambda c: min(c, 1), "exposure=-1": lambda c: min(c / 2, 1),
                                  "exposure=1 tone-curve=reinhard": lambda c: 2 * c / (1 + 2 * c)}.items():
            codes = self.last_frame(f"nisexrdec {properties}")[1::3]
            for code, light in zip(codes, map(curve, green), strict=True):
                signal = 12.92 * light if light < 0.0031308 else 1.055 * light ** (1 / 2.4) - 0.055
                self.assertAlmostEqual(code, 255 * signal, delta=0.6)

    def test_albedo_comes_from_whichever_pass_there_is(self):
        albedos = {"DiffCol", "Denoising Albedo", "GlossCol", "TransCol"}
        scores = []
        for kept in [], ["Denoising Albedo"], ["DiffCol"], ["DiffCol", "GlossCol", "TransCol"]:
            self.restore()
            edit_files(*without(*albedos.difference(kept)))
            scores.append(self.score())
        self.assertGreater(min(scores[1:]), scores[0] + 0.5, scores)

    def test_jitter_comes_from_the_note(self):
        jittered = self.score()
        edit_files((b"jitter=", b"nothing"))
        self.assertGreater(jittered, self.score() + 0.2)

    def test_the_note_may_reset_the_history(self):
        note = re.search(rb"jitter=[-.,0-9]+", Path("0006.exr").read_bytes())[0]
        cut = b"jitter=0,0 reset".ljust(len(note))
        Path("0006.exr").write_bytes(Path("0006.exr").read_bytes().replace(note, cut))
        alone = self.last_frame(source="filesrc location=0006.exr", name="1.png")
        self.assertEqual(self.last_frame(), alone)

    def test_the_pixel_aspect_may_change(self):
        square, wide = (b"pixelAspectRatio\0float\0" + struct.pack("<if", 4, aspect) for aspect in (1, 1.5))
        Path("0003.exr").write_bytes(Path("0003.exr").read_bytes().replace(square, wide))
        report = output_of("gst-launch-1.0", "-v", *f"{FILES} ! nisexrdec ! fakesink".split()).decode()
        aspects = re.findall(r"fakesink0.GstPad:sink: caps.*ratio=.fraction.([0-9/]+)", report)
        self.assertEqual(aspects, ["1/1", "3/2", "1/1"])

    def test_any_number_of_threads_gives_the_same(self):
        alone, many = (self.last_frame(RECONSTRUCT.replace("nisexrdec", f"nisexrdec n-threads={count}"))
                       for count in (1, 5))
        self.assertEqual(alone, many)

    def test_a_part_for_each_pass_gives_the_same(self):
        if not shutil.which("exrmultipart"):
            self.skipTest("there is no exrmultipart")
        output_of("exrmultipart", "-convert", "-i", "0001.exr", "-o", "parts.exr")
        whole, parts = (self.last_frame(source=f"filesrc location={name}.exr", name="1.png")
                        for name in ("0001", "parts"))
        self.assertEqual(parts, whole)

    def test_any_source_gives_the_same(self):
        expected = self.last_frame("nisexrdec")
        self.assertEqual(self.last_frame("nisexrdec", "filesrc location=0006.exr", "1.png"), expected)
        os.remove("6.png")
        self.assertEqual(self.last_frame("nisexrdec", FILES.split(" caps")[0]), expected)

    def test_guides_outlive_a_conversion_but_not_a_scaling(self):
        decoder, scaler = RECONSTRUCT.split(" ! ")
        converted = f"{decoder} ! videoconvert ! video/x-raw,format=BGRx ! {scaler}"
        self.assertEqual(self.last_frame(converted), self.last_frame())
        shrink = "identity sleep-time=200000 ! videoscale ! video/x-raw,width=24,height=16"
        result = launch(FILES, decoder, shrink, scaler, "fakesink")
        self.assertIn("has no GstNisGuidesMeta", result.stderr)

    def test_each_blender_is_read(self):
        for version in "3.4", "4.3", "5.2":
            with self.subTest(version):
                shutil.copytree(VERSIONS / version, ".", dirs_exist_ok=True)
                three, truth = f"{FILES} stop-index=3", first_frame("converged.png")
                plain = "nisexrdec tone-curve=reinhard ! videoscale method=lanczos"
                plain += " ! video/x-raw,width=96,height=64"
                ours, scaled = (psnr(self.last_frame(each, three, "3.png"), truth)
                                for each in (RECONSTRUCT, plain))
                self.assertGreater(ours, scaled + 2)

    def view(self, path, name):
        """The grey of each input pixel."""
        filters = f"nisexrdec ! nisscale method=reconstruct debug-view={name}"
        return self.last_frame(filters, f"filesrc location={path}", "1.png")[1::3]

    def test_the_flat_mirror_alone_has_a_hit_distance(self):
        for version in "3.4", "4.3", "5.2":
            greys = self.view(VERSIONS / version / "0001.exr", "specular-hit-distance")
            self.assertGreater(greys[MIRROR], 100)
            self.assertEqual({greys[WALL], greys[BALL]}, {0})

    def test_roughness_comes_from_blender_5(self):
        greys = self.view(VERSIONS / "5.2/0001.exr", "roughness")
        self.assertEqual(greys[MIRROR], 0)
        self.assertGreater(greys[WALL], 128)

    def test_acescg_looks_as_its_twin_in_rec_709(self):
        def show(name, properties=""):
            source = f"filesrc location={VERSIONS}/{name}.exr"
            return self.last_frame(f"nisexrdec {properties}", source, "1.png")

        self.assertGreater(psnr(show("glowing-acescg"), show("glowing-rec709")), 48)
        self.assertLess(psnr(show("glowing-acescg", "convert-primaries=false"), show("glowing-rec709")), 30)

    def test_an_unknown_colour_space_is_named(self):
        content = (VERSIONS / "glowing-acescg.exr").read_bytes()
        Path("odd.exr").write_bytes(content.replace(b"lin_ap1", b"lin_odd"))
        result = run(PROGRAM, "odd.exr", "out.png", text=True)
        self.assertEqual(result.returncode, 0)
        self.assertIn("colour space is not known (lin_odd_scene)", result.stderr)

    def test_b44_is_read_whether_or_not_it_shrinks_a_chunk(self):
        expected = self.last_frame("nisexrdec", f"filesrc location={VERSIONS}/tall-zip.exr", "1.png")
        # B44 is lossy only on half floats.
        for name, least in ("tall-b44", 35), ("tall-b44-floats", 99):
            actual = self.last_frame("nisexrdec", f"filesrc location={VERSIONS}/{name}.exr", "1.png")
            self.assertGreater(psnr(actual, expected), least)

    def test_htj2k_is_read_or_named(self):
        result = run(PROGRAM, VERSIONS / "glowing-htj2k.exr", "out.png", text=True)
        if result.returncode == 0:
            output_of(PROGRAM, VERSIONS / "glowing-rec709.exr", "zip.png")
            self.assertEqual(first_frame("out.png"), first_frame("zip.png"))
        else:
            self.assertIn("compression, which is HTJ2K. In Blender, set Output > Codec", result.stderr)

    def test_missing_passes_are_named_with_their_settings(self):
        edit_files(*without("Vector", "Depth"))
        self.assert_refused("no Vector pass: in Blender, .*> Vector.*Motion Blur.*no Depth pass.*> Z")
        ffmpeg("-y", "-i", "converged.png", "0002.exr")
        self.assert_refused("no Combined pass: in Blender, .*OpenEXR MultiLayer")

    def test_bad_files_are_refused(self):
        whole = Path("0003.exr").read_bytes()
        window = b"dataWindow\0box2i\0" + struct.pack("<5i", 16, 0, 0, 47, 31)
        for content, message in [
            (whole[:100], "broken or cut short"),
            (whole[:-100], "broken or cut short"),
            (whole[:-900] + bytes(900), "broken or cut short"),
            (b"P6 1 1 255 RGB", "not an EXR file"),
            (whole.replace(window, window[:-8] + struct.pack("<2i", 99999, 99999)), "claims 100000x100000"),
            (whole.replace(window, window[:-8] + struct.pack("<2i", 7999, 3999)), "broken or cut short"),
            (whole.replace(b"jitter=-0", b"jitter=-7"), "Note is .*must be jitter=X,Y"),
            ((VERSIONS / "3.4/0003.exr").read_bytes().replace(b"clip=", b"clap="), "16 numbers each"),
        ]:
            with self.subTest(message):
                Path("0003.exr").write_bytes(content)
                self.assert_refused(f"Frame 3: .*{message}")

    def test_no_damage_crashes_it(self):
        whole, choose = Path("0002.exr").read_bytes(), random.Random(0)
        for _ in range(int(os.environ.get("NIS_ROUNDS", 20))):
            damaged = bytearray(whole)
            for _ in range(choose.randint(1, 3)):
                damaged[choose.randrange(choose.choice([2200, len(whole)]))] = choose.randrange(256)
            Path("0002.exr").write_bytes(damaged)
            self.assertIn(launch(FILES, RECONSTRUCT, "fakesink").returncode, (0, 1))


class Upscale(Files):
    def test_a_sequence_becomes_a_video(self):
        os.mkdir("100%")
        for number in range(1, 7):
            os.rename(f"{number:04d}.exr", f"100%/shot{number + 97:02d}.exr")
        output_of(PROGRAM, "100%/shot%02d.exr", "out.mkv", "--tone-curve", "reinhard", "--framerate", "25",
                  "--quality", "100")
        self.assertEqual(frame_times("out.mkv"), [number / 25 for number in range(6)])
        ffmpeg("-i", "out.mkv", "-vf", "trim=start_frame=5", "last.png")
        self.assertGreater(psnr(first_frame("last.png"), first_frame("converged.png")), 22)

    def test_one_file_becomes_a_still(self):
        output_of(PROGRAM, "0001.exr", "usual.png", "--scale", "3")
        output_of(PROGRAM, "0001.exr", "dark.png", "--scale", "3", "--exposure", "-2")
        self.assertEqual(size_of("dark.png"), (144, 96))
        self.assertLess(sum(first_frame("dark.png")), 0.7 * sum(first_frame("usual.png")))

    def test_a_file_without_passes_is_a_plain_picture(self):
        ffmpeg("-f", "lavfi", "-i", "color=0x8040f0:s=16x16", "-frames", 1, "plain.exr")
        light = struct.unpack("3f", ffmpeg("-i", "plain.exr", "-vf", "crop=1:1", "-f", "rawvideo", "-"))
        for options, gain in ([], 1), (["--method", "nis", "--exposure", -1], 0.5):
            output_of(PROGRAM, "-f", "plain.exr", "out.png", *options)
            self.assertEqual(size_of("out.png"), (32, 32))
            for code, index in zip(first_frame("out.png"), (2, 0, 1)):
                signal = 1.055 * (gain * light[index]) ** (1 / 2.4) - 0.055
                self.assertAlmostEqual(code, 255 * signal, delta=1)

    def test_nis_needs_only_the_combined_pass(self):
        output_of(PROGRAM, "0001.exr", "all.png", "--method", "nis")
        edit_files(*without("Vector"))
        output_of(PROGRAM, "0001.exr", "few.png", "--method", "nis")
        self.assertGreater(psnr(first_frame("few.png"), first_frame("all.png")), 40)

    def test_a_render_stays_linear_in_its_own_colours(self):
        source = VERSIONS / "glowing-acescg.exr"
        output_of(PROGRAM, source, "out.exr")
        self.assertIn(b"colorInteropID\0string\0\x0d\0\0\0lin_ap1_scene", Path("out.exr").read_bytes())
        self.assertIn(b"R\0\1\0\0\0", Path("out.exr").read_bytes(), "half floats")
        given, made = read_light(source, "-layer", "ViewLayer.Combined"), read_light("out.exr")
        self.assertGreater(max(given[0]), 100)
        # The middle of each of its three squares, and the transparent film above them.
        for x, y in (3, 8), (12, 8), (20, 8), (12, 0):
            for small, large in zip(given, made, strict=True):
                light = small[24 * y + x]
                self.assertAlmostEqual(large[48 * 2 * y + 2 * x], light, delta=0.015 * light + 1e-4)

    def test_a_sequence_becomes_a_sequence(self):
        output_of(PROGRAM, "%04d.exr", "large/%d.exr")
        output_of(PROGRAM, "large/6.exr", "last.png", "--tone-curve", "reinhard", "--scale", 1,
                  "--sharpness", 0)
        self.assertGreater(psnr(first_frame("last.png"), self.last_frame()), 48)

    def test_a_plain_file_keeps_its_light_and_its_chromaticities(self):
        make_plain("plain.exr", 120, 0.5, 0.002, 0.5)
        add_attribute("plain.exr", "chromaticities", "chromaticities", REC_2020)
        output_of(PROGRAM, "plain.exr", "out.exr", "--method", "neural")
        self.assertIn(REC_2020, Path("out.exr").read_bytes())
        for plane, light in zip(read_light("out.exr"), (0.5, 0.002, 120, 0.5), strict=True):
            self.assertAlmostEqual(plane[500], light, delta=0.01 * light)

    def test_the_chromaticities_of_a_plain_file_are_converted(self):
        """It is the red of Rec. 709, by the matrix of ITU-R BT.2087."""
        make_plain("plain.exr", 0.6274, 0.0691, 0.0164)
        add_attribute("plain.exr", "chromaticities", "chromaticities", REC_2020)
        output_of(PROGRAM, "plain.exr", "out.png")
        for code, expected in zip(first_frame("out.png"), (255, 0, 0)):
            self.assertAlmostEqual(code, expected, delta=1)

    def test_faults_write_nothing(self):
        shutil.copy("0001.exr", "cut1.exr")
        Path("cut2.exr").write_bytes(Path("0002.exr").read_bytes()[:5000])
        os.remove("0003.exr")
        before = set(os.listdir())
        for arguments, status, message in [
            ("%04d.exr out.mp4", 1, "0003.exr is missing"),
            ("%03d.exr out.mp4", 1, "no file has such a name"),
            ("cut%d.exr out.mp4", 1, "Frame 2: .*cut short"),
            ("0001.exr out.mp4 --tone-curve filmic", 2, "must be clip or reinhard"),
            ("0001.exr out.mp4 --framerate 0", 2, "must be above 0"),
            ("converged.png out.png --method reconstruct", 2, "are for EXR files"),
            ("0001.exr out.exr --tone-curve reinhard", 2, "takes no --tone-curve"),
            ("converged.png out.exr", 1, "only EXR files can become .exr"),
        ]:
            with self.subTest(arguments):
                result = run(PROGRAM, *arguments.split(), text=True)
                self.assertRegex(result.stderr, message)
                self.assertEqual((result.returncode, set(os.listdir())), (status, before))


main(tools=["gst-launch-1.0"], elements=["nisexrdec", "pngenc", "x264enc"])
