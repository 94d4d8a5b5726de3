# SPDX-License-Identifier: MIT

"""Generated pictures: more sharp edges than a few photographs have, and what cameras never see."""

import string
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.random import Generator
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from photographs import Kernel, Luma, resize

SIDE = 480
# Shapes are drawn this much larger, and shrunk to smooth their edges.
OVERSAMPLING = 3
FONTS = [
    Path("/usr/share/fonts/truetype/dejavu") / f"DejaVu{name}.ttf"
    for name in ("Sans", "Sans-Bold", "SansMono", "Serif", "Serif-Bold")
]


@lru_cache(maxsize=None)
def load_font(index: int, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(str(FONTS[index]), size)


def draw_text(
    pen: ImageDraw.ImageDraw, at: tuple[float, float], size: int, ink: int, length: int, rng: Generator
) -> None:
    letters = rng.choice(list(string.ascii_letters + string.ascii_lowercase + "0123456789.,     "), length)
    pen.text(at, "".join(letters), fill=ink, font=load_font(int(rng.integers(len(FONTS))), size))


def draw_curve(
    pen: ImageDraw.ImageDraw, at: tuple[float, float], length: float, width: int, ink: int, rng: Generator
) -> None:
    angles = rng.uniform(0, 2 * np.pi) + np.cumsum(rng.normal(0, 0.1) + rng.normal(0, 0.06, 24))
    steps = np.cumsum(np.stack([np.cos(angles), np.sin(angles)], axis=1), axis=0)
    points = [(x, y) for x, y in (at + steps * length / 24).tolist()]
    pen.line(points, fill=ink, width=width, joint="curve")


def draw_stripes(
    pen: ImageDraw.ImageDraw, at: tuple[float, float], length: float, ink: int, rng: Generator
) -> None:
    angle = rng.uniform(0, np.pi) if rng.random() < 0.6 else rng.integers(2) * np.pi / 2 + rng.normal(0, 0.1)
    along = np.array([np.cos(angle), np.sin(angle)])
    period = OVERSAMPLING * rng.uniform(3, 13)
    width = max(2, round(period * rng.uniform(0.15, 0.6)))
    for index in range(int(rng.integers(1, 12))):
        start = at + index * period * np.array([-along[1], along[0]])
        pen.line([*start, *(start + length * along)], fill=ink, width=width)


def draw_leaf(pen: ImageDraw.ImageDraw, smallest: float, ink: int, rng: Generator) -> None:
    """Radii follow a power law, as the sizes of things in a scene do."""
    radius = min(350, smallest / max(rng.random(), 1e-3) ** 0.75)
    x, y = rng.uniform(0, SIDE * OVERSAMPLING, 2)
    kind = rng.random()
    if kind < 0.3:
        pen.ellipse([x - radius, y - radius * rng.uniform(0.3, 1), x + radius, y + radius], fill=ink)
    elif kind < 0.6:
        corners = rng.normal((x, y), radius, (int(rng.integers(3, 5)), 2))
        pen.polygon(corners.flatten().tolist(), fill=ink)
    elif kind < 0.82:
        draw_curve(pen, (x, y), 6 * radius, int(rng.integers(2, 16)), ink, rng)
    elif kind < 0.93:
        draw_stripes(pen, (x, y), 4 * radius, ink, rng)
    else:
        draw_text(pen, (x, y), 6 * int(rng.integers(5, 22)), ink, 5, rng)


def dead_leaves(textures: list[Luma], rng: Generator) -> Luma:
    """Shapes that hide one another, each filled with a faint piece of a photograph."""
    n_fills = 24
    large = SIDE * OVERSAMPLING
    labels = Image.new("L", (large, large))
    pen = ImageDraw.Draw(labels)
    smallest = rng.uniform(8, 36)
    for _ in range(int(11000 / smallest)):
        draw_leaf(pen, smallest, int(rng.integers(n_fills)), rng)

    fills = np.empty((n_fills, SIDE, SIDE), np.float32)
    contrast = rng.uniform(0.3, 1)
    for fill in fills:
        texture = textures[rng.integers(len(textures))]
        y, x = (rng.integers(side - SIDE + 1) for side in texture.shape)
        piece = texture[y:y + SIDE, x:x + SIDE]
        fill[:] = 125 + contrast * rng.uniform(-100, 100) + (piece - piece.mean()) * rng.uniform(0, 0.7)
    nearest = np.arange(large) // OVERSAMPLING
    filled = fills[np.asarray(labels), nearest[:, None], nearest]
    scene = Image.fromarray(filled.clip(0, 255).astype(np.uint8))
    if rng.random() < 0.5:
        scene = scene.filter(ImageFilter.GaussianBlur(rng.uniform(0.5, 2.2)))
    kernel: Kernel = Image.LANCZOS if rng.random() < 0.5 else Image.BICUBIC
    return resize(np.asarray(scene, np.float32), 1 / OVERSAMPLING, kernel)


def line_art(rng: Generator) -> Luma:
    large = SIDE * OVERSAMPLING
    canvas = Image.new("L", (large, large), int(rng.integers(120, 256)))
    pen = ImageDraw.Draw(canvas)
    for _ in range(40):
        draw_leaf(pen, 50, int(rng.integers(60, 256)), rng)
    for _ in range(90):
        x, y = rng.uniform(0, large, 2)
        draw_curve(pen, (x, y), rng.uniform(80, 700), int(rng.integers(3, 14)), int(rng.integers(50)), rng)
    return resize(np.asarray(canvas, np.float32), 1 / OVERSAMPLING, Image.BOX)


def screen(rng: Generator) -> Luma:
    """Panels, rules and small text, all on the grid of pixels."""
    canvas = Image.new("L", (SIDE, SIDE), int(rng.integers(256)))
    pen = ImageDraw.Draw(canvas)
    for _ in range(14):
        left, top = (int(side) for side in rng.integers(-100, SIDE - 40, 2))
        width, height = (int(side) for side in rng.integers(60, 330, 2))
        paper = int(rng.integers(200, 256) if rng.random() < 0.6 else rng.integers(90))
        ink = int(rng.integers(80) if paper > 128 else rng.integers(170, 256))
        pen.rectangle((left, top, left + width, top + height), paper, ink, int(rng.integers(3)))
        size = int(rng.integers(11, 40))
        for y in range(top + 4, top + height - size, size * 3 // 2):
            draw_text(pen, (left + 5, y), size, ink, 3 * width // (2 * size), rng)
    return np.asarray(canvas, np.float32)


def pixel_art(rng: Generator) -> Luma:
    """Few shades, enlarged by repeating pixels."""
    zoom = int(rng.choice([1, 2, 2, 2, 3, 4, 4, 6, 8]))
    side = SIDE // zoom
    shades = rng.integers(256, size=6)
    sprites = Image.new("L", (side, side), int(shades[0]))
    pen = ImageDraw.Draw(sprites)
    for _ in range(side * side // 40):
        x, y = rng.integers(side, size=2)
        width, height = rng.integers(1, 14, 2)
        shape = (pen.rectangle, pen.ellipse, pen.line, pen.point)[rng.integers(4)]
        shape((x, y, x + width, y + height), fill=int(rng.choice(shades)))
    if rng.random() < 0.2:
        sprites = Image.fromarray(rng.choice(shades, (side, side)).astype(np.uint8))
    return np.asarray(sprites.resize((SIDE, SIDE), Image.NEAREST), np.float32)


def noise(rng: Generator) -> Luma:
    grain = rng.normal(128, 2 ** rng.uniform(1, 6.3), (SIDE, SIDE)).astype(np.float32)
    return grain if rng.random() < 0.7 else resize(grain, rng.uniform(1.2, 2.5), Image.BICUBIC)[:SIDE, :SIDE]
