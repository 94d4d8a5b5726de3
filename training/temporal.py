# SPDX-License-Identifier: MIT

"""Trains the temporal networks, each from its single-frame network and on a core of its own.

Many films play at once, each with the history that the network has made of it so far. A step takes
some of them on by one frame. No gradient passes through the history."""

import multiprocessing
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path

import numpy as np
import torch
from torch.nn import functional

from descent import Descent, choose_ranges, falling_rates
from export import export
from flatness import PIECE, fade_in, measure_activity
from footage import BLOCK, LOOP, Footage, Style, make_footage
from integers import RESIDUAL_STEPS_IN_CODE, ZERO_RESIDUAL
from motion import compensate, find_hints
from network import SMOOTH_TAPS, Network, TemporalNetwork, double_plainly
from shots import through_camera, through_lens
from weights import load_network

Correct = Callable[[torch.Tensor, torch.Tensor], torch.Tensor]

WEIGHTS = Path(__file__).resolve().parents[1] / "gst/nis/core/neural/weights"
# Errors are kept for squares of this many input pixels. A crop's outermost ones are left out.
CELL = 4
N_BATCHES_PLAYING = 32
# Trained on moving films alone, a network drifts away on a picture that stands still. So films freeze,
# at their first frame or later, for up to this many frames.
FIRST_FREEZE_CHANCE, FREEZE_CHANCE, LONGEST_FREEZE = 0.04, 0.0015, 300
# At each turn of the loop.
END_CHANCE = 0.7
# In squared codes, as for the single-frame networks.
ERROR_FLOOR = 4
# Likewise, for the comparison with the single-frame network.
HARM_FLOOR = 0.3
# The share of films for which the hint of compression is random. A keyframe may be missed, and a
# drawing may look like one.
MISLED_SHARE = 0.1

# The single-frame networks favour the bicubic filter as much, and this must not fall behind them.
KERNEL_SHARES = 0.72, 0.1, 0.12, 0.02, 0.02, 0.02
STYLES = [
    Style(1, 2400, KERNEL_SHARES, compressed_share=0.66),
    # A network that sees only shrunken photographs takes a camera's soft edges for sharp ones.
    Style(2, 350, KERNEL_SHARES, compressed_share=0.5, effect=through_lens),
    Style(3, 350, KERNEL_SHARES, compressed_share=0.2, effect=through_camera, compressed_whole_share=0.7),
    # Without more of them, it forgets what its single-frame network knew about text.
    Style(4, 400, KERNEL_SHARES, compressed_share=0.3, scene_shares={"screen": 0.8, "line_art": 0.2}),
]


@dataclass(frozen=True)
class Recipe:
    single_frame: str
    # As in gst/nis/core/neural/network.c.
    flat_limit: int
    rate: float
    float_steps: int
    integer_steps: int
    integer_rate: float
    batch: int
    # In whole blocks of the motion search.
    crop: int
    # Doing worse than the single-frame network costs this much more.
    caution: float
    # A frozen picture has nothing new to tell, so any change in the output is a guess, and costs this much.
    steadiness: float


RECIPES = {
    "neural-temporal": Recipe(
        "neural", flat_limit=10, rate=4e-3, float_steps=105000, integer_steps=7000, integer_rate=1e-4,
        batch=8, crop=48, caution=2, steadiness=1,
    ),
    "neural-large-temporal": Recipe(
        "neural-large", flat_limit=7, rate=2e-3, float_steps=60000, integer_steps=4000, integer_rate=1e-4,
        batch=4, crop=64, caution=4, steadiness=3,
    ),
}


def enlarge(
    plain: torch.Tensor, corrections: torch.Tensor, halves: torch.Tensor, flat_limit: int
) -> torch.Tensor:
    """With a channel for each of a pixel's outputs."""
    pieces = fade_in(measure_activity(halves), flat_limit)
    return plain + corrections * pieces.repeat_interleave(PIECE[1], 3).repeat_interleave(PIECE[0], 2)


def to_history(outputs: torch.Tensor) -> torch.Tensor:
    return functional.pixel_shuffle(outputs.detach(), 2)[:, 0].round().clamp(0, 255).byte()


def find_past(
    plain: torch.Tensor, histories: torch.Tensor, vectors: torch.Tensor, compression: torch.Tensor
) -> torch.Tensor:
    exact = plain - to_quads(compensate(histories, vectors))
    steps = (exact * RESIDUAL_STEPS_IN_CODE + 0.5).floor().clamp(-ZERO_RESIDUAL, ZERO_RESIDUAL - 1)
    return torch.cat([steps, find_hints(vectors, compression)], dim=1) / RESIDUAL_STEPS_IN_CODE


def mean_square_inside(errors: torch.Tensor) -> torch.Tensor:
    return errors[..., CELL:-CELL, CELL:-CELL].square().mean((1, 2, 3))


def to_quads(pictures: torch.Tensor) -> torch.Tensor:
    """With a channel for each of a pixel's outputs."""
    return functional.pixel_unshuffle(pictures[:, None], 2).float()


def run_single_frame(
    network: Network, footage: Footage, flat_limit: int
) -> tuple[torch.Tensor, torch.Tensor]:
    """Each film's first output, and the mean squared error in each cell of each frame."""
    first_outputs, errors = [], []
    with torch.no_grad():
        for film, wholes in zip(footage.halves, footage.wholes):
            halves = film[:, None].float()
            outputs = enlarge(
                double_plainly(halves, SMOOTH_TAPS), network.correct(halves), halves, flat_limit
            )
            first_outputs.append(to_history(outputs[:1]))
            errors.append(functional.avg_pool2d((outputs - to_quads(wholes)).square().mean(1), CELL))
    return torch.cat(first_outputs), torch.stack(errors)


@dataclass(frozen=True)
class Batch:
    halves: torch.Tensor
    wholes: torch.Tensor
    plain: torch.Tensor
    past: torch.Tensor
    single_frame_errors: torch.Tensor
    last_errors: torch.Tensor
    # The history when the film last moved, and whether it has stood still since.
    anchors: torch.Tensor
    is_frozen: torch.Tensor

    def enlarge(self, correct: Correct, flat_limit: int) -> torch.Tensor:
        return enlarge(self.plain, correct(self.halves, self.past), self.halves, flat_limit)

    def measure_loss(self, outputs: torch.Tensor, recipe: Recipe) -> torch.Tensor:
        """Shimmer counts as much as the error. It also teaches that a history is worth more than it
        gains in one frame, which no gradient can tell."""
        errors = outputs - self.wholes
        error, shimmer = mean_square_inside(errors), mean_square_inside(errors - self.last_errors)
        harm = ((error + HARM_FLOOR) / (self.single_frame_errors + HARM_FLOOR)).log().relu()
        drift = mean_square_inside(outputs - self.anchors) / (self.single_frame_errors + ERROR_FLOOR)
        penalties = recipe.caution * harm + recipe.steadiness * self.is_frozen * drift.log1p()
        return ((error + ERROR_FLOOR).log() + (shimmer + ERROR_FLOOR).log() + penalties).mean()


class Player:
    """Shows a crop of one film after another."""

    def __init__(self, trainer: "Trainer") -> None:
        self.footage, self.rng, self.side = trainer.footage, trainer.rng, trainer.recipe.crop
        self.first_outputs, self.errors = trainer.first_outputs, trainer.errors
        self.start()

    def start(self) -> None:
        self.film, self.time, self.frozen_for = int(self.rng.integers(len(self.errors))), 0, 0
        self.corner = BLOCK * self.rng.integers(
            (self.footage.halves.shape[-1] - self.side) // BLOCK + 1, size=2
        )
        self.history = self.anchor = self.crop(self.first_outputs[self.film], 2)
        is_misled = self.rng.random() < MISLED_SHARE
        self.compression = torch.rand(()) if is_misled else self.footage.compression[self.film]

    def crop(self, picture: torch.Tensor, scale: float) -> torch.Tensor:
        rows, columns = (slice(int(at * scale), int((at + self.side) * scale)) for at in self.corner)
        return picture[rows, columns]

    def advance(self) -> list[torch.Tensor]:
        """What draw_batch() needs for the next frame."""
        if (
            self.frozen_for == 0
            and self.time > 0
            and self.time % (len(LOOP) // 2) == 0
            and self.rng.random() < END_CHANCE
        ):
            self.start()
        if self.frozen_for == 0 and self.rng.random() < (FREEZE_CHANCE if self.time else FIRST_FREEZE_CHANCE):
            self.anchor = self.history
            self.frozen_for = round(LONGEST_FREEZE ** self.rng.uniform(0.3, 1))
        moves, last = self.frozen_for == 0, LOOP[self.time]
        if moves:
            self.time = self.time % (len(LOOP) - 1) + 1
        else:
            self.frozen_for -= 1
        frame = self.film, LOOP[self.time]
        return [
            self.crop(self.footage.halves[frame], 1),
            self.crop(self.footage.wholes[frame], 2),
            self.history,
            self.crop(self.footage.wholes[self.film, last], 2),
            self.crop(self.footage.vectors[self.film, self.time], 1 / BLOCK) * moves,
            self.compression,
            self.crop(self.errors[frame], 1 / CELL)[1:-1, 1:-1].mean(),
            self.anchor,
            torch.tensor(not moves),
        ]


def draw_batch(players: list[Player]) -> Batch:
    halves, wholes, histories, last_wholes, vectors, compression, errors, anchors, is_frozen = map(
        torch.stack, zip(*(each.advance() for each in players))
    )
    halves = halves[:, None].float()
    plain = double_plainly(halves, SMOOTH_TAPS)
    past = find_past(plain, histories, vectors, compression)
    last_errors = to_quads(histories.short() - last_wholes)
    return Batch(halves, to_quads(wholes), plain, past, errors, last_errors, to_quads(anchors), is_frozen)


class Trainer:
    def __init__(self, recipe: Recipe, single_frame: Network, footage: Footage) -> None:
        self.recipe, self.footage, self.network = recipe, footage, TemporalNetwork(single_frame)
        self.rng = np.random.default_rng(1)
        self.first_outputs, self.errors = run_single_frame(single_frame, footage, recipe.flat_limit)
        self.groups = [[Player(self) for _ in range(recipe.batch)] for _ in range(N_BATCHES_PLAYING)]

    def play(self, correct: Correct, step: int) -> tuple[Batch, torch.Tensor]:
        players = self.groups[step % len(self.groups)]
        batch = draw_batch(players)
        outputs = batch.enlarge(correct, self.recipe.flat_limit)
        for player, history in zip(players, to_history(outputs)):
            player.history = history
        return batch, outputs

    def find_gradients(self, correct: Correct, step: int) -> tuple[float, list[torch.Tensor]]:
        batch, outputs = self.play(correct, step)
        loss = batch.measure_loss(outputs, self.recipe)
        return loss.item(), list(torch.autograd.grad(loss, self.network.parameters()))

    def collect(self, n_batches: int) -> Batch:
        with torch.no_grad():
            batches = [self.play(self.network.correct, step)[0] for step in range(n_batches)]
        return Batch(*(torch.cat([getattr(each, field.name) for each in batches]) for field in fields(Batch)))


def train(name: str, footage: Footage, effort: float, directory: Path) -> None:
    recipe = RECIPES[name]
    # The one that this run has made, if any.
    start = next(
        path for folder in (directory, WEIGHTS) if (path := folder / f"{recipe.single_frame}.inc").exists()
    )
    torch.manual_seed(0)
    trainer = Trainer(recipe, load_network(start), footage)
    descent = Descent(name, trainer.network)
    descent.learn(
        partial(trainer.find_gradients, trainer.network.correct),
        falling_rates(recipe.rate, round(effort * recipe.float_steps)),
    )
    batch = trainer.collect(max(1, round(min(effort, 1) * 4 * N_BATCHES_PLAYING)))
    integers = choose_ranges(
        trainer.network,
        [batch.halves, batch.past],
        lambda each: batch.measure_loss(batch.enlarge(each.correct, recipe.flat_limit), recipe),
    )
    descent.learn(
        partial(trainer.find_gradients, integers.correct),
        falling_rates(recipe.integer_rate, round(effort * recipe.integer_steps)),
    )
    export(integers.layers(), directory / f"{name}.inc")


def train_all(names: list[str], program: Path, effort: float, directory: Path) -> None:
    """A forked process shares the footage. `program` is search-motion."""
    footage = make_footage(STYLES, effort, program)
    context = multiprocessing.get_context("fork")
    processes = [context.Process(target=train, args=(name, footage, effort, directory)) for name in names]
    for process in processes:
        process.start()
    for process in processes:
        process.join()
    if any(process.exitcode for process in processes):
        raise RuntimeError("A temporal network could not be trained")
