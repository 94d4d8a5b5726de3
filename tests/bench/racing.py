# SPDX-License-Identifier: MIT

"""What the tables share: the contenders, and the program that times them."""

import os
import subprocess
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from pictures import FFMPEG_FORMATS, Pictures, Size, Video

Contender = list[str]
Cells = list[str]

NETWORKS = ["neural-fast", "neural", "neural-large"]
METHODS = ["nis", *NETWORKS]


class RaceError(Exception):
    pass


class Result(dict[str, str]):
    """A contender's times and stats."""

    def ms(self, name: str = "time") -> float:
        return int(self[name]) / 1e6


@dataclass(frozen=True)
class Bench:
    program: Path
    pictures: Pictures
    seconds: float
    device: str | None

    def race(
        self,
        *contenders: Contender,
        kernel: str | None = None,
        timed: bool = True,
        output: Path | None = None,
    ) -> list[Result]:
        command = [str(self.program), f"--seconds={self.seconds if timed else 0}"]
        command += [f"--output={output}"] if output else []
        command += [word for contender in contenders for word in contender]
        environment = {**os.environ, **({"GST_NIS_CPU": kernel} if kernel else {})}
        run = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
        if run.returncode != 0:
            raise RaceError(run.stderr.strip() or f"race ended with status {run.returncode}")
        return [
            Result(field.split("=", 1) for field in line.split("\t"))
            for line in run.stdout.splitlines()
        ]


# Measures one or more lines of a table.
Row = Callable[[Bench], list[Cells]]


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    note: str
    columns: Cells
    rows: dict[str, Row]


def element(description: str, video: Video, size: Size, out_format: str | None = None) -> Contender:
    out = replace(video, format=out_format or video.format, size=size)
    return ["gstreamer", str(video.path), description, video.caps(), out.caps()]


def nis(
    video: Video,
    size: Size,
    threads: int = 2,
    properties: str = "backend=cpu",
    out_format: str | None = None,
) -> Contender:
    return element(f"nisscale add-borders=false n-threads={threads} {properties}", video, size, out_format)


def on_cpu(method: str, video: Video, size: Size, threads: int = 2) -> Contender:
    return nis(video, size, threads, f"backend=cpu method={method}")


def videoscale(
    video: Video, size: Size, threads: int = 2, method: str = "lanczos", out_format: str | None = None
) -> Contender:
    name = "videoconvertscale" if out_format else "videoscale"
    return element(f"{name} add-borders=false n-threads={threads} method={method}", video, size, out_format)


def ffmpeg(filters: str, video: Video, threads: int = 2) -> Contender:
    source = "video_size={}x{}:time_base=1/30".format(*video.size)
    source += f":pix_fmt={FFMPEG_FORMATS[video.format]}"
    return ["ffmpeg", str(video.path), filters, source, str(threads)]
