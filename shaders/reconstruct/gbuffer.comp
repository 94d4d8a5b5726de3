/* SPDX-License-Identifier: MIT */

/* Loads the G-buffer from the guides, and demodulates the colour: irradiance is colour over
 * albedo. */

#version 450
#extension GL_GOOGLE_include_directive : require

#define NO_PREVIOUS
#include "common.glsl"
#include "reconstruct/uniforms.glsl"
#include "reconstruct/guides.glsl"
#include "reconstruct/planes.glsl"

float
invert_depth (float depth)
{
  if (uniforms.depth_kind == NIS_DEPTH_STANDARD)
    return max (1.0 - depth, 0.0);
  if (uniforms.depth_kind == NIS_DEPTH_REVERSED)
    return depth <= 1.0 ? depth : 0.0;
  return depth > 0.0 && depth < NIS_SKY_DEPTH ? min (1.0 / depth, NIS_MAX_INVERSE_DEPTH) : 0.0;
}

float
read_roughness (ivec2 pixel)
{
  const ivec2 place = locate_guide (NIS_GUIDE_ROUGHNESS);

  return read_channels (place.x, place.y, 1, pixel).x;
}

vec3
read_albedo (int guide, ivec2 pixel)
{
  return clamp (read_guide (guide, 3, pixel).rgb, 0.0, NIS_MAX_ALBEDO);
}

void
main ()
{
  EACH_OWN_PIXEL (pixel) {
    const float inverse_depth = invert_depth (abs (read_guide (NIS_GUIDE_DEPTH, 1, pixel).x));
    const bool is_solid = inverse_depth > 0.0;
    const vec3 specular = read_albedo (NIS_GUIDE_SPECULAR_ALBEDO, pixel);
    const vec3 albedo = is_solid && (has_guide (NIS_GUIDE_DIFFUSE_ALBEDO) || has_guide (NIS_GUIDE_SPECULAR_ALBEDO))
        ? read_albedo (NIS_GUIDE_DIFFUSE_ALBEDO, pixel) + specular + NIS_ALBEDO_FLOOR
        : vec3 (1.0);
    const float smoothness = 1.0 - clamp (read_roughness (pixel), 0.0, NIS_MATT) / NIS_MATT;
    const float gloss = is_solid ? smoothness * luma_of (specular) / luma_of (albedo) : 0.0;
    const bool is_mirror = gloss > NIS_MIRROR && has_guide (NIS_GUIDE_SPECULAR_MOTION);

    WORD (work, INVERSE_DEPTH, pixel) = floatBitsToUint (inverse_depth);
    put_four (ALBEDO, pixel, vec4 (albedo, is_mirror ? 0.0 : gloss));
    WORD (work, HIGHLIGHT + 1, pixel) = pack_pair (vec2 (0.0, gloss));

    const vec2 given = read_guide (is_mirror ? NIS_GUIDE_SPECULAR_MOTION : NIS_GUIDE_MOTION, 2, pixel).xy;
    const uvec2 motion = floatBitsToUint (clamp (given * MOTION_SCALE, -NIS_MAX_VECTOR, NIS_MAX_VECTOR));

    WORD (work, MOTION, pixel) = motion.x;
    WORD (work, MOTION + 1, pixel) = motion.y;

    const vec3 colour = read_colour (pixel);
    const bool is_valid = all (greaterThan (colour, vec3 (NIS_INVALID)));
    const vec3 irradiance = is_valid ? clamp (colour * uniforms.exposure, 0.0, NIS_MAX_COLOUR) / albedo : vec3 (0.0);

    put_four (SAMPLE, pixel, vec4 (irradiance, clamp (read_guide (NIS_GUIDE_REACTIVE, 1, pixel).x, 0.0, 1.0)));
    WORD (work, NORMAL, pixel) = packSnorm4x8 (vec4 (is_solid ? read_guide (NIS_GUIDE_NORMALS, 3, pixel).xyz : vec3 (0.0), is_valid));
  }
}
