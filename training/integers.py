# SPDX-License-Identifier: MIT

"""The network in the integers of the kernels, in a form that can still learn.

gst/nis/core/neural/network.h gives the arithmetic and its limits."""

from dataclasses import dataclass

import torch
from torch.nn import functional

from network import CENTRE, OUTPUTS, TAPS, Layer, Network
from network import apply_gates, convolve, convolve_codes, with_centre, with_past

MOST_FEATURE = 255
# Samples and corrections have 12 bits.
STEPS_IN_CODE = 16
RESIDUAL_STEPS_IN_CODE, ZERO_RESIDUAL, GATE_STEPS = 2, 128, 256
MULTIPLIER_ONE = 1 << 15
FIRST_MULTIPLIER = 8
FIRST_WEIGHTS_LIMIT = 4096
# A first layer that runs on bytes has weights that are multiples of this.
BYTE_WEIGHT_STEP = 8
# With less, a sum could fill its 16 bits before the result had reached its own limit.
LEAST_MULTIPLIER, LEAST_LAST_MULTIPLIER = 256, 2048
# A feature that hardly ever rises would get steps too fine for its multiplier's 16 bits.
MOST_MULTIPLIER = 8192
HALF_GROUP_LIMIT = 128


@dataclass(frozen=True)
class IntegerLayer:
    """All are whole numbers."""

    weights: torch.Tensor
    multipliers: torch.Tensor
    # The result on flat ground, before it is clamped.
    levels: torch.Tensor

    def scaled_weights(self) -> torch.Tensor:
        return self.weights * (self.multipliers / MULTIPLIER_ONE)[:, None, None]

    def flat_features(self) -> torch.Tensor:
        return self.levels.clamp(0, MOST_FEATURE)


def rounded(values: torch.Tensor) -> torch.Tensor:
    """Gradients pass as if it did nothing."""
    return values.detach().round() + (values - values.detach())


def heaviest_half_group(weights: torch.Tensor) -> torch.Tensor:
    """For each output, the most that weights of one sign add up to over two neighbouring inputs."""
    halves = weights.detach().reshape(len(weights), -1, 2 * TAPS)
    return torch.maximum(halves.relu().sum(2), (-halves).relu().sum(2)).amax(1)


class IntegerNetwork:
    def __init__(
        self, network: Network, inputs: list[torch.Tensor], clipped_share: float, takes_bytes: bool
    ) -> None:
        """Each feature gets the range that clips that share of its values for `inputs`.

        Those are the codes, and any past."""
        self.network = network
        self.first_grid = BYTE_WEIGHT_STEP if takes_bytes else 1
        # Half of the total is of each sign. The rest is room for the weights to move.
        first_limit = 2 * BYTE_WEIGHT_STEP * (HALF_GROUP_LIMIT - 12) if takes_bytes else FIRST_WEIGHTS_LIMIT
        self.steps = [torch.tensor([1 / STEPS_IN_CODE])]
        with torch.no_grad():
            for layer, output in zip(network.layers()[:-1], network.run(*inputs)):
                values = output.transpose(0, 1).flatten(1)
                highest = values.topk(max(1, round(clipped_share * values.shape[1]))).values[:, -1]
                self.steps.append((highest + layer.biases.relu()).clamp(min=0.02) / MOST_FEATURE)
            first = network.layers()[0].weights.abs().sum((1, 2)) * self.steps[0]
            finest = first * MULTIPLIER_ONE / FIRST_MULTIPLIER / first_limit
            self.steps[1] = torch.maximum(self.steps[1], finest)
            for index, layer in enumerate(network.layers()[1:-1], 1):
                heaviest = heaviest_half_group(self.weigh_steps(index, layer)) / HALF_GROUP_LIMIT
                self.steps[index + 1].clamp_(min=heaviest * MULTIPLIER_ONE / MOST_MULTIPLIER)
        self.steps.append(
            torch.tensor([1 / STEPS_IN_CODE, 1 / GATE_STEPS][:len(inputs)]).repeat_interleave(OUTPUTS)
        )

        least = [FIRST_MULTIPLIER, *[LEAST_MULTIPLIER] * len(network.middle), LEAST_LAST_MULTIPLIER]
        self.multipliers = [torch.full_like(steps, value) for steps, value in zip(self.steps[1:], least)]
        self.multipliers[-1][OUTPUTS:] = LEAST_MULTIPLIER

    def weigh_steps(self, index: int, layer: Layer) -> torch.Tensor:
        """The layer's weights for one step of each input."""
        n_past = layer.weights.shape[1] - len(self.steps[index])
        steps = functional.pad(self.steps[index], [0, n_past], value=1 / RESIDUAL_STEPS_IN_CODE)
        return layer.weights * steps[:, None]

    def round_layer(self, index: int, layer: Layer) -> IntegerLayer:
        steps, multipliers = self.steps[index + 1], self.multipliers[index]
        exact = self.weigh_steps(index, layer) / steps[:, None, None] * MULTIPLIER_ONE
        levels = rounded(layer.biases / steps)
        if index == 0:
            weights = rounded(exact / multipliers[:, None, None] / self.first_grid) * self.first_grid
            around = torch.cat([weights[..., :CENTRE], weights[..., CENTRE + 1:]], dim=-1)
            return IntegerLayer(with_centre(around), multipliers, levels)
        while True:
            weights = rounded(exact / multipliers[:, None, None])
            # Multipliers only ever grow, so that the weights can settle on their grid.
            excess = heaviest_half_group(weights) / (HALF_GROUP_LIMIT - 1)
            if excess.max() <= 1:
                return IntegerLayer(weights, multipliers, levels)
            multipliers = self.multipliers[index] = (multipliers * excess.clamp(min=1)).ceil()

    def layers(self) -> list[IntegerLayer]:
        return [self.round_layer(index, layer) for index, layer in enumerate(self.network.layers())]

    def correct(self, codes: torch.Tensor, past: torch.Tensor | None = None) -> torch.Tensor:
        first, *rest = self.layers()
        sums = convolve_codes(codes, first.scaled_weights() * STEPS_IN_CODE, first.levels)
        for before, layer in zip([first, *rest], rest):
            features = torch.fake_quantize_per_tensor_affine(sums, 1.0, 0, 0, MOST_FEATURE)
            changes = features - before.flat_features()[:, None, None]
            if past is not None and before is first:
                changes = with_past(changes, past * RESIDUAL_STEPS_IN_CODE)
            sums = convolve(changes, layer.scaled_weights(), layer.levels)
        return apply_gates(sums * self.steps[-1][:, None, None], past)
