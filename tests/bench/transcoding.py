# SPDX-License-Identifier: MIT

"""The table of nis-upscale beside ffmpeg, from file to file."""

import shlex
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

from pictures import CLIPS
from racing import Bench, Cells, Table

DVD = (
    "-vf setpts=N/59.94/TB,fps=60000/1001,scale=720:480,tinterlace=interleave_top -aspect 16:9 -r 30000/1001"
    " -c:v mpeg2video -b:v 6M -flags +ilme+ildct -top 1 -c:a ac3 -ar 48000 -f dvd"
)
# nis-upscale's defaults.
ENCODER = "-c:v libx264 -preset faster -crf 18 -c:a copy"

# How each input is made of the clip, the output's size, and ffmpeg's filters before its scaler.
INPUTS = {
    "dvd": (DVD, (1920, 1080), "bwdif,"),
    "360p": ("-s 640x360 -pix_fmt yuv420p -c:a aac -f mp4", (1280, 720), ""),
    "720p": ("-pix_fmt yuv420p -c:a aac -f mp4", (2560, 1440), ""),
}


def ffmpeg(source: Path, arguments: str, result: Path) -> list[str]:
    return [
        "ffmpeg",
        "-nostdin",
        "-v",
        "error",
        "-y",
        "-i",
        str(source),
        *shlex.split(arguments),
        str(result),
    ]


def time_command(command: list[str]) -> float:
    start = time.monotonic()
    subprocess.run(command, check=True, capture_output=True)
    return time.monotonic() - start


def measure(name: str, bench: Bench) -> list[Cells]:
    making, (width, height), before = INPUTS[name]
    program = bench.program.parents[2] / "tools/nis-upscale/nis-upscale"
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "in"), Path(folder, "out.mp4")
        subprocess.run(ffmpeg(CLIPS["cockatoo"], f"-t {4 * bench.seconds} {making}", source), check=True)
        filters = f"{before}scale={width}:{height}:flags=lanczos:out_color_matrix=bt709"
        commands = [
            [str(program), "--quiet", "--force", f"--height={height}", str(source), str(result)],
            ffmpeg(source, f"-vf {filters} {ENCODER}", result),
        ]
        turns = [[time_command(command) for command in commands] for _ in range(2)]
    ours, theirs = (min(seconds) for seconds in zip(*turns))
    return [[name, f"{width}x{height}", f"{ours:.1f}", f"{theirs:.1f}", f"{ours / theirs:.2f}x"]]


TABLE = Table(
    "transcode",
    "nis-upscale beside ffmpeg",
    "Seconds from file to file, the better of two turns. Both use x264 with the same settings.",
    ["input", "output", "nis-upscale", "ffmpeg, Lanczos", "ratio"],
    {name: partial(measure, name) for name in INPUTS},
)
