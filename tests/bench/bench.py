# SPDX-License-Identifier: MIT

"""Prints the benchmark's tables as Markdown. scripts/bench builds and runs it."""

import argparse
import os
import platform
import re
import subprocess
import sys
from fnmatch import fnmatch
from pathlib import Path

import colour
import denoising
import methods
import moving
import plot
import quality
import reconstruction
import repairing
import shaders
import speed
import transcoding
from pictures import Pictures
from racing import Bench, Cells, RaceError, Table

TABLES = [*speed.TABLES, *methods.TABLES, shaders.TABLE, quality.TABLE, colour.TABLE, plot.TABLE]
TABLES += [*moving.TABLES, *denoising.TABLES, *repairing.TABLES, *reconstruction.TABLES, transcoding.TABLE]


def is_selected(table: Table, row: str, pattern: str) -> bool:
    return pattern == table.name or fnmatch(f"{table.name}/{row}", pattern)


def describe_machine() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    gstreamer = subprocess.check_output(["pkg-config", "--modversion", "gstreamer-1.0"], text=True)
    ffmpeg = subprocess.check_output(["ffmpeg", "-version"], text=True).split()[2]
    return (
        f"{model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores,"
        f" GStreamer {gstreamer.strip()}, ffmpeg {ffmpeg}."
    )


def print_line(cells: Cells) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def print_table(table: Table, rows: list[str], bench: Bench) -> bool:
    """Says whether every row could be measured."""
    complete = True
    print(f"\n### {table.title}\n\n{table.note}\n")
    print_line(table.columns)
    print("|---" * len(table.columns) + "|")
    for row in rows:
        try:
            for cells in table.rows[row](bench):
                print_line(cells)
        except (RaceError, subprocess.CalledProcessError) as error:
            print_line([row, "not measured: " + " ".join(str(error).split())])
            complete = False
    return complete


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/bench")
    parser.add_argument("--build-dir", type=Path, required=True)
    parser.add_argument("--seconds", type=float, default=3)
    parser.add_argument("--device")
    parser.add_argument("--list", action="store_true")
    parser.add_argument("patterns", nargs="*", default=["*"])
    options = parser.parse_intermixed_args()

    if not options.seconds > 0:
        parser.error("--seconds must be above 0")
    for pattern in options.patterns:
        if not any(is_selected(table, row, pattern) for table in TABLES for row in table.rows):
            parser.error(f"no row matches {pattern}; --list names them")

    pictures = Pictures(options.build_dir / "pictures")
    bench = Bench(options.build_dir / "tests/bench/race", pictures, options.seconds, options.device)
    complete = True
    if not options.list:
        print(describe_machine())
    for table in TABLES:
        rows = [row for row in table.rows if any(is_selected(table, row, p) for p in options.patterns)]
        if rows and options.list:
            print(*(f"{table.name}/{row}" for row in rows))
        elif rows:
            complete &= print_table(table, rows, bench)
    return 0 if complete else 1


if __name__ == "__main__":
    sys.exit(main())
