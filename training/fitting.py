# SPDX-License-Identifier: MIT

"""Fits constants where they stand in the plugin's source.

A copy of the plugin is built in which each of them is a variable, read from the environment. What is
scored is therefore the kernels themselves, with all their rounding."""

import argparse
import os
import re
import shutil
import subprocess
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PLUGIN = Path("gst/nis")
VARIABLE = "NIS_FITTED"
READER = """
#include <stdlib.h>

float nis_fitted[%d];

static void __attribute__ ((constructor))
read_fitted (void)
{
  char *text = getenv ("%s");

  for (size_t i = 0; i < G_N_ELEMENTS (nis_fitted); i++)
    nis_fitted[i] = (float) g_ascii_strtod (text, &text);
}
"""
STEPS = 1.4, 1.15, 1.06


@dataclass(frozen=True)
class Constant:
    name: str
    path: Path
    # Of its digits in the file.
    span: tuple[int, int]
    value: float
    # The range that the code can hold.
    least: float
    most: float


Values = list[float]
# In dB, for each kind of picture.
Scores = dict[str, float]
# By file, then by the name of a macro, or of a member in designated initialisers.
Ranges = Mapping[str, Mapping[str, tuple[float, float]]]


def find_constants(ranges: Ranges) -> list[Constant]:
    constants = []
    for file, names in ranges.items():
        text = (ROOT / PLUGIN / file).read_text()
        for name, limits in names.items():
            matches = list(re.finditer(rf"(?:#define {name}|\.{name} =) (\d+\.\d+)", text))
            if not matches:
                raise LookupError(f"{file} gives {name} no decimal number")
            constants += [
                Constant(name, PLUGIN / file, each.span(1), float(each[1]), *limits) for each in matches
            ]
    return constants


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--only", metavar="NAME", action="append", help="fit this constant alone")
    parser.add_argument("--sweeps", type=int, default=3, help="the most over all constants, for each step")
    parser.add_argument("--dry-run", action="store_true", help="leave the source as it is")


def choose_constants(
    ranges: Ranges, parser: argparse.ArgumentParser, options: argparse.Namespace
) -> list[Constant]:
    constants = [each for each in find_constants(ranges) if each.name in (options.only or [each.name])]
    if not constants:
        parser.error("no such constant is fitted")
    return constants


def rewrite(tree: Path, constants: list[Constant], texts: Iterable[str], keeps_suffix: bool) -> None:
    # From the end of each file, so that the spans before stay true.
    for constant, text in sorted(zip(constants, texts), key=lambda pair: pair[0].span, reverse=True):
        source, (start, end) = (tree / constant.path).read_text(), constant.span
        end += source[end] == "f" and not keeps_suffix
        (tree / constant.path).write_text(source[:start] + text + source[end:])


def build_variable_plugin(constants: list[Constant], folder: Path, *features: str) -> None:
    for name in "gst", "tools", "examples", "tests", "training":
        shutil.copytree(ROOT / name, folder / name)
    for name in "meson.build", "meson_options.txt":
        shutil.copy(ROOT / name, folder)
    variables = (f"({{ extern float nis_fitted[]; nis_fitted[{i}]; }})" for i in range(len(constants)))
    rewrite(folder, constants, variables, False)
    with open(folder / PLUGIN / "plugin.c", "a") as source:
        source.write(READER % (len(constants), VARIABLE))
    options = ["--auto-features=disabled", *features, *os.environ.get("NIS_SETUP", "").split()]
    for command in ["setup", *options, "build"], ["compile", "-C", "build"]:
        result = subprocess.run(["meson", *command], cwd=folder, capture_output=True, text=True)
        if result.returncode != 0:
            raise SystemExit(result.stdout + result.stderr)


def launch(folder: Path, values: Values, pipeline: list[str]) -> None:
    """With the plugin that was built in that folder."""
    variables = {
        VARIABLE: " ".join(map(str, values)),
        "GST_PLUGIN_PATH_1_0": str(folder / "build" / PLUGIN),
        "GST_REGISTRY_1_0": str(folder / "registry.bin"),
    }
    subprocess.run(["gst-launch-1.0", "-q", *pipeline], env={**os.environ, **variables}, check=True)


def search(
    constants: list[Constant], score: Callable[[Values], Scores], least_gain: float, harm: float, sweeps: int
) -> Values:
    """Moves one constant at a time, in ever smaller steps, for as long as that gains.

    What a kind of picture loses against the start counts `harm` times."""
    start = [constant.value for constant in constants]
    first = score(start)

    def judge(values: Values) -> float:
        gains = [value - first[kind] for kind, value in score(values).items()]
        return sum(gain if gain > 0 else harm * gain for gain in gains) / len(gains)

    best, best_gain = start, 0.0
    for step in STEPS:
        for _ in range(sweeps):
            before = best
            for i, constant in enumerate(constants):
                for factor in step, 1 / step:
                    value = min(max(float(f"{best[i] * factor:.3g}"), constant.least), constant.most)
                    trial = [*best[:i], float(value), *best[i + 1:]]
                    if trial != best and (gain := judge(trial)) > best_gain + least_gain:
                        print(f"{constant.name}: {best[i]} to {value}, {gain:+.3f} dB", flush=True)
                        best, best_gain = trial, gain
                        break
            if best == before:
                break
    return best


def conclude(
    constants: list[Constant],
    values: Values,
    score_held_out: Callable[[Values], Scores],
    options: argparse.Namespace,
) -> None:
    before, after = map(score_held_out, ([constant.value for constant in constants], values))
    for kind in before:
        print(f"Held out, {kind}: {before[kind]:.2f} to {after[kind]:.2f} dB")
    if sum(after.values()) <= sum(before.values()):
        print("The gain does not carry over to other pictures, so the source stays as it is")
    elif not options.dry_run:
        rewrite(ROOT, constants, map(str, values), True)
