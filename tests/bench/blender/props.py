# SPDX-License-Identifier: MIT

"""What the scenes are built from. Runs inside Blender."""

import bpy
from bpy.types import FCurve, Material, NodeSocket, Object, Scene

Triple = tuple[float, float, float]
N_FRAMES = 32
# What Blender 4.0 renamed.
LATER_NAMES = {"Transmission": "Transmission Weight", "Emission": "Emission Color"}


def start_scene(sky: Triple) -> Scene:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    scene.render.resolution_x, scene.render.resolution_y = 480, 272
    scene.frame_end = N_FRAMES
    scene.world = bpy.data.worlds.new("sky")
    scene.world.color = sky
    # Since Blender 5.0, every world has nodes.
    if scene.world.node_tree:
        scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (*sky, 1)
    return scene


def find_socket(material: Material, name: str) -> NodeSocket:
    sockets = material.node_tree.nodes["Principled BSDF"].inputs
    return sockets[name if name in sockets else LATER_NAMES[name]]


def plain(colour: Triple, roughness: float = 0.6, **inputs: float) -> Material:
    material = bpy.data.materials.new("plain")
    material.use_nodes = True
    for name, value in {"Base Color": (*colour, 1), "Roughness": roughness, **inputs}.items():
        find_socket(material, name).default_value = value
    return material


def glowing(colour: Triple, strength: float) -> Material:
    material = plain((0, 0, 0), **{"Emission Strength": strength})
    find_socket(material, "Emission").default_value = (*colour, 1)
    return material


def patterned(kind: str, scale: float, dark: Triple, light: Triple, roughness: float = 0.6) -> Material:
    """The kind is one of Blender's textures: Brick, Checker, Magic, Noise, Voronoi or Wave."""
    material = plain(light, roughness)
    nodes, links = material.node_tree.nodes, material.node_tree.links
    texture, ramp = nodes.new(f"ShaderNodeTex{kind}"), nodes.new("ShaderNodeValToRGB")
    texture.inputs["Scale"].default_value = scale
    for element, position, colour in zip(ramp.color_ramp.elements, (0.3, 0.7), (dark, light)):
        element.position, element.color = position, (*colour, 1)
    links.new(nodes.new("ShaderNodeTexCoord").outputs["Object"], texture.inputs["Vector"])
    links.new(texture.outputs["Color"], ramp.inputs["Fac"])
    links.new(ramp.outputs["Color"], nodes["Principled BSDF"].inputs["Base Color"])
    return material


def add(shape: str, place: Triple, size: Triple, material: Material, turn: Triple = (0, 0, 0)) -> Object:
    """The shape is one of Blender's primitives, and the size is half of each side."""
    getattr(bpy.ops.mesh, f"primitive_{shape}_add")(location=place, rotation=turn)
    thing = bpy.context.object
    thing.scale = size
    bpy.ops.object.transform_apply(location=False, rotation=False)
    thing.data.materials.append(material)
    if shape in ("cube", "plane"):
        return thing
    if bpy.app.version < (4, 1):
        bpy.ops.object.shade_smooth(use_auto_smooth=True, auto_smooth_angle=1)
    else:
        bpy.ops.object.shade_smooth_by_angle(angle=1)
    return thing


def add_light(kind: str, place: Triple, power: float, colour: Triple, size: float) -> Object:
    """It points at the origin."""
    bpy.ops.object.light_add(type=kind, location=place)
    light = bpy.context.object
    light.rotation_euler = light.location.to_track_quat("Z", "Y").to_euler()
    light.data.energy, light.data.color = power, colour
    setattr(light.data, {"AREA": "size", "SUN": "angle"}.get(kind, "shadow_soft_size"), size)
    return light


def list_curves(thing: Object) -> list[FCurve]:
    action = thing.animation_data.action
    if bpy.app.version < (4, 4):
        return list(action.fcurves)
    return list(action.layers[0].strips[0].channelbag(thing.animation_data.action_slot).fcurves)


def move(thing: Object, change: Triple, what: str = "location") -> Object:
    """By that much over the film, and on at the same speed before and after it."""
    thing.keyframe_insert(what, frame=1)
    setattr(thing, what, [now + more for now, more in zip(getattr(thing, what), change)])
    thing.keyframe_insert(what, frame=N_FRAMES)
    for curve in list_curves(thing):
        curve.extrapolation = "LINEAR"
        for key in curve.keyframe_points:
            key.interpolation = "LINEAR"
    return thing


def add_camera(place: Triple, change: Triple, target: Triple, target_change: Triple = (0, 0, 0)) -> None:
    bpy.ops.object.empty_add(location=target)
    watched = move(bpy.context.object, target_change)
    bpy.ops.object.camera_add(location=place)
    camera = bpy.context.scene.camera = move(bpy.context.object, change)
    camera.data.lens = 35
    camera.constraints.new("TRACK_TO").target = watched
