# SPDX-License-Identifier: MIT

"""A real Blender, through examples/blender-render.py and nis-upscale. scripts/test-blender runs this."""

import os
from pathlib import Path

from support import PROGRAM, Case, ffmpeg, first_frame, frame_times, main, output_of, psnr, run, size_of

BLENDER = os.environ.get("NIS_BLENDER", "blender")
ROOT = Path(__file__).resolve().parents[2]
SCENES = ROOT / "tests/bench/blender"
SMALL = "import bpy; s = bpy.context.scene; r = s.render; r.resolution_x = 96; r.resolution_y = 64"
SMALL += "; s.frame_end = 6"


def blender(*arguments):
    return output_of(BLENDER, "-b", "--python-exit-code", 1, *arguments)


def render(folder, change="pass", *options):
    """As the docs have it, with nothing that would make Blender's status stricter."""
    return run(
        BLENDER,
        "-b",
        "scene.blend",
        "--python-expr",
        f"{SMALL}; {change}",
        "-P",
        ROOT / "examples/blender-render.py",
        "--",
        folder,
        *options,
        text=True,
    )


class WholeWay(Case):
    def setUp(self):
        super().setUp()
        # Blender 3.4 goes by this.
        os.environ["PWD"] = os.getcwd()
        blender("-P", SCENES / "scenes.py", "--", "mirrors", Path("scene.blend").resolve())

    def succeed(self, *arguments):
        result = render(*arguments)
        self.assertEqual(result.returncode, 0, result.stderr)

    def test_a_scene_with_a_zoom_becomes_a_video(self):
        zoom = (
            "c = s.camera.data; c.keyframe_insert('lens', frame=1); c.lens = 37"
            "; c.keyframe_insert('lens', frame=6)"
        )
        saved = Path("scene.blend").read_bytes()
        self.succeed("frames", zoom)
        self.assertEqual(Path("scene.blend").read_bytes(), saved)
        output_of(PROGRAM, "frames/%04d.exr", "out.mp4", "--tone-curve", "reinhard")
        self.assertEqual((size_of("out.mp4"), len(frame_times("out.mp4"))), ((96, 64), 6))

        blender(
            "scene.blend",
            "--python-expr",
            f"{SMALL}; {zoom}",
            "-P",
            SCENES / "reference.py",
            "--",
            Path("converged").resolve(),
            256,
            6,
        )
        plain = "--tone-curve", "reinhard", "--method", "nis", "--sharpness", 0
        output_of(PROGRAM, "converged/0006.exr", "converged.png", *plain, "--scale", 1)
        output_of(PROGRAM, "frames/0006.exr", "plain.png", *plain)
        ffmpeg("-i", "out.mp4", "-vf", "trim=start_frame=5", "last.png")
        ours, scaled = (
            psnr(first_frame(name), first_frame("converged.png")) for name in ("last.png", "plain.png")
        )
        self.assertGreater(ours, scaled + 2)

    def test_the_sky_moves_as_what_is_far_away(self):
        """The camera only turns, so the two must agree."""
        turn = (
            "c = s.camera; c.constraints.clear(); c.animation_data_clear(); s.frame_end = 2"
            "; c.rotation_euler = 1.2, 0, 0; c.keyframe_insert('rotation_euler', frame=1)"
            "; c.rotation_euler = 1.22, 0.03, 0.04; c.keyframe_insert('rotation_euler', frame=2)"
        )
        keep = "; [bpy.data.objects.remove(o) for o in list(s.objects) if o != c]"
        room = "; bpy.ops.mesh.primitive_cube_add(size=60)"
        for folder, change in ("sky", turn + keep), ("room", turn + keep + room):
            self.succeed(folder, change)
            output_of(
                "gst-launch-1.0", "filesrc", f"location={folder}/0002.exr", "!", "nisexrdec", "!", "nisscale",
                "method=reconstruct", "debug-view=motion", "!", "pngenc", "!", "filesink",
                f"location={folder}.png",
            )
        self.assertGreater(psnr(first_frame("sky.png"), first_frame("room.png")), 42)

    def test_compression_changes_nothing(self):
        for folder, options in ("large", []), ("small", ["--compress"]):
            self.succeed(folder, "s.frame_end = 1", *options)
            output_of(PROGRAM, f"{folder}/0001.exr", f"{folder}.png")
        self.assertLess(os.path.getsize("small/0001.exr"), os.path.getsize("large/0001.exr"))
        self.assertEqual(first_frame("small.png"), first_frame("large.png"))

    def test_blender_reads_the_result_with_its_highlights(self):
        lamp = (
            "m = [m for m in bpy.data.materials if m.users][0]; n = m.node_tree.nodes"
            "; e = n.new('ShaderNodeEmission'); e.inputs[1].default_value = 150"
            "; m.node_tree.links.new(e.outputs[0], n['Material Output'].inputs[0])"
        )
        self.succeed("frames", f"s.frame_end = 2; {lamp}")
        output_of(PROGRAM, "frames/%04d.exr", "large/%04d.exr")
        report = blender(
            "--python-expr",
            f"import bpy; i = bpy.data.images.load('{Path.cwd()}/large/0002.exr')"
            "; print('FOUND', *i.size, i.pixels[4 * (96 * 3 + 10)])",
        )
        width, height, red = map(float, report.split(b"FOUND")[1].split()[:3])
        self.assertEqual((width, height), (96, 64))
        self.assertAlmostEqual(red, 150, delta=3)

    def test_a_failure_has_a_status_and_a_message(self):
        Path("file").touch()
        for folder, change, message in [
            ("a", "s.camera.data.keyframe_insert('shift_x')", "shift of .* is animated"),
            ("b", "s.camera.data.driver_add('shift_y').driver.expression = '0.1'", "shift of .* is animated"),
            ("c", "bpy.data.objects.remove(s.camera)", "has no camera"),
            ("d", "s.render.use_multiview = True", "Stereoscopy"),
            ("file/e", "pass", "Not a directory"),
        ]:
            with self.subTest(change):
                result = render(folder, change)
                self.assertEqual(result.returncode, 1)
                self.assertRegex(result.stderr, f"blender-render.py: .*{message}")


main(tools=[BLENDER], elements=["nisexrdec"])
