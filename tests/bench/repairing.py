# SPDX-License-Identifier: MIT

"""The repair beside ffmpeg's spp and hqdn3d."""

import random
from dataclasses import replace
from functools import partial

from denoising import SIZE, filter_video, find_clip, luma_psnr
from drawn import DRAWINGS
from methods import HELD_TO
from noises import SOURCES, Frames, cut_clip, read_frames
from pictures import Video, run_ffmpeg
from racing import Bench, Cells, Table, ffmpeg, nis
from speed import P720

SETTINGS = "backend=cpu repair=1 sharpness=0"
N_FRAMES = 20
SCORED = slice(0, N_FRAMES, 3)
CODECS = {
    "MPEG-2, q 14": "mpeg2video -q:v 14",
    "MPEG-4, q 20": "mpeg4 -q:v 20",
    "JPEG, q 20": "mjpeg -strict -1 -q:v 20",
    "H.264, CRF 33": "libx264 -crf 33",
    "VP9, CRF 50": "libvpx-vp9 -cpu-used 3 -b:v 0 -crf 50",
    "H.264, CRF 20": "libx264 -crf 20",
}
QUANTISERS = [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 17, 20, 24, 29]


def damage(video: Video, codec: str) -> Video:
    encoded, decoded = (video.path.with_name(name) for name in ("damaged.nut", "damaged.raw"))
    run_ffmpeg(
        *video.ffmpeg_input(), "-threads", "1", "-pix_fmt", "yuv420p", "-c:v", *codec.split(), str(encoded)
    )
    run_ffmpeg("-i", str(encoded), "-vsync", "passthrough", "-f", "rawvideo", str(decoded))
    return replace(video, path=decoded)


def score_spp(decoded: Video, clean: Frames) -> float:
    """At its best quantiser, and its highest quality."""
    out = replace(decoded, path=decoded.path.with_name("peer.raw"))
    best = 0.0
    for quantiser in QUANTISERS:
        filters = f"framestep={SCORED.step},spp=quality=6:qp={quantiser}"
        run_ffmpeg(
            *decoded.ffmpeg_input(), "-vf", filters, "-vsync", "passthrough", "-f", "rawvideo", str(out.path)
        )
        score = luma_psnr(read_frames(out), clean[SCORED])
        if score < best:
            break
        best = score
    return best


def find_video(name: str, bench: Bench) -> Video:
    """A drawing is panned."""
    if name not in DRAWINGS:
        return find_clip(name, bench)
    path = bench.pictures.directory / f"{name}.png"
    DRAWINGS[name](random.Random(0)).save(path)
    filters = "scale=2*iw:-1,crop=1280:720:0.8*n:0,scale={}:{}".format(*SIZE)
    return bench.pictures.convert(["-loop", "1", "-i", str(path)], filters, "I420", SIZE, N_FRAMES)


def compare_quality(name: str, bench: Bench) -> list[Cells]:
    video = find_video(name, bench)
    clean = read_frames(video)
    lines = [[name, "none", "", f"{luma_psnr(read_frames(filter_video(video, SETTINGS)), clean):.1f}", ""]]
    for title, codec in CODECS.items():
        decoded = damage(video, codec)
        results = decoded, filter_video(decoded, SETTINGS)
        scores = [luma_psnr(read_frames(each)[SCORED], clean[SCORED]) for each in results]
        lines.append([name, title, *(f"{score:.2f}" for score in (*scores, score_spp(decoded, clean)))])
    return lines


def compare_time(name: str, bench: Bench) -> list[Cells]:
    video = damage(cut_clip(bench.pictures, name, P720, 8), CODECS["MPEG-2, q 14"])
    lines = []
    for threads in 1, 2:
        contenders = nis(video, P720, threads, SETTINGS), ffmpeg("hqdn3d", video, threads)
        ours, theirs = (result.ms() for result in bench.race(*contenders, kernel=HELD_TO))
        lines.append([name, str(threads), f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.2f}x"])
    return lines


TABLES = [
    Table(
        "repair-time",
        "Repair: time",
        "Median ms a frame of I420 at 1280x720, held to AVX2.",
        ["clip", "threads", "nisscale", "hqdn3d", "ratio"],
        {"cockatoo": partial(compare_time, "cockatoo")},
    ),
    Table(
        "repair-quality",
        "Repair: quality",
        f"Luma PSNR of every third of {N_FRAMES} frames at 640x360. spp is tuned for each row.",
        ["clip", "codec", "decoded", "nisscale", "spp"],
        {name: partial(compare_quality, name) for name in (*SOURCES, *DRAWINGS)},
    ),
]
