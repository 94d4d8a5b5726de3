#!/usr/bin/env python3
# SPDX-License-Identifier: MIT

"""Filters a compile_commands.json for clang-tidy, which would check a file for each time that it is built."""

import json
import sys

# Between them, these include every header of cpu/vec and have code for single tiers.
FOR_EVERY_TIER = "/resolve.c", "/motion-search.c", "/layers.c", "/kernels/interpolate.c"


def main() -> None:
    kept: dict[str, dict[str, str]] = {}
    for entry in json.load(sys.stdin):
        # Clang refuses this flag of GCC's, where it ignores the others.
        entry["command"] = entry["command"].replace(" -fsched-pressure", "")
        kept[entry["output" if entry["file"].endswith(FOR_EVERY_TIER) else "file"]] = entry
    json.dump(list(kept.values()), sys.stdout)


if __name__ == "__main__":
    main()
