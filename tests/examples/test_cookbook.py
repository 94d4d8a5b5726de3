# SPDX-License-Identifier: MIT

"""Runs the commands in docs/cookbook.md as they are written there."""

import re
import shlex
from pathlib import Path

from support import (RENDER, Case, ffmpeg, first_frame, frame_times, main, make_clip,
                     output_of, probe, psnr, size_of, streams, wait_for)

COOKBOOK = Path(__file__).resolve().parents[2] / "docs/cookbook.md"
SECTIONS = dict(
    re.findall(r"(?ms)^## (.*?)\n(.*?)(?=^## |\Z)", COOKBOOK.read_text()))
VERBOSE = 'gst-launch-1.0() { command gst-launch-1.0 -v "$@"; }\n'


def name_of_test(title):
    return "test_" + title.lower().replace(" ", "_")


class Cookbook(Case):
    def recipe(self):
        """The command of the section that this test is named for."""
        [text] = [text for title, text in SECTIONS.items()
                  if self.id().endswith("." + name_of_test(title))]
        [command] = re.findall(r"(?ms)^```sh\n(.*?)^```", text)
        return command.strip()

    def cook(self):
        """Runs that command, and returns its log."""
        return output_of("bash", "-ec", VERBOSE + self.recipe()).decode()

    def assert_video(self, path, size, frames):
        self.assertEqual((size_of(path), len(frame_times(path))), (size, frames))

    def test_each_recipe_is_run_or_marked(self):
        for title, text in SECTIONS.items():
            self.assertNotEqual(
                hasattr(self, name_of_test(title)), "**Not run:**" in text, title)

    def test_play_a_file(self):
        self.start_display((1440, 1080))
        make_clip("clip.mp4", seconds=0.2, audio=False)
        self.assertRegex(
            self.cook(),
            r"nisscale0.GstPad:src: caps = .*width=\(int\)1440, height=\(int\)1080")

    def test_scale_to_the_window(self):
        self.start_display((1000, 800))
        make_clip("clip.mp4", seconds=60, audio=False)
        self.start("bash", "-ec", VERBOSE.replace("command", "exec") + self.recipe() + " >log")

        def makes(width, height):
            return Path("log").exists() and re.search(
                rf"nisscale0.GstPad:src: caps = .*width=\(int\){width}, height=\(int\){height}",
                Path("log").read_text())

        wait_for("the clip's own size", lambda: makes(160, 120))
        for size in (640, 480), (900, 500):
            output_of("xdotool", "search", "--sync", "--name", "gst-launch", "windowsize", *size)
            wait_for(f"frames of {size}", lambda: makes(*size))

    def test_upscale_a_file(self):
        make_clip("clip.mp4", seconds=3)
        self.cook()
        self.assert_video("upscaled.mp4", (320, 240), 75)
        self.assertEqual(len(streams("upscaled.mp4", "a")), 1)

    def test_restore_detail(self):
        make_clip("photo.png", "-frames:v", 1, audio=False)
        self.cook()
        self.assertEqual(size_of("restored.png"), (320, 240))
        self.assertGreater(psnr(
            first_frame("photo.png", (80, 60)), first_frame("restored.png", (80, 60))), 28)

    def test_sharpen_only(self):
        make_clip("photo.png", "-frames:v", 1, "-vf", "gblur", audio=False)
        self.cook()
        likeness = psnr(first_frame("photo.png"), first_frame("sharpened.png"))
        self.assertTrue(25 < likeness < 60, likeness)

    def test_denoise_before_an_encoder(self):
        make_clip("noisy.mkv", "-vf", "noise=alls=14:allf=t", "-c:v", "ffv1", size="320x240", audio=False)
        ffmpeg("-i", "noisy.mkv", "-c:v", "libx264", "-crf", 23, "noisy.mp4")
        self.cook()
        self.assert_video("calm.mp4", (320, 240), 25)
        self.assertLess(Path("calm.mp4").stat().st_size, Path("noisy.mp4").stat().st_size / 2)

    def test_watch_a_blender_render(self):
        Path("frames").symlink_to(RENDER)
        self.cook()
        self.assert_video("render.mp4", (96, 64), 6)

    def test_screen_capture(self):
        self.start_display((640, 360))
        self.cook()
        [video] = streams("screen.mp4", "v")
        self.assertEqual((size_of("screen.mp4"), video["nb_frames"]),
                         ((1920, 1080), "60"))

    def test_hdr(self):
        make_clip("hdr10.mkv", *shlex.split(
            "-c:v libx265 -pix_fmt yuv420p10le -color_primaries bt2020 "
            "-color_trc smpte2084 -colorspace bt2020nc -x265-params "
            "master-display=G(13250,34500)B(7500,3000)R(34000,16000)"
            "WP(15635,16450)L(10000000,1):max-cll=1000,400"),
            seconds=0.2, audio=False)
        self.cook()
        self.assert_video("upscaled.mp4", (320, 240), 5)
        frame = probe("upscaled.mp4", "-show_frames")["frames"][0]
        self.assertEqual((frame["pix_fmt"], frame["color_transfer"]),
                         ("yuv420p10le", "smpte2084"))
        self.assertIn(1000, [data.get("max_content")
                             for data in frame["side_data_list"]])

    def test_transcoding_ladder(self):
        make_clip("720p.mp4", seconds=0.2, size="1280x720")
        self.cook()
        for width, height in (1920, 1080), (1280, 720), (640, 360):
            self.assert_video(f"rung-{height}.mp4", (width, height), 5)

    def test_placement(self):
        make_clip("clip.mp4", "-vf", "drawbox=t=fill", size="320x240")
        Path("clip.srt").write_text("1\n00:00:00,000 --> 00:00:01,000\nHello\n\n")
        self.cook()
        self.assert_video("subtitled.mp4", (640, 480), 25)
        # White letters, on a clip that is all black.
        self.assertGreater(max(first_frame("subtitled.mp4", pixels="gray")), 200)


main(tools=["gst-launch-1.0", "Xvfb", "xdotool"], needs_program=False,
     elements=["x264enc", "x265enc", "avdec_h265", "ximagesrc", "ximagesink",
               "textoverlay", "nisexrdec"])
