# SPDX-License-Identifier: MIT

"""Renders any .blend as small, noisy frames with the guides that nisexrdec reads.

    blender -b scene.blend -P blender-render.py -- frames [--scale 2] [--samples 4]

The .blend is not changed. The frames are the scene's size divided by the scale."""

import argparse
import sys
from pathlib import Path

import bpy
from bpy.types import Scene

JITTER_POSITIONS = 32


def halton(index: int, base: int) -> float:
    return (index % base + halton(index // base, base)) / base if index else 0


def set_up(scene: Scene, scale: float, samples: int) -> None:
    render, cycles = scene.render, scene.cycles
    share = render.resolution_percentage / 100 / scale
    render.resolution_x = round(render.resolution_x * share)
    render.resolution_y = round(render.resolution_y * share)
    render.resolution_percentage = 100
    render.engine = "CYCLES"
    # Motion blur would leave the Vector pass empty.
    render.use_motion_blur = render.use_compositing = render.use_sequencer = False
    render.use_persistent_data = render.use_stamp_note = True
    render.image_settings.file_format = "OPEN_EXR_MULTILAYER"
    render.image_settings.color_depth = "32"
    render.image_settings.exr_codec = "ZIP"
    cycles.samples = samples
    cycles.use_denoising = cycles.use_adaptive_sampling = False
    cycles.use_animated_seed = True
    # Each pixel samples one point, which the jitter moves.
    cycles.pixel_filter_type, cycles.filter_width = "BLACKMAN_HARRIS", 0.01
    for layer in scene.view_layers:
        layer.use_pass_combined = layer.use_pass_z = layer.use_pass_vector = True
        layer.use_pass_normal = layer.use_pass_diffuse_color = True
        layer.cycles.denoising_store_passes = True


def count_pixels_in_shift(scene: Scene) -> tuple[float, float]:
    """A shift of 1 is the length of the side that the sensor is fitted to."""
    render, fit = scene.render, scene.camera.data.sensor_fit
    width, height = render.resolution_x * render.pixel_aspect_x, render.resolution_y * render.pixel_aspect_y
    length = {"HORIZONTAL": width, "VERTICAL": height}.get(fit, max(width, height))
    return length / render.pixel_aspect_x, length / render.pixel_aspect_y


def render_frame(scene: Scene, frame: int, folder: Path) -> None:
    earlier_camera = scene.camera
    scene.frame_set(frame)
    lens = scene.camera.data
    if lens.animation_data and lens.animation_data.action:
        if any(curve.data_path.startswith("shift") for curve in lens.animation_data.action.fcurves):
            sys.exit(f"{scene.camera.name} has keyframes on its shift, which would undo the jitter")

    jitter_x, jitter_y = (halton(frame % JITTER_POSITIONS + 1, base) - 0.5 for base in (2, 3))
    across, down = count_pixels_in_shift(scene)
    shift = lens.shift_x, lens.shift_y
    lens.shift_x, lens.shift_y = shift[0] + jitter_x / across, shift[1] - jitter_y / down
    cut = " reset" if scene.camera != earlier_camera else ""
    scene.render.stamp_note_text = f"jitter={jitter_x:.6f},{jitter_y:.6f}{cut}"
    scene.render.filepath = str(folder.resolve() / f"{frame - scene.frame_start + 1:04d}.exr")
    bpy.ops.render.render(write_still=True)
    lens.shift_x, lens.shift_y = shift


def render_all(scene: Scene, folder: Path) -> None:
    for frame in range(scene.frame_start, scene.frame_end + 1):
        render_frame(scene, frame, folder)


def main() -> None:
    parser = argparse.ArgumentParser(prog="blender -b FILE -P blender-render.py --")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--scale", type=float, default=2)
    parser.add_argument("--samples", type=int, default=4)
    options = parser.parse_args(sys.argv[sys.argv.index("--") + 1:] if "--" in sys.argv else [])
    if not (options.scale >= 1 and options.samples >= 1):
        parser.error("--scale and --samples must be at least 1")
    set_up(bpy.context.scene, options.scale, options.samples)
    render_all(bpy.context.scene, options.folder)


if __name__ == "__main__":
    main()
