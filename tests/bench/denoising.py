# SPDX-License-Identifier: MIT

"""The denoiser beside ffmpeg's: quality, time, and what it saves an encoder."""

import math
import subprocess
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from methods import HELD_TO
from noises import NOISES, SOURCES, Frames, add_grain, cut_clip, encode, read_frames, through_x264
from pictures import Video, run_ffmpeg
from racing import Bench, Cells, RaceError, Table, ffmpeg, nis
from speed import P720

SIZE = 640, 360
N_FRAMES, FIRST_SCORED = 20, 10
SETTINGS = "backend=cpu denoise=1 sharpness=0"
# Each peer's strengths, as first guesses for a deviation of 1.
PEERS: dict[str, tuple[str, tuple[float, ...]]] = {
    "hqdn3d": ("hqdn3d={0}:{0}:{1}:{1}", (1.5, 2.5)),
    "nlmeans": ("nlmeans=s={0}", (0.7,)),
    "bm3d": ("bm3d=sigma={0}:planes=1", (8,)),
}


def luma_psnr(frames: Frames, clean: Frames) -> float:
    rows = clean.shape[1] * 2 // 3
    error = float(np.square(frames[:, :rows].astype(np.float32) - clean[:, :rows]).mean())
    return 10 * math.log10(255**2 / error) if error else math.inf


def filter_video(noisy: Video, settings: str) -> Video:
    out = replace(noisy, path=noisy.path.with_name("denoised.raw"))
    parser = "rawvideoparse format=i420 width={} height={}".format(*noisy.size)
    filters = f"! {parser} ! nisscale {settings} ! filesink".split()
    source = ["filesrc", f"location={noisy.path}"]
    subprocess.run(["gst-launch-1.0", "-q", *source, *filters, f"location={out.path}"], check=True)
    return out


def denoise(noisy: Video) -> Video:
    return filter_video(noisy, SETTINGS)


def climb(score: Callable[[tuple[float, ...]], float], best: tuple[float, ...]) -> tuple[float, ...]:
    """Each strength in turn goes up or down for as long as that helps."""
    remembered = cache(score)
    for factor in 1.6, 1.25, 1.1:
        while True:
            near = [
                (*best[:index], round(value * step, 2), *best[index + 1:])
                for index, value in enumerate(best)
                for step in (factor, 1 / factor)
            ]
            better = max(near, key=remembered)
            if remembered(better) <= remembered(best) + 0.002:
                break
            best = better
    return best


def score_peer(name: str, deviation: float, noisy: Video, clean: Frames) -> float:
    out = replace(noisy, path=noisy.path.with_name("peer.raw"))
    pattern, guesses = PEERS[name]

    def score(stride: int, strengths: tuple[float, ...]) -> float:
        choose = f"trim=start_frame={FIRST_SCORED},framestep={stride}"
        peer = pattern.format(*(max(strength, name == "nlmeans") for strength in strengths))
        filters = f"{peer},{choose}" if name == "hqdn3d" else f"{choose},{peer}"
        run_ffmpeg(*noisy.ffmpeg_input(), "-vf", filters, "-vsync", "0", "-f", "rawvideo", str(out.path))
        return luma_psnr(read_frames(out), clean[FIRST_SCORED::stride])

    # The slow ones see each frame alone, so two will do to tune them.
    start = tuple(guess * deviation for guess in guesses)
    return score(1, climb(partial(score, 1 if name == "hqdn3d" else 5), start))


def find_clip(name: str, bench: Bench, n_frames: int = N_FRAMES) -> Video:
    if not SOURCES[name].exists():
        raise RaceError(f"{SOURCES[name]} is missing")
    return cut_clip(bench.pictures, name, SIZE, n_frames)


def compare_quality(name: str, bench: Bench) -> list[Cells]:
    video = find_clip(name, bench)
    clean = read_frames(video)
    lines = [[name, "none", "", f"{luma_psnr(read_frames(denoise(video)), clean):.1f}", "", "", ""]]
    for kind, deviation in ("white", 4), ("white", 16), *((kind, 8) for kind in NOISES):
        noisy = NOISES[kind](video, deviation)
        scores = [
            luma_psnr(read_frames(each)[FIRST_SCORED:], clean[FIRST_SCORED:])
            for each in (noisy, denoise(noisy))
        ]
        peers = list(PEERS) if kind == "white" else ["hqdn3d"]
        scores += [score_peer(peer, deviation, noisy, clean) for peer in peers]
        cells = [f"{score:.2f}" for score in scores] + [""] * (len(PEERS) - len(peers))
        lines.append([name, f"{kind}, {deviation}", *cells])
    return lines


def compare_bitrate(name: str, bench: Bench) -> list[Cells]:
    n_frames = 40
    video = find_clip(name, bench, n_frames)
    noisy = add_grain(video, 8, 0.5, True)
    cells = [name]
    for each in noisy, denoise(noisy):
        kilobits = encode(each, 23).stat().st_size * 8 / 1000
        quality = luma_psnr(read_frames(through_x264(each, 23)), read_frames(video))
        cells += [f"{kilobits * 25 / n_frames:.0f}", f"{quality:.1f}"]
    return [cells]


def compare_time(name: str, bench: Bench) -> list[Cells]:
    planar = add_grain(cut_clip(bench.pictures, name, P720, 8), 8)
    video = replace(planar, path=planar.path.with_name("noisy-nv12.raw"), format="NV12")
    run_ffmpeg(*planar.ffmpeg_input(), "-f", "rawvideo", "-pix_fmt", "nv12", str(video.path))
    contenders = [
        contender
        for threads in (1, 2)
        for contender in (nis(video, P720, threads, SETTINGS), ffmpeg("hqdn3d", planar, threads))
    ]
    results = bench.race(*contenders, kernel=HELD_TO)
    return [
        [
            name,
            str(threads),
            ours["kernel"],
            f"{ours.ms():.2f}",
            f"{theirs.ms():.2f}",
            f"{ours.ms() / theirs.ms():.2f}x",
            f"{results[0].ms() / ours.ms():.2f}x",
            f"{int(ours['memory']) / math.prod(P720):.1f}",
        ]
        for threads, ours, theirs in zip((1, 2), results[::2], results[1::2])
    ]


TABLES = [
    Table(
        "denoise-time",
        "Denoising: time",
        "Median ms a frame of 1280x720 with noise of 8, held to AVX2. Ours is NV12, and hqdn3d's I420.",
        ["clip", "threads", "kernel", "nisscale", "hqdn3d", "ratio", "over one thread", "bytes a pixel"],
        {name: partial(compare_time, name) for name in ("phone", "cockatoo")},
    ),
    Table(
        "denoise-quality",
        "Denoising: quality",
        f"Luma PSNR of frames {FIRST_SCORED + 1} to {N_FRAMES} at 640x360. The peers are tuned for each row.",
        ["clip", "noise, deviation", "noisy", "nisscale", *PEERS],
        {name: partial(compare_quality, name) for name in SOURCES},
    ),
    Table(
        "denoise-bitrate",
        "Denoising before x264",
        "40 frames of 640x360 with noise by tone of 8, at CRF 23. Luma PSNR is against the clean clip.",
        ["clip", "kbit/s", "PSNR", "kbit/s, denoised", "PSNR, denoised"],
        {name: partial(compare_bitrate, name) for name in SOURCES},
    ),
]
