# SPDX-License-Identifier: MIT

"""Renders converged frames with Blender's own filter.

blender -b FILE -P reference.py -- FOLDER SAMPLES FRAME..."""

import sys

import bpy

folder, samples, *frames = sys.argv[sys.argv.index("--") + 1:]
scene = bpy.context.scene
scene.render.engine = "CYCLES"
if hasattr(scene.render.image_settings, "media_type"):
    scene.render.image_settings.media_type = "MULTI_LAYER_IMAGE"
scene.render.image_settings.file_format = "OPEN_EXR_MULTILAYER"
scene.render.image_settings.color_depth = "32"
scene.cycles.samples = int(samples)
scene.cycles.use_denoising = scene.cycles.use_adaptive_sampling = False
# The noise that is left is then unrelated to the input's, and the same in each frame.
scene.cycles.seed = 12345
for frame in frames:
    scene.frame_set(int(frame))
    scene.render.filepath = f"{folder}/{int(frame):04d}.exr"
    bpy.ops.render.render(write_still=True)
