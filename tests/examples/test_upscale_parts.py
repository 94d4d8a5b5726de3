# SPDX-License-Identifier: MIT

"""Excerpts, crops, pipes, numbered pictures and the choice of encoder."""

import os
import re
import subprocess
from pathlib import Path

from judge import A, UNCHANGED, V, Judged, checksums, make, read_with_mediainfo, shown_times
from support import PATIENCE, PROGRAM, ffmpeg, first_frame, main, probe, run, size_of, streams

LOSSLESS = ["--codec", "ffv1", "--scale", 1]
COCKATOO = "/usr/lib/python3/dist-packages/imageio/resources/images/cockatoo.mp4"
PAGE = Path(__file__).resolve().parents[2] / "docs/nis-upscale-recipes.md"


def video(rate, seconds=9):
    return f"-f lavfi -i testsrc2=s=96x64:r={rate}:d={seconds}"


def pipe(data, *arguments):
    return run(PROGRAM, "--quiet", *arguments, input=data)


class Excerpts(Judged):
    def test_parts_join_to_the_whole(self):
        sound = "-f lavfi -i anoisesrc=d=9:r=48000"
        fields = "-c:v mpeg2video -q:v 3 -bf 2 -flags +ilme+ildct -top 1"
        for source, arguments in {
            "ntsc.mp4": f"{video('30000/1001')} {sound} -g 40",
            "open-gop.mkv": f"{video('24000/1001')} {sound} -x264-params open-gop=1:keyint=30 -c:a ac3",
            "long-gop.ts": f"{video(25)} {sound} -c:v libx264 -g 150",
            "xvid.avi": f"{video(25)} {sound} -c:v mpeg4 -bf 2 -c:a pcm_s16le",
            "uneven.mkv": f"{video(50)} {sound} -vf \"select='lt(mod(n,7),3)'\" -vsync vfr -c:a flac",
            "fields.vob": f"{video(50)} {sound} -vf tinterlace=interleave_top {fields} -c:a ac3",
            "film.vob": f"{video('24000/1001')} {sound} -vf telecine {fields} -c:a ac3",
        }.items():
            with self.subTest(source):
                self.upscale(make(source, arguments), "whole.mkv", "--force", *LOSSLESS)
                cuts = [
                    ["--duration", 3.003],
                    ["--start", 3.003, "--duration", 3.207],
                    ["--start", "0:00:06.21"],
                ]
                parts = [f"{number}.mkv" for number in range(len(cuts))]
                for part, options in zip(parts, cuts):
                    self.upscale(source, part, "--force", *LOSSLESS, *options)
                self.assertEqual([each for part in parts for each in checksums(part)], checksums("whole.mkv"))
                samples = sum(len(ffmpeg("-i", part, "-f", "u8", "-")) for part in parts)
                self.assertAlmostEqual(samples, len(ffmpeg("-i", source, "-f", "u8", "-")), delta=3)

    def test_it_has_the_frames_sound_cues_and_chapters_of_its_time(self):
        Path("in.srt").write_text(
            "1\n00:00:01,000 --> 00:00:02,000\nEarly\n\n2\n00:00:04,500 --> 00:00:05,500\nNow\n"
        )
        Path("in.txt").write_text(
            ";FFMETADATA1\n"
            + "".join(
                f"[CHAPTER]\nTIMEBASE=1/1\nSTART={start}\nEND={start + 3}\ntitle={start}\n"
                for start in (0, 3, 6)
            )
        )
        make(
            "in.mkv",
            f"{video(25)} -f lavfi -i aevalsrc=t/10:d=9:s=8000 -i in.srt -i in.txt -map 0 -map 1 -map 2 "
            "-map_chapters 3 -c:a pcm_s16le",
        )
        self.upscale("in.mkv", "out.mkv", "--start", 5, "--duration", 2, "--codec", "ffv1", *UNCHANGED)
        self.assertEqual(checksums("out.mkv"), checksums("in.mkv")[125:175])
        self.assertEqual(shown_times("out.mkv")[0], 0)
        self.assertEqual(
            ffmpeg("-i", "out.mkv", "-f", "s16le", "-"),
            ffmpeg("-i", "in.mkv", "-f", "s16le", "-")[80000:112000],
        )
        self.assertEqual(
            ffmpeg("-i", "out.mkv", "-f", "srt", "-").split(), b"1 00:00:00,000 --> 00:00:00,500 Now".split()
        )
        self.assertEqual(
            [
                (float(each["start_time"]), each["tags"]["title"])
                for each in probe("out.mkv", "-show_chapters")["chapters"]
            ],
            [(0, "3"), (1, "6")],
        )

    def test_video_of_an_old_x264(self):
        self.upscale(COCKATOO, "out.mkv", "--start", 7, "--duration", 0.1, "--codec", "ffv1", *UNCHANGED)
        self.assertEqual(checksums("out.mkv"), checksums(COCKATOO, "-t", 8)[140:142])

    def test_a_picture_from_the_middle(self):
        make("in.mkv", f"{video(25)} -c:v ffv1 -pix_fmt bgr0")
        self.assertEqual(self.upscale("in.mkv", "out.png", "--start", 4, *UNCHANGED), "")
        self.assertEqual(first_frame("out.png"), first_frame(make("truth.png", "-ss 4 -i in.mkv -frames 1")))


class Crops(Judged):
    def test_bars_are_found_though_it_starts_dark(self):
        make("picture.mkv", f"{video(25)} -vf \"drawbox=c=black:t=fill:enable='lt(t,4)'\" -c:v ffv1")
        make("in.mkv", "-i picture.mkv -vf pad=128:120:20:30 -c:v ffv1")
        for crop in "auto", "96:64:20:30":
            said = self.upscale("in.mkv", "out.mkv", "--force", "--crop", crop, "--codec", "ffv1", *UNCHANGED)
            self.assertEqual("--crop 96:64:20:30" in said, crop == "auto")
            self.assertEqual(checksums("out.mkv"), checksums("picture.mkv"))

    def test_a_picture_without_bars_stays_whole(self):
        for name, source in ("full.mp4", V), ("black.mp4", "-f lavfi -i color=s=160x120:d=1"):
            self.assertEqual(self.upscale(make(name, source), "out.mp4", "--force", "--crop", "auto"), "")
            self.assertEqual(size_of("out.mp4"), (320, 240))


class Pipes(Judged):
    def test_y4m_at_each_depth(self):
        deep = [f"yuv{chroma}p{depth}le" for chroma in (420, 422, 444) for depth in (9, 10, 12, 14, 16)]
        for pixels in [
            "yuv420p",
            "yuv411p",
            "yuv422p",
            "yuv444p",
            "yuva444p",
            "gray",
            "gray10le",
            "gray16le",
            *deep,
        ]:
            with self.subTest(pixels):
                make("in.y4m", f"{V} -frames 3 -vf format=yuv444p16,scale=64:48 -pix_fmt {pixels} -strict -1")
                result = pipe(Path("in.y4m").read_bytes(), "-", "-", *UNCHANGED)
                self.assertEqual((result.returncode, result.stderr), (0, b""))
                Path("out.y4m").write_bytes(result.stdout)
                self.assertEqual(checksums("out.y4m"), checksums("in.y4m"))

    def test_frames_come_out_before_the_input_ends(self):
        stream = Path(make("in.y4m", video(25))).read_bytes()
        with open("out.y4m", "wb") as output:
            process = self.start(PROGRAM, "-q", "-", "-", stdin=subprocess.PIPE, stdout=output)
        # More than a pipe and our buffer hold, so most of it has been taken.
        process.stdin.write(stream)
        self.assertGreater(os.path.getsize("out.y4m"), len(stream))
        process.stdin.close()
        self.assertEqual((process.wait(PATIENCE), len(shown_times("out.y4m"))), (0, 225))

    def test_containers_both_ways(self):
        for source in "in.mkv", "in.ts", "in.mp4":
            data = Path(make(source, f"{V} {A} -c:v libx264 -c:a aac")).read_bytes()
            for extension in "mkv", "mp4", "webm":
                with self.subTest(source=source, into=extension):
                    result = pipe(data, "-", "-", "--format", extension)
                    self.assertEqual((result.returncode, result.stderr), (0, b""))
                    Path(f"out.{extension}").write_bytes(result.stdout)
                    self.assert_same_video(source, f"out.{extension}")
                    self.assert_same_audio(source, f"out.{extension}")

    def test_uneven_frames_keep_their_time_in_y4m(self):
        make("in.mkv", f"{V} -vf \"select='not(between(n,5,14))'\" -vsync vfr -c:v ffv1")
        self.assertIn("some are repeated", self.upscale("in.mkv", "out.y4m", *UNCHANGED))
        frames = checksums("in.mkv")
        self.assertEqual(checksums("out.y4m"), frames[:5] + frames[4:5] * 10 + frames[5:])

    def test_faults_of_a_pipe(self):
        stream = Path(make("in.y4m", V)).read_bytes()
        self.assertIn(b"cut short", pipe(stream[:-99], "-", "-").stderr)
        self.assertIn(b"is empty", pipe(b"", "-", "-").stderr)
        process = self.start(PROGRAM, "in.y4m", "-", stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        process.stdout.close()
        self.assertIn(b"Broken pipe", process.stderr.read())
        self.assertEqual(process.wait(PATIENCE), 1)


class Numbered(Judged):
    def test_in_and_out(self):
        os.mkdir("50%")
        make("50%%/f%03d.png", f"{V} -frames 6 -start_number 98")
        self.upscale("50%/f%03d.png", "out.mp4", "--framerate", 10)
        self.assertEqual(shown_times("out.mp4"), [number / 10 for number in range(6)])

        self.upscale("50%/f%03d.png", "50%/g%d.png", "--framerate", 10, "--start", 0.2, *UNCHANGED)
        self.assertEqual(
            sorted(path.name for path in Path("50%").glob("[!f]*")), [f"g{n}.png" for n in range(100, 104)]
        )
        self.assertEqual(first_frame("50%/g103.png"), first_frame("50%/f103.png"))
        self.assertIn("is the input", self.upscale("50%/f%03d.png", "50%/f%03d.png", "--force", status=1))

    def test_no_picture_is_replaced_unasked(self):
        make("in.mp4", f"{V} -frames 3")
        Path("f2.jpg").write_text("precious")
        Path("f7.jpg").touch()
        self.assertIn("f2.jpg: exists", self.upscale("in.mp4", "f%d.jpg", status=1))
        self.assertEqual((len(os.listdir()), Path("f2.jpg").read_text()), (3, "precious"))
        self.assertIn("1 older", self.upscale("in.mp4", "f%d.jpg", "--force"))
        self.assertEqual([size_of(f"f{number}.jpg") for number in (1, 2, 3)], [(320, 240)] * 3)


class Encoders(Judged):
    def test_prores_and_ffv1_keep_chroma_and_depth(self):
        for pixels, profile in [
            ("yuv420p", "HQ"),
            ("yuv422p10le", "HQ"),
            ("yuv444p12le", "4444"),
            ("yuva444p10le", "4444"),
            ("gbrp10le", "4444"),
        ]:
            with self.subTest(pixels):
                source = make(f"{pixels}.mkv", f"{V} -frames 3 -c:v ffv1 -pix_fmt {pixels}")
                self.assert_faithful(source, ["mov"], ["--codec", "prores"])
                [track] = streams(f"out-{source}.mov", "v")
                self.assertEqual((track["profile"], "yuva" in track["pix_fmt"]), (profile, "yuva" in pixels))
                self.upscale(source, "out.mkv", "--force", "--codec", "ffv1", *UNCHANGED)
                self.assertEqual(checksums("out.mkv"), checksums(source))

    def test_any_encoder_by_name(self):
        make("in.mp4", f"{V} -frames 9")
        for encoder, extension in [
            ("mpeg4", "mp4"),
            ("mpeg2video", "mkv"),
            ("mjpeg", "mov"),
            ("libvpx", "webm"),
            ("huffyuv", "mkv"),
            ("qtrle", "mov"),
            ("libx264rgb", "mkv"),
            ("png", "mov"),
        ]:
            with self.subTest(encoder):
                self.assert_faithful("in.mp4", [extension], ["--force", "--encoder", encoder])

    def test_options_reach_the_encoder(self):
        self.upscale(make("in.mp4", V), "out.mp4", "--encoder-option", "crf=33", "--encoder-option", "g=7")
        self.assertRegex(
            read_with_mediainfo("out.mp4", "Video")["Encoded_Library_Settings"], "keyint=7 .*crf=33"
        )


class Recipes(Judged):
    def test_each_command_of_the_page(self):
        make("film.mkv", f"{video('24000/1001', 5)} {A.replace('d=1', 'd=5')} -c:a ac3")
        self.upscale("film.mkv", "truth.mkv", "--method", "neural")
        environment = os.environ | {
            "PATH": f"{Path(PROGRAM).parent}:{os.environ['PATH']}",
            "HOME": os.getcwd(),
        }
        blocks = re.findall(r"```(sh|python)\n(.*?)```", PAGE.read_text(), re.DOTALL)
        self.assertEqual([language for language, _ in blocks], ["sh", "sh", "python"])
        for language, code in blocks:
            with self.subTest(code):
                Path("large.mkv").unlink(missing_ok=True)
                shell = ["bash", "-eo", "pipefail"] if language == "sh" else ["python3"]
                result = run(
                    *shell,
                    "-c",
                    code.replace("part=600", "part=2"),
                    env=environment,
                    stdin=subprocess.DEVNULL,
                )
                self.assertEqual(result.returncode, 0, result.stderr)
                if language == "sh":
                    self.assertEqual(size_of("large.mkv"), (192, 128))
                    self.assert_same_video("truth.mkv", "large.mkv")
                    self.assert_same_audio("film.mkv", "large.mkv")
                else:
                    self.assertEqual(result.stdout.split(), b"120 frames of 192x128".split())


main(tools=["mediainfo", "parallel"])
