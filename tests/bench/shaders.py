# SPDX-License-Identifier: MIT

"""The table of what the shaders execute."""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import counter
from racing import Bench, Cells, RaceError, Table
from rdna import LANES

CHIP = "navi21"
INPUT_PIXELS = 1920 * 1080


@dataclass
class Shader:
    name: str
    block: str
    figures: dict[str, str]
    listing: str

    def count(self) -> tuple[dict[str, float], dict[str, float]]:
        """The least and the most for each input pixel. An instruction counts in all its lanes."""
        words = {4 * i: int(word) for i, word in enumerate(self.figures["Tables"].split())}
        width, height = read_size(self.block)
        share = LANES * int(self.figures["Output pixels"]) / (width * height * INPUT_PIXELS)
        least, most = counter.count(self.listing, read_size(self.figures["Group"]), words)
        return (
            {unit: share * least[unit] for unit in counter.UNITS},
            {unit: share * most[unit] for unit in counter.UNITS},
        )


def read_size(text: str) -> tuple[int, int]:
    width, height = map(int, text.split("x"))
    return width, height


def read_shader(text: str) -> Shader:
    line, _, listing = text.partition("\n")
    name, block, *cells = line.split("\t")
    return Shader(name, block, dict(cell.split("=") for cell in cells), listing)


def compile_shaders(program: Path, choice: str) -> list[Shader]:
    """Mesa's AMD driver can compile for a chip that is not there."""
    environment = {**os.environ, "RADV_FORCE_FAMILY": CHIP}
    output = subprocess.check_output([program, "--listings", choice, CHIP], text=True, env=environment)
    return [read_shader(text) for text in output.split("\f")[:-1]]


def describe(shader: Shader) -> Cells:
    try:
        least, most = shader.count()
    except counter.CountError as error:
        raise RaceError(f"{shader.name}: {error}") from error
    counts = [least["vector"], most["vector"], most["scalar"] + most["scalar load"], most["shared"]]
    cells = [f"{count:,.0f}" for count in counts] + [f"{most['memory']:.1f}"]
    return [shader.name, shader.block, *cells, shader.figures["VGPRs"], shader.figures["LDS size"]]


def count_all(bench: Bench) -> list[Cells]:
    program = bench.program.parents[1] / "drivers/shader-stats"
    return [describe(shader) for shader in compile_shaders(program, "common")]


TABLE = Table(
    "shaders",
    "Shaders for AMD Navi 21",
    "Instructions executed for each input pixel, counted from Mesa's compiler's listing; nothing is run.",
    ["shader", "block", "vector, least", "vector, most", "scalar", "shared memory", "images and buffers"]
    + ["VGPRs", "LDS bytes"],
    {CHIP: count_all},
)
