# SPDX-License-Identifier: MIT

"""The network in floats. docs/neural.md describes it."""

from dataclasses import dataclass

import torch
from torch.nn import functional

TAPS, CENTRE = 9, 4
# Codes in one unit of the first layer's input, and of the last one's output.
INPUT_UNIT, OUTPUT_UNIT = 48, 16
# The plain filters at three quarters of the way to a pixel: phase 48 of each bank.
SMOOTH_TAPS = (15, -139, 555, 1828, -273, 62)
CUBIC_TAPS = (0, -2, 15, 56, -5, 0)


@dataclass(frozen=True)
class Layer:
    # By output, input and tap.
    weights: torch.Tensor
    # The last layer has none.
    biases: torch.Tensor | None


def convolve(features: torch.Tensor, weights: torch.Tensor, biases: torch.Tensor | None) -> torch.Tensor:
    return functional.conv2d(features, torch.unflatten(weights, 2, (3, 3)), biases, padding=1)


def pad_edges(codes: torch.Tensor, width: int) -> torch.Tensor:
    return functional.pad(codes, [width] * 4, mode="replicate")


def convolve_codes(codes: torch.Tensor, weights: torch.Tensor, biases: torch.Tensor | None) -> torch.Tensor:
    return functional.conv2d(pad_edges(codes - 128, 1), torch.unflatten(weights, 2, (3, 3)), biases)


def double_plainly(codes: torch.Tensor, plain_taps: tuple[int, ...]) -> torch.Tensor:
    """What the network corrects, with a channel for each of a pixel's four outputs."""
    early = torch.tensor([*plain_taps, 0]) / sum(plain_taps)
    phases = torch.stack([early, early.flip(0)])
    taps = (phases[:, None, :, None] * phases[None, :, None, :]).reshape(4, 1, 7, 7)
    return functional.conv2d(pad_edges(codes, 3), taps)


def with_centre(around: torch.Tensor) -> torch.Tensor:
    """From the weights of eight neighbours to nine that sum to 0, and so ignore brightness."""
    return torch.cat([around[..., :CENTRE], -around.sum(-1, keepdim=True), around[..., CENTRE:]], dim=-1)


class Network:
    """Features are counted from their value on flat ground, so there the correction is exactly 0."""

    def __init__(self, channels: int, depth: int) -> None:
        """`depth` layers lie between the first and the last. They start near the identity."""
        self.channels = channels
        self.first = torch.randn(channels, TAPS - 1) * 0.35
        middle = torch.randn(depth, channels, channels, TAPS) * 0.3 / (channels * TAPS) ** 0.5
        middle[..., CENTRE] += 0.85 * torch.eye(channels)
        self.middle = middle.flatten(2)
        self.last = torch.randn(4, channels * TAPS) * 0.005
        self.biases = torch.full((depth + 1, channels, 1, 1), 0.05)
        for parameter in self.parameters():
            parameter.requires_grad_()

    def parameters(self) -> list[torch.Tensor]:
        return [self.first, self.middle, self.last, self.biases]

    def layers(self) -> list[Layer]:
        """From codes to codes."""
        weights = [with_centre(self.first) / INPUT_UNIT, *self.middle, self.last * OUTPUT_UNIT]
        biases = [*self.biases.flatten(1), None]
        return [Layer(each.unflatten(1, (-1, TAPS)), bias) for each, bias in zip(weights, biases)]

    def run(self, codes: torch.Tensor) -> list[torch.Tensor]:
        """The output of each layer, of which the last is the correction."""
        outputs: list[torch.Tensor] = []
        for layer in self.layers():
            if outputs:
                sums = convolve(outputs[-1], layer.weights, layer.biases)
            else:
                sums = convolve_codes(codes, layer.weights, layer.biases)
            if layer.biases is not None:
                sums = sums.relu_() - layer.biases.relu()[:, None, None]
            outputs.append(sums)
        return outputs

    def correct(self, codes: torch.Tensor) -> torch.Tensor:
        return self.run(codes)[-1]
