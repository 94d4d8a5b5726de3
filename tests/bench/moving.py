# SPDX-License-Identifier: MIT

"""What temporal=true gains and costs, and each method's time on a GPU."""

import math
import random
import subprocess
from collections.abc import Callable
from functools import partial
from tempfile import NamedTemporaryFile

import numpy as np
from numpy.typing import NDArray
from PIL import Image

import drawn
from codec import through_codec
from methods import HELD_TO, LARGER
from pictures import CLIPS, PHOTOGRAPHS, Size, Video
from racing import METHODS, Bench, Cells, Table, nis, videoscale
from speed import P720, P1080, P2160, choose_vulkan

# Luma, by frame, row and column.
Frames = NDArray[np.uint8]

WIDTH, HEIGHT = 640, 352
N_FRAMES, FIRST_SCORED, BORDER = 30, 5, 4
FFMPEG = ["ffmpeg", "-v", "error", "-nostdin"]


def read_clip(name: str) -> Frames:
    filters = f"scale={WIDTH}:{HEIGHT}:flags=lanczos,format=yuv420p,extractplanes=y"
    command = [*FFMPEG, "-noautorotate", "-i", str(CLIPS[name]), "-vf", filters, "-frames:v", str(N_FRAMES)]
    raw = subprocess.check_output([*command, "-vsync", "0", "-f", "rawvideo", "-"])
    return np.frombuffer(raw, np.uint8).reshape(-1, HEIGHT, WIDTH)


def pan(name: str, across: float = 1.3, down: float = 0.7) -> Frames:
    """By that many pixels a frame, over a photograph that is first fitted to the frames."""
    picture = Image.open(PHOTOGRAPHS[name]).convert("L")
    scale = picture.width / (WIDTH + N_FRAMES * across)
    frames = []
    for i in range(N_FRAMES):
        left, top = scale * i * across, scale * i * down
        box = left, top, left + scale * WIDTH, top + scale * HEIGHT
        frames.append(np.asarray(picture.resize((WIDTH, HEIGHT), Image.LANCZOS, box), np.uint8))
    return np.stack(frames)


def scroll(step: int) -> Frames:
    pages = [drawn.screen(random.Random(seed)).convert("L") for seed in (0, 1)]
    page = np.vstack([np.asarray(each, np.uint8) for each in pages])
    return np.stack([page[i * step:i * step + HEIGHT, :WIDTH] for i in range(N_FRAMES)])


def fade(frames: Frames) -> Frames:
    return (frames * np.linspace(1, 0.1, len(frames))[:, None, None]).round().astype(np.uint8)


def cut(frames: Frames, others: Frames) -> Frames:
    return np.where((np.arange(len(frames)) // 3 % 2 == 0)[:, None, None], frames, others)


X264, VP9, MPEG2 = "libx264 -crf 23", "libvpx-vp9 -b:v 0 -crf 33", "mpeg2video -bf 2 -q:v 4"
X265 = "libx265 -x265-params log-level=0:pools=none:frame-threads=1 -crf 26"

# Each with how often its frames are shown, and the encoder if any.
FILMS: dict[str, tuple[Callable[[], Frames], int, str]] = {
    "pan": (lambda: pan("flower"), 1, ""),
    "pan-x264": (lambda: pan("flower"), 1, X264),
    "pan-x265": (lambda: pan("flower"), 1, X265),
    "pan-vp9": (lambda: pan("flower"), 1, VP9),
    "pan-mpeg2": (lambda: pan("flower"), 1, MPEG2),
    "phone": (lambda: read_clip("phone"), 1, ""),
    "phone-x264": (lambda: read_clip("phone"), 1, X264),
    "cockatoo": (lambda: read_clip("cockatoo"), 1, ""),
    "cockatoo-x264": (lambda: read_clip("cockatoo"), 1, X264),
    "whole-pixels": (lambda: pan("flower", 2, 0), 1, ""),
    "repeats": (lambda: pan("flower"), 3, ""),
    "text-by-2": (lambda: scroll(2), 1, ""),
    "text-by-3": (lambda: scroll(3), 1, ""),
    "fade": (lambda: fade(pan("flower")), 1, ""),
    "cuts": (lambda: cut(pan("flower"), read_clip("cockatoo")), 1, ""),
    "still": (lambda: pan("flower")[:1, :192, :320], 3000, ""),
}


def halve(frames: Frames) -> Frames:
    size = frames.shape[2] // 2, frames.shape[1] // 2
    halves = [Image.fromarray(frame.astype(np.float32)).resize(size, Image.BICUBIC) for frame in frames]
    return np.array([np.asarray(half) for half in halves]).round().clip(0, 255).astype(np.uint8)


def double(halves: Frames, properties: str) -> Frames:
    _, height, width = halves.shape
    with NamedTemporaryFile() as file:
        halves.tofile(file.name)
        parser = f"rawvideoparse format=gray8 width={width} height={height}"
        pipeline = f"! {parser} ! nisscale scale=2 {properties} ! fdsink"
        raw = subprocess.check_output(
            ["gst-launch-1.0", "-q", "filesrc", f"location={file.name}", *pipeline.split()]
        )
    return np.frombuffer(raw, np.uint8).reshape(-1, 2 * height, 2 * width)


def score(doubled: Frames, wholes: Frames) -> tuple[float, float]:
    """The mean PSNR, and the RMS of the error's change from frame to frame. A long film counts by its end."""
    first = max(FIRST_SCORED, len(wholes) - 3 * N_FRAMES)
    errors = (doubled[first:].astype(np.float32) - wholes[first:])[:, BORDER:-BORDER, BORDER:-BORDER]
    psnr = np.mean(10 * np.log10(255**2 / np.square(errors).mean((1, 2))))
    return float(psnr), math.sqrt(np.square(np.diff(errors, axis=0)).mean())


def compare_quality(name: str, bench: Bench) -> list[Cells]:
    make, repeats, codec = FILMS[name]
    frames = make()
    halves = through_codec(halve(frames), codec) if codec else halve(frames)
    wholes, halves = (np.repeat(each, repeats, axis=0) for each in (frames, halves))
    cells = [name]
    for method in LARGER:
        (without, shimmer), (with_history, calmer) = (
            score(double(halves, f"backend=cpu method={method} temporal={value}"), wholes)
            for value in ("false", "true")
        )
        cells += [f"{without:.2f}", f"{with_history - without:+.2f}"]
        cells.append(f"{calmer / shimmer - 1:+.0%}" if shimmer else f"{calmer:.2f} codes")
    return [cells]


def panned_flower(bench: Bench, size: Size) -> Video:
    """There and back, as a race shows its eight frames over and over."""
    crop = "format=rgb24,crop=2176:1224:'3*min(n,8-n)':'2*min(n,8-n)',scale={}:{}:flags=lanczos"
    return bench.pictures.convert(
        ["-loop", "1", "-i", str(PHOTOGRAPHS["flower"])], crop.format(*size), "NV12", size
    )


def compare_time(name: str, size: Size, out: Size, bench: Bench) -> list[Cells]:
    if name == "flower":
        video = panned_flower(bench, size)
    else:
        there_and_back = "trim=end_frame=5,loop=1:5,shuffleframes=0 1 2 3 4 3 2 1"
        video = bench.pictures.convert(
            ["-noautorotate", "-i", str(CLIPS[name])], there_and_back, "NV12", size
        )
    lines = []
    for method in LARGER:
        contenders = [
            nis(video, out, properties=f"backend=cpu method={method} temporal={value}")
            for value in ("false", "true")
        ]
        without, ours, peer = bench.race(*contenders, videoscale(video, out), kernel=HELD_TO)
        ratios = [f"{ours.ms() / other.ms():.2f}x" for other in (without, peer)]
        memory = f"{(int(ours['memory']) - int(without['memory'])) / math.prod(size):.1f}"
        lines.append(
            ["{}x{} to {}x{}, {}".format(*size, *out, name), method, f"{ours.ms():.1f}", *ratios, memory]
        )
    return lines


def time_on_vulkan(properties: str, bench: Bench) -> list[Cells]:
    video = panned_flower(bench, P1080)
    ours, cpu, peer = bench.race(
        *(
            nis(video, P2160, properties=f"{each} {properties}")
            for each in (choose_vulkan(bench), "backend=cpu")
        ),
        videoscale(video, P2160),
    )
    times = [f"{ours.ms(name):.2f}" for name in ("gpu-time", "time")]
    return [
        [properties, ours["device"], *times, *(f"{ours.ms() / other.ms():.3f}x" for other in (peer, cpu))]
    ]


ON_VULKAN = {
    **{method: f"method={method}" for method in METHODS},
    **{f"{method}-temporal": f"method={method} temporal=true" for method in LARGER},
    "denoise": "denoise=1",
    "repair": "repair=1",
}
TABLES = [
    Table(
        "temporal-quality",
        "Earlier frames: quality",
        "Luma PSNR at 2x without temporal=true, what that adds, and what it does to the shimmer.",
        ["film", *(cell for method in LARGER for cell in (method, "gain", "shimmer"))],
        {name: partial(compare_quality, name) for name in FILMS},
    ),
    Table(
        "temporal-time",
        "Earlier frames: time",
        "Median ms a frame of NV12 with temporal=true, on two threads, held to AVX2.",
        ["case", "method", "ms", "over the time without", "over videoscale", "more bytes an input pixel"],
        {
            "2160p": partial(compare_time, "flower", P1080, P2160),
            "1080p": partial(compare_time, "flower", P720, P1080),
            "phone": partial(compare_time, "phone", P1080, P2160),
        },
    ),
    Table(
        "vulkan-methods",
        "Each method on Vulkan",
        "Median ms a frame of the flower, panned, from 1080p to 2160p in NV12, with system memory in and out."
        " The peers have two threads. llvmpipe is no GPU.",
        ["properties", "device", "GPU", "whole frame", "over videoscale", "over the CPU back end"],
        {name: partial(time_on_vulkan, properties) for name, properties in ON_VULKAN.items()},
    ),
]
