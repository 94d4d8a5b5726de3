# SPDX-License-Identifier: MIT

"""Short films in 4:2:0, made of the training pictures: panned, zoomed, rippled and layered."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from PIL import Image

import drawings
from photographs import SAMPLES, WALLPAPERS

# In 8-bit codes: by frame, row and column for a channel, and by channel for a picture.
Planes = NDArray[np.float32]

TO_YUV = np.array([[0.257, 0.504, 0.098], [-0.148, -0.291, 0.439], [0.439, -0.368, -0.071]], np.float32)


@dataclass(frozen=True)
class Film:
    channels: list[Planes]

    def to_bytes(self) -> bytes:
        rows = [channel.reshape(len(channel), -1) for channel in self.channels]
        return bytes(np.concatenate(rows, axis=1).round().clip(0, 255).astype(np.uint8).tobytes())

    def like(self, raw: bytes) -> "Film":
        """Another of the same size, from I420."""
        frames = np.frombuffer(raw, np.uint8).reshape(len(self.channels[0]), -1).astype(np.float32)
        ends = np.cumsum([channel[0].size for channel in self.channels])
        parts = np.split(frames, ends[:-1], axis=1)
        return Film([part.reshape(channel.shape) for part, channel in zip(parts, self.channels)])


def load_photographs() -> list[Image.Image]:
    pictures = [Image.open(path).convert("RGB") for path in (*WALLPAPERS, *SAMPLES)]
    return [picture.reduce(max(max(picture.size) // 1600, 1)) for picture in pictures]


def draw(rng: Generator) -> Image.Image:
    """A drawing whose shades are given colours, before a gradient."""
    shades = (drawings.line_art if rng.random() < 0.6 else drawings.screen)(rng)
    colours = [np.interp(shades, np.linspace(0, 255, 5), rng.uniform(0, 255, 5)) for _ in range(3)]
    gradient = np.linspace(-1, 1, len(shades))[:, None, None] * rng.normal(0, 15, 3)
    rgb = 0.5 * shades[..., None] + 0.5 * np.stack(colours, axis=-1) + gradient
    return Image.fromarray(rgb.clip(0, 255).astype(np.uint8))


def choose_scene(photographs: list[Image.Image], side: int, rng: Generator) -> Planes:
    """From sharp to soft, and from bold to faint."""
    picture = draw(rng) if rng.random() < 0.2 else photographs[rng.integers(len(photographs))]
    length = min(picture.size) * 2 ** rng.uniform(-2.5, 0) if rng.random() < 0.7 else min(picture.size)
    x, y = (rng.uniform(0, full - length) for full in picture.size)
    rgb = np.asarray(picture.resize((side, side), Image.LANCZOS, (x, y, x + length, y + length)), np.float32)
    yuv = np.moveaxis(rgb @ TO_YUV.T, -1, 0) + np.array([16, 128, 128], np.float32)[:, None, None]
    scene: Planes = (yuv - 128) * np.float32(rng.uniform(0.5, 1.15)) + 128
    return scene


def sample(scene: Planes, x: Planes, y: Planes) -> Planes:
    """By Catmull-Rom, which keeps the frames of a pan about equally sharp."""

    def taps(place: Planes) -> list[tuple[NDArray[np.intp], Planes]]:
        whole = np.floor(place)
        t, s = place - whole, 1 - place + whole
        weights = -t * s * s / 2, s * (1 + t - 1.5 * t * t), t * (1 + s - 1.5 * s * s), -s * t * t / 2
        index = whole.astype(np.intp).clip(1, scene.shape[1] - 3)
        return [(index + offset - 1, weight) for offset, weight in enumerate(weights)]

    flat, across = scene.reshape(3, -1), taps(x)
    samples: Planes = np.add.reduce(
        [
            flat.take(row * scene.shape[2] + column, axis=1) * (down * weight)
            for row, down in taps(y)
            for column, weight in across
        ]
    )
    return samples


def move(scene: Planes, shape: tuple[int, int, int], rng: Generator, stillness: float) -> Planes:
    n_frames, height, width = shape
    y, x = np.mgrid[:height, :width].astype(np.float32)
    speed = 0 if rng.random() < stillness else 2 ** rng.uniform(-1.5, 2.5)
    pan, zoom = rng.normal(0, speed, 2), rng.normal(0, 0.003 * speed)
    period, ripple = 2 ** rng.uniform(2.5, 5.5), speed * rng.uniform(0, 0.06)
    left, top = (scene.shape[2] - width) / 2, (scene.shape[1] - height) / 2
    frames = []
    for time in range(-n_frames // 2, n_frames // 2):
        # Motion that a codec's blocks can follow exactly would leave later frames no damage of their own.
        waves = [ripple * period * np.sin(each / period + 0.6 * time) for each in (y + x / 2, x - y / 2)]
        across = x + left + time * (pan[0] + zoom * (x - width / 2)) + waves[0] / 3
        down = y + top + time * (pan[1] + zoom * (y - height / 2)) + waves[1] / 3
        frames.append(sample(scene, across, down))
    return np.stack(frames, axis=1)


def make_film(
    photographs: list[Image.Image], shape: tuple[int, int, int], rng: Generator, stillness: float = 0.1
) -> Film:
    """With no noise. The shape is frames, rows and columns, and that share of the layers stands still."""
    n_frames, height, width = shape
    frames = move(choose_scene(photographs, width + 96, rng), shape, rng, stillness)
    if rng.random() < 0.5:
        front = move(choose_scene(photographs, width + 96, rng), shape, rng, stillness)
        time, y, x = np.ogrid[:n_frames, :height, :width]
        distance = np.hypot(x - rng.uniform(0, width) - rng.normal(0, 4) * time, y - rng.uniform(0, height))
        frames += (rng.uniform(40, 120) - distance).clip(0, 1) * (front - frames)
    chroma = frames[1:].reshape(2, n_frames, height // 2, 2, width // 2, 2).mean(axis=(3, 5))
    return Film([frames[0], *chroma])
