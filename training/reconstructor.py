# SPDX-License-Identifier: MIT

"""Fits the reconstruction's constants, for the best PSNR on random scenes that Blender renders.

It starts from the values in the source, and writes the new ones there."""

import argparse
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import fitting

Codes = NDArray[np.float32]

# As random_scenes.py has them, with each one's share of the scenes.
KINDS = {"slow": 1, "fast": 1, "shiny": 2}
WIDTH, HEIGHT = 320, 176
N_FRAMES = 24
# The frames in a history that is still young.
N_YOUNG = 3
# The noise that is left adds the same error to every trial.
REFERENCE_SAMPLES = 96
# In dB. Less is as likely to be chance.
LEAST_GAIN = 0.003
HARM = 4

# These need only be above 0.
FREE = """
    ALBEDO_FLOOR FIREFLY_FLOOR DEPTH_TOLERANCE SLOPE_TOLERANCE REPROJECT_DEPTH_TOLERANCE MAX_DEPTH_SLOPE
    REPROJECT_NORMAL_COST JITTER_SHARE SPEED_KNEE FEW_SAMPLES MIN_CHANGE CHANCE_CHANGE DRIFT DRIFT_BY_SPEED
    DRIFT_BY_CHANGE DRIFT_BY_REFLECTION CATCH_UP ATROUS_TOLERANCE_0 ATROUS_TOLERANCE_1 ATROUS_TOLERANCE_2
    ATROUS_NORMAL_COST ATROUS_ALBEDO_COST ATROUS_SIDE_WEIGHT DISOCCLUSION_FLOOR DISOCCLUSION_SHARE
    REJECT_DISOCCLUSION REJECT_SPEED REJECT_REFLECTION REJECT_CHANGE REJECT_CLAMP REJECT_ALBEDO_CHANGE
    CHANCE_ALBEDO_CHANGE MIN_ALBEDO_CHANGE RELIGHTING_FLOOR CHANCE_RELIGHTING RELIGHTING_KNEE BOX_MARGIN
    STILL_MARGIN FETCH_SKEW BILINEAR_WEIGHT FRESH_WEIGHT FRESH_FADE PEAK_GAIN HIGHLIGHT_LEVEL GLOSSY_DRIFT
    GLOSSY_REJECTION GLOSSY_VARIANCE GLOSSY_ALBEDO_CHANGE REJECT_HIGHLIGHT
"""
RANGES: fitting.Ranges = {
    "core/reconstruct/constants.h": {
        **{f"NIS_{name}": (1e-4, 1e3) for name in FREE.split()},
        "NIS_FIREFLY_RATIO": (1, 8),
        "NIS_REPROJECT_MAX_GAIN": (1, 8),
        "NIS_PEAK_DECAY": (0.5, 0.95),
        # These two are held where moving highlights leave no trail.
        "NIS_GLOSSY_MARGIN": (1, 4),
        "NIS_REJECT_PEAK": (0.5, 4),
        "NIS_MAX_GAIN": (1, 4),
        # With less, highlights would be stored too coarsely.
        "NIS_TONEMAP_KNEE": (2.6, 8),
        "NIS_DILATION_RATIO": (1.01, 2),
        "NIS_TAA_FEEDBACK": (0.9, 0.99),
        "NIS_RELIGHTING": (0.1, 0.9),
        "NIS_FETCH_SHARPNESS": (0.4, 0.8),
        "NIS_SPLAT_RADIUS": (1, 2.4),
    },
    "exr/reflections.c": {"FULL_SPECKLE": (0.02, 4)},
}


def run_blender(*arguments: str | int | Path) -> None:
    command = ["blender", "--background", "--python-exit-code", "1", *map(str, arguments)]
    subprocess.run(command, capture_output=True, check=True)


def render(seed: int, folder: Path) -> None:
    blend = folder / "scene.blend"
    folder.mkdir(parents=True, exist_ok=True)
    run_blender("-P", Path(__file__).with_name("random_scenes.py"), "--", seed, blend)
    shorten = "--python-expr", f"import bpy; bpy.context.scene.frame_end = {N_FRAMES}"
    for samples in 1, 4:
        script = fitting.ROOT / "examples/blender-render.py"
        run_blender(blend, *shorten, "-P", script, "--", folder / str(samples), "--samples", samples)
    script = fitting.ROOT / "tests/bench/blender/reference.py"
    run_blender(blend, "-P", script, "--", folder / "ref", REFERENCE_SAMPLES, N_FRAMES)


def find_truth(seed: int, folder: Path) -> Codes:
    """After Reinhard's curve and sRGB. The scene is rendered only once."""
    path = folder / f"ref/{N_FRAMES:04d}.exr"
    if not path.exists():
        print(f"Rendering scene {seed}", flush=True)
        render(seed, folder)
    command = [
        "ffmpeg",
        "-v",
        "error",
        "-layer",
        "ViewLayer.Combined",
        "-i",
        str(path),
        "-f",
        "rawvideo",
        "-",
    ]
    planes = np.frombuffer(subprocess.check_output(command), np.float32).reshape(-1, HEIGHT, WIDTH)
    shown = 1 - 1 / (1 + np.stack([planes[2], planes[0], planes[1]], axis=-1).clip(0))
    signal = np.where(shown < 0.0031308, 12.92 * shown, 1.055 * shown ** (1 / 2.4) - 0.055)
    return np.asarray(255 * signal, np.float32)


@dataclass(frozen=True)
class Case:
    kind: str
    frames: Path
    first: int
    truth: Codes


def list_cases(scenes: Path, start: int, count: int) -> list[Case]:
    cases = []
    for k, (kind, share) in enumerate(KINDS.items()):
        for i in range(share * start, share * (start + count)):
            seed = len(KINDS) * i + k
            folder = scenes / f"s{seed}"
            truth = find_truth(seed, folder)
            cases += [Case(f"{kind} at {samples}", folder / str(samples), 1, truth) for samples in (1, 4)]
            cases.append(Case("young", folder / "1", N_FRAMES - N_YOUNG + 1, truth))
    return cases


def score(folder: Path, cases: list[Case], values: fitting.Values) -> fitting.Scores:
    filters = (
        "caps=image/x-exr,framerate=24/1 ! nisexrdec n-threads=1 tone-curve=reinhard"
        " ! nisscale method=reconstruct backend=cpu n-threads=1 scale=2 ! video/x-raw,format=RGBx ! filesink"
    ).split()
    pipeline = []
    for i, case in enumerate(cases):
        pipeline += ["multifilesrc", f"location={case.frames}/%04d.exr", f"start-index={case.first}"]
        pipeline += [*filters, f"location={folder}/{i}.raw"]
    fitting.launch(folder, values, pipeline)
    scores: dict[str, list[float]] = {}
    for i, case in enumerate(cases):
        last = np.memmap(folder / f"{i}.raw", np.uint8, "r").reshape(-1, HEIGHT, WIDTH, 4)[-1, ..., :3]
        scores.setdefault(case.kind, []).append(10 * np.log10(255**2 / np.square(last - case.truth).mean()))
    return {kind: float(np.mean(each)) for kind, each in scores.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenes", type=int, default=4, help="of each kind, and twice as many shiny ones")
    parser.add_argument(
        "--folder", type=Path, default=fitting.ROOT / "build-scenes", help="keeps the renders"
    )
    fitting.add_options(parser)
    options = parser.parse_args()
    constants = fitting.choose_constants(RANGES, parser, options)
    fitted = list_cases(options.folder.resolve(), 0, options.scenes)
    held_out = list_cases(options.folder.resolve(), options.scenes, 1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        fitting.build_variable_plugin(constants, folder, "-Dexr=enabled")
        values = fitting.search(
            constants, lambda each: score(folder, fitted, each), LEAST_GAIN, HARM, options.sweeps
        )
        fitting.conclude(constants, values, lambda each: score(folder, held_out, each), options)


if __name__ == "__main__":
    main()
