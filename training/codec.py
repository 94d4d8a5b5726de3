# SPDX-License-Identifier: MIT

"""Encodes and decodes frames of luma. The benchmark uses this too, so it needs no PyTorch."""

import subprocess

import numpy as np
from numpy.typing import NDArray

Codes = NDArray[np.uint8]


def through_codec(frames: Codes, codec: str) -> Codes:
    """`codec` is the name of one of ffmpeg's encoders, and its options."""
    ffmpeg = ["ffmpeg", "-v", "error", "-threads", "1"]
    raw = ["-f", "rawvideo", "-pix_fmt", "yuv420p"]
    _, height, width = frames.shape
    even = np.pad(frames, [(0, 0), (0, height % 2), (0, width % 2)], mode="edge")
    coloured = np.concatenate([even, np.full_like(even[:, ::2], 128)], axis=1)
    size = f"{even.shape[2]}x{even.shape[1]}"
    encode = [*ffmpeg, *raw, "-s", size, "-i", "-", "-threads", "1", "-c:v", *codec.split()]
    stream = subprocess.check_output([*encode, "-f", "matroska", "-"], input=coloured.tobytes())
    decoded = subprocess.check_output([*ffmpeg, "-i", "-", "-vsync", "0", *raw, "-"], input=stream)
    return np.frombuffer(decoded, np.uint8).reshape(coloured.shape)[:, :height, :width]
