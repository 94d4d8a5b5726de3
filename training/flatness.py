# SPDX-License-Identifier: MIT

"""Usage: flatness.py WEIGHTS...

Prints what each network would lose by skipping flat pieces, for each limit of activity. WEIGHTS are
files that scripts/train wrote. The pictures are of the kinds that it trains on, at full and at lower
contrast. gst/nis/core/neural/network.c has the limits that were chosen, and the rule."""

import sys
from pathlib import Path

import numpy as np
import torch
from torch.nn import functional

from examples import make_examples
from integers import MOST_FEATURE, MULTIPLIER_ONE, STEPS_IN_CODE
from network import pad_edges
from weights import read_arrays, split_layers

# As in gst/nis/core/neural/constants.h.
PIECE, MARGIN, LAPLACIAN_WEIGHT, FADE_LENGTH = (8, 16), 2, 0.65, 0.25

N_TILES, BATCH = 4000, 8
CONTRASTS = [1, 0.5, 0.25]
LIMITS = range(4, 17)
# In codes.
ALLOWED_ERROR = 2


def correct(arrays: dict[str, torch.Tensor], codes: torch.Tensor) -> torch.Tensor:
    """In codes, by the kernels' arithmetic."""
    layers = split_layers(arrays)
    values = pad_edges(codes - 128, len(layers)) * STEPS_IN_CODE
    for weights, bias, multiplier in layers:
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


def fade_in(activity: torch.Tensor, limit: int) -> torch.Tensor:
    """The share of its correction that each piece gets."""
    return ((activity / limit - 1) / FADE_LENGTH).clamp(0, 1)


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
        lost = largest * (1 - fade_in(activity, limit))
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
