# SPDX-License-Identifier: MIT

"""Blender's frames of the benchmark's scenes. Each is rendered once, and kept."""

import hashlib
import re
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pictures import size_of
from racing import RaceError

Floats = NDArray[np.float32]

SCRIPTS = Path(__file__).parent / "blender"
RENDERER = Path(__file__).parents[2] / "examples/blender-render.py"
REFERENCE_SAMPLES = 512


def run_blender(*arguments: str | Path) -> None:
    if not shutil.which("blender"):
        raise RaceError("blender is not installed")
    command = ["blender", "--background", "--python-exit-code", "1", *map(str, arguments)]
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)


def read_pass(path: Path, name: str) -> Floats:
    width, height = size_of(path, "-layer", f"ViewLayer.{name}")
    command = ["ffmpeg", "-v", "error", "-layer", f"ViewLayer.{name}", "-i", str(path), "-f", "rawvideo", "-"]
    planes = np.frombuffer(subprocess.check_output(command), np.float32).reshape(-1, height, width)
    return np.stack([planes[2], planes[0], planes[1]], axis=-1)


def read_jitter(path: Path) -> tuple[float, float]:
    x, y = re.findall(rb"jitter=(-?0\.\d+),(-?0\.\d+)", path.read_bytes())[0]
    return float(x), float(y)


class Renders:
    def __init__(self, directory: Path, scene: str) -> None:
        sources = b"".join(path.read_bytes() for path in sorted(SCRIPTS.glob("*.py")))
        self.scene = scene
        self.directory = directory / f"{scene}-{hashlib.sha256(sources).hexdigest()[:8]}"
        self.directory.mkdir(parents=True, exist_ok=True)

    def keep(self, name: str, render: Callable[[Path, Path], None]) -> Path:
        path, partial, blend = (self.directory / each for each in (name, "partial", "scene.blend"))
        if not path.exists():
            shutil.rmtree(partial, ignore_errors=True)
            run_blender("-P", SCRIPTS / "scenes.py", "--", self.scene, blend)
            render(blend, partial)
            partial.rename(path)
        return path

    def noisy(self, samples: int, enlargement: int = 1, n_frames: int = 32) -> Path:
        """The folder of its frames at half the size, after that enlargement."""
        settings = f"s.render.resolution_percentage = {100 * enlargement}; s.frame_end = {n_frames}"
        prepare = "--python-expr", f"import bpy; s = bpy.context.scene; {settings}"
        return self.keep(
            f"{samples}-{enlargement}-{n_frames}-{hashlib.sha256(RENDERER.read_bytes()).hexdigest()[:8]}",
            lambda blend, to: run_blender(blend, *prepare, "-P", RENDERER, "--", to, f"--samples={samples}"),
        )

    def reference(self, frame: int) -> Floats:
        script, counts = SCRIPTS / "reference.py", (str(REFERENCE_SAMPLES), str(frame))
        folder = self.keep(
            f"reference-{frame}", lambda blend, to: run_blender(blend, "-P", script, "--", to, *counts)
        )
        return read_pass(folder / f"{frame:04d}.exr", "Combined")
