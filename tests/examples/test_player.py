# SPDX-License-Identifier: MIT

"""nis-player under Xvfb: what is on the screen must be the element's picture,
byte for byte."""

import os

from support import (PROGRAM, Case, ffmpeg, main, make_clip, output_of, run,
                     wait_for)

SCREEN = 1000, 800
PIXEL_BYTES = 3


def rows_of(pixels, width):
    stride = width * PIXEL_BYTES
    return [pixels[at:at + stride] for at in range(0, len(pixels), stride)]


def screenshot(width, height):
    """With no window manager, the window is in the screen's top left corner."""
    return rows_of(ffmpeg(
        "-f", "x11grab", "-draw_mouse", 0, "-video_size", f"{width}x{height}",
        "-i", os.environ["DISPLAY"], "-frames:v", 1, "-pix_fmt", "rgb24",
        "-f", "rawvideo", "-"), width)


def scaled(width, *properties):
    return rows_of(output_of(
        "gst-launch-1.0", "-q", "filesrc", "location=still.png", "!", "pngdec",
        "!", "nisscale", f"width={width}", *properties, "!",
        "video/x-raw,format=RGB", "!", "fdsink"), width)


class Player(Case):
    def setUp(self):
        super().setUp()
        self.start_display(SCREEN)
        os.environ["NO_AT_BRIDGE"] = "1"

    def play(self, method="nis"):
        """One wide picture for a second, so that any window fits its width."""
        make_clip("still.png", "-frames:v", 1, "-pix_fmt", "rgb24",
                  size="320x120", audio=False)
        ffmpeg("-loop", 1, "-r", 10, "-i", "still.png", "-t", 1, "-c", "png",
               "it's a ! clip.mov")
        self.player = self.start(PROGRAM, "--method", method, "it's a ! clip.mov")
        self.size = 960, 600
        self.assert_shows(f"method={method}")
        [self.window] = output_of(
            "xdotool", "search", "--name", "NIS player").decode().split()

    def press(self, *keys):
        output_of("xdotool", "windowfocus", "--sync", self.window, "key", *keys)

    def assert_shows(self, *properties):
        picture = b"".join(scaled(self.size[0], *properties))
        wait_for(f"the picture at {self.size} {properties}",
                 lambda: picture in b"".join(screenshot(*self.size)))

    def test_picture_follows_the_window(self):
        self.play()
        for self.size in (640, 400), (800, 700), (560, 300), (880, 500):
            output_of("xdotool", "windowsize", self.window, *self.size)
            self.assert_shows()

    def test_slider_and_split_view(self):
        self.play()
        self.press("alt+s", "End")
        self.assert_shows("sharpness=1")
        self.press("alt+p")
        self.assert_shows("sharpness=1", "debug-view=split")
        self.press("alt+p")
        self.assert_shows("sharpness=1")

    def test_method(self):
        self.play("neural")

    def test_temporal(self):
        """The clip loops, and half the time shows its second frame."""
        make_clip("still.png", "-frames:v", 1, "-pix_fmt", "rgb24", size="320x120", audio=False)
        ffmpeg("-loop", 1, "-r", 2, "-i", "still.png", "-t", 1, "-c", "png", "two.mov")
        chain = ("! pngdec ! imagefreeze num-buffers=2 ! nisscale width=960 method=neural temporal=true "
                 "! video/x-raw,format=RGB ! fdsink")
        both = output_of("gst-launch-1.0", "-q", "filesrc", "location=still.png", *chain.split())
        second = both[len(both) // 2:]
        self.assertFalse(both.startswith(second))
        self.start(PROGRAM, "--temporal", "two.mov")
        wait_for("the second frame", lambda: second in b"".join(screenshot(960, 600)))

    def test_denoise_slider(self):
        ffmpeg("-f", "lavfi", "-i", "color=gray:s=320x120:r=25,noise=alls=20:allf=t",
               "-t", 1, "-c", "png", "noisy.mov")
        self.start(PROGRAM, "noisy.mov")

        def roughness():
            row = screenshot(960, 600)[280][300:-300]
            return sum(abs(a - b) for a, b in zip(row, row[9:])) / len(row)

        wait_for("noise", lambda: roughness() > 6)
        [self.window] = output_of("xdotool", "search", "--name", "NIS player").decode().split()
        self.press("alt+d", "End")
        wait_for("calm", lambda: roughness() < 2)

    def test_repair_slider(self):
        ffmpeg("-f", "lavfi", "-i", "color=gray:s=320x120:r=25,noise=alls=60,gblur=sigma=2",
               "-t", 1, "-c", "mjpeg", "-q", 31, "blocky.mov")
        self.start(PROGRAM, "blocky.mov")

        def steps():
            rows = [row[300:-300] for row in screenshot(960, 600)[200:360:8]]
            return sum((a - b) ** 2 for row in rows for a, b in zip(row, row[3:]))

        wait_for("blocks", lambda: steps() > 1000)
        before = steps()
        [self.window] = output_of("xdotool", "search", "--name", "NIS player").decode().split()
        self.press("alt+r", "End")
        wait_for("smooth", lambda: steps() < before / 2)

    def test_stats_keep_changing_past_the_end_of_the_clip(self):
        self.play()
        seen = set()

        def looks_of_the_stats_corner():
            seen.add(b"".join(row[len(row) // 2:]
                              for row in screenshot(*self.size)[-30:]))
            return len(seen)

        # More than the clip has frames.
        wait_for("new stats", lambda: looks_of_the_stats_corner() > 12)
        self.assertIsNone(self.player.poll())

    def test_missing_file(self):
        result = run(PROGRAM, "absent.mp4", text=True)
        self.assertEqual(result.returncode, 1)
        self.assertIn("nis-player: Resource not found", result.stderr)


main(tools=["gst-launch-1.0", "Xvfb", "xdotool"], elements=["videoflip", "pngdec"])
