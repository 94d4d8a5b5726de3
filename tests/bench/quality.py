# SPDX-License-Identifier: MIT

"""How near a reduced and restored photograph comes to its original."""

import re
import statistics
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from pictures import PHOTOGRAPHS, Size, Video, run_ffmpeg
from racing import NETWORKS, Bench, Cells, Contender, Table, nis, on_cpu, videoscale

SCALERS: dict[str, Callable[[Video, Size], Contender]] = {
    "bilinear": partial(videoscale, method="bilinear"),
    # videoscale's chroma stays bilinear unless it is told otherwise.
    "Lanczos": videoscale,
    "Lanczos, chroma too": partial(videoscale, method="lanczos chroma-resampler=lanczos"),
    **{
        f"NIS {sharpness}": partial(nis, properties=f"backend=cpu sharpness={sharpness}")
        for sharpness in (0, 0.1, 0.2, 0.5, 1)
    },
    **{method: partial(on_cpu, method) for method in NETWORKS},
}

Scores = dict[str, float]


def compare(metric: str, restored: Video, original: Video) -> list[Scores]:
    """What that filter of ffmpeg says of each frame of `restored`."""
    inputs = restored.ffmpeg_input() + original.ffmpeg_input()
    report = run_ffmpeg(*inputs, "-lavfi", f"{metric}=stats_file=-", "-f", "null", "-")
    return [
        {name: float(value) for name, value in re.findall(r"(\w+):([\d.]+|inf)", line)}
        for line in report.splitlines()
    ]


def score(name: str, ratio: float, bench: Bench) -> list[list[float]]:
    """The table's four figures for each scaler."""
    original = bench.pictures.original(name)
    small = bench.pictures.reduced(original, ratio)
    restored = replace(original, path=bench.pictures.directory / "restored.raw")
    contenders = [scaler(small, original.size) for scaler in SCALERS.values()]
    bench.race(*contenders, timed=False, output=restored.path)
    return [
        [psnr["psnr_y"], ssim["Y"], (psnr["psnr_u"] + psnr["psnr_v"]) / 2, (ssim["U"] + ssim["V"]) / 2]
        for psnr, ssim in zip(compare("psnr", restored, original), compare("ssim", restored, original))
    ]


def restore(ratio: float, bench: Bench) -> list[Cells]:
    by_photograph = [score(name, ratio, bench) for name in PHOTOGRAPHS]
    lines = []
    for scaler, scores in zip(SCALERS, zip(*by_photograph), strict=True):
        means = [statistics.mean(column) for column in zip(*scores)]
        lines.append([f"{ratio}x", scaler, *map(format, means, [".2f", ".4f"] * 2)])
    return lines


TABLE = Table(
    "quality",
    "Quality",
    f"{len(PHOTOGRAPHS)} photographs in I420, reduced by zscale's Lanczos and restored by videoscale"
    " or by nisscale: NIS at a sharpness, and each network. Means of ffmpeg's PSNR (dB) and SSIM.",
    ["ratio", "scaler", "luma PSNR", "luma SSIM", "chroma PSNR", "chroma SSIM"],
    {f"{ratio}x": partial(restore, ratio) for ratio in (2, 1.5, 3)},
)
