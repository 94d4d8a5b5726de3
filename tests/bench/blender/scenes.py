# SPDX-License-Identifier: MIT

"""Saves the benchmark's scenes: blender -b -P scenes.py -- NAME FILE"""

import math
import sys
from collections.abc import Callable
from pathlib import Path

import bpy

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parent))
from props import add, add_camera, add_light, glowing, move, patterned, plain, start_scene  # noqa: E402

UPRIGHT = (math.pi / 2, 0, 0)


def build_gallery(pace: float = 1) -> None:
    start_scene((0.25, 0.3, 0.4))
    add("plane", (0, 0, 0), (9, 9, 1), patterned("Checker", 2.5, (0.15, 0.12, 0.1), (0.7, 0.65, 0.55)))
    add("plane", (0, 3, 2), (9, 3, 1), patterned("Brick", 1.2, (0.2, 0.06, 0.04), (0.7, 0.4, 0.3)), UPRIGHT)
    add("cube", (-4, 0, 2), (0.2, 3, 2), patterned("Noise", 5, (0.1, 0.25, 0.15), (0.6, 0.7, 0.5)))
    add("cube", (-1.8, 0.8, 0.6), (0.6, 0.6, 0.6), patterned("Wave", 2, (0.3, 0.15, 0.05), (0.7, 0.5, 0.2)))
    add("uv_sphere", (2, 0.5, 0.8), (0.8, 0.8, 0.8), patterned("Voronoi", 6, (0, 0.1, 0.4), (0.7, 0.7, 0.8)))
    add("torus", (0.8, -1.2, 0.18), (0.7, 0.7, 0.7), patterned("Magic", 4, (0.5, 0, 0.1), (0.8, 0.7, 0.2)))
    head = add("monkey", (0, 1, 1), (0.9, 0.9, 0.9), patterned("Noise", 9, (0.3, 0.3, 0.3), (0.8, 0.8, 0.7)))
    move(head, (0, 0, 0.3 * pace), "rotation_euler")
    add_light("AREA", (2, -3, 5), 700, (1, 0.9, 0.8), 2.5)
    add_light("POINT", (-2.5, -1.5, 2.5), 150, (0.7, 0.8, 1), 0.4)
    add_camera((0.5, -6, 2.4), (0.6 * pace, 0.3 * pace, 0), (0, 0.5, 0.8))


def build_chase() -> None:
    start_scene((0.35, 0.5, 0.8))
    add("plane", (0, 0, 0), (40, 20, 1), patterned("Noise", 3, (0.1, 0.2, 0.05), (0.45, 0.4, 0.25)))
    houses = patterned("Checker", 2.1, (0.3, 0.25, 0.25), (0.7, 0.6, 0.5))
    for index in range(-3, 6):
        add("cube", (index * 3.2, 6 + index % 2, 1), (1.1, 1, 1.2 + index % 3 * 0.6), houses)
    for index in range(-12, 24):
        add("cylinder", (index * 0.55, -1.5, 0.7), (0.018, 0.018, 0.7), plain((0.8, 0.8, 0.8)))
    for height in 0.5, 1.2:
        add("cube", (3, -1.5, height), (11, 0.008, 0.008), plain((0.05, 0.05, 0.05)))
    stripes = patterned("Wave", 1, (0.7, 0.05, 0.05), (0.9, 0.8, 0.7), 0.4)
    ball = add("uv_sphere", (-4, 0.5, 0.7), (0.7, 0.7, 0.7), stripes)
    move(move(ball, (9, 0, 0)), (0, 6, 0), "rotation_euler")
    crate = add("cube", (7, 2.2, 0.6), (0.9, 0.5, 0.6), patterned("Brick", 2, (0, 0.1, 0.4), (0.3, 0.6, 0.8)))
    move(crate, (-6, 0, 0))
    for turn in range(3):
        blade = add("cube", (2, 3.5, 2.2), (1.2, 0.03, 0.05), plain((0.9, 0.7, 0.1)), (0, turn * 1.05, 0))
        move(blade, (0, 3, 0), "rotation_euler")
    add_light("SUN", (-4, -3, 6), 3.5, (1, 0.95, 0.85), 0.08)
    add_camera((-1, -7, 2), (4, 0.5, 0), (-1.5, 1, 1), (5, 0, 0))


def build_mirrors() -> None:
    start_scene((0.08, 0.09, 0.12))
    add("plane", (0, 0, 0), (9, 9, 1), patterned("Checker", 1.5, (0.1, 0.1, 0.12), (0.6, 0.6, 0.6), 0.25))
    add("plane", (0, 3.2, 2), (9, 3, 1), patterned("Wave", 0.8, (0.2, 0.3, 0.4), (0.6, 0.6, 0.5)), UPRIGHT)
    add("plane", (5, 0, 2), (3, 9, 1), patterned("Voronoi", 2, (0.5, 0.1, 0), (0.7, 0.7, 0.4)), (0, 1.57, 0))
    mirror = plain((0.9, 0.9, 0.9), 0, Metallic=1)
    add("plane", (-2, 2, 1.3), (1.8, 1.3, 1), mirror, (math.pi / 2, 0, 0.6))
    add("uv_sphere", (2.1, 0.8, 0.8), (0.8, 0.8, 0.8), mirror)
    add("uv_sphere", (0.2, -1.2, 0.65), (0.65, 0.65, 0.65), plain((1, 1, 1), 0, Transmission=1))
    add("torus", (-1.8, -0.8, 0.16), (0.6, 0.6, 0.6), plain((0.9, 0.6, 0.2), 0.25, Metallic=1))
    move(add("monkey", (0.6, 1.4, 0.8), (0.6, 0.6, 0.6), plain((0.7, 0.1, 0.1))), (-0.8, -0.3, 0))
    add("cube", (1.5, 3.1, 2.2), (1, 0.02, 0.06), glowing((0.3, 0.8, 1), 6))
    move(add_light("POINT", (-3, -2, 3), 500, (1, 0.8, 0.6), 0.3), (4, 0, 0))
    move(add_light("POINT", (3, -3, 2.5), 300, (0.6, 0.7, 1), 0.2), (0, 3, 0))
    add_camera((0, -6, 2.2), (1, 0, 0), (0, 0.5, 0.8))


SCENES: dict[str, Callable[[], None]] = {
    "gallery": build_gallery,
    "chase": build_chase,
    "mirrors": build_mirrors,
    "still": lambda: build_gallery(0),
}

if __name__ == "__main__":
    SCENES[sys.argv[-2]]()
    bpy.ops.wm.save_as_mainfile(filepath=sys.argv[-1])
