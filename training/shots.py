# SPDX-License-Identifier: MIT

"""Films a tile of a picture, as a camera or a screen would show it."""

from collections.abc import Callable
from functools import cache

import numpy as np
import torch
from numpy.random import Generator
from numpy.typing import NDArray
from torch.nn import functional

import drawings
from examples import TILE
from photographs import Luma, photographs, resize

Scenes = dict[str, list[Luma]]
# From the kind of scene to the frames.
Shoot = Callable[[Scenes, str, Generator], torch.Tensor]

N_FRAMES = 16
# The number of each frame, in the shape of a film.
TIMES = torch.arange(float(N_FRAMES))[:, None, None]
FROM_MIDDLE = TIMES - N_FRAMES // 2
N_DRAWINGS = {"dead_leaves": 60, "screen": 16, "line_art": 12, "pixel_art": 8, "noise": 8}
SCENE_SHARES = {
    "photographs": 0.55,
    "dead_leaves": 0.3,
    "screen": 0.07,
    "line_art": 0.045,
    "pixel_art": 0.02,
    "noise": 0.015,
}


@cache
def load_photographs() -> list[Luma]:
    return [source for source in photographs() if min(source.shape) >= 1.5 * TILE]


@cache
def load_scenes(seed: int) -> Scenes:
    rng = np.random.default_rng([seed, 0])
    scenes = {"photographs": load_photographs()}
    textures = [source for source in scenes["photographs"] if min(source.shape) >= drawings.SIDE]
    for name, count in N_DRAWINGS.items():
        arguments = [textures] if name == "dead_leaves" else []
        scenes[name] = [getattr(drawings, name)(*arguments, rng) for _ in range(count)]
    return scenes


def choose_spot(scenes: list[Luma], rng: Generator) -> tuple[Luma, NDArray[np.int64]]:
    """Sky and blur teach little, so a spot's chance grows with its detail."""
    sides = np.sqrt([scene.size for scene in scenes])
    while True:
        scene = scenes[rng.choice(len(scenes), p=sides / sides.sum())]
        y, x = (rng.integers(side - TILE + 1) for side in scene.shape)
        if np.diff(scene[y:y + TILE, x:x + TILE], 2).std() > rng.uniform(1, 12):
            return scene, np.array([x, y])


def choose_velocity(rng: Generator) -> NDArray[np.float64]:
    """In pixels of the whole for each frame."""
    speed = rng.choice([0, 2 ** rng.uniform(-2, 2.5), 2 ** rng.uniform(2, 5)], p=[0.12, 0.73, 0.15])
    velocity: NDArray[np.float64] = rng.normal(0, speed, 2) * (
        rng.permutation(2) if rng.random() < 0.2 else 1
    )
    return velocity


def sample(scene: Luma, places: torch.Tensor) -> torch.Tensor:
    """`places` are by frame, row, column and axis, with a pixel's centre at whole numbers."""
    size = torch.tensor(scene.shape[::-1])
    grid = ((2 * places + 1) / size - 1).flatten(0, 1)[None].float()
    samples = functional.grid_sample(torch.tensor(scene)[None, None], grid, "bicubic", "reflection", False)
    return samples.reshape(places.shape[:3])


def tile_places() -> torch.Tensor:
    return torch.stack(torch.meshgrid([torch.arange(float(TILE))] * 2, indexing="xy"), -1)


def scroll(scene: Luma, corner: NDArray[np.int64], velocity: NDArray[np.float64]) -> torch.Tensor:
    """By whole pixels, as a screen does."""
    path = corner + np.outer(FROM_MIDDLE.numpy(), velocity).round()
    return sample(scene, tile_places() + torch.tensor(path)[:, None, None])


def film(scene: Luma, corner: NDArray[np.int64], rng: Generator) -> tuple[torch.Tensor, torch.Tensor]:
    """Panned, shaken, zoomed, turned and rippled. Also gives where each pixel lies in the scene."""
    velocity = choose_velocity(rng)
    speed = min(float(np.abs(velocity).max()), 6)
    path = np.cumsum(velocity + rng.normal(0, 0.2 * speed, (N_FRAMES, 2)), axis=0)
    zoom, turn = rng.normal(0, 0.003, 2) * rng.choice([0, 1, 4], p=[0.4, 0.45, 0.15])
    first_angle = np.pi / 2 * rng.integers(4) + (rng.normal(0, 0.3) if rng.random() < 0.3 else 0)
    scale = rng.uniform(0.7, 1.1) if rng.random() < 0.3 else 1
    own = torch.view_as_complex(tile_places() - (TILE - 1) / 2)
    if rng.random() < 0.35:
        period = 2 ** rng.uniform(3, 5.5)
        phases = [
            (each + other / 2) / period + 0.4 * FROM_MIDDLE
            for each, other in [(own.imag, own.real), (own.real, -own.imag)]
        ]
        own = own + rng.uniform(0, 0.04) * (speed + 0.5) * period * torch.complex(*map(torch.sin, phases))
    centres = torch.tensor(corner + (TILE - 1) / 2 + path - path[N_FRAMES // 2]).float()
    places = centres[:, None, None] + torch.view_as_real(
        own * torch.polar(scale * (1 + zoom * FROM_MIDDLE), first_angle + turn * FROM_MIDDLE)
    )

    # From twice the size, or the frames' sharpness would follow their phase.
    left, top = (int(each) for each in (places.amin((0, 1, 2)) - 40).clamp(min=0))
    right, bottom = (int(each) for each in places.amax((0, 1, 2)) + 40)
    fine = resize(scene[top:bottom, left:right], 2)
    fine_places = 2 * (places - torch.tensor([left, top])) + 0.5
    shutter = rng.uniform(0.2, 0.6) if np.abs(velocity).max() > 3 and rng.random() < 0.6 else 0
    instants = np.linspace(-shutter, shutter, 5 if shutter else 1)
    exposures = [sample(fine, fine_places + torch.tensor(instant * velocity).float()) for instant in instants]
    return torch.stack(exposures).mean(0), places


def vary_tones(frames: torch.Tensor, rng: Generator) -> torch.Tensor:
    varied: torch.Tensor = 128 + rng.uniform(0.6, 1.25) * (-1 if rng.random() < 0.2 else 1) * (frames - 128)
    return varied


def blur(frames: torch.Tensor, deviation: float) -> torch.Tensor:
    taps = torch.exp(-0.5 * (torch.arange(-5.0, 6) / deviation) ** 2)
    padded = functional.pad(frames[:, None], [5] * 4, mode="reflect")
    for shape in (-1, 1), (1, -1):
        padded = functional.conv2d(padded, (taps / taps.sum()).reshape(1, 1, *shape))
    return padded[:, 0]


def add_foreground(frames: torch.Tensor, scenes: list[Luma], rng: Generator) -> torch.Tensor:
    scene, corner = choose_spot(scenes, rng)
    front, places = film(scene, corner, rng)
    blobs = rng.normal(-0.3, 1, [side // 60 for side in scene.shape]).astype(np.float32)
    alpha = (30 * sample(blobs, places / 60) + 0.5).clamp(0, 1)
    return frames.lerp(vary_tones(front, rng), alpha)


def shoot_freely(scenes: Scenes, kind: str, rng: Generator) -> torch.Tensor:
    if kind in ("screen", "pixel_art") and rng.random() < 0.7:
        return scroll(*choose_spot(scenes[kind], rng), choose_velocity(rng))
    frames = vary_tones(film(*choose_spot(scenes[kind], rng), rng)[0], rng)
    if rng.random() < 0.35:
        frames = add_foreground(frames, scenes[kind], rng)
    return blur(frames, rng.uniform(0.5, 1.6)) if rng.random() < 0.18 else frames


def shoot_on_grid(scenes: Scenes, kind: str, rng: Generator) -> torch.Tensor:
    """The background stands still or scrolls by whole pixels of the half, so it shows nothing new."""
    frames = scroll(*choose_spot(scenes[kind], rng), 2 * (choose_velocity(rng) / 2).round())
    return add_foreground(frames, scenes[kind], rng) if rng.random() < 0.35 else frames


def edit(shoot: Shoot, scenes: Scenes, kind: str, rng: Generator) -> torch.Tensor:
    """Most shots run on. The others are cut, dissolve into another, or fade."""
    frames, chance = shoot(scenes, kind, rng), rng.random()
    time = TIMES - int(rng.integers(3, N_FRAMES - 3))
    if chance < 0.05:
        return torch.where(time < 0, frames, shoot(scenes, kind, rng))
    progress = (0.5 + time / rng.uniform(8, 50) * rng.choice([-1, 1])).clamp(0, 1)
    if chance < 0.09:
        return frames.lerp(shoot(scenes, kind, rng), progress)
    return frames.lerp(torch.tensor(rng.choice([16.0, 235])).float(), progress) if chance < 0.15 else frames


def lower_contrast(frames: torch.Tensor, rng: Generator) -> torch.Tensor:
    return frames.lerp(torch.tensor(rng.uniform(0, 255)).float(), max(0, rng.uniform(-0.5, 0.8)))


def through_lens(frames: torch.Tensor, rng: Generator) -> torch.Tensor:
    """A soft lens, often sharpening, and bold contrast."""
    soft = blur(frames, rng.uniform(0.5, 1.3))
    if rng.random() < 0.6:
        soft = soft.lerp(blur(soft, rng.uniform(1, 2)), -rng.uniform(0.3, 1.2))
    bold: torch.Tensor = soft.mean() + rng.uniform(1, 1.8) * (soft - soft.mean())
    return bold


def through_camera(frames: torch.Tensor, rng: Generator) -> torch.Tensor:
    """Often close up or with the exposure drifting, and with the coarse noise that a denoiser leaves."""
    if rng.random() < 0.5:
        places = (tile_places() - TILE / 2) * rng.uniform(0.25, 0.6) + TILE / 2
        frames = torch.cat([sample(frame.numpy(), places[None]) for frame in frames])
    if rng.random() < 0.25:
        frames = frames * (rng.uniform(-1, 0) + rng.normal(0, 0.03) * FROM_MIDDLE).exp()
    noise = blur(torch.from_numpy(rng.standard_normal(frames.shape, np.float32)), rng.uniform(0.6, 2))
    noisy: torch.Tensor = through_lens(frames, rng) + rng.exponential(3) * noise
    return noisy
