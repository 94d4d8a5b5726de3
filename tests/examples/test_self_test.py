# SPDX-License-Identifier: MIT

"""nis-self-test's report, on the spy layer's GPU."""

import os
import re
import subprocess
import unittest

from support import PROGRAM, main

SPY = {
    "VK_ADD_LAYER_PATH": os.environ.get("SPY_DIR", ""),
    "VK_INSTANCE_LAYERS": "VK_LAYER_GSTNIS_spy:VK_LAYER_KHRONOS_validation:VK_LAYER_GSTNIS_mend",
}


class Report(unittest.TestCase):
    def report(self, **environment):
        result = subprocess.run(
            [PROGRAM, "--size=64x48", "--device=llvmpipe"],
            env={**os.environ, **environment}, capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return result.stdout

    def test_a_gpu_gets_its_frames_a_second(self):
        table = self.report(**SPY, SPY_GROUP_TIME="100000").split("frames/s, 64x48 to 128x96")[1]
        rates = {name: (float(gpu), float(whole))
                 for name, gpu, whole in re.findall(r"(?m)^  (\S.*?) +([\d.]+) +([\d.]+)$", table)}
        networks = ["neural-fast", "neural", "neural-large"]
        others = ["neural, temporal", "nis, denoised", "reconstruct, RGBx"]
        self.assertEqual(list(rates), ["nis", *networks, *others])
        # In blocks of 32x24, luma has 4x4 and chroma 2x2, at 0.1 ms each.
        self.assertEqual(rates["nis"][0], 500)
        for name, (gpu, whole) in rates.items():
            self.assertTrue(0 < gpu <= 10000 and whole > 0, name)


if __name__ == "__main__":
    main()
