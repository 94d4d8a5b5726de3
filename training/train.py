# SPDX-License-Identifier: MIT

"""Trains the networks on two cores. scripts/train runs it.

The large one has a core to itself. The other core trains the two small ones, and then works out a
second batch for each step of the large one."""

import argparse
import sys
import time
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from numpy.typing import NDArray
from torch.nn import functional

from examples import BORDER, Examples, make_examples
from export import export
from integers import IntegerNetwork
from network import CUBIC_TAPS, SMOOTH_TAPS, Network, double_plainly
from soap import Soap

Correct = Callable[[torch.Tensor], torch.Tensor]
# Tensors would pass between processes through a file each.
Arrays = list[NDArray[np.float32]]

N_EXAMPLES = 14000
STEPS_BETWEEN_REPORTS = 2000
WEIGHT_DECAY = 0.005
CLIPPED_SHARES = [1e-3, 3e-4, 1e-4, 3e-5]


@dataclass(frozen=True)
class Recipe:
    channels: int
    depth: int
    rate: float
    float_steps: int
    # The last of those, which have a second batch.
    shared_steps: int
    integer_steps: int
    integer_rate: float
    # A larger network learns the rare kinds from fewer examples, and would spend itself on them.
    usual_weight: int
    # A deeper network looks further, and needs larger crops.
    batch: int
    crop: int
    # In squared codes. Below this, a crop's error is not worth chasing. More favours busy and
    # compressed pictures over soft ones, and a low one in the integer steps wins much of those back.
    error_floor: float
    integer_error_floor: float
    # The fast network corrects a shorter filter, and its first layer can run on bytes.
    is_fast: bool = False

    def draw(self, examples: Examples, rng: Generator) -> tuple[torch.Tensor, torch.Tensor]:
        return examples.batch(self.batch, self.crop, rng)

    def measure_loss(self, correct: Correct, halves: torch.Tensor, wholes: torch.Tensor) -> torch.Tensor:
        """A logarithm, as PSNR is, so that busy tiles do not drown calm ones."""
        plain = double_plainly(halves, CUBIC_TAPS if self.is_fast else SMOOTH_TAPS)
        errors = correct(halves) + (plain - functional.pixel_unshuffle(wholes, 2))
        inside = errors[..., BORDER:-BORDER, BORDER:-BORDER]
        return (inside.square().mean((1, 2, 3)) + self.error_floor).log().mean()


RECIPES = {
    "neural-fast": Recipe(
        channels=4, depth=1, rate=12e-3, float_steps=12000, shared_steps=0,
        integer_steps=2000, integer_rate=3e-4,
        usual_weight=4, batch=16, crop=32, error_floor=10, integer_error_floor=10, is_fast=True,
    ),
    "neural": Recipe(
        channels=8, depth=4, rate=3e-3, float_steps=70000, shared_steps=0,
        integer_steps=3000, integer_rate=3e-3 / 30,
        usual_weight=1, batch=12, crop=40, error_floor=1.5, integer_error_floor=1.5,
    ),
    "neural-large": Recipe(
        channels=16, depth=7, rate=2e-3, float_steps=80000, shared_steps=40000,
        integer_steps=4000, integer_rate=2e-3 / 12,
        usual_weight=6, batch=6, crop=56, error_floor=20, integer_error_floor=4,
    ),
}


class Helper:
    """The second process, which has its own copy of the examples."""

    examples: Examples

    @classmethod
    def start(cls, examples: Examples) -> None:
        cls.examples = examples

    @classmethod
    def train(cls, name: str, effort: float, directory: Path) -> None:
        train(name, cls.examples, effort, directory, None)

    @classmethod
    def join(cls, recipe: Recipe) -> None:
        cls.examples = cls.examples.favouring_usual(recipe.usual_weight)

    @classmethod
    def find_gradients(cls, recipe: Recipe, values: Arrays, step: int) -> Arrays:
        network = Network(recipe.channels, recipe.depth)
        for parameter, value in zip(network.parameters(), values):
            parameter.data = torch.from_numpy(value)
        halves, wholes = recipe.draw(cls.examples, np.random.default_rng([2, step]))
        loss = recipe.measure_loss(network.correct, halves, wholes)
        return [gradient.numpy() for gradient in torch.autograd.grad(loss, network.parameters())]


class Trainer:
    def __init__(self, name: str, recipe: Recipe, network: Network, examples: Examples) -> None:
        self.name, self.recipe, self.network, self.examples = name, recipe, network, examples
        self.rng = np.random.default_rng(1)
        self.optimisers = [Soap(parameter) for parameter in network.parameters()]

    def find_gradients(
        self, correct: Correct, step: int, helper: Executor | None
    ) -> tuple[float, list[torch.Tensor]]:
        parameters = self.network.parameters()
        values = [parameter.detach().numpy() for parameter in parameters]
        second = helper.submit(Helper.find_gradients, self.recipe, values, step) if helper else None
        loss = self.recipe.measure_loss(correct, *self.recipe.draw(self.examples, self.rng))
        gradients = list(torch.autograd.grad(loss, parameters))
        if second:
            gradients = [(own + torch.from_numpy(more)) / 2 for own, more in zip(gradients, second.result())]
        return loss.item(), gradients

    def learn(self, correct: Correct, rates: list[float], helper: Executor | None = None) -> None:
        start, total = time.monotonic(), 0.0
        for step, rate in enumerate(rates, 1):
            loss, gradients = self.find_gradients(correct, step, helper)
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

    def choose_ranges(self, n_tiles: int) -> IntegerNetwork:
        """A wide range makes a feature coarse, and a narrow one clips it."""
        halves, wholes = self.examples.batch(n_tiles, self.recipe.crop, self.rng)
        choices = [
            IntegerNetwork(self.network, halves, share, self.recipe.is_fast) for share in CLIPPED_SHARES
        ]
        with torch.no_grad():
            losses = [self.recipe.measure_loss(choice.correct, halves, wholes).item() for choice in choices]
        return choices[losses.index(min(losses))]


def falling_rates(peak: float, steps: int) -> list[float]:
    return [peak * min((step + 1) / 300, 1 - step / steps) for step in range(steps)]


def train(name: str, examples: Examples, effort: float, directory: Path, helper: Executor | None) -> None:
    recipe = RECIPES[name]
    examples = examples.favouring_usual(recipe.usual_weight)
    if helper:
        helper.submit(Helper.join, recipe)
    torch.manual_seed(0)
    network = Network(recipe.channels, recipe.depth)
    trainer = Trainer(name, recipe, network, examples)
    rates = falling_rates(recipe.rate, round(effort * recipe.float_steps))
    n_alone = len(rates) - round(effort * recipe.shared_steps)
    trainer.learn(network.correct, rates[:n_alone])
    trainer.learn(network.correct, rates[n_alone:], helper)
    if recipe.integer_error_floor != recipe.error_floor:
        # What the optimiser knows of the gradients no longer holds.
        trainer = Trainer(name, replace(recipe, error_floor=recipe.integer_error_floor), network, examples)
    integers = trainer.choose_ranges(min(len(examples.halves), 1000))
    trainer.learn(integers.correct, falling_rates(recipe.integer_rate, round(effort * recipe.integer_steps)))
    export(integers.layers(), directory / f"{name}.inc")


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/train")
    parser.add_argument("--effort", type=float, default=1)
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("--network", choices=RECIPES, action="append")
    options = parser.parse_args()
    if not options.effort > 0 or not options.output.is_dir():
        parser.error("--effort must be above 0, and --output a directory")

    # More threads would add up in another order each time.
    torch.set_num_threads(1)
    examples = make_examples(max(100, round(min(options.effort, 1) * N_EXAMPLES)), np.random.default_rng(0))
    with ProcessPoolExecutor(1, initializer=Helper.start, initargs=(examples,)) as helper:
        names = options.network or list(RECIPES)
        large = [name for name in names if RECIPES[name].shared_steps > 0]
        small = [
            helper.submit(Helper.train, name, options.effort, options.output)
            for name in names
            if name not in large
        ]
        for name in large:
            train(name, examples, options.effort, options.output, helper)
        for training in small:
            training.result()
    return 0


if __name__ == "__main__":
    sys.exit(main())
