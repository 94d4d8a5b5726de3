# SPDX-License-Identifier: MIT

"""Saves a random scene for the reconstruction's fit: blender -b -P random_scenes.py -- SEED FILE"""

import math
import random
import sys
from pathlib import Path

import bpy
from bpy.types import Material

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parents[1] / "tests/bench/blender"))
from props import Triple, add, add_camera, add_light, glowing, move, patterned, plain  # noqa: E402
from props import start_scene  # noqa: E402

SIZE = 320, 176
TEXTURES = "Brick", "Checker", "Magic", "Noise", "Voronoi", "Wave"
SHAPES = "cube", "uv_sphere", "uv_sphere", "torus", "monkey", "cylinder", "cone"
# The fitter takes a scene's kind from its seed in the same way.
SLOW, FAST, SHINY = range(3)

seed = int(sys.argv[-2])
kind, rng = seed % 3, random.Random(seed)


def draw(least: float, most: float) -> Triple:
    return rng.uniform(least, most), rng.uniform(least, most), rng.uniform(least, most)


def draw_step(length: float) -> Triple:
    return rng.gauss(0, length), rng.gauss(0, length / 2), 0


def make_matt(least_roughness: float = 0.35) -> Material:
    roughness = rng.uniform(least_roughness, 0.7)
    if rng.random() < 0.15:
        return plain(draw(0.05, 0.8), roughness)
    return patterned(rng.choice(TEXTURES), 2 ** rng.uniform(-0.7, 2), draw(0, 0.3), draw(0.4, 0.8), roughness)


def make_shiny() -> Material:
    roughness = rng.choice([0, 0, 0, rng.uniform(0.05, 0.35)])
    if rng.random() < 0.35:
        return plain(draw(0.9, 1), roughness, Transmission=1)
    return plain(draw(0.5 if roughness else 0.8, 0.95), roughness, Metallic=1)


def add_room() -> None:
    add("plane", (0, 0, 0), (30, 20, 1), make_matt(0.1 if kind == SHINY else 0.35))
    if kind != FAST:
        add("plane", (0, rng.uniform(3, 5), 2), (12, 3, 1), make_matt(), (math.pi / 2, 0, 0))
        add("cube", (rng.choice([-4.5, 4.5]), 0, 2), (0.1, 8, 2), make_matt())
    if kind == SHINY:
        place, turn = (rng.uniform(-2, 2), 2.4, 1.2), (math.pi / 2, 0, rng.uniform(-0.6, 0.6))
        add("plane", place, (rng.uniform(1, 2), 1.2, 1), plain(draw(0.8, 0.95), 0, Metallic=1), turn)


def add_things(pace: float) -> None:
    for _ in range(rng.randint(5, 8)):
        size, shape = rng.uniform(0.4, 0.8), rng.choice(SHAPES)
        material = make_shiny() if rng.random() < (0.7 if kind == SHINY else 0.05) else make_matt()
        place = rng.uniform(-3, 3), rng.uniform(-1.5, 2), size
        # Curved things reflect the lamps, and small ones hide less.
        if kind == SHINY:
            size, shape = 0.75 * size, rng.choice([shape, "uv_sphere"])
            place = 0.8 * place[0], place[1], size
        thing = add(shape, place, (size, size, size), material, (0, 0, rng.uniform(-1, 1)))
        if rng.random() < 0.35:
            move(move(thing, draw_step(pace)), draw(-pace, pace), "rotation_euler")
    for _ in range(rng.randint(8, 20) if kind == FAST else rng.randint(0, 2)):
        width, place = rng.uniform(0.01, 0.04), (rng.uniform(-5, 5), rng.uniform(-2, 3), 0.7)
        add("cylinder", place, (width, width, 1), plain(draw(0.05, 0.9)), (0, rng.choice([0, 0, 1.5]), 0))
    if rng.random() < 0.4:
        add(
            "cube", (rng.uniform(-3, 3), 2.8, 2), (0.6, 0.03, 0.05), glowing(draw(0.2, 1), rng.uniform(2, 15))
        )


def add_lights() -> None:
    for _ in range(1 if kind == FAST else rng.randint(2, 3)):
        lamp = "SUN" if kind == FAST else rng.choice(["POINT", "POINT", "AREA"])
        power, size = {"SUN": (3.0, 0.1), "POINT": (350.0, 0.3), "AREA": (250.0, 1.5)}[lamp]
        place = rng.uniform(-3.5, 3.5), rng.uniform(-4, -1), rng.uniform(2.3, 5)
        power, size = power * rng.uniform(0.5, 1.5), size * rng.uniform(0.4, 1.5)
        light = add_light(lamp, place, power, draw(0.6, 1), size)
        if rng.random() < (0.6 if kind == SHINY else 0.15):
            move(light, draw_step(3))


scene = start_scene(draw(0.3, 0.7) if kind == FAST else draw(0.05, 0.3))
scene.render.resolution_x, scene.render.resolution_y = SIZE
pace = rng.uniform(2.5, 6) if kind == FAST else rng.choice([0, 0.5, 1, 1, 1.5])
add_room()
add_things(max(pace, 0.5))
add_lights()
camera = rng.uniform(-1.5, 1.5), rng.uniform(-6.5, -5), rng.uniform(1.3, 3)
add_camera(camera, (rng.choice([-pace, pace]), rng.gauss(0, pace / 4), 0), (0, 0.5, 0.8), draw_step(pace / 2))
# Objects are then as large, in pixels, as in a wider frame.
scene.camera.data.lens = 45
bpy.ops.wm.save_as_mainfile(filepath=sys.argv[-1])
