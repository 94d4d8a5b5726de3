# SPDX-License-Identifier: MIT

"""Trains the single-frame networks on two cores.

The large one has a core to itself. The other core trains the two small ones, and then works out a
second batch for each step of the large one."""

from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from numpy.typing import NDArray
from torch.nn import functional

from descent import Descent, choose_ranges, falling_rates
from examples import BORDER, Examples, make_examples
from export import export
from footage import Footage, Style, make_footage
from network import CUBIC_TAPS, SMOOTH_TAPS, Network, double_plainly

Correct = Callable[[torch.Tensor], torch.Tensor]
# Tensors would pass between processes through a file each.
Arrays = list[NDArray[np.float32]]

N_EXAMPLES = 14000
FILMS = Style(seed=0, count=2000, kernel_shares=(0.56, 0.17, 0.18, 0.04, 0.03, 0.02), compressed_share=0.58)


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
    # Frames of compressed films gain only the largest network anything on real video.
    learns_from_films: bool = False

    def choose_examples(self, stills: Examples, footage: Footage) -> Examples:
        examples = footage.added_to(stills) if self.learns_from_films else stills
        return examples.favouring_usual(self.usual_weight)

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
        channels=4,
        depth=1,
        rate=12e-3,
        float_steps=12000,
        shared_steps=0,
        integer_steps=2000,
        integer_rate=3e-4,
        usual_weight=4,
        batch=16,
        crop=32,
        error_floor=10,
        integer_error_floor=10,
        is_fast=True,
    ),
    "neural": Recipe(
        channels=8,
        depth=4,
        rate=3e-3,
        float_steps=70000,
        shared_steps=0,
        integer_steps=3000,
        integer_rate=3e-3 / 30,
        usual_weight=1,
        batch=12,
        crop=40,
        error_floor=1.5,
        integer_error_floor=1.5,
    ),
    "neural-large": Recipe(
        channels=16,
        depth=7,
        rate=2e-3,
        float_steps=80000,
        shared_steps=40000,
        integer_steps=4000,
        integer_rate=2e-3 / 12,
        usual_weight=6,
        batch=6,
        crop=56,
        error_floor=20,
        integer_error_floor=4,
        learns_from_films=True,
    ),
}


class Helper:
    """The second process, which has its own copy of the examples."""

    stills: Examples
    footage: Footage
    examples: Examples

    @classmethod
    def start(cls, stills: Examples, footage: Footage) -> None:
        cls.stills, cls.footage = stills, footage

    @classmethod
    def train(cls, name: str, effort: float, directory: Path) -> None:
        train(name, cls.stills, cls.footage, effort, directory, None)

    @classmethod
    def join(cls, recipe: Recipe) -> None:
        cls.examples = recipe.choose_examples(cls.stills, cls.footage)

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
        self.recipe, self.network, self.examples = recipe, network, examples
        self.rng = np.random.default_rng(1)
        self.descent = Descent(name, network)

    def find_gradients(
        self, correct: Correct, helper: Executor | None, step: int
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
        self.descent.learn(partial(self.find_gradients, correct, helper), rates)


def train(
    name: str, stills: Examples, footage: Footage, effort: float, directory: Path, helper: Executor | None
) -> None:
    recipe = RECIPES[name]
    examples = recipe.choose_examples(stills, footage)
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
    halves, wholes = examples.batch(min(len(examples.halves), 1000), recipe.crop, trainer.rng)
    integers = choose_ranges(
        network,
        [halves],
        lambda each: trainer.recipe.measure_loss(each.correct, halves, wholes),
        recipe.is_fast,
    )
    trainer.learn(integers.correct, falling_rates(recipe.integer_rate, round(effort * recipe.integer_steps)))
    export(integers.layers(), directory / f"{name}.inc")


def train_all(names: list[str], program: Path, effort: float, directory: Path) -> None:
    """`program` is search-motion."""
    footage = make_footage([FILMS], effort, program)
    stills = make_examples(max(100, round(min(effort, 1) * N_EXAMPLES)), np.random.default_rng(0))
    with ProcessPoolExecutor(1, initializer=Helper.start, initargs=(stills, footage)) as helper:
        large = [name for name in names if RECIPES[name].shared_steps > 0]
        small = [helper.submit(Helper.train, name, effort, directory) for name in names if name not in large]
        for name in large:
            train(name, stills, footage, effort, directory, helper)
        for training in small:
            training.result()
