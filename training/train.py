# SPDX-License-Identifier: MIT

"""Trains the networks side by side, a core for each. scripts/train runs it."""

import argparse
import multiprocessing
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from torch.nn import functional

from examples import BORDER, Examples, make_examples
from export import export
from integers import IntegerNetwork
from network import Network, double_plainly
from soap import Soap

Correct = Callable[[torch.Tensor], torch.Tensor]

N_EXAMPLES = 14000
BATCH = 12
# In squared codes. Below this, a tile's error is not worth chasing.
ERROR_FLOOR = 1.5
STEPS_BETWEEN_REPORTS = 2000
WEIGHT_DECAY = 0.005
CLIPPED_SHARES = [1e-3, 3e-4, 1e-4, 3e-5]


@dataclass(frozen=True)
class Recipe:
    channels: int
    depth: int
    rate: float
    float_steps: int
    integer_steps: int


RECIPES = {
    "neural": Recipe(8, 4, 3e-3, 70000, 3000),
    "neural-large": Recipe(16, 7, 2e-3, 38000, 2000),
}


def measure_loss(correct: Correct, halves: torch.Tensor, wholes: torch.Tensor) -> torch.Tensor:
    """A logarithm, as PSNR is, so that busy tiles do not drown calm ones."""
    errors = correct(halves) + (double_plainly(halves) - functional.pixel_unshuffle(wholes, 2))
    inside = errors[..., BORDER:-BORDER, BORDER:-BORDER]
    return (inside.square().mean((1, 2, 3)) + ERROR_FLOOR).log().mean()


class Trainer:
    def __init__(self, name: str, network: Network, examples: Examples, rng: Generator) -> None:
        self.name, self.network, self.examples, self.rng = name, network, examples, rng
        self.optimisers = [Soap(parameter) for parameter in network.parameters()]

    def learn(self, correct: Correct, rates: list[float]) -> None:
        start, total = time.monotonic(), 0.0
        for step, rate in enumerate(rates, 1):
            loss = measure_loss(correct, *self.examples.batch(BATCH, self.rng))
            gradients = torch.autograd.grad(loss, self.network.parameters())
            length = float(sum(gradient.square().sum() for gradient in gradients)) ** 0.5
            for optimiser, gradient in zip(self.optimisers, gradients):
                optimiser.parameter.grad = gradient / max(1, length)
                is_bias = optimiser.parameter is self.network.biases
                optimiser.step(rate / 4 if is_bias else rate, WEIGHT_DECAY)
            total += loss.item()
            if step % STEPS_BETWEEN_REPORTS == 0:
                figures = f"loss {total / STEPS_BETWEEN_REPORTS:.4f}, {time.monotonic() - start:.0f} s"
                print(f"{self.name}: {step}/{len(rates)}, {figures}", flush=True)
                total = 0

    def choose_ranges(self, n_tiles: int) -> IntegerNetwork:
        """A wide range makes a feature coarse, and a narrow one clips it."""
        halves, wholes = self.examples.batch(n_tiles, self.rng)
        choices = [IntegerNetwork(self.network, halves, share) for share in CLIPPED_SHARES]
        with torch.no_grad():
            return min(choices, key=lambda choice: measure_loss(choice.correct, halves, wholes).item())


def falling_rates(peak: float, steps: int) -> list[float]:
    return [peak * min((step + 1) / 300, 1 - step / steps) for step in range(steps)]


def train(name: str, examples: Examples, effort: float, directory: Path) -> None:
    recipe = RECIPES[name]
    torch.manual_seed(0)
    network = Network(recipe.channels, recipe.depth)
    trainer = Trainer(name, network, examples, np.random.default_rng(1))
    trainer.learn(network.correct, falling_rates(recipe.rate, round(effort * recipe.float_steps)))
    integers = trainer.choose_ranges(min(len(examples.halves), 1000))
    trainer.learn(integers.correct, falling_rates(recipe.rate / 30, round(effort * recipe.integer_steps)))
    export(integers.layers(), directory / f"{name}.inc")


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/train")
    parser.add_argument("--effort", type=float, default=1)
    parser.add_argument("--output", type=Path, required=True)
    options = parser.parse_args()
    if not options.effort > 0 or not options.output.is_dir():
        parser.error("--effort must be above 0, and --output a directory")

    # More threads would add up in another order each time.
    torch.set_num_threads(1)
    examples = make_examples(max(100, round(min(options.effort, 1) * N_EXAMPLES)), np.random.default_rng(0))
    workers = [
        multiprocessing.Process(target=train, args=(name, examples, options.effort, options.output))
        for name in RECIPES
    ]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
    return int(any(worker.exitcode for worker in workers))


if __name__ == "__main__":
    sys.exit(main())
