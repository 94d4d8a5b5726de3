# SPDX-License-Identifier: MIT

"""Trains the temporal networks, each from its single-frame network.

A method has two, which learn on a core each: one from the films that the element finds compressed,
and one from the rest."""

import multiprocessing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import torch

from descent import Descent, choose_ranges, falling_rates
from export import export
from footage import BLOCK, Footage, Style, make_footage
from network import Network, TemporalNetwork
from playback import Batch, Correct, Player, run_single_frame, to_history, to_quads
from shots import lower_contrast, shoot_on_grid, through_camera, through_lens
from weights import load_network

WEIGHTS = Path(__file__).resolve().parents[1] / "gst/nis/core/neural/weights"
N_BATCHES_PLAYING = 32
# In squared codes, for the comparison with the single-frame network. Only its outputs are rounded.
HARM_FLOOR, ROUNDING_ERROR = 0.3, 1 / 12
# In input pixels. A crop's outermost ones are left out.
BORDER = 4

# The single-frame networks favour the bicubic filter as much, and this must not fall behind them.
KERNEL_SHARES = 0.72, 0.1, 0.12, 0.02, 0.02, 0.02
SCREENS = {"screen": 0.8, "line_art": 0.2}
MIXED_SCENES = {"photographs": 0.4, "dead_leaves": 0.15, "screen": 0.35, "line_art": 0.1}
# Films that the element would give to the other network are left out. So each also learns from those
# that the element gets wrong.
CLEAN_STYLES = [
    Style(1, 1700, KERNEL_SHARES, compressed_share=0.3),
    # A network that sees only shrunken photographs takes a camera's soft edges for sharp ones.
    Style(2, 250, KERNEL_SHARES, compressed_share=0.1, effect=through_lens),
    Style(3, 250, KERNEL_SHARES, compressed_share=0, effect=through_camera, compressed_whole_share=0.7),
    # Without more of them, it forgets what its single-frame network knew about text.
    Style(4, 200, KERNEL_SHARES, compressed_share=0.1, scene_shares=SCREENS, effect=lower_contrast),
    Style(5, 400, KERNEL_SHARES, 0.2, MIXED_SCENES, shoot_on_grid, lower_contrast),
    Style(6, 200, KERNEL_SHARES, 0.1, shoot=shoot_on_grid, effect=through_camera, compressed_whole_share=0.7),
]
COMPRESSED_STYLES = [
    Style(7, 2200, KERNEL_SHARES, compressed_share=1),
    Style(8, 300, KERNEL_SHARES, compressed_share=1, effect=through_lens),
    Style(9, 200, KERNEL_SHARES, compressed_share=0.8, effect=through_camera, compressed_whole_share=0.7),
    Style(10, 200, KERNEL_SHARES, compressed_share=1, scene_shares=SCREENS, effect=lower_contrast),
    Style(11, 300, KERNEL_SHARES, compressed_share=1, shoot=shoot_on_grid, effect=lower_contrast),
]


def mean_square_inside(errors: torch.Tensor) -> torch.Tensor:
    """For each frame of each film."""
    return errors[..., BORDER:-BORDER, BORDER:-BORDER].square().mean((2, 3, 4))


@dataclass(frozen=True)
class Loss:
    # In squared codes, as for the single-frame networks.
    floor: float
    # That of the error is 1.
    shimmer_weight: float
    # Doing worse than the single-frame network costs this much more.
    caution: float
    # A frozen picture has nothing new to tell, so any change in the output is a guess, and costs this much.
    steadiness: float
    # Nor has one that keeps to the pixel grid. There, leaving the single-frame output costs this much.
    distillation: float

    def measure(self, batch: Batch, outputs: torch.Tensor) -> torch.Tensor:
        wholes, baselines = to_quads(batch.wholes), to_quads(batch.baselines)
        errors = torch.cat([to_quads(batch.histories)[:, None], outputs], dim=1) - wholes
        error, shimmer = mean_square_inside(errors[:, 1:]), mean_square_inside(errors.diff(dim=1))
        baseline_error = mean_square_inside(baselines - wholes[:, 1:])
        harm = ((error + ROUNDING_ERROR + HARM_FLOOR) / (baseline_error + HARM_FLOOR)).log().relu()

        def weigh_change(change: torch.Tensor) -> torch.Tensor:
            return (mean_square_inside(change) / (baseline_error + self.floor)).log1p()

        drift = weigh_change(outputs - to_quads(batch.anchors)[:, None]) * batch.is_frozen[:, None]
        is_on_grid = batch.is_on_grid.repeat_interleave(BLOCK, 2).repeat_interleave(BLOCK, 1)
        departure = weigh_change((outputs - baselines) * is_on_grid[:, None, None])
        penalties = self.caution * harm + self.steadiness * drift + self.distillation * departure
        losses = (error + self.floor).log() + self.shimmer_weight * (shimmer + self.floor).log()
        return (losses + penalties).mean()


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
    clean_loss: Loss
    compressed_loss: Loss


RECIPES = {
    "neural-temporal": Recipe(
        "neural", flat_limit=10, rate=5e-3, float_steps=52000, integer_steps=3000, integer_rate=1e-4,
        batch=4, crop=48,
        clean_loss=Loss(floor=4, shimmer_weight=1, caution=1.2, steadiness=1, distillation=2),
        compressed_loss=Loss(floor=8, shimmer_weight=3, caution=1, steadiness=1, distillation=0),
    ),
    "neural-large-temporal": Recipe(
        "neural-large", flat_limit=7, rate=2e-3, float_steps=42000, integer_steps=2500, integer_rate=1e-4,
        batch=2, crop=64,
        clean_loss=Loss(floor=4, shimmer_weight=1, caution=2.5, steadiness=2, distillation=3),
        compressed_loss=Loss(floor=8, shimmer_weight=3, caution=2, steadiness=2, distillation=0),
    ),
}


class Trainer:
    def __init__(self, recipe: Recipe, loss: Loss, single_frame: Network, footage: Footage) -> None:
        self.flat_limit, self.loss, self.network = recipe.flat_limit, loss, TemporalNetwork(single_frame)
        baselines = run_single_frame(single_frame, footage, recipe.flat_limit)
        rng = np.random.default_rng(1)
        self.groups = [
            [Player(footage, baselines, recipe.crop, rng) for _ in range(recipe.batch)]
            for _ in range(N_BATCHES_PLAYING)
        ]

    def play(self, correct: Correct, step: int) -> tuple[Batch, torch.Tensor]:
        players = self.groups[step % len(self.groups)]
        batch = Batch.join([player.advance() for player in players])
        outputs = batch.enlarge(correct, self.flat_limit)
        for player, history in zip(players, to_history(outputs[:, -1].detach()).byte()):
            player.history = history
        return batch, outputs

    def find_gradients(self, correct: Correct, step: int) -> tuple[float, list[torch.Tensor]]:
        loss = self.loss.measure(*self.play(correct, step))
        return loss.item(), list(torch.autograd.grad(loss, self.network.parameters()))

    def collect(self, n_batches: int) -> Batch:
        with torch.no_grad():
            return Batch.join([self.play(self.network.correct, step)[0] for step in range(n_batches)])


def train(recipe: Recipe, loss: Loss, footage: Footage, effort: float, path: Path) -> None:
    # The one that this run has made, if any.
    starts = [folder / f"{recipe.single_frame}.inc" for folder in (path.parent, WEIGHTS)]
    torch.manual_seed(0)
    trainer = Trainer(recipe, loss, load_network(next(filter(Path.exists, starts))), footage)
    descent = Descent(path.stem, trainer.network)
    descent.learn(
        partial(trainer.find_gradients, trainer.network.correct),
        falling_rates(recipe.rate, round(effort * recipe.float_steps)),
    )
    batch = trainer.collect(max(1, round(min(effort, 1) * 8 * N_BATCHES_PLAYING)))
    integers = choose_ranges(
        trainer.network,
        batch.first_inputs(),
        lambda each: loss.measure(batch, batch.enlarge(each.correct, recipe.flat_limit)),
    )
    descent.learn(
        partial(trainer.find_gradients, integers.correct),
        falling_rates(recipe.integer_rate, round(effort * recipe.integer_steps)),
    )
    export(integers.layers(), path)


def make_films(styles: list[Style], seem_compressed: bool, effort: float, program: Path) -> Footage:
    footage = make_footage(styles, effort, program)
    return footage.select(footage.seems_compressed == seem_compressed)


def train_all(names: list[str], program: Path, effort: float, directory: Path) -> None:
    """A forked process shares the footage. `program` is search-motion."""
    clean = make_films(CLEAN_STYLES, False, effort, program)
    compressed = make_films(COMPRESSED_STYLES, True, effort, program)
    context = multiprocessing.get_context("fork")
    for name in names:
        recipe = RECIPES[name]
        processes = [
            context.Process(target=train, args=(recipe, loss, footage, effort, directory / f"{stem}.inc"))
            for loss, footage, stem in [
                (recipe.clean_loss, clean, name),
                (recipe.compressed_loss, compressed, f"{name}-compressed"),
            ]
        ]
        for process in processes:
            process.start()
        for process in processes:
            process.join()
        if any(process.exitcode for process in processes):
            raise RuntimeError(f"{name} could not be trained")
