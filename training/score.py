# SPDX-License-Identifier: MIT

"""Usage: score.py FOLDER [QUANTISER]

Prints the mean PSNR of luma that each method reaches through the element, at twice the size. FOLDER has
pairs that end in HR.png and LR.png. With a quantiser, the small ones go through x264 first."""

import subprocess
import sys
from pathlib import Path

import numpy as np

from codec import Codes
from examples import compress, to_codes
from photographs import read_luma, resize

METHODS = ["nis", "neural-fast", "neural", "neural-large"]
BORDER = 2


def double(half: Codes, method: str) -> Codes:
    height, width = half.shape
    pipeline = (
        f"fdsrc ! rawvideoparse format=gray8 width={width} height={height} plane-strides=<{width}>"
        f" plane-offsets=<0> frame-size={half.size} ! nisscale method={method} scale=2 ! fdsink"
    )
    rows = subprocess.check_output(["gst-launch-1.0", "-q", *pipeline.split()], input=half.tobytes())
    return np.frombuffer(rows, np.uint8).reshape(2 * height, -1)[:, :2 * width]


def psnr(restored: Codes, original: Codes) -> float:
    errors = (restored.astype(np.float64) - original)[BORDER:-BORDER, BORDER:-BORDER]
    return float(10 * np.log10(255**2 / np.mean(errors**2)))


def score(path: Path, quantiser: int | None) -> list[float]:
    original = to_codes(read_luma(path))
    half = to_codes(read_luma(path.with_name(path.name.replace("HR.png", "LR.png"))))
    if quantiser is not None:
        half = compress(half[None], quantiser)[0]
    lanczos = to_codes(resize(half.astype(np.float32), 2))
    return [psnr(restored, original) for restored in [lanczos, *(double(half, name) for name in METHODS)]]


def main(folder: str = "", quantiser: str | None = None) -> None:
    paths = sorted(Path(folder).glob("*HR.png"))
    if not paths:
        sys.exit(__doc__)
    means = np.mean([score(path, int(quantiser) if quantiser else None) for path in paths], axis=0)
    for name, mean in zip(["Lanczos", *METHODS], means):
        print(f"{name}: {mean:.3f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
