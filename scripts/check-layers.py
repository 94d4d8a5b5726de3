#!/usr/bin/env python3
# SPDX-License-Identifier: MIT

"""Usage: check-layers.py PLUGIN_DIRECTORY

Checks that each folder of the plugin includes only from those below it.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# Each folder, and those right below it. It may also use all that they may.
BELOW: dict[str, list[str]] = {
    ".": ["element", "exr"],
    "exr": ["cpu"],
    "element": ["negotiation", "cpu", "vulkan"],
    "negotiation": ["video"],
    "cpu": [*(f"cpu/kernels/{family}" for family in ("denoise", "neural", "nis", "reconstruct")), "video"],
    "cpu/kernels/denoise": ["cpu/kernels"],
    "cpu/kernels/neural": ["cpu/kernels"],
    "cpu/kernels/nis": ["cpu/kernels"],
    "cpu/kernels/reconstruct": ["cpu/kernels"],
    "cpu/kernels": ["cpu/vec", "core"],
    "cpu/vec": [],
    "vulkan": ["vulkan/frames", "vulkan/passes"],
    "vulkan/frames": ["vulkan/device"],
    "vulkan/passes": ["vulkan/device", "shaders"],
    "vulkan/device": ["video"],
    "video": ["core"],
    "core": ["core/networks"],
    "core/networks": [],
    # The build makes these of the GLSL.
    "shaders": [],
}

INCLUDE = re.compile(r'\s*#\s*include\s*(["<])([^">]+)')
NEEDS_GLIB = re.compile(r"gst/|gio/|glib|gmodule")


def reach(folder: str) -> set[str]:
    return {folder}.union(*map(reach, BELOW[folder]))


def is_allowed(folder: str, header: Path, is_ours: bool) -> bool:
    if is_ours:
        return str(header.parent) in reach(folder)
    return "video" in reach(folder) or not NEEDS_GLIB.match(str(header))


def find_faults(root: Path, source: Path) -> Iterator[str]:
    folder = str(source.parent.relative_to(root))
    if folder not in BELOW:
        yield f"{source}: give {folder}/ a place among the layers in {__file__}"
        return
    for number, line in enumerate(source.read_text().splitlines(), 1):
        if found := INCLUDE.match(line):
            header = Path(found[2])
            if not is_allowed(folder, header, found[1] == '"' or (root / header).exists()):
                yield f"{source}:{number}: {header} is not below {folder}/"


def main(directory: str) -> int:
    root = Path(directory)
    sources = sorted(root.rglob("*.[ch]"))
    if not sources:
        sys.exit(f"There are no sources in {root}")
    faults = [fault for source in sources for fault in find_faults(root, source)]
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
