# SPDX-License-Identifier: MIT

"""Pairs of a tile and its half, which has been through what video goes through."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import torch
from numpy.random import Generator
from PIL import Image

import drawings
from codec import Codes, through_codec
from photographs import Luma, photographs, resize

TILE = 160
# A crop's borders are left out, as the filters saw nothing beyond them.
BORDER = 3

KERNELS = [Image.BICUBIC, Image.LANCZOS, Image.BOX, Image.BILINEAR, Image.NEAREST]
CAMERA_KERNELS = [0.66, 0.17, 0.11, 0.03, 0.03]
SOFT_KERNELS = [0.42, 0.4, 0.14, 0.02, 0.02]
SCREEN_KERNELS = [0.35, 0.2, 0.25, 0.05, 0.15]
COMPRESSED_SHARE = 0.42
QUANTISERS = range(20, 36)


@dataclass(frozen=True)
class Examples:
    halves: torch.Tensor
    wholes: torch.Tensor
    # Whether it is like a camera's picture, and was halved by the commonest filter.
    is_usual: torch.Tensor

    def favouring_usual(self, times: int) -> "Examples":
        chosen = torch.repeat_interleave(1 + (times - 1) * self.is_usual)
        return Examples(self.halves[chosen], self.wholes[chosen], self.is_usual[chosen])

    def batch(self, size: int, crop: int, rng: Generator) -> tuple[torch.Tensor, torch.Tensor]:
        """Crops of halves, `crop` pixels a side, and of their wholes, turned and flipped at random."""
        halves, wholes = [], []
        corners = rng.integers(TILE // 2 - crop + 1, size=(size, 2)).tolist()
        for index, (y, x) in zip(rng.integers(len(self.halves), size=size).tolist(), corners):
            halves.append(self.halves[index, y:y + crop, x:x + crop])
            wholes.append(self.wholes[index, 2 * y:2 * (y + crop), 2 * x:2 * (x + crop)])
        flipped = [axis for axis in (2, 3) if rng.random() < 0.5]
        last_axes = (2, 3) if rng.random() < 0.5 else (3, 2)
        half, whole = (
            torch.stack(crops)[:, None].flip(flipped).permute(0, 1, *last_axes).float().contiguous()
            for crops in (halves, wholes)
        )
        return half, whole


def to_codes(luma: Luma) -> Codes:
    return luma.round().clip(0, 255).astype(np.uint8)


def photograph_tile(sources: list[Luma], rng: Generator) -> Luma:
    """Sky and blur teach little, so a tile's chance grows with its detail."""
    sides = np.sqrt([source.size for source in sources])
    while True:
        source = sources[rng.choice(len(sources), p=sides / sides.sum())]
        y, x = (rng.integers(side - TILE + 1) for side in source.shape)
        tile = source[y:y + TILE, x:x + TILE]
        if np.diff(tile, 2).std() > rng.uniform(1, 12):
            break
    gain = rng.uniform(0.7, 1.3) * (-1 if rng.random() < 0.2 else 1)
    stretched: Luma = (128 + gain * (tile - 128)).astype(np.float32)
    return stretched


def cut_tiles(draw: Callable[[], Luma], count: int) -> list[Luma]:
    tiles: list[Luma] = []
    while len(tiles) < count:
        for row in np.vsplit(draw(), drawings.SIDE // TILE):
            tiles += np.hsplit(row, drawings.SIDE // TILE)
    return tiles[:count]


def add_grain(tile: Luma, rng: Generator) -> Luma:
    deviation = rng.exponential(1.5) if rng.random() < 0.4 else 0
    return (tile + rng.normal(0, deviation, tile.shape)).astype(np.float32)


def soften(tile: Luma, rng: Generator) -> Luma:
    """Most video is softer than a shrunken photograph, and must not be sharpened like one."""
    taps = np.exp(-0.5 * (np.arange(-5, 6) / rng.uniform(0.6, 1.7)) ** 2)
    padded = np.pad(tile, 5, mode="reflect")
    for _ in range(2):
        padded = (np.lib.stride_tricks.sliding_window_view(padded, len(taps), axis=1) @ taps / taps.sum()).T
    return (padded + rng.normal(0, rng.uniform(0, 1.2), tile.shape)).astype(np.float32)


def compress(halves: Codes, quantiser: int) -> Codes:
    """Through x264, each as a frame by itself."""
    return through_codec(halves, f"libx264 -g 1 -qp {quantiser} -i_qfactor 1")


def make_examples(count: int, rng: Generator) -> Examples:
    sources = list(photographs())
    textures = [source for source in sources if min(source.shape) >= drawings.SIDE]
    natural = [photograph_tile(sources, rng) for _ in range(round(0.42 * count))]
    leaves = cut_tiles(lambda: drawings.dead_leaves(textures, rng), round(0.33 * count))
    natural += [add_grain(tile, rng) for tile in leaves]
    soft = [soften(natural[index], rng) for index in rng.integers(len(natural), size=round(0.14 * count))]
    artificial = [
        *cut_tiles(lambda: drawings.screen(rng), round(0.035 * count)),
        *cut_tiles(lambda: drawings.line_art(rng), round(0.025 * count)),
        *cut_tiles(lambda: drawings.pixel_art(rng), round(0.03 * count)),
        *cut_tiles(lambda: drawings.noise(rng), round(0.02 * count)),
    ]

    wholes = np.stack([to_codes(tile) for tile in natural + soft + artificial])
    kernels = [
        *rng.choice(KERNELS, len(natural), p=CAMERA_KERNELS),
        *rng.choice(KERNELS, len(soft), p=SOFT_KERNELS),
        *rng.choice(KERNELS, len(artificial), p=SCREEN_KERNELS),
    ]
    halves = np.stack(
        [to_codes(resize(whole.astype(np.float32), 0.5, kernel)) for whole, kernel in zip(wholes, kernels)]
    )
    quantisers = rng.choice(QUANTISERS, len(halves)) * (rng.random(len(halves)) < COMPRESSED_SHARE)
    for quantiser in np.unique(quantisers[quantisers > 0]):
        chosen = quantisers == quantiser
        halves[chosen] = compress(halves[chosen], quantiser)
    is_usual = (np.array(kernels) == Image.BICUBIC) & (np.arange(len(wholes)) < len(natural + soft))
    return Examples(torch.from_numpy(halves), torch.from_numpy(wholes), torch.from_numpy(is_usual))
