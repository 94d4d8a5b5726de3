# SPDX-License-Identifier: MIT

"""Guides from programs: the example in C, and the Python of docs/reconstruction.md."""

import re
import statistics
from pathlib import Path

from support import PROGRAM, Case, first_frame, main, output_of, run, size_of

GUIDE = Path(__file__).resolve().parents[2] / "docs/reconstruction.md"
# Another on the path would not see the distribution's modules.
PYTHON = "/usr/bin/python3"

BEFORE = """
import struct, sys, gi
gi.require_version("Gst", "1.0")
from gi.repository import Gst
Gst.init(None)
pipeline = Gst.parse_launch(
    "appsrc name=source caps=video/x-raw,format=RGBx,width=8,height=8,framerate=0/1"
    " ! nisscale name=scaler method=reconstruct scale=2 ! appsink name=sink")
source, scaler, sink = map(pipeline.get_by_name, ("source", "scaler", "sink"))
pipeline.set_state(Gst.State.PLAYING)
picture = Gst.Buffer.new_wrapped(bytes(256))
radiance, motion, depth = (struct.pack("f", 0.5) * 64 * count for count in (3, 2, 1))
jitter = 0.25, -0.1
"""
AFTER = """
buffer = sink.emit("try-pull-sample", 30 * Gst.SECOND).get_buffer()
sys.stdout.buffer.write(buffer.extract_dup(0, buffer.get_size()))
pipeline.set_state(Gst.State.NULL)
"""


class Guides(Case):
    def test_the_example_comes_out_clean(self):
        output_of(PROGRAM, "pngenc compression-level=0 ! multifilesink location=%d.png max-files=1")
        self.assertEqual(size_of("89.png"), (640, 360))
        # The light is even along a row, so the bright tiles should be.
        row = first_frame("89.png", pixels="gray")[300 * 640:301 * 640]
        bright = sorted(row)[-200:]
        self.assertAlmostEqual(statistics.mean(bright), 187, delta=6)
        self.assertLess(statistics.stdev(bright), 3)

    def test_python_attaches_them(self):
        if run(PYTHON, "-c", "import gi; gi.require_version('Gst', '1.0')").returncode:
            self.skipTest("there is no PyGObject for GStreamer")
        [code] = re.findall(r"(?ms)^```python\n(.*?)^```", GUIDE.read_text())
        self.assertEqual(output_of(PYTHON, "-c", BEFORE + code + AFTER), bytes([188, 188, 188, 255] * 256))


main(tools=[PYTHON], elements=["pngenc", "appsink"])
