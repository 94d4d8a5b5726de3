# SPDX-License-Identifier: MIT

"""Usage: flatness.py WEIGHTS...

Prints what each network would lose by skipping flat pieces, for each limit of activity. WEIGHTS are
files that scripts/train wrote. The pictures are of the kinds that it trains on, at full and at lower
contrast. gst/nis/core/neural/network.c has the limits that were chosen, and the rule."""

import re
import sys
from pathlib import Path

import numpy as np
import torch
from torch.nn import functional

from examples import make_examples
from export import GROUP
from integers import MOST_FEATURE, MULTIPLIER_ONE, STEPS_IN_CODE
from network import TAPS, pad_edges

# As in gst/nis/core/neural/constants.h.
PIECE, MARGIN, LAPLACIAN_WEIGHT, FADE_LENGTH = (8, 16), 2, 0.65, 0.25

N_TILES, BATCH = 4000, 8
CONTRASTS = [1, 0.5, 0.25]
LIMITS = range(4, 17)
# In codes.
ALLOWED_ERROR = 2


def read_arrays(path: Path) -> dict[str, torch.Tensor]:
    arrays = re.findall(r"\.(\w+) = \(const \w+\[\]\) \{([^}]*)\}", path.read_text())
    return {name: torch.tensor([float(number) for number in text.split(",")]) for name, text in arrays}


def correct(arrays: dict[str, torch.Tensor], codes: torch.Tensor) -> torch.Tensor:
    """In codes, by the kernels' arithmetic."""
    channels = len(arrays["first_weights"]) // TAPS
    blocks = arrays["weights"].reshape(-1, channels // GROUP, TAPS, GROUP, GROUP)
    others = torch.split(blocks.permute(0, 3, 1, 4, 2).reshape(-1, channels, 3, 3), channels)
    layers = [arrays["first_weights"].reshape(channels, 1, 3, 3), *others]
    values = pad_edges(codes - 128, len(layers)) * STEPS_IN_CODE
    biases, multipliers = (torch.split(arrays[name], channels) for name in ("biases", "multipliers"))
    for weights, bias, multiplier in zip(layers, biases, multipliers):
        sums = functional.conv2d(values, weights, bias)
        results: torch.Tensor = (sums * multiplier[:, None, None] / MULTIPLIER_ONE + 0.5).floor()
        values = results.clamp(0, MOST_FEATURE)
    return results / STEPS_IN_CODE


def measure_activity(codes: torch.Tensor) -> torch.Tensor:
    padded = pad_edges(codes, MARGIN + 1)
    across, down = padded[..., 1:-1, :].diff(2, dim=3), padded[..., 1:-1].diff(2, dim=2)
    pixels = torch.stack([across, down, LAPLACIAN_WEIGHT * (across + down)]).abs().amax(0)
    pieces: torch.Tensor = functional.max_pool2d(pixels, [side + 2 * MARGIN for side in PIECE], PIECE)
    return pieces


def report(path: Path, codes: torch.Tensor, is_usual: torch.Tensor) -> None:
    arrays = read_arrays(path)
    batches = torch.split(codes, BATCH)
    activity = torch.cat([measure_activity(batch) for batch in batches])
    largest = torch.cat(
        [functional.max_pool2d(correct(arrays, batch).abs().amax(1, True), PIECE) for batch in batches]
    )
    print(path.stem)
    print(f"limit  skipped  over {ALLOWED_ERROR} codes, per million skipped  worst  worst camera-like")
    for limit in LIMITS:
        lost = largest * (1 - ((activity / limit - 1) / FADE_LENGTH).clamp(0, 1))
        n_skipped = int((activity <= limit).sum())
        rate = 1e6 * int((lost > ALLOWED_ERROR).sum()) / n_skipped
        worst = f"{lost.max():5.2f}  {lost[is_usual].max():17.2f}"
        print(f"{limit:5}  {n_skipped / activity.numel():7.1%}  {rate:33.0f}  {worst}")


def main(paths: list[str]) -> None:
    if not paths:
        sys.exit(__doc__)
    examples = make_examples(N_TILES, np.random.default_rng(3))
    halves = examples.halves[:, None].float()
    codes = torch.cat([(128 + contrast * (halves - 128)).round() for contrast in CONTRASTS])
    for path in paths:
        report(Path(path), codes, examples.is_usual.repeat(len(CONTRASTS)))


if __name__ == "__main__":
    main(sys.argv[1:])
