# SPDX-License-Identifier: MIT

"""Moving tiles of luma, and their halves after a codec with motion between frames.

Tiles go through the codec and the motion search side by side, as a mosaic."""

import subprocess
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, fields
from functools import partial
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from numpy.typing import NDArray
from PIL import Image

from codec import Codes, through_codec
from examples import Examples, to_codes
from photographs import Kernel, resize
from shots import N_FRAMES, SCENE_SHARES, Shoot, edit, load_scenes, shoot_freely

MOSAIC = 5
# A film can run on for ever, forwards and backwards in turn.
LOOP = [*range(N_FRAMES), *range(N_FRAMES - 2, -1, -1)]
# As in gst/nis/core/denoise/constants.h.
BLOCK = 16

KERNELS: list[Kernel] = [
    Image.BICUBIC,
    Image.LANCZOS,
    Image.BOX,
    Image.HAMMING,
    Image.BILINEAR,
    Image.NEAREST,
]
# Each with its share of the compressed films, and the range of its option.
CODECS = [
    (34 / 58, "libx264 -crf", 15, 30),
    (8 / 58, "libx265 -preset fast -x265-params log-level=0:pools=none:frame-threads=1 -crf", 18, 31),
    (8 / 58, "libvpx-vp9 -cpu-used 4 -b:v 0 -crf", 22, 46),
    (8 / 58, "mpeg2video -bf 2 -q:v", 2, 9),
]


@dataclass(frozen=True)
class Style:
    """A kind of film. Each has a seed of its own."""

    seed: int
    count: int
    # In the order of KERNELS.
    kernel_shares: tuple[float, ...]
    # Of the halves.
    compressed_share: float
    scene_shares: dict[str, float] = field(default_factory=SCENE_SHARES.copy)
    shoot: Shoot = shoot_freely
    effect: Callable[[torch.Tensor, Generator], torch.Tensor] | None = None
    # Most real video went through a codec at its full size too, and that is then the original.
    compressed_whole_share: float = 0


@dataclass(frozen=True)
class Footage:
    """All are by film first, and the first three by frame next."""

    halves: torch.Tensor
    wholes: torch.Tensor
    # For the frames of LOOP. By row and column of blocks, and then across and down, in eighths of a pixel.
    vectors: torch.Tensor
    # To the element.
    seems_compressed: torch.Tensor
    # Whether it is like a camera's picture, and was halved by one of the two commonest filters.
    is_usual: torch.Tensor

    def select(self, chosen: torch.Tensor) -> "Footage":
        return Footage(*(getattr(self, each.name)[chosen] for each in fields(self)))

    def added_to(self, examples: Examples) -> Examples:
        """Every third frame, which in a codec's pattern gives frames of each kind."""
        halves, wholes = self.halves[:, ::3], self.wholes[:, ::3]
        return Examples(
            torch.cat([examples.halves, halves.flatten(0, 1)]),
            torch.cat([examples.wholes, wholes.flatten(0, 1)]),
            torch.cat([examples.is_usual, self.is_usual.repeat_interleave(halves.shape[1])]),
        )


def search_motion(program: Path, frames: Codes) -> NDArray[np.void]:
    """A record for each frame."""
    _, height, width = frames.shape
    record = [("vectors", np.int16, (height // BLOCK, width // BLOCK, 2)), ("is_compressed", np.bool_)]
    records = subprocess.check_output([program, str(width), str(height)], input=frames.tobytes())
    return np.frombuffer(records, np.dtype(record))


def join_mosaic(films: Codes) -> Codes:
    return np.block([list(row) for row in np.split(films, MOSAIC)])


def cut_mosaic(mosaic: NDArray[np.generic]) -> NDArray[np.generic]:
    return np.stack([tile for row in np.split(mosaic, MOSAIC, 1) for tile in np.split(row, MOSAIC, 2)])


def compress_some(mosaic: Codes, share: float, rng: Generator) -> Codes:
    index = rng.choice(1 + len(CODECS), p=[1 - share, *(share * codec[0] for codec in CODECS)])
    if index == 0:
        return mosaic
    _, codec, least, most = CODECS[index - 1]
    return through_codec(mosaic, f"{codec} {rng.integers(least, most + 1)}")


def shoot_wholes(style: Style, kinds: NDArray[np.str_], rng: Generator) -> Codes:
    shots = [edit(style.shoot, load_scenes(style.seed), kind, rng) for kind in kinds]
    films = np.stack([(style.effect(each, rng) if style.effect else each).numpy() for each in shots])
    if rng.random() < 0.5:
        films += rng.exponential(1.3) * rng.standard_normal(films.shape, np.float32)
    if rng.random() < 0.06:
        films = films[:, np.arange(N_FRAMES) // 2 * 2]
    if style.compressed_whole_share == 0:
        return to_codes(films)
    mosaic = compress_some(join_mosaic(to_codes(films)), style.compressed_whole_share, rng)
    return cut_mosaic(mosaic).astype(np.uint8)


def make_mosaic(program: Path, style: Style, index: int) -> list[NDArray[np.generic]]:
    """The fields of a Footage. Tensors would pass between processes through a file each."""
    rng = np.random.default_rng([style.seed, 1, index])
    kinds = rng.choice(list(style.scene_shares), MOSAIC**2, p=list(style.scene_shares.values()))
    kernels = rng.choice(KERNELS, len(kinds), p=style.kernel_shares)
    wholes = shoot_wholes(style, kinds, rng)
    halves = np.array(
        [
            [resize(frame, 0.5, kernel) for frame in whole]
            for whole, kernel in zip(wholes.astype(np.float32), kernels)
        ]
    )
    mosaic = compress_some(join_mosaic(to_codes(halves)), style.compressed_share, rng)
    found = search_motion(program, mosaic[LOOP])
    seems_compressed = np.full(len(kinds), found["is_compressed"][N_FRAMES // 2])
    is_usual = np.isin(kernels, [Image.BICUBIC, Image.BOX]) & np.isin(kinds, ["photographs", "dead_leaves"])
    return [cut_mosaic(mosaic), wholes, cut_mosaic(found["vectors"]), seems_compressed, is_usual]


def make_footage(styles: list[Style], effort: float, program: Path) -> Footage:
    """`program` is search-motion."""
    mosaics: list[list[NDArray[np.generic]]] = []
    for style in styles:
        n_mosaics = max(1, round(min(effort, 1) * style.count / MOSAIC**2))
        # Once for both processes.
        load_scenes(style.seed)
        with ProcessPoolExecutor(2) as pool:
            mosaics += pool.map(partial(make_mosaic, program, style), range(n_mosaics))
    return Footage(*(torch.from_numpy(np.concatenate(each)) for each in zip(*mosaics)))
