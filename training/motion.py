# SPDX-License-Identifier: MIT

"""What a temporal network makes of the motion vectors, as the kernels do it."""

import torch

from footage import BLOCK

# As in gst/nis/core/neural/constants.h.
PHASE_BITS, FULL_HINT = 2, 32
TAPS = torch.tensor([[0, 64, 0, 0], [-6, 56, 17, -3], [-6, 38, 38, -6], [-3, 17, 56, -6]]) / 64

MOTION_ONE = 2 << PHASE_BITS
SIDE = 2 * BLOCK
# For each phase, the matrix from a row of a block's window to a row of the block.
FILTERS = torch.stack(
    [torch.stack([torch.cat([taps, torch.zeros(SIDE - 1)]).roll(i) for i in range(SIDE)]) for taps in TAPS]
)


def compensate(histories: torch.Tensor, vectors: torch.Tensor) -> torch.Tensor:
    """The first are by film, row and column, and the others as a frame of Footage has them."""
    count, height, width = histories.shape
    whole, phases = vectors.long() >> PHASE_BITS, vectors.long() % (1 << PHASE_BITS)
    window = torch.arange(-1, SIDE + 2)
    columns = (torch.arange(0, width, SIDE)[:, None] + whole[..., :1] + window).clamp(0, width - 1)
    rows = (torch.arange(0, height, SIDE)[:, None, None] + whole[..., 1:] + window).clamp(0, height - 1)
    places = rows[..., None] * width + columns[..., None, :]
    windows = histories.flatten(1).gather(1, places.flatten(1)).reshape(places.shape).float()
    blocks = FILTERS[phases[..., 1]] @ windows @ FILTERS[phases[..., 0]].mT
    return blocks.transpose(2, 3).reshape(count, height, width)


def are_whole(vectors: torch.Tensor) -> torch.Tensor:
    """In pixels of the input."""
    return (vectors % MOTION_ONE == 0).all(-1)


def find_hints(vectors: torch.Tensor) -> torch.Tensor:
    """The bytes for each input pixel, as gst/nis/core/neural/constants.h defines them."""
    motion = vectors.permute(0, 3, 1, 2).float()
    distances = ((motion + MOTION_ONE // 2) % MOTION_ONE - MOTION_ONE // 2).abs() / (MOTION_ONE // 2)
    is_whole = are_whole(vectors)[:, None]
    hints = FULL_HINT * torch.cat([distances, is_whole, torch.zeros_like(is_whole)], dim=1)
    return hints.repeat_interleave(BLOCK, 3).repeat_interleave(BLOCK, 2)
