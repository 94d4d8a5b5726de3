# SPDX-License-Identifier: MIT

"""Plays many films at once to a temporal network, each with the history that it has made of it so far."""

from collections.abc import Callable
from dataclasses import dataclass, fields

import torch
from numpy.random import Generator
from torch.nn import functional

from flatness import PIECE, fade_in, measure_activity
from footage import BLOCK, LOOP, Footage
from integers import RESIDUAL_STEPS_IN_CODE, ZERO_RESIDUAL, rounded
from motion import are_whole, compensate, find_hints
from network import SMOOTH_TAPS, Network, double_plainly

# From the codes of a frame, and its past, to the corrections.
Correct = Callable[[torch.Tensor, torch.Tensor], torch.Tensor]

# The frames of a step. The gradient passes through the history between them, which teaches a network
# to keep what later frames will need.
UNROLLED = 3
# Trained on moving films alone, a network drifts away on a picture that stands still. So films freeze,
# at their first frame or at a later step, for up to this many steps.
FIRST_FREEZE_CHANCE, FREEZE_CHANCE, LONGEST_FREEZE = 0.02, 0.002, 100
# At each turn of the loop.
END_CHANCE = 0.7


def to_quads(pictures: torch.Tensor) -> torch.Tensor:
    """With a channel for each of a pixel's outputs."""
    return functional.pixel_unshuffle(pictures[..., None, :, :], 2).float()


def to_history(outputs: torch.Tensor) -> torch.Tensor:
    return functional.pixel_shuffle(rounded(outputs).clamp(0, 255), 2)[:, 0]


def find_shares(halves: torch.Tensor, flat_limit: int) -> torch.Tensor:
    """Of each pixel's correction."""
    pieces = fade_in(measure_activity(halves), flat_limit)
    return pieces.repeat_interleave(PIECE[1], 3).repeat_interleave(PIECE[0], 2)


def find_past(plain: torch.Tensor, histories: torch.Tensor, vectors: torch.Tensor) -> torch.Tensor:
    exact = plain - to_quads(compensate(histories, vectors))
    steps = rounded(exact * RESIDUAL_STEPS_IN_CODE).clamp(-ZERO_RESIDUAL, ZERO_RESIDUAL - 1)
    return torch.cat([steps, find_hints(vectors)], dim=1) / RESIDUAL_STEPS_IN_CODE


def run_single_frame(network: Network, footage: Footage, flat_limit: int) -> torch.Tensor:
    """Its output for each frame of each film."""
    baselines = torch.empty_like(footage.wholes)
    with torch.no_grad():
        for baseline, film in zip(baselines, footage.halves):
            halves = film[:, None].float()
            corrections = network.correct(halves) * find_shares(halves, flat_limit)
            baseline.copy_(to_history(double_plainly(halves, SMOOTH_TAPS) + corrections))
    return baselines


@dataclass(frozen=True)
class Batch:
    """One step of some films. All are by film first, and the first four by frame next."""

    halves: torch.Tensor
    # These begin a frame earlier.
    wholes: torch.Tensor
    vectors: torch.Tensor
    # The single-frame network's outputs.
    baselines: torch.Tensor
    histories: torch.Tensor
    # The history when the film last moved, and whether it has stood still since.
    anchors: torch.Tensor
    is_frozen: torch.Tensor
    # For each block, whether all its vectors so far were of whole pixels.
    is_on_grid: torch.Tensor

    @classmethod
    def join(cls, batches: list["Batch"]) -> "Batch":
        return cls(*(torch.cat([getattr(each, field.name) for each in batches]) for field in fields(cls)))

    def first_inputs(self) -> list[torch.Tensor]:
        """What a network reads for the first frame."""
        halves = self.halves[:, :1].float()
        return [halves, find_past(double_plainly(halves, SMOOTH_TAPS), self.histories, self.vectors[:, 0])]

    def enlarge(self, correct: Correct, flat_limit: int) -> torch.Tensor:
        """By film, frame, and each of a pixel's outputs."""
        outputs: list[torch.Tensor] = []
        for frame, vectors in zip(self.halves.unbind(1), self.vectors.unbind(1)):
            halves = frame[:, None].float()
            plain = double_plainly(halves, SMOOTH_TAPS)
            past = find_past(plain, to_history(outputs[-1]) if outputs else self.histories, vectors)
            outputs.append(plain + correct(halves, past) * find_shares(halves, flat_limit))
        return torch.stack(outputs, 1)


class Player:
    """Shows a crop of one film after another. Whoever takes a step puts the new history here."""

    def __init__(self, footage: Footage, baselines: torch.Tensor, side: int, rng: Generator) -> None:
        self.footage, self.baselines, self.side, self.rng = footage, baselines, side, rng
        self.start()

    def start(self) -> None:
        n_films, _, _, width = self.footage.halves.shape
        self.film, self.time, self.frozen_for = int(self.rng.integers(n_films)), 0, 0
        self.corner = BLOCK * self.rng.integers((width - self.side) // BLOCK + 1, size=2)
        self.history = self.anchor = self.crop(self.baselines[self.film, 0], 2)
        self.is_on_grid = torch.tensor(True)

    def crop(self, pictures: torch.Tensor, scale: float, first_axis: int = 0) -> torch.Tensor:
        for axis, at in enumerate(self.corner, first_axis):
            pictures = pictures.narrow(axis, int(at * scale), int(self.side * scale))
        return pictures

    def end_or_freeze(self) -> None:
        if self.time > 0 and self.time % (len(LOOP) // 2) == 0 and self.rng.random() < END_CHANCE:
            self.start()
        if self.rng.random() < (FREEZE_CHANCE if self.time else FIRST_FREEZE_CHANCE):
            self.anchor = self.history
            self.frozen_for = round(LONGEST_FREEZE ** self.rng.uniform(0.15, 1))

    def advance(self) -> Batch:
        if self.frozen_for == 0:
            self.end_or_freeze()
        moves = self.frozen_for == 0
        self.frozen_for -= not moves
        times = [self.time]
        for _ in range(UNROLLED):
            times.append(times[-1] % (len(LOOP) - 1) + 1 if moves else self.time)
        self.time, frames = times[-1], [LOOP[time] for time in times]
        vectors = self.crop(self.footage.vectors[self.film], 1 / BLOCK, 1)[times[1:]] * moves
        self.is_on_grid = self.is_on_grid & are_whole(vectors).all(0)
        return Batch(
            halves=self.crop(self.footage.halves[self.film], 1, 1)[None, frames[1:]],
            wholes=self.crop(self.footage.wholes[self.film], 2, 1)[None, frames],
            vectors=vectors[None],
            baselines=self.crop(self.baselines[self.film], 2, 1)[None, frames[1:]],
            histories=self.history[None],
            anchors=self.anchor[None],
            is_frozen=torch.tensor([not moves]),
            is_on_grid=self.is_on_grid[None],
        )
