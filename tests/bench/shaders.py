# SPDX-License-Identifier: MIT

"""The table of shader statistics."""

import os
import subprocess

from racing import Bench, Cells, Table

CHIP = "navi21"
COLUMNS = ["Instructions", "VGPRs", "LDS size", "Subgroups per SIMD"]
COLUMNS += ["Spilled VGPRs", "Spilled SGPRs", "Scratch size", "Inverse Throughput"]

# NVIDIA's shaders (RGBA, fp32, 256 threads) as Mesa 22.3 compiles them.
NVIDIA = [
    ["NVIDIA's NVScaler", "32x24", "1008", "72", "22016", "12", "", "", "", "9716"],
    ["NVIDIA's NVSharpen", "32x32", "306", "24", "6144", "32", "", "", "", "3472"],
]


def read_row(line: str) -> Cells:
    name, block, *cells = line.split("\t")
    statistics = dict(cell.split("=") for cell in cells)
    return [name, block, *(statistics[column] for column in COLUMNS)]


def compile_all(bench: Bench) -> list[Cells]:
    program = bench.program.parents[1] / "drivers/shader-stats"
    environment = {**os.environ, "RADV_FORCE_FAMILY": CHIP}
    output = subprocess.check_output([program, "common", CHIP], text=True, env=environment)
    return [read_row(line) for line in output.splitlines()] + NVIDIA


TABLE = Table(
    "shaders",
    "Shaders for AMD Navi 21",
    "As Mesa's compiler reports them; nothing is run. NVIDIA's rows are recorded, from Mesa 22.3.",
    ["shader", "block", "instructions", "VGPRs", "LDS bytes", "waves per SIMD"]
    + ["spilled VGPRs", "spilled SGPRs", "scratch", "inverse throughput"],
    {CHIP: compile_all},
)
