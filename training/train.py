# SPDX-License-Identifier: MIT

"""Trains the networks. scripts/train runs it."""

import argparse
import sys
from pathlib import Path

import torch

import single_frame
import temporal


def main() -> int:
    all_names = [*single_frame.RECIPES, *temporal.RECIPES]
    parser = argparse.ArgumentParser(prog="scripts/train")
    parser.add_argument("--effort", type=float, default=1)
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("--search-motion", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--network", choices=all_names, action="append")
    options = parser.parse_args()
    if not options.effort > 0 or not options.output.is_dir():
        parser.error("--effort must be above 0, and --output a directory")

    # More threads would add up in another order each time.
    torch.set_num_threads(1)
    names = options.network or all_names
    # The temporal networks start from the others.
    if chosen := [name for name in names if name in single_frame.RECIPES]:
        single_frame.train_all(chosen, options.search_motion, options.effort, options.output)
    if chosen := [name for name in names if name in temporal.RECIPES]:
        temporal.train_all(chosen, options.search_motion, options.effort, options.output)
    return 0


if __name__ == "__main__":
    sys.exit(main())
