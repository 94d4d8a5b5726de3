# SPDX-License-Identifier: MIT

"""Fits the denoiser's constants, for the best PSNR on generated films with many kinds of noise.

It starts from the values in the source, and writes the new ones there."""

import argparse
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from numpy.random import Generator
from PIL import Image, ImageDraw

import drawings
import fitting
from films import Film, Planes, load_photographs, make_film, sample

SHAPE = N_FRAMES, HEIGHT, WIDTH = 16, 192, 256
FIRST_SCORED = 6
FILMS_OF_KIND = 8
# In squared codes. An error below this is not seen.
ERROR_FLOOR = 0.3
CHROMA_WEIGHT = 0.25
# In dB. Less is as likely to be chance.
LEAST_GAIN = 0.004
HARM = 4

RANGES: fitting.Ranges = {
    "core/denoise/constants.h": {
        "NIS_MIN_VARIANCE": (0.01, 0.2),
        "NIS_SEARCH_PENALTY": (0.02, 1),
        "NIS_MOTION_PENALTY": (2, 100),
        "NIS_SUBPEL_PENALTY": (2, 100),
        "NIS_SUBPEL_DAMPING": (2, 100),
        "NIS_DYNAMIC_VARIANCE": (0.1, 0.9),
        "NIS_LOW_VARIANCE_BASE": (0.05, 0.3),
        "NIS_LOW_VARIANCE_SLOPE": (0.7, 1.65),
        "NIS_DETAIL_RELIEF": (0.1, 0.95),
        "NIS_MIN_THRESHOLD": (0.1, 0.95),
    },
    "core/denoise/tuning.c": {
        "FINE_THRESHOLD": (3, 8),
        "COARSE_THRESHOLD": (2, 8),
        "mean_gain": (0.2, 3.9),
        "mean_floor": (0.01, 0.5),
        "energy_gain": (0.2, 1.55),
        "energy_floor": (1, 2),
        "block_gain": (2, 12),
        "block_floor": (0.002, 0.2),
        "drift": (0.005, 0.1),
        "slope_gain": (0.01, 0.2),
    },
    "core/denoise/block-stats.c": {
        "LIMIT_SLACK": (1, 2),
        "MISFIT": (0.1, 1),
        "LEAST_SMALL_SHARE": (0.1, 0.6),
        "OUTLIER_DEVIATIONS": (1, 4),
        "SPARSE_SHARE": (0.3, 0.9),
        "SPARSE_FADE": (0.1, 0.4),
        "GROUND_SHARE": (0.2, 0.8),
        "GROUND_AGREEMENT": (0.3, 0.9),
    },
    "core/denoise/noise.c": {
        "NOISE_QUANTILE": (0.1, 0.5),
        "LEVEL_BIAS": (1, 1.1),
        "REPEAT_SHARE": (0.5, 0.95),
        "ENCODED_CHANCE": (1, 1.5),
        "ENCODED_POWER": (1, 4),
        "ENCODED_SPREAD_QUANTILE": (0.5, 0.9),
        "ENCODED_SPATIAL_QUANTILE": (0.1, 0.7),
    },
}


@dataclass(frozen=True)
class Case:
    clean: Film
    noisy: Film


def shoot(rng: Generator) -> Film:
    """Many cameras stand still."""
    return make_film(PHOTOGRAPHS, SHAPE, rng, 0.4)


def scroll(rng: Generator) -> Film:
    page = Image.new("L", (2 * WIDTH, 2 * WIDTH), int(rng.choice([30, 128, 230])))
    size, ink = int(rng.integers(11, 28)), 255 * (page.getpixel((0, 0)) < 200)
    for top in range(0, page.height, size * 5 // 4):
        drawings.draw_text(ImageDraw.Draw(page), (0, top), size, ink, 90, rng)
    scene = np.stack([np.asarray(page, np.float32)] * 3)
    speed = np.roll([0, rng.integers(1, 4) if rng.random() < 0.3 else rng.uniform(0.3, 3)], rng.integers(2))
    y, x = np.mgrid[8:HEIGHT + 8, 8:WIDTH + 8].astype(np.float32)
    luma = np.stack([sample(scene, x + i * speed[0], y + i * speed[1])[0] for i in range(N_FRAMES)])
    return Film([luma, *[np.full_like(luma[:, ::2, ::2], 128)] * 2])


def rain(rng: Generator) -> Film:
    film = shoot(rng)
    n_streaks, length = int(2 ** rng.uniform(6.5, 9.5)), int(rng.integers(2, 10))
    for frame in film.channels[0]:
        x, top = rng.integers(WIDTH, size=n_streaks), rng.integers(HEIGHT - length, size=n_streaks)
        frame[top + np.arange(length)[:, None], x] += rng.uniform(40, 120, n_streaks)
    return film


def add_grain(film: Film, rng: Generator, blur: float = 0, follows_tone: bool = False) -> Film:
    deviation = 2 ** rng.uniform(1.3, 4)
    taps = np.exp(-0.5 * (np.arange(-3, 4) / (blur + 1e-3)) ** 2)
    channels = []
    for channel in film.channels:
        grain = rng.standard_normal(channel.shape, np.float32)
        for axis in 1, 2:
            grain = np.sum([tap * np.roll(grain, at - 3, axis) for at, tap in enumerate(taps)], axis=0)
        channels.append(
            channel + deviation / grain.std() * grain * (1.6 - follows_tone * channel / 200) / 1.3
        )
    return Film(channels)


def through_x264(film: Film, rng: Generator) -> Film:
    raw = ["-f", "rawvideo", "-pix_fmt", "yuv420p"]
    encoding = f"-s {WIDTH}x{HEIGHT} -i - -c:v libx264 -threads 1 -crf {rng.integers(18, 27)} -f h264 -"
    data = film.to_bytes()
    for arguments in [*raw, *encoding.split()], ["-i", "-", *raw, "-"]:
        data = subprocess.check_output(["ffmpeg", "-v", "error", *arguments], input=data)
    return film.like(data)


def make_case(
    scene: Callable[[Generator], Film], noise: Callable[[Film, Generator], Film], rng: Generator
) -> Case:
    film = scene(rng)
    clean = film.like(film.to_bytes())
    return Case(clean, noise(clean, rng))


def make_repeats(rng: Generator) -> Case:
    case = make_case(shoot, add_grain, rng)
    shown = (np.arange(N_FRAMES) * rng.choice([0.4, 0.5, 0.8])).astype(int)
    return Case(*(Film([channel[shown] for channel in film.channels]) for film in (case.clean, case.noisy)))


KINDS: dict[str, Callable[[Generator], Case]] = {
    "white": partial(make_case, shoot, add_grain),
    "coarse": partial(make_case, shoot, lambda film, rng: add_grain(film, rng, rng.uniform(0.5, 1))),
    "by tone": partial(make_case, shoot, lambda film, rng: add_grain(film, rng, rng.uniform(0, 0.6), True)),
    "encoded": partial(make_case, shoot, lambda film, rng: through_x264(add_grain(film, rng), rng)),
    "repeats": make_repeats,
    "text": partial(make_case, scroll, add_grain),
    "rain": partial(make_case, rain, add_grain),
    "clean": partial(make_case, shoot, lambda film, rng: film),
    "clean text": partial(make_case, scroll, lambda film, rng: film),
    "clean rain": partial(make_case, rain, lambda film, rng: film),
}


def measure(frames: Planes, clean: Planes) -> float:
    error = np.square(frames[FIRST_SCORED:] - clean[FIRST_SCORED:]).mean()
    return float(10 * np.log10(255**2 / (error + ERROR_FLOOR)))


class Trial:
    """Films of every kind, as files beside a plugin that was built for fitting."""

    def __init__(self, folder: Path, n_films: int, seed: int) -> None:
        self.folder = folder
        self.cleans: dict[str, dict[Path, Film]] = {kind: {} for kind in KINDS}
        for k, (kind, make) in enumerate(KINDS.items()):
            for i in range(n_films):
                case, path = make(np.random.default_rng([seed, k, i])), folder / f"{seed}-{k}-{i}.raw"
                path.write_bytes(case.noisy.to_bytes())
                self.cleans[kind][path] = case.clean

    def score(self, values: fitting.Values) -> fitting.Scores:
        filters = (
            f"blocksize={HEIGHT * WIDTH * 3 // 2} ! video/x-raw,format=I420,width={WIDTH},height={HEIGHT}"
            ",framerate=25/1 ! nisscale backend=cpu n-threads=1 denoise=1 sharpness=0 ! filesink"
        ).split()
        pipeline = []
        for cleans in self.cleans.values():
            for path in cleans:
                pipeline += ["filesrc", f"location={path}", *filters, f"location={path}.out"]
        fitting.launch(self.folder, values, pipeline)
        return {
            kind: float(np.mean([self.score_film(*each) for each in cleans.items()]))
            for kind, cleans in self.cleans.items()
        }

    @staticmethod
    def score_film(path: Path, clean: Film) -> float:
        luma, *chroma = map(measure, clean.like(Path(f"{path}.out").read_bytes()).channels, clean.channels)
        return (1 - CHROMA_WEIGHT) * luma + CHROMA_WEIGHT * sum(chroma) / 2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--films", type=int, default=FILMS_OF_KIND, help="of each kind")
    fitting.add_options(parser)
    options = parser.parse_args()
    constants = fitting.choose_constants(RANGES, parser, options)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        fitting.build_variable_plugin(constants, folder)
        values = fitting.search(
            constants, Trial(folder, options.films, 0).score, LEAST_GAIN, HARM, options.sweeps
        )
        fitting.conclude(constants, values, Trial(folder, options.films, 1).score, options)


PHOTOGRAPHS = load_photographs()

if __name__ == "__main__":
    main()
