# SPDX-License-Identifier: MIT

"""The reconstruction beside Open Image Denoise and Lanczos."""

import math
import os
import statistics
import struct
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from racing import Bench, Cells, RaceError, Table
from renders import Floats, Renders, read_jitter, read_pass

SCENES = ["gallery", "chase", "mirrors"]
PEER_PASSES = "Combined", "Denoising Albedo", "Denoising Normal"
SCORED = 31, 32
N_TURNS = 7
STILL_FRAMES = 1, 2, 4, 8, 16, 32


@dataclass(frozen=True)
class Frame:
    codes: Floats
    ms: float
    kernel: str
    memory: int


def play(folder: Path, filters: str, take: Callable[[Any, Any, Any], None]) -> None:
    """It takes the pipeline, each buffer and its pad."""
    # Only these tables need it installed.
    import gi

    gi.require_version("Gst", "1.0")
    from gi.repository import Gst

    Gst.init(None)
    pipeline = Gst.parse_launch(
        "multifilesrc name=files start-index=1 caps=image/x-exr,framerate=24/1"
        f" ! {filters} ! fakesink name=sink signal-handoffs=true"
    )
    pipeline.get_by_name("files").set_property("location", str(folder / "%04d.exr"))
    pipeline.get_by_name("sink").connect("handoff", lambda sink, buffer, pad: take(pipeline, buffer, pad))
    pipeline.set_state(Gst.State.PLAYING)
    endings = Gst.MessageType.EOS | Gst.MessageType.ERROR
    end = pipeline.get_bus().timed_pop_filtered(Gst.CLOCK_TIME_NONE, endings)
    pipeline.set_state(Gst.State.NULL)
    if end.type == Gst.MessageType.ERROR:
        raise RaceError(end.parse_error()[0].message)


def reconstruct(folder: Path, properties: str) -> list[Frame]:
    def keep(pipeline: Any, buffer: Any, pad: Any) -> None:
        stats = pipeline.get_by_name("nis").get_property("stats").get_value
        width = pad.get_current_caps().get_structure(0).get_value("width")
        pixels = np.frombuffer(buffer.extract_dup(0, buffer.get_size()), np.uint8).reshape(-1, width, 4)
        codes = pixels[..., :3].astype(np.float32)
        frames.append(Frame(codes, stats("frame-time") / 1e6, stats("kernel"), stats("memory")))

    frames: list[Frame] = []
    play(folder, f"nisexrdec tone-curve=reinhard ! nisscale name=nis method=reconstruct {properties}", keep)
    return frames


def time_reading(folder: Path, threads: int) -> float:
    """In milliseconds, from the page cache to the guides."""
    times: list[float] = []
    decoder = f"nisexrdec tone-curve=reinhard n-threads={threads}"
    play(folder, decoder, lambda *_: times.append(time.monotonic()))
    return 1000 * float(np.median(np.diff(times)))


def tonemap(light: Floats) -> Floats:
    """Reinhard's curve, and sRGB."""
    shown = np.maximum(light, 0) / (1 + np.maximum(light, 0))
    signal = np.where(shown < 0.0031308, 12.92 * shown, 1.055 * shown ** (1 / 2.4) - 0.055)
    return np.asarray(255 * signal, np.float32)


def denoise(path: Path, threads: int = 2, runs: int = 1) -> tuple[Floats, float]:
    """Also gives its milliseconds."""
    prefix = os.environ.get("NIS_OIDN", "")
    if not Path(prefix, "lib").is_dir():
        raise RaceError("Open Image Denoise is missing; install micromamba")
    passes = np.stack([read_pass(path, name) for name in PEER_PASSES])
    numbers = map(str, (passes.shape[2], passes.shape[1], threads, runs))
    command = [sys.executable, str(Path(__file__).with_name("oidn.py")), prefix, *numbers]
    output = subprocess.check_output(command, input=passes.tobytes())
    light = np.frombuffer(output[:-8], np.float32).reshape(passes.shape[1:])
    return light, 1000 * struct.unpack("d", output[-8:])[0]


def run_peer(path: Path) -> Floats:
    """Lanczos undoes the jitter too, or the peer would shake."""
    light, _ = denoise(path)
    (height, width, _), (x, y) = light.shape, read_jitter(path)
    padded = np.pad(tonemap(light), ((4, 4), (4, 4), (0, 0)), "edge")
    box = 4 - x, 4 - y, 4 - x + width, 4 - y + height
    planes = [Image.fromarray(np.ascontiguousarray(padded[..., c])) for c in range(3)]
    doubled = [np.asarray(plane.resize((2 * width, 2 * height), Image.LANCZOS, box)) for plane in planes]
    return np.asarray(np.stack(doubled, axis=-1).clip(0, 255), np.float32)


def rms(errors: Floats) -> float:
    return math.sqrt(float(np.square(errors, dtype=np.float64).mean()))


def psnr(errors: Floats) -> float:
    return 20 * math.log10(255 / rms(errors))


def renders_of(scene: str, bench: Bench) -> Renders:
    return Renders(bench.pictures.directory / "renders", scene)


def compare_quality(scene: str, bench: Bench) -> list[Cells]:
    renders = renders_of(scene, bench)
    truth = np.stack([tonemap(renders.reference(frame)) for frame in SCORED])
    lines = []
    for samples in 1, 4:
        folder = renders.noisy(samples)
        cpu, vulkan = (
            np.stack([frames[frame - 1].codes for frame in SCORED]) - truth
            for frames in (reconstruct(folder, f"scale=2 backend={name}") for name in ("cpu", "vulkan"))
        )
        peer = np.stack([run_peer(folder / f"{frame:04d}.exr") for frame in SCORED]) - truth
        flicker, peer_flicker = (rms(errors[1] - errors[0]) for errors in (cpu, peer))
        figures = psnr(cpu), psnr(vulkan), psnr(peer), psnr(cpu) - psnr(peer), flicker, peer_flicker
        lines.append([scene, str(samples), *(f"{each:.2f}" for each in (*figures, flicker / peer_flicker))])
    return lines


def follow_still(bench: Bench) -> list[Cells]:
    renders = renders_of("still", bench)
    truth = tonemap(renders.reference(1))
    frames = reconstruct(renders.noisy(1), "scale=2 backend=cpu")
    return [[f"{psnr(frames[frame - 1].codes - truth):.2f}" for frame in STILL_FRAMES]]


def compare_time(enlargement: int, bench: Bench) -> list[Cells]:
    folder = renders_of("chase", bench).noisy(1, enlargement, 32 if enlargement == 1 else 10)
    lines = []
    for threads in 1, 2:
        turns = []
        for _ in range(N_TURNS):
            frames = reconstruct(folder, f"scale=2 backend=cpu n-threads={threads}")
            own = statistics.median(frame.ms for frame in frames[2:])
            turns.append((own, denoise(folder / "0001.exr", threads, 3)[1], time_reading(folder, threads)))
        ours, theirs, reading = np.median(turns, axis=0)
        size = "{1}x{0}".format(*frames[0].codes.shape)
        times = f"{ours:.1f}", f"{theirs:.0f}", f"{theirs / ours:.1f}x"
        reads = f"{reading:.1f}", f"{reading / ours:.1f}x"
        lines.append([size, str(threads), frames[0].kernel, *times, *reads, f"{frames[-1].memory / 1e6:.0f}"])
    return lines


TABLES = [
    Table(
        "reconstruct-quality",
        "Reconstruction: quality",
        "240x136 at 2x. PSNR of frames 31 and 32, and the RMS error of the change between them.",
        ["scene", "samples", "PSNR", "on Vulkan", "peer", "gain", "flicker", "peer's", "ratio"],
        {scene: partial(compare_quality, scene) for scene in SCENES},
    ),
    Table(
        "reconstruct-still",
        "Reconstruction: a still scene",
        "PSNR of the gallery at one sample, after that many frames.",
        [str(frame) for frame in STILL_FRAMES],
        {"gallery": follow_still},
    ),
    Table(
        "reconstruct-time",
        "Reconstruction: time",
        "Median ms a frame of the chase at 2x. The peer only denoises, at the input's size.",
        ["output", "threads", "kernel", "nisscale", "peer", "peer over ours", "reading", "over ours", "MB"],
        {"small": partial(compare_time, 1), "1080p": partial(compare_time, 4)},
    ),
]
