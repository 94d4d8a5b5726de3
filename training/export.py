# SPDX-License-Identifier: MIT

"""Writes a network as the initialiser of a NisNetwork: see gst/nis/core/neural/network.h."""

import textwrap
from pathlib import Path

import torch

from integers import MULTIPLIER_ONE, ZERO_RESIDUAL, IntegerLayer
from network import CENTRE, TAPS

GROUP = 4


def biases_of(layer: IntegerLayer, before: IntegerLayer | None) -> torch.Tensor:
    """Training counts features from their value on flat ground, and the kernels from 0."""
    biases = (layer.levels.double() * MULTIPLIER_ONE / layer.multipliers).round()
    if before is not None:
        past = torch.tensor([ZERO_RESIDUAL, 0]).repeat_interleave(GROUP)
        flat = torch.cat([before.flat_features(), past])[:layer.weights.shape[1]].double()
        biases = biases - layer.weights.sum(2).double() @ flat
    return biases


def in_groups(weights: torch.Tensor) -> torch.Tensor:
    outputs, inputs, _ = weights.shape
    return weights.reshape(outputs // GROUP, GROUP, inputs // GROUP, GROUP, TAPS).permute(0, 2, 4, 1, 3)


def format_array(name: str, bits: int, parts: list[torch.Tensor]) -> str:
    numbers = torch.cat([part.detach().flatten() for part in parts]).long()
    if numbers.abs().max() >= 1 << (bits - 1):
        raise ValueError(f"The network's {name} do not fit {bits} bits")
    lines = textwrap.wrap(", ".join(map(str, numbers.tolist())), 100)
    return f".{name} = (const int{bits}_t[]) {{\n" + "\n".join(lines).replace(", ", ",") + "\n},\n"


def format_past(weights: torch.Tensor) -> str:
    if weights.numel() == 0:
        return ""
    residual = format_array("residual_weights", 8, [in_groups(weights[:, :GROUP])])
    return residual + format_array("hint_weights", 8, [weights[:, GROUP:, CENTRE]])


def export(layers: list[IntegerLayer], path: Path) -> None:
    first, *rest = layers
    biases = [biases_of(layer, before) for layer, before in zip(layers, [None, *layers])]
    channels = len(first.weights)
    path.write_text(
        "/* SPDX-License-Identifier: MIT */\n\n/* Made by scripts/train. */\n\n"
        + f".channels = {channels},\n.n_layers = {len(layers)},\n"
        + format_array("first_weights", 16, [first.weights])
        + format_array("weights", 8, [in_groups(layer.weights[:, :channels]) for layer in rest])
        + format_past(rest[0].weights[:, channels:])
        + format_array("biases", 32, biases)
        + format_array("multipliers", 16, [layer.multipliers for layer in layers])
    )
