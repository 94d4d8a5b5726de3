# SPDX-License-Identifier: MIT

"""Real pictures from Debian's packages, as files of raw frames."""

import hashlib
import random
import subprocess
from dataclasses import dataclass
from pathlib import Path

Size = tuple[int, int]

LIBJXL = Path("/usr/share/libjxl-testdata")
FORENSICS = Path("/usr/share/forensics-samples/original-files")
IMAGEIO = Path("/usr/lib/python3/dist-packages/imageio/resources/images")

PHOTOGRAPHS = {
    "flower": LIBJXL / "jxl/flower/flower.png",
    "snail": LIBJXL / "external/wesaturate/500px/cvo9xd_keong_macan_srgb8.png",
    "riaphotographs": LIBJXL / "external/wesaturate/500px/tmshre_riaphotographs_srgb8.png",
    "bliznaca": LIBJXL / "external/wesaturate/500px/u76c0g_bliznaca_srgb8.png",
    "astronaut": IMAGEIO / "astronaut.png",
    "cat": IMAGEIO / "chelsea.png",
}
CLIPS = {
    "phone": FORENSICS / "movie1/VID_20191220_170832.mp4",
    "cockatoo": IMAGEIO / "cockatoo.mp4",
}
FFMPEG_FORMATS = {
    "NV12": "nv12",
    "I420": "yuv420p",
    "P010_10LE": "p010le",
    "RGBA": "rgba",
    "YUY2": "yuyv422",
}


@dataclass(frozen=True)
class Video:
    path: Path
    format: str
    size: Size

    def caps(self) -> str:
        # Chroma is centred, the one siting that videoscale keeps in place.
        colour = "" if self.format == "RGBA" else ",colorimetry=bt709,chroma-site=jpeg"
        return (
            f"video/x-raw,format={self.format},width={self.size[0]},height={self.size[1]},"
            f"framerate=30/1{colour}"
        )

    def ffmpeg_input(self) -> list[str]:
        size = "{}x{}".format(*self.size)
        pixels = FFMPEG_FORMATS[self.format]
        return ["-f", "rawvideo", "-pix_fmt", pixels, "-s", size, "-i", str(self.path)]


def run_ffmpeg(*arguments: str) -> str:
    return subprocess.check_output(["ffmpeg", "-v", "error", "-nostdin", "-y", *arguments], text=True)


def size_of(path: Path, *options: str) -> Size:
    ask = ["ffprobe", "-v", "error", "-show_entries", "stream=width,height", "-of", "csv=p=0"]
    width, height = subprocess.check_output([*ask, *options, path], text=True).split(",")
    return int(width), int(height)


class Pictures:
    """Makes each file once, and keeps it in `directory`."""

    def __init__(self, directory: Path) -> None:
        self.directory = directory
        directory.mkdir(exist_ok=True)

    def convert(self, source: list[str], filters: str, format: str, size: Size, n_frames: int = 8) -> Video:
        command = [*source, "-vf", filters, "-frames:v", str(n_frames), "-vsync", "passthrough"]
        command += ["-f", "rawvideo", "-pix_fmt", FFMPEG_FORMATS[format]]
        path = self.directory / f"{hashlib.sha256(repr(command).encode()).hexdigest()[:16]}.raw"
        if not path.exists():
            partial = path.with_suffix(".part")
            run_ffmpeg(*command, str(partial))
            partial.rename(path)
        return Video(path, format, size)

    def fitted(self, name: str, format: str, size: Size) -> Video:
        """A photograph, or frames from all over a clip, scaled to cover `size`."""
        if name == "noise":
            return self.noise(format, size)
        source = ["-noautorotate", "-i", str({**PHOTOGRAPHS, **CLIPS}[name])]
        filters = (
            "framestep=5,scale={0}:{1}:flags=lanczos:force_original_aspect_ratio=increase,crop={0}:{1}"
        )
        return self.convert(source, filters.format(*size), format, size)

    def noise(self, format: str, size: Size) -> Video:
        assert format in ("NV12", "I420")
        path = self.directory / "noise-{}x{}.raw".format(*size)
        path.write_bytes(random.Random(0).randbytes(size[0] * size[1] * 3 // 2))
        return Video(path, format, size)

    def tiled(self, format: str, size: Size) -> Video:
        """One piece of the flower over and over: the same detail at any size."""
        across, down = size[0] // 320, size[1] // 180
        filters = f"scale=1920:-2,crop=320:180,loop={across * down - 1}:1,tile={across}x{down}"
        return self.convert(["-i", str(PHOTOGRAPHS["flower"])], filters, format, size)

    def original(self, name: str) -> Video:
        """A photograph in I420, cropped so that 1.5, 2 and 3 give even sizes."""
        width, height = (side - side % 12 for side in size_of(PHOTOGRAPHS[name]))
        filters = f"crop={width}:{height}:0:0,format=gbrp,zscale=m=709:r=limited:c=center:f=lanczos"
        return self.convert(["-i", str(PHOTOGRAPHS[name])], filters, "I420", (width, height))

    def reduced(self, video: Video, ratio: float) -> Video:
        width, height = (round(side / ratio) for side in video.size)
        filters = f"zscale={width}:{height}:f=lanczos:cin=center:c=center"
        return self.convert(video.ffmpeg_input(), filters, video.format, (width, height))
