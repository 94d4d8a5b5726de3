# SPDX-License-Identifier: MIT

"""nis-rtsp-server, with FFmpeg as its client."""

import os
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

from support import (PROGRAM, Case, ffmpeg, first_frame, main, make_clip, output_of, psnr,
                     run, size_of, streams, wait_for)

# As the kernel's socket tables spell 127.0.0.1.
LOOPBACK = "0100007F"


def local_addresses(process, protocol):
    """Where the process's sockets of that protocol are bound."""
    proc = Path(f"/proc/{process.pid}")
    sockets = {Path(os.path.realpath(fd)).name for fd in proc.glob("fd/*")}
    rows = [line.split() for table in proc.glob(f"net/{protocol}*")
            for line in table.read_text().splitlines()[1:]]
    return {row[1].split(":")[0] for row in rows if f"socket:[{row[9]}]" in sockets}


class Server(Case):
    def serve(self, *arguments):
        self.server = self.start(PROGRAM, "--port", 0, *arguments, text=True,
                                 stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        url = self.server.stdout.readline().strip()
        self.assertRegex(url, r"^rtsp://127\.0\.0\.1:\d+/upscaled$")
        return url

    def test_client_sees_the_file_upscaled(self):
        clip = make_clip("it's a ! clip.mp4", "-vf", "loop=-1:1", seconds=2)
        url = self.serve(clip, "--scale", 3, "--method", "neural")
        for transport in "udp", "tcp":
            with self.subTest(transport):
                [video] = streams(url, "v", "-rtsp_transport", transport)
                self.assertEqual(
                    (video["codec_name"], video["width"], video["height"]),
                    ("h264", 480, 360))
        ffmpeg("-rtsp_transport", "tcp", "-i", url, "-frames:v", 1, "seen.png")
        # The clip itself has softer colours than the network makes of it.
        scaler = "! decodebin ! nisscale scale=3 method=neural ! y4menc ! filesink location=expected.y4m"
        output_of("gst-launch-1.0", "-q", "filesrc", "location=" + make_clip("still.mp4", audio=False),
                  *scaler.split())
        self.assertGreater(psnr(
            first_frame("expected.y4m", (80, 60)), first_frame("seen.png", (80, 60))), 28)

    def test_temporal_reaches_the_element(self):
        """x264's threads give other bytes from run to run, so the nearer picture counts."""
        clip = make_clip("in.mp4", seconds=0.4, audio=False)
        pictures = {}
        for temporal in "false", "true":
            scaler = f"! decodebin ! nisscale scale=2 method=neural temporal={temporal} ! fdsink"
            pictures[temporal] = output_of("gst-launch-1.0", "-q", "filesrc", "location=" + clip,
                                           *scaler.split())
        for temporal, options in ("false", ["--method", "neural"]), ("true", ["--temporal"]):
            with self.subTest(options):
                seen = ffmpeg("-rtsp_transport", "tcp", "-i", self.serve(clip, *options), "-frames:v", 8,
                              "-vsync", 0, "-f", "rawvideo", "-")
                scores = {name: psnr(seen, frames[:len(seen)]) for name, frames in pictures.items()}
                self.assertGreater(scores.pop(temporal), max(scores.values()) + 3)

    def test_live_source_serves_two_clients_on_loopback_only(self):
        url = self.serve("testbin://video,is-live=true")
        self.start("ffmpeg", "-nostdin", "-v", "error", "-rtsp_transport", "udp",
                   "-i", url, "-t", 60, "-s", "32x24", "%04d.png")
        wait_for("the first client's picture", Path("0001.png").exists)
        self.assertEqual(size_of(url), (640, 480))
        for protocol in "tcp", "udp":
            self.assertEqual(local_addresses(self.server, protocol), {LOOPBACK})

    def test_undecodable_file_is_reported_and_the_server_lives(self):
        Path("words").write_text("Only words, and enough of them to tell.\n" * 9)
        url = self.serve("words")
        self.assertNotEqual(run("ffprobe", url).returncode, 0)
        self.assertIsNone(self.server.poll())
        self.server.kill()
        self.assertRegex(self.server.stderr.read(), "words: .*text file")

    def test_refusals(self):
        taken = urlsplit(self.serve(make_clip("in.mp4", seconds=0.2))).port
        for arguments, message in {
            "absent.mp4": "absent.mp4: No such file",
            "in.mp4 --scale 0": "--scale: must be above 0",
            "in.mp4 --method cubic": "--method: must be nis",
            "in.mp4 --address here": "--address: must be an IPv4 address",
            f"in.mp4 --port {taken}": "Address already in use",
        }.items():
            with self.subTest(arguments):
                result = run(PROGRAM, *arguments.split(), text=True)
                self.assertEqual(result.returncode, 1)
                self.assertIn(message, result.stderr)


main(elements=["x264enc", "avdec_h264", "rtph264pay", "testsrcbin"])
