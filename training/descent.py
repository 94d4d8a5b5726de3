# SPDX-License-Identifier: MIT

"""What the training of single-frame and of temporal networks shares."""

import time
from collections.abc import Callable

import torch

from integers import IntegerNetwork
from network import Network
from soap import Soap

STEPS_BETWEEN_REPORTS = 2000
WEIGHT_DECAY = 0.005
CLIPPED_SHARES = [1e-3, 3e-4, 1e-4, 3e-5]

# From the number of a step to its loss, and the gradient of each parameter.
FindGradients = Callable[[int], tuple[float, list[torch.Tensor]]]


def falling_rates(peak: float, steps: int) -> list[float]:
    return [peak * min((step + 1) / 300, 1 - step / steps) for step in range(steps)]


class Descent:
    def __init__(self, name: str, network: Network) -> None:
        self.name, self.network = name, network
        self.optimisers = [Soap(parameter) for parameter in network.parameters()]

    def learn(self, find_gradients: FindGradients, rates: list[float]) -> None:
        start, total = time.monotonic(), 0.0
        for step, rate in enumerate(rates, 1):
            loss, gradients = find_gradients(step)
            length = float(sum(gradient.square().sum() for gradient in gradients)) ** 0.5
            for optimiser, gradient in zip(self.optimisers, gradients):
                optimiser.parameter.grad = gradient / max(1, length)
                is_bias = optimiser.parameter is self.network.biases
                optimiser.step(rate / 4 if is_bias else rate, WEIGHT_DECAY)
            total += loss
            if step % STEPS_BETWEEN_REPORTS == 0:
                figures = f"loss {total / STEPS_BETWEEN_REPORTS:.4f}, {time.monotonic() - start:.0f} s"
                print(f"{self.name}: {step}/{len(rates)}, {figures}", flush=True)
                total = 0


def choose_ranges(
    network: Network,
    inputs: list[torch.Tensor],
    measure_loss: Callable[[IntegerNetwork], torch.Tensor],
    takes_bytes: bool = False,
) -> IntegerNetwork:
    """A wide range makes a feature coarse, and a narrow one clips it."""
    choices = [IntegerNetwork(network, inputs, share, takes_bytes) for share in CLIPPED_SHARES]
    with torch.no_grad():
        return min(choices, key=lambda choice: measure_loss(choice).item())
