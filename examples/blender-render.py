# SPDX-License-Identifier: MIT

"""Renders any .blend as small, noisy frames with the guides that nisexrdec reads.

    blender -b scene.blend -P blender-render.py -- frames [--scale 2] [--samples 4] [--compress]

The .blend is not changed. The frames are the scene's size divided by the scale."""

import argparse
import sys
import traceback
from pathlib import Path
from typing import NamedTuple

import bpy
from bpy.types import Scene
from mathutils import Matrix

JITTER_POSITIONS = 32


class RenderError(Exception):
    pass


class View(NamedTuple):
    world_to_view: Matrix
    view_to_clip: Matrix


def halton(index: int, base: int) -> float:
    return (index % base + halton(index // base, base)) / base if index else 0


def write_multilayer(scene: Scene, depth: str, codec: str) -> None:
    settings = scene.render.image_settings
    # Since Blender 5.0, this decides which formats there are.
    if hasattr(settings, "media_type"):
        settings.media_type = "MULTI_LAYER_IMAGE"
    settings.file_format = "OPEN_EXR_MULTILAYER"
    settings.color_depth, settings.exr_codec = depth, codec
    settings.color_management = "FOLLOW_SCENE"


def set_up(scene: Scene, scale: float, samples: int, compresses: bool = False) -> None:
    render, cycles = scene.render, scene.cycles
    share = render.resolution_percentage / 100 / scale
    render.resolution_x = round(render.resolution_x * share)
    render.resolution_y = round(render.resolution_y * share)
    render.resolution_percentage = 100
    if render.engine != "CYCLES":
        print(f"The scene is set to {render.engine}, but is rendered with Cycles", file=sys.stderr)
    render.engine = "CYCLES"
    # Motion blur would leave the Vector pass empty.
    render.use_motion_blur = render.use_compositing = render.use_sequencer = False
    render.use_persistent_data = render.use_stamp_note = render.use_file_extension = True
    # Only the colours become half floats. Inflating takes far longer than reconstructing.
    write_multilayer(scene, "16", "ZIP" if compresses else "NONE")
    cycles.samples = samples
    cycles.use_denoising = cycles.use_adaptive_sampling = False
    cycles.use_animated_seed = True
    # Each pixel samples one point, which the jitter moves.
    cycles.pixel_filter_type, cycles.filter_width = "BLACKMAN_HARRIS", 0.01
    if hasattr(cycles, "use_pixel_jitter"):
        cycles.use_pixel_jitter = False
    for layer in scene.view_layers:
        layer.use_pass_combined = layer.use_pass_z = layer.use_pass_vector = True
        layer.use_pass_normal = layer.use_pass_diffuse_color = True
        layer.cycles.denoising_store_passes = True
        if hasattr(layer.cycles, "denoising_pass_follow_reflections"):
            layer.cycles.denoising_pass_follow_reflections = True


def count_pixels_in_shift(scene: Scene) -> tuple[float, float]:
    """A shift of 1 is the length of the side that the sensor is fitted to."""
    render, fit = scene.render, scene.camera.data.sensor_fit
    width, height = render.resolution_x * render.pixel_aspect_x, render.resolution_y * render.pixel_aspect_y
    length = {"HORIZONTAL": width, "VERTICAL": height}.get(fit, max(width, height))
    return length / render.pixel_aspect_x, length / render.pixel_aspect_y


def spell_matrix(matrix: Matrix) -> str:
    return ",".join(f"{number:.9g}" for column in matrix.col for number in column)


def find_view(scene: Scene) -> View | None:
    """None unless the matrices tell where each pixel of the file looks."""
    render, graph = scene.render, bpy.context.evaluated_depsgraph_get()
    camera = scene.camera.evaluated_get(graph)
    if camera.data.type != "PERSP" or (render.use_border and render.use_crop_to_border):
        return None
    projection = camera.calc_matrix_camera(
        graph,
        x=render.resolution_x,
        y=render.resolution_y,
        scale_x=render.pixel_aspect_x,
        scale_y=render.pixel_aspect_y,
    )
    return View(camera.matrix_world.normalized().inverted(), projection)


def project_directions(view: View) -> Matrix:
    """From a direction in the world to the x, y and w of clip space."""
    whole = view.view_to_clip @ view.world_to_view
    return Matrix([whole[row][:3] for row in (0, 1, 3)])


def describe_view(view: View, earlier: View | None) -> str:
    text = f" world-to-view={spell_matrix(view.world_to_view)} view-to-clip={spell_matrix(view.view_to_clip)}"
    # Blender's sky has no vectors, or in 5.2 vectors that are right only in the middle of the picture.
    if earlier:
        text += f" sky={spell_matrix(project_directions(earlier) @ project_directions(view).inverted())}"
    return text


def render_frame(scene: Scene, frame: int, folder: Path, earlier_view: View | None) -> View | None:
    earlier_camera = scene.camera
    scene.frame_set(frame)
    if not scene.camera or scene.camera.type != "CAMERA":
        raise RenderError(f"{scene.name} has no camera in frame {frame}")

    view = find_view(scene)
    lens = scene.camera.data
    jitter_x, jitter_y = (halton(frame % JITTER_POSITIONS + 1, base) - 0.5 for base in (2, 3))
    across, down = count_pixels_in_shift(scene)
    shift = lens.shift_x, lens.shift_y
    lens.shift_x, lens.shift_y = shift[0] + jitter_x / across, shift[1] - jitter_y / down
    # Keyframes, strips and drivers are kept differently by each Blender, but all show here.
    jittered = lens.shift_x, lens.shift_y
    scene.frame_set(frame)
    if (lens.shift_x, lens.shift_y) != jittered:
        raise RenderError(f"The shift of {scene.camera.name} is animated, which would undo the jitter")

    cut = " reset" if scene.camera != earlier_camera else ""
    matrices = describe_view(view, None if cut else earlier_view) if view else ""
    scene.render.stamp_note_text = f"jitter={jitter_x:.6f},{jitter_y:.6f}{cut}{matrices}"
    path = folder.resolve() / f"{frame - scene.frame_start + 1:04d}.exr"
    scene.render.filepath = str(path)
    path.unlink(missing_ok=True)
    bpy.ops.render.render(write_still=True)
    if not path.exists():
        raise RenderError(f"Blender did not write {path}")
    lens.shift_x, lens.shift_y = shift
    return view


def render_all(scene: Scene, folder: Path) -> None:
    if scene.render.use_multiview:
        raise RenderError("Stereoscopy is on, and only one view can be reconstructed")
    folder.mkdir(parents=True, exist_ok=True)
    view = None
    for frame in range(scene.frame_start, scene.frame_end + 1):
        view = render_frame(scene, frame, folder, view)


def main() -> None:
    parser = argparse.ArgumentParser(prog="blender -b FILE -P blender-render.py --")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--scale", type=float, default=2)
    parser.add_argument("--samples", type=int, default=4)
    parser.add_argument("--compress", action="store_true", help="smaller files, which are slower to read")
    options = parser.parse_args(sys.argv[sys.argv.index("--") + 1:] if "--" in sys.argv else [])
    if not (options.scale >= 1 and options.samples >= 1):
        parser.error("--scale and --samples must be at least 1")
    # After an exception, Blender would end with status 0.
    try:
        set_up(bpy.context.scene, options.scale, options.samples, options.compress)
        render_all(bpy.context.scene, options.folder)
    except (RenderError, OSError, RuntimeError) as error:
        sys.exit(f"blender-render.py: {str(error).strip()}")
    except Exception:
        traceback.print_exc()
        sys.exit(f"blender-render.py: Blender {bpy.app.version_string} does not work with this script")


if __name__ == "__main__":
    main()
