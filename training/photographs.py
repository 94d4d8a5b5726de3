# SPDX-License-Identifier: MIT

"""The photographs that the networks learn from. training/README.md credits them.

None may be one that the benchmark scores."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from PIL import Image

# Luma in 8-bit codes, not yet rounded.
Luma = NDArray[np.float32]
# One of Pillow's resampling filters.
Kernel = Literal[0, 1, 2, 3, 4, 5]

WALLPAPERS = [
    Path("/usr/share/backgrounds") / f"{name}.jpg"
    for name in (
        "aitzgorri_by_Aitzol_Berasategi",
        "friends_by_Aitzol_Berasategi",
        "life_by_Aitzol_Berasategi",
        "picosdeeuropa_by_Aitzol_Berasategi",
        "sunset_by_Aitzol_Berasategi",
        "Picture_0B_by_freespace",
        "Picture_1A_by_freespace",
        "seeding_by_Clements_Engelhardt",
        "umang_by_Abhishek_Mudgal",
        "Wine_by_Jakkub_Mede",
    )
]
SAMPLES = [
    Path("/usr/lib/python3/dist-packages/skimage/data") / name
    for name in (
        "brick.png",
        "camera.png",
        "coffee.png",
        "coins.png",
        "grass.png",
        "gravel.png",
        "ihc.png",
        "rocket.jpg",
    )
]


def read_luma(path: Path) -> Luma:
    rgb = np.asarray(Image.open(path).convert("RGB"), np.float32)
    luma: Luma = 16 + rgb @ np.array([0.299, 0.587, 0.114], np.float32) * np.float32(219 / 255)
    return luma


def resize(luma: Luma, scale: float, kernel: Kernel = Image.LANCZOS) -> Luma:
    size = round(luma.shape[1] * scale), round(luma.shape[0] * scale)
    return np.asarray(Image.fromarray(luma).resize(size, kernel), np.float32)


def photographs() -> Iterator[Luma]:
    """Each at several sizes. Shrinking the wallpapers hides their JPEG blocks and soft lenses."""
    for path in WALLPAPERS:
        luma = read_luma(path)
        for width in 1500, 1000, 680, 460:
            yield resize(luma, width / max(luma.shape), Image.BICUBIC if width == 1000 else Image.LANCZOS)
    for path in SAMPLES:
        luma = read_luma(path)
        yield luma
        yield resize(luma, 0.7)
