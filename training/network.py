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
# A pixel's four outputs each have a correction, and in a temporal network a residual and a gate.
OUTPUTS = 4
MOST_GATE = 255 / 256
# A temporal network's second layer also reads its "past": the residuals, and then hints about the
# motion, with 0 to make up as many.
HINTS = 3
# The codes in one unit of each.
RESIDUAL_UNIT, HINT_UNIT = 12, 4


@dataclass(frozen=True)
class Layer:
    # By output, input and tap.
    weights: torch.Tensor
    # Those of the corrections are 0.
    biases: torch.Tensor


def convolve(features: torch.Tensor, weights: torch.Tensor, biases: torch.Tensor) -> torch.Tensor:
    return functional.conv2d(features, torch.unflatten(weights, 2, (3, 3)), biases, padding=1)


def pad_edges(codes: torch.Tensor, width: int) -> torch.Tensor:
    return functional.pad(codes, [width] * 4, mode="replicate")


def convolve_codes(codes: torch.Tensor, weights: torch.Tensor, biases: torch.Tensor) -> torch.Tensor:
    sums = functional.conv2d(pad_edges(codes - 128, 1), torch.unflatten(weights, 2, (3, 3)), biases)
    # With so few channels, the later layers run up to twice as fast this way.
    return sums.contiguous(memory_format=torch.channels_last)


def with_past(features: torch.Tensor, past: torch.Tensor | None) -> torch.Tensor:
    if past is None:
        return features
    return torch.cat([features, past.contiguous(memory_format=torch.channels_last)], dim=1)


def apply_gates(outputs: torch.Tensor, past: torch.Tensor | None) -> torch.Tensor:
    """From the last layer's outputs to the whole correction."""
    if past is None:
        return outputs
    corrections, gates = (each.contiguous() for each in torch.split(outputs, OUTPUTS, dim=1))
    return corrections - functional.hardtanh(gates, 0, MOST_GATE) * (corrections + past[:, :OUTPUTS])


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
        self.last = torch.randn(OUTPUTS, channels * TAPS) * 0.005
        self.biases = torch.full((depth + 1, channels, 1, 1), 0.05)
        for parameter in self.parameters():
            parameter.requires_grad_()

    def parameters(self) -> list[torch.Tensor]:
        return [self.first, self.middle, self.last, self.biases]

    def layers(self) -> list[Layer]:
        """From codes to codes."""
        weights = [with_centre(self.first) / INPUT_UNIT, *self.middle, self.last * OUTPUT_UNIT]
        biases = [*self.biases.flatten(1), torch.zeros(OUTPUTS)]
        return [Layer(each.unflatten(1, (-1, TAPS)), bias) for each, bias in zip(weights, biases)]

    def run(self, codes: torch.Tensor, past: torch.Tensor | None = None) -> list[torch.Tensor]:
        """The output of each layer."""
        first, *rest = self.layers()
        sums = convolve_codes(codes, first.weights, first.biases)
        outputs: list[torch.Tensor] = []
        for before, layer in zip([first, *rest], rest):
            outputs.append(sums.relu_() - before.biases.relu()[:, None, None])
            inputs = with_past(outputs[-1], past if before is first else None)
            sums = convolve(inputs, layer.weights, layer.biases)
        return [*outputs, sums]

    def correct(self, codes: torch.Tensor, past: torch.Tensor | None = None) -> torch.Tensor:
        return apply_gates(self.run(codes, past)[-1], past)


class TemporalNetwork(Network):
    """It starts as a single-frame network that hardly looks at its residual."""

    def __init__(self, single_frame: Network) -> None:
        self.channels = single_frame.channels
        self.first, self.middle, self.last, self.biases = (
            parameter.detach().clone() for parameter in single_frame.parameters()
        )
        self.residual = torch.randn(self.channels, OUTPUTS * TAPS) * 0.01
        self.hints = torch.zeros(self.channels, HINTS)
        self.gates = torch.zeros_like(self.last)
        self.gate_biases = torch.full((1, 1), 0.3)
        for parameter in self.parameters():
            parameter.requires_grad_()

    def parameters(self) -> list[torch.Tensor]:
        return [*super().parameters(), self.residual, self.hints, self.gates, self.gate_biases]

    def layers(self) -> list[Layer]:
        first, second, *others, last = super().layers()
        residual, gates = (torch.unflatten(each, 1, (-1, TAPS)) for each in (self.residual, self.gates))
        hints = functional.pad(self.hints[..., None], [CENTRE, CENTRE, 0, OUTPUTS - HINTS])
        weights = torch.cat([second.weights, residual / RESIDUAL_UNIT, hints / HINT_UNIT], dim=1)
        return [
            first,
            Layer(weights, second.biases),
            *others,
            Layer(
                torch.cat([last.weights, gates]),
                torch.cat([last.biases, self.gate_biases[0].expand(OUTPUTS)]),
            ),
        ]
