# SPDX-License-Identifier: MIT

"""What each network costs beside its peers."""

import platform
import subprocess
from dataclasses import replace
from functools import partial
from pathlib import Path

from racing import Bench, Cells, Table, ffmpeg, on_cpu, videoscale
from speed import CASES, P1080, Case, rows_for

PEER = Path(__file__).parents[2] / "training/timing.py"
# Debian's PyTorch is installed for this one alone.
PYTHON = "/usr/bin/python3"

LARGER = ["neural", "neural-large"]
LARGER_CASES = {
    "2160p": CASES["nv12-2x"],
    "phone": CASES["phone"],
    "noise": CASES["noise"],
    "1080p": Case("NV12", (960, 540), P1080),
    "1.5x": CASES["nv12-1.5x"],
}
HELD_TO = "avx2" if platform.machine() == "x86_64" else None


def time_pytorch(method: str, case: Case, bench: Bench) -> float:
    command = [PYTHON, "-B", str(PEER), method, *map(str, case.size), str(bench.seconds)]
    return float(subprocess.check_output(command))


def compare_larger(case: Case, bench: Bench) -> list[Cells]:
    video = case.video(bench)
    contenders = [*(on_cpu(method, video, case.out) for method in LARGER), videoscale(video, case.out)]
    *held, peer = bench.race(*contenders, kernel=HELD_TO)
    *free, free_peer = bench.race(*contenders)
    lines = []
    for method, ours, best in zip(LARGER, held, free):
        ratios = f"{ours.ms() / peer.ms():.2f}x", f"{best.ms() / free_peer.ms():.2f}x"
        pytorch = time_pytorch(method, case, bench)
        lines.append([str(case), method, f"{ours.ms():.1f}", *ratios, f"{pytorch / ours.ms():.1f}x"])
    return lines


def compare_fast(case: Case, bench: Bench) -> list[Cells]:
    video, planar = case.video(bench), replace(case, format="I420").video(bench)
    contenders = [on_cpu("neural-fast", video, case.out), videoscale(video, case.out)]
    zscale = ffmpeg("zscale={}:{}:f=lanczos".format(*case.out), planar)
    ours, peer, fastest = (result.ms() for result in bench.race(*contenders, zscale, kernel=HELD_TO))
    best, free_peer = (result.ms() for result in bench.race(*contenders))
    ratios = ours / peer, best / free_peer, ours / fastest
    return [[str(case), *(f"{ms:.2f}" for ms in (ours, peer, fastest)), *(f"{x:.2f}x" for x in ratios)]]


TABLES = [
    Table(
        "neural-fast",
        "The fast network",
        "Median ms a frame, two threads each, held to AVX2 unless it says otherwise. zscale gets I420,"
        " as it takes no NV12, and uses whatever the processor has.",
        ["case", "nisscale", "videoscale", "zscale", "over videoscale", "the same, not held", "over zscale"],
        rows_for(compare_fast, "nv12-2x", "phone", "noise", "nv12-1.5x", "nv12-1.33x", "pal", "nv12-3x"),
    ),
    Table(
        "methods",
        "The larger networks",
        "Median ms a frame, two threads each, held to AVX2 unless it says otherwise. PyTorch runs the"
        " network alone, in floats, on every pixel.",
        ["case", "method", "nisscale", "over videoscale", "the same, not held", "PyTorch over ours"],
        {name: partial(compare_larger, case) for name, case in LARGER_CASES.items()},
    ),
]
