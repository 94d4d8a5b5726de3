# SPDX-License-Identifier: MIT

"""Usage: test_shaders.py SHADER_STATS

Checks the counter against counts made by hand, and holds the shaders to their budgets.
"""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import counter
import shaders

# Three turns in the first wave and two in the second, of two vector instructions each.
LISTING = """
 s1: %1:s[6],  v3: %2:v[0-2] = p_startpgm
BB0:
    v_lshl_add_u32 v0, v1, 4, v0        ; 00000000
    s_mov_b64 s[0:1], exec              ; 00000000
BB1:
    v_add_nc_u32_e32 v0, 0x80, v0       ; 00000000
    v_cmpx_gt_u32_e32 0x12c, v0         ; 00000000
    s_cbranch_execnz BB1                ; 00000000
BB2:
    s_mov_b64 exec, s[0:1]              ; 00000000
    v_mul_f32_e32 v2, v2, v2            ; 00000000
    (then repeated 2 times)
    ds_write_b32 v1, v2                 ; 00000000 00000000
    s_endpgm                            ; 00000000
"""


class Counting(unittest.TestCase):
    listing: str

    @classmethod
    def setUpClass(cls) -> None:
        with tempfile.NamedTemporaryFile(suffix=".spv") as module:
            source = Path(__file__).with_name("counted.comp")
            subprocess.run(["glslangValidator", "--quiet", "-V", "-o", module.name, source], check=True)
            cls.listing = shaders.compile_shaders(Path(sys.argv[1]), module.name)[0].listing

    def test_every_instruction_of_a_listing(self) -> None:
        least, most = counter.count(LISTING, (16, 8), {})
        self.assertEqual(least, most)
        self.assertEqual(most["vector"], (1 + 3 * 2 + 3) + (1 + 2 * 2 + 3))
        self.assertEqual(most["scalar"], (1 + 3 + 2) + (1 + 2 + 2))
        self.assertEqual(most["shared"], 2)

    def test_a_compiled_shader(self) -> None:
        least, most = counter.count(self.listing, (16, 8), {0: 5})
        names = [f"v_{name}_f32" for name in ("sqrt", "exp", "log", "sin", "cos")] + ["memory"]
        self.assertEqual([least[name] for name in names], [3, 20, 0, 4, 0, 4])
        self.assertEqual([most[name] for name in names], [3, 20, 7, 0, 18, 4])

    def test_a_loop_of_unknown_length_is_refused(self) -> None:
        with self.assertRaises(counter.CountError):
            counter.count(self.listing, (16, 8), {})


# Vector instructions for each input pixel, with nothing skipped.
BUDGETS = {
    ("neural-fast, luma",): 400,
    ("neural-fast, 10-bit luma",): 400,
    ("neural, luma",): 1500,
    ("neural, 10-bit luma",): 1500,
    ("neural, luma, floats",): 4500,
    ("neural-large, luma",): 9000,
    ("neural-large, 10-bit luma",): 9000,
    ("denoise, spatial", "denoise, temporal NV12"): 500,
}


class Budgets(unittest.TestCase):
    by_name: dict[str, shaders.Shader]

    @classmethod
    def setUpClass(cls) -> None:
        cls.by_name = {shader.name: shader for shader in shaders.compile_shaders(Path(sys.argv[1]), "common")}

    def test_none_is_passed(self) -> None:
        for names, budget in BUDGETS.items():
            with self.subTest(names):
                self.assertLessEqual(sum(self.by_name[name].count()[1]["vector"] for name in names), budget)

    def test_flat_ground_skips_the_network(self) -> None:
        for network in "neural-fast", "neural", "neural-large":
            least, _ = self.by_name[f"{network}, luma"].count()
            self.assertLess(least["vector"], 200, network)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
