# SPDX-License-Identifier: MIT

"""What nis-upscale refuses, and that it then leaves every file as it was."""

import os
import signal
import tempfile
from pathlib import Path

from support import (PROGRAM, Case, ffmpeg, main, make_clip, output_of, run,
                     size_of)


def files():
    return {path: path.is_file() and path.read_bytes() for path in Path().iterdir()}


class Refusals(Case):
    def setUp(self):
        super().setUp()
        make_clip("in.mp4", seconds=0.2)
        Path("old.mp4").write_text("precious")

    def assert_refused(self, arguments, message, status=1, **environment):
        with self.subTest(arguments):
            before = files()
            result = run(PROGRAM, *arguments.split(), text=True,
                         env=os.environ | environment)
            self.assertRegex(result.stderr, f"(?m)^nis-upscale: .*{message}")
            self.assertEqual(result.returncode, status)
            self.assertTrue(files() == before)

    def test_input_is_never_replaced(self):
        os.symlink("in.mp4", "soft.mp4")
        os.link("in.mp4", "hard.mp4")
        for name in "in.mp4", "./in.mp4", "soft.mp4", "hard.mp4":
            self.assert_refused(f"--force in.mp4 {name}", "is the input")

    def test_existing_file_is_replaced_only_when_asked(self):
        self.assert_refused("in.mp4 old.mp4", "old.mp4: exists; --force")
        output_of(PROGRAM, "--force", "in.mp4", "old.mp4")
        self.assertEqual(size_of("old.mp4"), (320, 240))

    def test_unreadable_input(self):
        Path("empty").touch()
        Path("words").write_text("Only words, and enough of them to tell.\n" * 9)
        Path("paper").write_text("%PDF-1.4\n" + "\0" * 4096)
        Path("cut.mp4").write_bytes(Path("in.mp4").read_bytes()[:2000])
        ffmpeg("-i", "in.mp4", "sound.wav")
        for name, message in {"absent": "No such file", ".": "Is a directory",
                              "empty": "is empty", "words": "text",
                              "paper": "reads application/pdf",
                              "cut.mp4": "no playable streams",
                              "sound.wav": "no video"}.items():
            self.assert_refused(f"--force {name} old.mp4", f"{name}: .*{message}")

    def test_status_survives_a_parent_that_ignores_sigchld(self):
        def upscale(name):
            return run(PROGRAM, "--force", name, "old.mp4",
                       preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN)).returncode

        Path("cut.mp4").write_bytes(Path("in.mp4").read_bytes()[:2000])
        before = files()
        self.assertEqual(upscale("cut.mp4"), 1)
        self.assertTrue(files() == before)
        self.assertEqual(upscale("in.mp4"), 0)
        self.assertEqual(size_of("old.mp4"), (320, 240))

    def test_unwritable_output(self):
        os.mkdir("folder.mp4")
        self.assert_refused("in.mp4 absent/out.mp4", "absent/out.mp4: No such")
        self.assert_refused("--force in.mp4 folder.mp4", "not a regular file")

    def test_missing_decoder_is_named(self):
        make_clip("in.avi", "-c:v", "huffyuv", seconds=0.2, audio=False)
        Path("in.avi").write_bytes(Path("in.avi").read_bytes().replace(b"HFYU", b"NONE"))
        self.assert_refused("in.avi out.mp4", "in.avi: .* no decoder .* NONE")

    def test_missing_element_is_named(self):
        # GStreamer renames a new registry over this path, whatever is there.
        registry = os.path.join(self.enterContext(tempfile.TemporaryDirectory()), "registry")
        self.assert_refused("in.mp4 out.mp4", r"element \w+ is not installed",
                            GST_PLUGIN_PATH="", GST_PLUGIN_SYSTEM_PATH="", GST_REGISTRY=registry,
                            GST_REGISTRY_UPDATE="no")

    def test_result_too_large(self):
        self.assert_refused("in.mp4 out.mp4 --scale 200", "16384")

    def test_crop_or_excerpt_outside_the_video(self):
        self.assert_refused("in.mp4 out.mp4 --crop 160:120:2:0", "beyond its 160x120")
        self.assert_refused("in.mp4 out.mp4 --crop 100:100:1:0", "multiple of 2")
        self.assert_refused("in.mp4 out.mp4 --start 1:00", "no frame from 60")

    def test_wrong_command_line(self):
        for arguments, message in {
            "": "expected two files",
            "out.avi": "must end in one of .mp4",
            "out.mp4 --scale 0": "above 0",
            "out.mp4 --scale nan": "above 0",
            "out.mp4 --scale 2 --width 640": "cannot be used with",
            "out.mp4 --width 16386": "from 1 to 16384",
            "out.mp4 --height 241": "even",
            "out.mp4 --sharpness 1.5": "from 0 to 1",
            "out.mp4 --denoise 3": "from 0 to 2",
            "out.mp4 --repair -1": "--repair must be from 0 to 2",
            "out.mp4 --temporal --method neural-fast": "--temporal needs --method neural or neural-large",
            "out.mp4 --method cubic": "must be nis, neural",
            "out.mp4 --quality 0": "from 1 to 100",
            "out.mp4 --codec mpeg2": "must be h264",
            "out.webm --codec h264": "only --codec vp9",
            "out.png --codec vp9": "not for a still",
            "-o out --format avi": "--format must be",
            "out.mp4 --codec ffv1": "cannot hold ffv1",
            "out.mp4 --codec h264 --encoder mpeg4": "cannot be used with",
            "out.mp4 --encoder aac": "no video encoder aac",
            "out.mkv --encoder huffyuv --quality 5": "with --encoder-option",
            "out.mp4 --encoder-option crf": "KEY=VALUE",
            "out.mp4 --encoder-option krf=1": "libx264 does not take krf=1",
            "out.mp4 --start soon": "must be seconds",
            "out.mp4 --start=-1": "must be seconds",
            "out.mp4 --duration 0": "above 0",
            "out.mp4 --crop 10x10": "must be auto, or",
            "out.mp4 --deinterlace yes": "auto, on or off",
            "out.mp4 --field-order top": "tff or bff",
            "out.mp4 --framerate 25": "for numbered pictures",
            "out.mp4 --shraphness 1": "Unknown option",
        }.items():
            self.assert_refused(f"in.mp4 {arguments}", message, status=2)


main()
