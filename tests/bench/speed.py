# SPDX-License-Identifier: MIT

"""The tables of time and memory."""

import os
import statistics
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from pictures import Size, Video
from racing import METHODS, Bench, Cells, Row, Table, ffmpeg, nis, on_cpu, videoscale

P720, P1080, P1440, P2160 = (1280, 720), (1920, 1080), (2560, 1440), (3840, 2160)


@dataclass(frozen=True)
class Case:
    format: str
    size: Size
    out: Size
    picture: str = "flower"
    out_format: str | None = None

    def video(self, bench: Bench) -> Video:
        return bench.pictures.fitted(self.picture, self.format, self.size)

    def __str__(self) -> str:
        sizes = "{}x{}".format(*self.size)
        if self.out_format:
            sizes += " to {} {}x{}".format(self.out_format, *self.out)
        elif self.out != self.size:
            sizes += " to {}x{}".format(*self.out)
        return f"{self.format} {sizes}, {self.picture}"


RATIOS = {"2x": (P1080, P2160), "1.5x": (P720, P1080), "1.33x": (P1080, P1440), "3x": (P720, P2160)}
CASES = {
    **{f"nv12-{name}": Case("NV12", *sizes) for name, sizes in RATIOS.items()},
    **{f"i420-{name}": Case("I420", *sizes) for name, sizes in RATIOS.items()},
    **{f"rgba-{name}": Case("RGBA", *RATIOS[name]) for name in ("2x", "1.5x")},
    **{f"p010-{name}": Case("P010_10LE", *RATIOS[name]) for name in ("2x", "1.5x")},
    "phone": Case("NV12", P1080, P2160, "phone"),
    "cockatoo": Case("NV12", P720, P1080, "cockatoo"),
    "pal": Case("NV12", (1024, 576), P1080),
    "odd-ratio": Case("NV12", (1366, 768), P1080),
    "noise": Case("NV12", P1080, P2160, "noise"),
    "shrink": Case("NV12", P1080, P720),
    "to-rgba": Case("NV12", P720, P1080, out_format="RGBA"),
    "from-rgba": Case("RGBA", P720, P1080, out_format="NV12"),
    "yuy2": Case("YUY2", P720, P1080),
}
SHARPEN = Case("NV12", P1080, P1080)


def rows_for(measure: Callable[[Case, Bench], list[Cells]], *names: str) -> dict[str, Row]:
    cases = {**CASES, "sharpen": SHARPEN}
    return {name: partial(measure, cases[name]) for name in names}


def beside_videoscale(case: Case, bench: Bench) -> list[Cells]:
    video = case.video(bench)
    contenders = [scaler(video, case.out, out_format=case.out_format) for scaler in (nis, videoscale)]
    ours, theirs = bench.race(*contenders)
    held = ""
    if ours["kernel"] == "avx512":
        narrow, peer = bench.race(*contenders, kernel="avx2")
        held = f"{narrow.ms() / peer.ms():.2f}x"
    times = [f"{ours.ms():.2f}", f"{theirs.ms():.2f}"]
    return [[str(case), ours["kernel"], *times, f"{ours.ms() / theirs.ms():.2f}x", held]]


def beside_zscale(case: Case, bench: Bench) -> list[Cells]:
    video = case.video(bench)
    zscale = "zscale={}:{}:f=lanczos".format(*case.out)
    ours, *others = bench.race(
        nis(video, case.out), ffmpeg(zscale, video), ffmpeg(f"{zscale},unsharp", video)
    )
    cells = [str(case), f"{ours.ms():.2f}"]
    for other in others:
        cells += [f"{other.ms():.2f}", f"{ours.ms() / other.ms():.2f}x"]
    return [cells]


def beside_sharpeners(case: Case, bench: Bench) -> list[Cells]:
    planar = replace(case, format="I420").video(bench)
    results = bench.race(
        nis(case.video(bench), case.out),
        ffmpeg("unsharp", planar),
        ffmpeg("cas=strength=0.5:planes=1", planar),
    )
    ours, *others = times = [result.ms() for result in results]
    ratio = ours / min(others)
    return [[str(case), *(f"{ms:.2f}" for ms in times), f"{ratio:.3f}x"]]


def thread_scaling(case: Case, bench: Bench) -> list[Cells]:
    video, cores = case.video(bench), len(os.sched_getaffinity(0))
    counts = sorted({1, 2, cores} | {count for count in (4, 8, 16) if count < cores})
    results = bench.race(*(nis(video, case.out, count) for count in counts))
    lines = []
    for count, result in zip(counts, results):
        gain = results[0].ms() / result.ms()
        lines.append([str(case), str(count), f"{result.ms():.2f}", f"{gain:.2f}x"])
    return lines


def time_per_pixel(bench: Bench) -> list[Cells]:
    sizes = [P720, P1080, P2160, (7680, 4320)]
    videos = [bench.pictures.tiled("NV12", (width // 2, height // 2)) for width, height in sizes]
    results = bench.race(*map(nis, videos, sizes))
    costs = [result.ms() * 1e6 / (width * height) for result, (width, height) in zip(results, sizes)]
    lines = []
    for size, result, cost in zip(sizes, results, costs):
        excess = 100 * (cost / min(costs) - 1)
        figures = [f"{result.ms():.2f}", f"{cost:.3f}", f"{excess:.0f}%"]
        lines.append(["{}x{}".format(*size), *figures])
    return lines


def working_memory(case: Case, bench: Bench) -> list[Cells]:
    video = case.video(bench)
    lines = []
    for method in METHODS:
        results = bench.race(*(on_cpu(method, video, case.out, count) for count in (1, 2)), timed=False)
        lines.append([str(case), method, *(f"{int(result['memory']) / 2**20:.2f}" for result in results)])
    return lines


def first_frame(case: Case, bench: Bench) -> list[Cells]:
    lines = []
    for backend in ("cpu", "auto"):
        contender = nis(case.video(bench), case.out, properties=f"backend={backend}")
        results = [bench.race(contender, timed=False)[0] for _ in range(5)]
        time = statistics.median(result.ms("first-frame") for result in results)
        lines.append([str(case), backend, results[0]["backend"], f"{time:.1f}"])
    return lines


def streams_per_core(case: Case, bench: Bench) -> list[Cells]:
    video = case.video(bench)
    ours = [on_cpu(method, video, case.out, 1) for method in METHODS]
    results = bench.race(*ours, videoscale(video, case.out, 1))
    return [[str(case), *(f"{1000 / (result.ms() * 30):.2f}" for result in results)]]


def choose_vulkan(bench: Bench) -> str:
    return "backend=vulkan" + (f' device="{bench.device}"' if bench.device else "")


def on_vulkan(case: Case, bench: Bench) -> list[Cells]:
    video = case.video(bench)
    ours, cpu = bench.race(nis(video, case.out, properties=choose_vulkan(bench)), nis(video, case.out))
    # A queue without timestamps gives no GPU time.
    gpu_time = f"{ours.ms('gpu-time'):.2f}" if int(ours.get("gpu-time", 0)) else "unknown"
    paths = f"{ours['input-path']}, {ours['output-path']}"
    times = [gpu_time, f"{ours.ms('frame-time'):.2f}", f"{ours.ms() / cpu.ms():.2f}x"]
    return [[str(case), ours["device"], ours["kernel"], paths, *times]]


TABLES = [
    Table(
        "cpu",
        "Beside videoscale",
        "Median ms a frame, two threads each. The ratio is ours over `videoscale method=lanczos`.",
        ["case", "kernel", "nisscale", "videoscale", "ratio", "ratio held to AVX2"],
        rows_for(beside_videoscale, *CASES),
    ),
    Table(
        "zscale",
        "Beside ffmpeg's zscale",
        "Median ms a frame, two threads each, with Lanczos. The ratios are ours over theirs.",
        ["case", "nisscale", "zscale", "ratio", "zscale + unsharp", "ratio"],
        rows_for(beside_zscale, "i420-2x", "i420-1.5x"),
    ),
    Table(
        "sharpener",
        "Beside ffmpeg's sharpeners",
        "Median ms a frame, two threads each, luma only. ffmpeg gets I420, as cas takes no NV12.",
        ["case", "nisscale", "unsharp", "cas", "over the faster"],
        rows_for(beside_sharpeners, "sharpen"),
    ),
    Table(
        "threads",
        "Threads",
        "Median ms a frame.",
        ["case", "threads", "nisscale", "speed over one thread"],
        rows_for(thread_scaling, "nv12-2x", "nv12-1.5x"),
    ),
    Table(
        "sizes",
        "From 720p to 8K",
        "NV12 at 2x on two threads. Every input is the same piece of the flower, repeated.",
        ["output", "ms a frame", "ns an output pixel", "above the least"],
        {"nv12-2x": time_per_pixel},
    ),
    Table(
        "memory",
        "Working memory",
        "MiB beyond the frames, as `stats` gives it.",
        ["case", "method", "one thread", "two threads"],
        rows_for(working_memory, "nv12-2x", "nv12-1.33x", "rgba-2x", "p010-2x"),
    ),
    Table(
        "first-frame",
        "First frame",
        "From loading the plugin to the first output: the median of five new processes.",
        ["case", "backend", "chosen", "ms"],
        rows_for(first_frame, "nv12-2x"),
    ),
    Table(
        "streams",
        "Streams for each core",
        "Streams at 30 fps. Scaling alone, on one thread, with the other cores idle.",
        ["case", *METHODS, "videoscale"],
        rows_for(
            streams_per_core, "pal", "nv12-1.5x", "cockatoo", "nv12-1.33x", "nv12-2x", "phone", "p010-2x"
        ),
    ),
    Table(
        "vulkan",
        "Vulkan",
        "Median ms a frame from `stats`, system memory in and out. llvmpipe is no GPU.",
        ["case", "device", "kernel", "paths", "GPU", "whole frame", "over the CPU back end"],
        rows_for(on_vulkan, "nv12-2x", "nv12-1.5x", "rgba-2x", "rgba-1.5x", "p010-2x", "sharpen"),
    ),
]
