#!/usr/bin/env python3
# SPDX-License-Identifier: MIT

"""Usage: check-layers.py PLUGIN_DIRECTORY [PROGRAM_DIRECTORY...]

Checks that each folder of the plugin includes only from those below it and has
not grown too large, and that no modules include each other in a circle.
"""

import graphlib
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

# Each has a folder of this name in core/, cpu/, vulkan/ and shaders/.
FILTERS = "resample", "nis", "neural", "chroma", "denoise", "repair", "reconstruct"

# Each folder, and those right below it. It may also use all that they may.
BELOW: dict[str, list[str]] = {
    ".": ["element", "exr"],
    "exr": ["cpu/threads"],
    "element": ["element/engine"],
    "element/engine": ["negotiation", "cpu", "vulkan"],
    "negotiation": ["video"],

    "cpu": ["cpu/threads", *(f"cpu/{name}" for name in FILTERS)],
    "cpu/threads": ["cpu/rows", "video"],
    **{f"cpu/{name}": ["cpu/rows"] for name in FILTERS if name != "neural"},
    # The temporal networks borrow the denoiser's motion search, here and in vulkan/ and core/.
    "cpu/neural": ["cpu/denoise"],
    "cpu/rows": ["cpu/tiers"],
    "cpu/tiers": [f"cpu/{name}/kernels" for name in FILTERS],
    **{f"cpu/{name}/kernels": ["cpu/kernels"] for name in FILTERS},
    "cpu/kernels": ["cpu/vec", "core"],
    "cpu/vec": [],

    "vulkan": ["vulkan/frames", *(f"vulkan/{name}" for name in FILTERS)],
    **{f"vulkan/{name}": ["vulkan/passes", "shaders"] for name in FILTERS if name != "neural"},
    "vulkan/neural": ["vulkan/denoise"],
    "vulkan/frames": ["vulkan/device"],
    "vulkan/passes": ["vulkan/device"],
    "vulkan/device": ["video"],
    # The build makes these of the GLSL.
    "shaders": [],

    "video": ["core"],
    "core": [f"core/{name}" for name in FILTERS],
    "core/neural": ["core/nis", "core/denoise", "core/neural/weights"],
    "core/neural/weights": [],
    **{f"core/{name}": ["core/resample"] for name in ("nis", "denoise", "repair")},
    **{f"core/{name}": ["core/nis"] for name in ("chroma", "reconstruct")},
    "core/resample": ["core/plan"],
    "core/plan": ["core/picture"],
    "core/picture": ["common"],
    "common": [],
}

MAX_SOURCES_IN_FOLDER = 14
INCLUDE = re.compile(r'\s*#\s*include\s*(["<])([^">]+)')
NEEDS_GLIB = re.compile(r"gst/|gio/|glib|gmodule")


def reach(folder: str) -> set[str]:
    return {folder}.union(*map(reach, BELOW[folder]))


def is_allowed(folder: str, header: Path, is_ours: bool) -> bool:
    if is_ours:
        return str(header.parent) in reach(folder)
    return "video" in reach(folder) or not NEEDS_GLIB.match(str(header))


def list_sources(root: Path) -> list[Path]:
    if sources := sorted(root.rglob("*.[ch]")):
        return sources
    sys.exit(f"There are no sources in {root}")


def list_includes(root: Path, source: Path) -> Iterator[tuple[int, Path, bool]]:
    """The line, the header, and whether that is ours."""
    for number, line in enumerate(source.read_text().splitlines(), 1):
        if found := INCLUDE.match(line):
            yield number, Path(found[2]), found[1] == '"' or (root / found[2]).exists()


def check_layers(root: Path) -> Iterator[str]:
    for source in list_sources(root):
        folder = str(source.parent.relative_to(root))
        if folder not in BELOW:
            yield f"{source}: give {folder}/ a place among the layers in {__file__}"
            continue
        for number, header, is_ours in list_includes(root, source):
            if not is_allowed(folder, header, is_ours):
                yield f"{source}:{number}: {header} is not below {folder}/"


def check_sizes(root: Path) -> Iterator[str]:
    for folder, count in Counter(source.parent for source in root.rglob("*.c")).items():
        if count > MAX_SOURCES_IN_FOLDER:
            yield f"{folder}: split it, as it has {count} sources"


def check_circles(root: Path) -> Iterator[str]:
    """A module is a source and the header of the same name."""
    uses: defaultdict[str, set[str]] = defaultdict(set)
    for source in list_sources(root):
        module = str(source.relative_to(root).with_suffix(""))
        headers = (header for _, header, is_ours in list_includes(root, source) if is_ours)
        uses[module] |= {str(header.with_suffix("")) for header in headers} - {module}
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        yield f"{root}: a circle of includes: {', '.join(reversed(error.args[1]))}"


def main(plugin: Path, *programs: Path) -> int:
    faults = [*check_layers(plugin), *check_sizes(plugin)]
    for root in plugin, *programs:
        faults += check_circles(root)
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:])))
