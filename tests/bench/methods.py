# SPDX-License-Identifier: MIT

"""What each network costs, here and in PyTorch."""

import platform
import subprocess
from functools import partial
from pathlib import Path

from racing import Bench, Cells, Table, nis, videoscale
from speed import P720, P1080, P2160, Case

PEER = Path(__file__).parents[2] / "training/timing.py"
# Debian's PyTorch is installed for this one alone.
PYTHON = "/usr/bin/python3"

CASES = {
    "2160p": Case("NV12", P1080, P2160),
    "1080p": Case("NV12", (960, 540), P1080),
    "1.5x": Case("NV12", P720, P1080),
}
HELD_TO = "avx2" if platform.machine() == "x86_64" else None
METHODS = ["neural", "neural-large"]


def time_pytorch(method: str, case: Case, bench: Bench) -> float:
    command = [PYTHON, "-B", str(PEER), method, *map(str, case.size), str(bench.seconds)]
    return float(subprocess.check_output(command))


def compare(case: Case, bench: Bench) -> list[Cells]:
    video = case.video(bench)
    contenders = [nis(video, case.out, properties=f"backend=cpu method={method}") for method in METHODS]
    *ours, theirs = bench.race(*contenders, videoscale(video, case.out), kernel=HELD_TO)
    lines = []
    for method, result in zip(METHODS, ours):
        pytorch = time_pytorch(method, case, bench)
        times = f"{result.ms():.1f}", f"{result.ms() / theirs.ms():.2f}x"
        peer = f"{pytorch:.0f}", f"{pytorch / result.ms():.1f}x"
        lines.append([str(case), method, result["kernel"], *times, *peer])
    return lines


TABLE = Table(
    "methods",
    "The networks",
    "Median ms a frame, two threads each, held to AVX2. PyTorch runs the network alone, in floats.",
    ["case", "method", "kernel", "nisscale", "over videoscale", "PyTorch", "PyTorch over ours"],
    {name: partial(compare, case) for name, case in CASES.items()},
)
