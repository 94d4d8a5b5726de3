# SPDX-License-Identifier: MIT

"""Generated pictures in colour, of kinds that Debian's photographs lack."""

import random
import string
from collections.abc import Callable

from PIL import Image, ImageDraw, ImageFont

SIZE = 648, 360
FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"
# Shapes are drawn this much larger, and shrunk to smooth their edges.
OVERSAMPLING = 3


def pick_colour(rng: random.Random) -> tuple[int, int, int]:
    return rng.randrange(256), rng.randrange(256), rng.randrange(256)


def screen(rng: random.Random) -> Image.Image:
    """Lines of text, each in one colour on another."""
    picture = Image.new("RGB", SIZE)
    pen = ImageDraw.Draw(picture)
    top = 0
    while top < SIZE[1]:
        size = rng.randrange(16, 40)
        pen.rectangle((0, top, *SIZE), pick_colour(rng))
        words = "".join(rng.choices(string.ascii_letters + " " * 8, k=80))
        pen.text((4, top + 2), words, pick_colour(rng), ImageFont.truetype(FONT, size))
        top += size * 3 // 2
    return picture


def cartoon(rng: random.Random) -> Image.Image:
    """Flat shapes with coloured outlines, before a sky."""
    width, height = (OVERSAMPLING * side for side in SIZE)
    picture = Image.new("RGB", (width, height))
    pen = ImageDraw.Draw(picture)
    for y in range(height):
        pen.line((0, y, width, y), (70 + 40 * y // height, 120 + 40 * y // height, 200 + 20 * y // height))
    for _ in range(30):
        x, y, across, down = (
            rng.randrange(width),
            rng.randrange(height // 2, height),
            *rng.sample(range(30, 160), 2),
        )
        box = x - across, y - down, x + across, y + down
        pen.ellipse(box, pick_colour(rng), rng.choice([(220, 20, 20), (20, 20, 20)]), rng.randrange(5, 13))
    return picture.resize(SIZE, Image.LANCZOS)


DRAWINGS: dict[str, Callable[[random.Random], Image.Image]] = {"screen": screen, "cartoon": cartoon}
