# SPDX-License-Identifier: MIT

"""The README's plot of quality against time."""

import math
import statistics
from dataclasses import dataclass

from methods import HELD_TO
from pictures import PHOTOGRAPHS
from quality import SCALERS, score
from racing import NETWORKS, Bench, Cells, Table
from speed import CASES

FILE_NAME = "quality-and-time.svg"
PEER = "videoscale Lanczos"
# Each label's scaler in the table of quality.
LABELS = {
    "videoscale bilinear": "bilinear",
    PEER: "Lanczos",
    "nis": "NIS 0.2",
    **{network: network for network in NETWORKS},
}

WIDTH, HEIGHT = 640, 340
LEFT, RIGHT, TOP, BOTTOM = 64, 624, 16, 288
OURS, THEIRS, GRID = "#0b62c4", "#555", "#e2e2e2"


@dataclass(frozen=True)
class Point:
    label: str
    psnr: float
    # Over the peer's time.
    phone: float
    flower: float


def time_all(case_name: str, bench: Bench) -> list[float]:
    case = CASES[case_name]
    contenders = [SCALERS[scaler](case.video(bench), case.out) for scaler in LABELS.values()]
    times = dict(zip(LABELS, (result.ms() for result in bench.race(*contenders, kernel=HELD_TO))))
    return [time / times[PEER] for time in times.values()]


def measure(bench: Bench) -> list[Point]:
    by_photograph = [dict(zip(SCALERS, score(name, 2, bench))) for name in PHOTOGRAPHS]
    psnrs = [statistics.mean(scores[scaler][0] for scores in by_photograph) for scaler in LABELS.values()]
    return list(map(Point, LABELS, psnrs, time_all("phone", bench), time_all("nv12-2x", bench)))


def text(x: float, y: float, words: str, anchor: str = "middle", more: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"{more}>{words}</text>'


def line(x1: float, y1: float, x2: float, y2: float, colour: str) -> str:
    return f'<path d="M{x1:.0f} {y1:.0f}L{x2:.0f} {y2:.0f}" stroke="{colour}"/>'


def dot(x: float, y: float, colour: str, is_filled: bool) -> str:
    fill = colour if is_filled else "white"
    return f'<circle cx="{x:.0f}" cy="{y:.0f}" r="4.5" stroke="{colour}" fill="{fill}"/>'


class Plot:
    """Time runs across in octaves, and quality up in whole decibels."""

    def __init__(self, points: list[Point]) -> None:
        octaves = [math.log2(time) for point in points for time in (point.phone, point.flower)]
        psnrs = [point.psnr for point in points]
        self.points = points
        self.octaves = range(math.floor(min(octaves)), math.ceil(max(octaves)) + 1)
        self.decibels = range(math.floor(min(psnrs)), math.ceil(max(psnrs) + 0.3) + 1)

    def x(self, time: float) -> float:
        return LEFT + (RIGHT - LEFT) * (math.log2(time) - self.octaves[0]) / (len(self.octaves) - 1)

    def y(self, psnr: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (psnr - self.decibels[0]) / (len(self.decibels) - 1)

    def draw_axes(self) -> list[str]:
        shapes, upright = [], ' transform="rotate(-90)"'
        for octave in self.octaves:
            x, label = self.x(2**octave), f"{2**octave}" if octave >= 0 else f"1/{2**-octave}"
            shapes += [line(x, TOP, x, BOTTOM, GRID), text(x, BOTTOM + 18, label)]
        for psnr in self.decibels:
            y = self.y(psnr)
            shapes += [line(LEFT, y, RIGHT, y, GRID), text(LEFT - 8, y + 4, str(psnr), "end")]
        return shapes + [
            text((LEFT + RIGHT) / 2, HEIGHT - 12, f"Time, relative to {PEER} (less is better)"),
            text(-(TOP + BOTTOM) / 2, 22, "Luma PSNR in dB (more is better)", more=upright),
        ]

    def draw_point(self, point: Point) -> list[str]:
        colour = THEIRS if point.label.startswith("videoscale") else OURS
        left, right, y = self.x(point.phone), self.x(point.flower), self.y(point.psnr)
        return [
            line(left, y, right, y, colour),
            dot(left, y, colour, False),
            dot(right, y, colour, True),
            text(max((left + right) / 2, LEFT + 64), y - 10, point.label, more=f' fill="{colour}"'),
        ]

    def draw_legend(self) -> list[str]:
        shapes = []
        for row, words in enumerate(["On a phone clip", "On a detailed photograph"]):
            x, y = RIGHT - 190, BOTTOM - 40 + 20 * row
            shapes += [dot(x, y, THEIRS, row == 1), text(x + 12, y + 4, words, "start")]
        return shapes

    def draw(self) -> str:
        return "\n".join([
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}"'
            ' font-family="sans-serif" font-size="13" stroke-width="1.5">',
            '<rect width="100%" height="100%" fill="white"/>',
            *self.draw_axes(),
            *(shape for point in self.points for shape in self.draw_point(point)),
            *self.draw_legend(),
            "</svg>\n",
        ])


def draw(bench: Bench) -> list[Cells]:
    points = measure(bench)
    (bench.pictures.directory / FILE_NAME).write_text(Plot(points).draw())
    return [[each.label, f"{each.psnr:.2f}", f"{each.phone:.2f}x", f"{each.flower:.2f}x"] for each in points]


TABLE = Table(
    "plot",
    "Quality against time",
    f"Drawn as pictures/{FILE_NAME} in the build folder. PSNR is that of the table of quality at 2x."
    " Times are for NV12 from 1080p to 2160p, on two threads and held to AVX2.",
    ["scaler", "luma PSNR", "time on phone", "time on flower"],
    {"2x": draw},
)
