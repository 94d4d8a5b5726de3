# SPDX-License-Identifier: MIT

"""Reads the files that export.py wrote."""

import re
from pathlib import Path

import torch

from export import GROUP
from integers import MOST_FEATURE, MULTIPLIER_ONE, STEPS_IN_CODE
from network import CENTRE, INPUT_UNIT, OUTPUT_UNIT, TAPS, Network

# What a feature's byte comes to in floats. Trained networks have about this range.
FEATURE_STEP = 4 / MOST_FEATURE


def read_arrays(path: Path) -> dict[str, torch.Tensor]:
    arrays = re.findall(r"\.(\w+) = \(const \w+\[\]\) \{([^}]*)\}", path.read_text())
    return {name: torch.tensor([float(number) for number in text.split(",")]) for name, text in arrays}


def split_layers(arrays: dict[str, torch.Tensor]) -> list[tuple[torch.Tensor, ...]]:
    """The weights, biases and multipliers of each layer of a single-frame network."""
    channels = len(arrays["first_weights"]) // TAPS
    blocks = arrays["weights"].reshape(-1, channels // GROUP, TAPS, GROUP, GROUP)
    others = torch.split(blocks.permute(0, 3, 1, 4, 2).reshape(-1, channels, 3, 3), channels)
    weights = [arrays["first_weights"].reshape(channels, 1, 3, 3), *others]
    return list(zip(weights, *(torch.split(arrays[name], channels) for name in ("biases", "multipliers"))))


def load_network(path: Path) -> Network:
    """A single-frame one, in floats again."""
    scaled, levels = [], []
    flat = torch.zeros(1)
    for weights, biases, multipliers in split_layers(read_arrays(path)):
        levels.append((biases + weights.sum((2, 3)) @ flat) * multipliers / MULTIPLIER_ONE)
        scaled.append(weights.flatten(1) * multipliers[:, None] / MULTIPLIER_ONE)
        flat = levels[-1].round().clamp(0, MOST_FEATURE)
    first = torch.cat([scaled[0][:, :CENTRE], scaled[0][:, CENTRE + 1:]], dim=1)
    network = Network(len(first), len(scaled) - 2)
    network.first.data = first * STEPS_IN_CODE * FEATURE_STEP * INPUT_UNIT
    network.middle.data = torch.stack(scaled[1:-1])
    network.last.data = scaled[-1] / STEPS_IN_CODE / FEATURE_STEP / OUTPUT_UNIT
    network.biases.data = torch.stack(levels[:-1])[..., None, None] * FEATURE_STEP
    return network
