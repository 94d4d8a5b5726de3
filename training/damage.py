# SPDX-License-Identifier: MIT

"""Fits the perceptron that chooses the repair's threshold from a channel's damage.

Films go through many codecs. Each channel is then filtered at each threshold, and the perceptron
learns to lose as little PSNR as it can against the best of those."""

import argparse
import ctypes
import io
import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from multiprocessing import Pool
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from PIL import Image

from films import Film, Planes, load_photographs, make_film

PLUGIN = Path(__file__).resolve().parents[1] / "gst/nis"
SHAPE = 10, 192, 256
N_FILMS, N_STEPS, N_UNITS = 280, 4000, 24
THRESHOLDS = np.array([0.5, 2, 4, 7, 11, 16, 23, 33, 47, 67, 95, 136], np.float32)
# In squared codes. An error below this is not seen.
ERROR_FLOOR = 0.2
# And a clean picture may get this much, which is 52 dB.
CLEAN_ERROR = 0.4
# Falling below the decoded picture counts this many times.
HARM = 2

# As in core/repair/constants.h and damage.h.
TAPER = np.array([0.7, 0.895, 1.105, 1.3, 1.3, 1.105, 0.895, 0.7], np.float32)
PATCH, CODE, N_FEATURES = 32, 8, 36
BASIS = np.cos(np.pi * np.outer(np.arange(8), np.arange(8) + 0.5) / 8).astype(np.float32) / 2
BASIS[0] /= np.sqrt(2)
DCT = np.kron(BASIS, BASIS)

# Each with the range of its quantiser.
CODECS = [
    ("mpeg2video -bf 2 -q:v", 2, 31),
    ("mpeg2video -q:v", 2, 31),
    ("mpeg4 -q:v", 2, 31),
    ("mjpeg -strict -1 -q:v", 2, 31),
    ("libx264 -crf", 16, 42),
    ("libx264 -crf", 26, 42),
    ("libx264 -profile:v baseline -crf", 20, 42),
    ("libx265 -preset fast -x265-params log-level=0:pools=none -crf", 18, 42),
    ("libvpx-vp9 -cpu-used 4 -b:v 0 -crf", 25, 63),
]
CODECS_FOR_FILM = 4

# A channel's features, and its squared error as decoded and then at each threshold.
Example = tuple[Planes, Planes]


def through_codecs(film: Film, rng: Generator) -> Iterator[Film]:
    command = ["ffmpeg", "-v", "error", "-nostdin"]
    source = f"-f rawvideo -s {SHAPE[2]}x{SHAPE[1]} -i -".split()
    outputs, inputs, decoded = [], [], []
    for index, choice in enumerate(rng.choice(len(CODECS), CODECS_FOR_FILM, replace=False)):
        codec, least, most = CODECS[choice]
        outputs += (
            f"-threads 1 -pix_fmt yuv420p -c:v {codec} {rng.integers(least, most + 1)} {index}.nut".split()
        )
        inputs += ["-i", f"{index}.nut"]
        decoded += f"-map {index} -vsync passthrough -f rawvideo {index}.raw".split()
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*command, *source, *outputs], input=film.to_bytes(), cwd=folder, check=True)
        subprocess.run([*command, *inputs, *decoded], cwd=folder, check=True)
        for index in range(CODECS_FOR_FILM):
            yield film.like(Path(folder, f"{index}.raw").read_bytes())


def through_jpeg(film: Film, rng: Generator) -> Film:
    """Unlike FFmpeg's encoder, libjpeg also coarsens the mean of each block."""
    quality = round(2 ** rng.uniform(2, 6.5))

    def compress(plane: Planes) -> Planes:
        file = io.BytesIO()
        Image.fromarray(plane.astype(np.uint8)).save(file, "JPEG", quality=quality)
        return np.asarray(Image.open(file), np.float32)

    return Film([np.stack([compress(plane) for plane in channel]) for channel in film.channels])


def repair(plane: Planes) -> Planes:
    """At each threshold."""
    height, width = plane.shape
    down, across = height // 8 + 1, width // 8 + 1
    padded = np.pad(plane, 8, "edge")
    removed = np.zeros((len(THRESHOLDS), *padded.shape), np.float32)
    inverse = DCT * np.outer(TAPER, TAPER).ravel() / 8
    for y, x in (1, 1), (1, 5), (5, 1), (5, 5), (3, 3), (3, 7), (7, 3), (7, 7):
        area = slice(y, y + 8 * down), slice(x, x + 8 * across)
        coefficients = padded[area].reshape(down, 8, across, 8).swapaxes(1, 2).reshape(-1, 64) @ DCT.T
        coefficients[:, 0] = 0
        sizes, signs = np.abs(coefficients), np.sign(coefficients)
        for total, threshold in zip(removed, THRESHOLDS):
            windows = (signs * np.minimum(sizes, np.maximum(threshold - sizes, 0))) @ inverse
            total[area] += windows.reshape(down, across, 8, 8).swapaxes(1, 2).reshape(8 * down, -1)
    repaired: Planes = (plane - removed[:, 8:-8, 8:-8]).round()
    return repaired


def describe(library: Path, frames: Planes, is_chroma: bool) -> Planes | None:
    """By the plugin's own code."""
    plugin = ctypes.CDLL(str(library))
    plugin.nis_damage_describe.restype = ctypes.c_bool
    damage, features = ctypes.create_string_buffer(1024), np.zeros(N_FEATURES, np.float32)
    for frame in frames:
        tiles = frame.reshape(-1, PATCH, frame.shape[1] // PATCH, PATCH).swapaxes(1, 2)
        patches = (CODE * tiles).astype(np.int16).tobytes()
        plugin.nis_damage_update(damage, patches, frame.size // PATCH**2, 0, 0)
    is_known = plugin.nis_damage_describe(damage, is_chroma, ctypes.c_void_p(features.ctypes.data))
    return features if is_known else None


def make_examples(library: Path, seed: int) -> list[Example]:
    rng = np.random.default_rng(seed)
    film = make_film(PHOTOGRAPHS, SHAPE, rng)
    grain = 0 if rng.random() < 0.3 else 2 ** rng.uniform(-1.5, 1.8)
    noisy = [each + rng.normal(0, grain / (1 + (i > 0)), each.shape) for i, each in enumerate(film.channels)]
    original = film.like(Film(noisy).to_bytes())
    examples = []
    for decoded in original, through_jpeg(original, rng), *through_codecs(original, rng):
        last = 0 if rng.random() < 0.2 else int(rng.integers(3, SHAPE[0]))
        for channel in 0, int(rng.integers(1, 3)):
            frames = decoded.channels[channel][: last + 1]
            features = describe(library, frames, channel > 0)
            results = np.concatenate([frames[-1:], repair(frames[-1])])
            errors = np.square(results - original.channels[channel][last]).mean((1, 2))
            if features is not None:
                examples.append((features, errors.clip(CLEAN_ERROR if decoded is original else 0)))
    return examples


def find_losses(logarithms: torch.Tensor, errors: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
    """In dB, against the best threshold and against the decoded picture."""
    levels = 10 * torch.log10(errors + ERROR_FLOOR)
    knots = torch.log(torch.from_numpy(THRESHOLDS))
    shares = ((logarithms[:, None] - knots[:-1]) / knots.diff()).clamp(0, 1)
    level = levels[:, 1] + (shares * levels[:, 1:].diff()).sum(1)
    return level - levels.min(1).values, (level - levels[:, 0]).relu()


def fit(examples: list[Example], n_steps: int) -> Planes:
    """Returns a row for each hidden unit: its weights, its bias and its gain."""
    features, errors = (torch.from_numpy(np.stack(column)) for column in zip(*examples))
    mean, deviation = features.mean(0), features.std(0) + 0.05
    inputs = (features - mean) / deviation
    best = torch.log(torch.from_numpy(THRESHOLDS))[errors[:, 1:].argmin(1)]
    is_held_out = torch.arange(len(inputs)) >= 0.9 * len(inputs)
    torch.manual_seed(0)
    hidden, last = torch.nn.Linear(N_FEATURES, N_UNITS), torch.nn.Linear(N_UNITS, 1, bias=False)
    optimiser = torch.optim.AdamW([*hidden.parameters(), *last.parameters()], 0.01, weight_decay=0.1)
    for step in range(n_steps):
        optimiser.param_groups[0]["lr"] = 0.01 * (1 - step / n_steps)
        logarithms = last(torch.tanh(hidden(inputs + 0.05 * torch.randn_like(inputs))))[:, 0]
        shortfall, harm = find_losses(logarithms, errors)
        # The losses are flat far from the best threshold, and this leads there.
        loss = shortfall + HARM * harm + 0.02 * (logarithms - best).abs() * (errors[:, 0] != CLEAN_ERROR)
        optimiser.zero_grad()
        loss[~is_held_out].mean().backward()
        optimiser.step()
    shortfall, harm = (
        each[is_held_out].mean() for each in find_losses(last(torch.tanh(hidden(inputs)))[:, 0], errors)
    )
    print(f"Held out: {shortfall:.3f} dB below the best threshold, and {harm:.3f} dB of harm")
    weights = hidden.weight / deviation
    units: Planes = (
        torch.column_stack([weights, hidden.bias - weights @ mean, last.weight[0]]).detach().numpy()
    )
    return units


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--effort", type=float, default=1)
    parser.add_argument("--output", type=Path, default=PLUGIN / "core/repair/perceptron.inc")
    options = parser.parse_args()
    torch.set_num_threads(1)
    with tempfile.TemporaryDirectory() as folder, Pool() as pool:
        library = Path(folder, "damage.so")
        source = PLUGIN / "core/repair/damage.c"
        subprocess.run(
            ["cc", "-O2", "-shared", "-fPIC", f"-I{PLUGIN}", source, "-o", library, "-lm"], check=True
        )
        by_film = pool.map(partial(make_examples, library), range(max(int(options.effort * N_FILMS), 2)), 1)
    units = fit(
        [example for examples in by_film for example in examples], max(int(options.effort * N_STEPS), 2)
    )
    lines = ["/* SPDX-License-Identifier: MIT */\n\n/* Written by training/damage.py. */"]
    for *weights, bias, gain in units:
        lines.append(
            "{ { " + ", ".join(f"{weight:.4f}f" for weight in weights) + f" }}, {bias:.4f}f, {gain:.4f}f }},"
        )
    options.output.write_text("\n".join(lines) + "\n")


PHOTOGRAPHS = load_photographs()

if __name__ == "__main__":
    main()
