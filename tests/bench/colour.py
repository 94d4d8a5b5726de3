# SPDX-License-Identifier: MIT

"""What chroma from luma gains at 2x."""

import random
import statistics
from dataclasses import replace
from functools import partial
from pathlib import Path

from drawn import DRAWINGS
from noises import through_x264
from pictures import PHOTOGRAPHS, Video, size_of
from quality import compare
from racing import Bench, Cells, Table, on_cpu

N_DRAWINGS = 3


def find_pictures(kind: str, bench: Bench) -> list[Path]:
    if kind not in DRAWINGS:
        return list(PHOTOGRAPHS.values())
    paths = [bench.pictures.directory / f"{kind}-{seed}.png" for seed in range(N_DRAWINGS)]
    for seed, path in enumerate(paths):
        DRAWINGS[kind](random.Random(seed)).save(path)
    return paths


def cut(path: Path, format: str, divisor: int, bench: Bench) -> Video:
    width, height = (side - side % 4 for side in size_of(path))
    size = width // divisor, height // divisor
    filters = f"crop={width}:{height}:0:0,format=gbrp,zscale={size[0]}:{size[1]}:f=bicubic"
    filters += "" if format == "RGBA" else ":m=709:r=limited:c=center"
    return bench.pictures.convert(["-i", str(path)], filters, format, size)


def gain_in_chroma(path: Path, is_compressed: bool, bench: Bench) -> float:
    original, small = (cut(path, "I420", divisor, bench) for divisor in (1, 2))
    small = through_x264(small, 23) if is_compressed else small
    restored = replace(original, path=bench.pictures.directory / "restored.raw")
    contenders = [on_cpu(method, small, original.size) for method in ("neural", "nis")]
    bench.race(*contenders, timed=False, output=restored.path)
    ours, plain = (psnr["psnr_u"] + psnr["psnr_v"] for psnr in compare("psnr", restored, original))
    return (ours - plain) / 2


def gain_in_rgb(path: Path, bench: Bench) -> float:
    original, small = (cut(path, "RGBA", divisor, bench) for divisor in (1, 2))
    restored = replace(original, path=bench.pictures.directory / "restored.raw")
    lanczos = "format=gbrp,zscale={}:{}:f=lanczos".format(*original.size)
    bench.race(on_cpu("neural", small, original.size), timed=False, output=restored.path)
    peer = bench.pictures.convert(small.ffmpeg_input(), lanczos, "RGBA", original.size)
    ours, theirs = (compare("psnr", each, original)[0]["psnr_avg"] for each in (restored, peer))
    return ours - theirs


def measure(kind: str, bench: Bench) -> list[Cells]:
    gains = [
        (gain_in_chroma(path, False, bench), gain_in_chroma(path, True, bench), gain_in_rgb(path, bench))
        for path in find_pictures(kind, bench)
    ]
    return [[kind, *(f"{statistics.mean(column):+.2f} ({min(column):+.2f})" for column in zip(*gains))]]


TABLE = Table(
    "colour",
    "Chroma from luma",
    "What `neural` gains at 2x, in dB: the mean, and the least. I420's chroma is beside the plain filter,"
    " and RGB beside zscale's Lanczos.",
    ["pictures", "chroma", "chroma after x264 at CRF 23", "RGB"],
    {kind: partial(measure, kind) for kind in ("photographs", *DRAWINGS)},
)
