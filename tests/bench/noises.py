# SPDX-License-Identifier: MIT

"""Real clips, and the noise that is added to them."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pictures import CLIPS, Pictures, Size, Video, run_ffmpeg

# By frame, row and column. In I420, the chroma is the last third of the rows.
Frames = NDArray[np.uint8]
Noise = Callable[[Video, float], Video]

SOURCES = {**CLIPS, "vtest": Path("/usr/share/doc/opencv-doc/examples/data/vtest.avi")}


def read_frames(video: Video) -> Frames:
    width, height = video.size
    return np.fromfile(video.path, np.uint8).reshape(-1, height * 3 // 2, width)


def cut_clip(pictures: Pictures, name: str, size: Size, n_frames: int) -> Video:
    filters = "scale={0}:{1}:flags=lanczos:force_original_aspect_ratio=increase,crop={0}:{1}"
    source = ["-noautorotate", "-i", str(SOURCES[name])]
    return pictures.convert(source, filters.format(*size), "I420", size, n_frames)


def add_grain(clean: Video, deviation: float, blur: float = 0, follows_tone: bool = False) -> Video:
    """Gaussian. One that follows the tone is 1.6 times as strong at black, and 0.3 times at white."""
    frames = read_frames(clean)
    grain = np.random.default_rng(0).standard_normal(frames.shape, np.float32)
    if blur:
        taps = np.exp(-0.5 * (np.arange(-3, 4) / blur) ** 2)
        for axis in 1, 2:
            grain = np.sum([tap * np.roll(grain, at - 3, axis) for at, tap in enumerate(taps)], axis=0)
        grain /= grain.std()
    if follows_tone:
        grain *= 1.6 - 1.3 / 255 * frames
    noisy = replace(clean, path=clean.path.with_name("noisy.raw"))
    (frames + deviation * grain).round().clip(0, 255).astype(np.uint8).tofile(noisy.path)
    return noisy


def encode(video: Video, crf: int) -> Path:
    path = video.path.with_name("encoded.h264")
    run_ffmpeg(*video.ffmpeg_input(), "-c:v", "libx264", "-threads", "1", "-crf", str(crf), str(path))
    return path


def through_x264(video: Video, crf: int) -> Video:
    decoded = replace(video, path=video.path.with_name("decoded.raw"))
    run_ffmpeg("-i", str(encode(video, crf)), "-f", "rawvideo", str(decoded.path))
    return decoded


NOISES: dict[str, Noise] = {
    "white": add_grain,
    "coarse": lambda clean, deviation: add_grain(clean, deviation, 0.8),
    "by tone": lambda clean, deviation: add_grain(clean, deviation, 0.5, True),
    "x264 CRF 23": lambda clean, deviation: through_x264(add_grain(clean, deviation), 23),
    "x264 CRF 28": lambda clean, deviation: through_x264(add_grain(clean, deviation), 28),
}
