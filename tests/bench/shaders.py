# SPDX-License-Identifier: MIT

"""The table of shader statistics."""

import subprocess

from racing import Bench, Cells, Table

# NVIDIA's shaders (RGBA, fp32, 256 threads) as Mesa 22.3 compiles them.
NVIDIA = [
    ["NVIDIA's NVScaler", "32x24", "1008", "72", "22016", "12", "", "", "", "9716"],
    ["NVIDIA's NVSharpen", "32x32", "306", "24", "6144", "32", "", "", "", "3472"],
]


def compile_all(bench: Bench) -> list[Cells]:
    program = bench.program.parents[1] / "shader-stats/shader-stats"
    lines = subprocess.check_output([program], text=True).splitlines()
    return [line.split("\t") for line in lines] + NVIDIA


TABLE = Table(
    "shaders",
    "Shaders for AMD Navi 21",
    "As Mesa's compiler reports them; nothing is run. NVIDIA's rows are recorded, from Mesa 22.3.",
    ["shader", "block", "instructions", "VGPRs", "LDS bytes", "waves per SIMD"]
    + ["spilled VGPRs", "spilled SGPRs", "scratch", "inverse throughput"],
    {"navi21": compile_all},
)
