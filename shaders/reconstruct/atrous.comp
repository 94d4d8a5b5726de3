/* SPDX-License-Identifier: MIT */

/* One level of the a-trous filter. The irradiance goes back and forth between two planes. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "reconstruct/uniforms.glsl"
#include "reconstruct/planes.glsl"

layout (constant_id = NIS_SPEC_LEVEL) const int LEVEL = 0;

void
main ()
{
  const int level = LEVEL, step = NIS_ATROUS_STEP (level);
  const int from = (level & 1) == 0 ? SAMPLE : CLAMPED;
  const bool has_corners = NIS_ATROUS_HAS_CORNERS (level);
  const float tolerance = level == 0 ? NIS_ATROUS_TOLERANCE_0 : level == 1 ? NIS_ATROUS_TOLERANCE_1 : NIS_ATROUS_TOLERANCE_2;

  EACH_OWN_PIXEL (pixel) {
    const vec4 irradiance = FOUR (work, from, pixel);
    const vec2 albedo_and_slope = PAIR (work, ALBEDO_AND_SLOPE, pixel);
    const Surface own = surface_at (pixel, NIS_DEPTH_TOLERANCE, step * albedo_and_slope.y);
    const vec3 normal = unpackSnorm4x8 (WORD (work, NORMAL, pixel)).xyz;
    vec4 sum = vec4 (irradiance.rgb, irradiance.a * irradiance.a);
    float total = 1.0;

    [[unroll]] for (int tap = 0; tap < (has_corners ? 8 : 4); tap++) {
      const int i = !has_corners ? 2 * tap + 1 : tap < 4 ? tap : tap + 1;
      const ivec2 at = pixel + step * neighbour (i);
      const vec3 turn = unpackSnorm4x8 (WORD (work, NORMAL, at)).xyz - normal;
      const float edge_weight = max (depth_weight_at (own, at) - NIS_ATROUS_NORMAL_COST * dot (turn, turn) -
          NIS_ATROUS_ALBEDO_COST * abs (PAIR (work, ALBEDO_AND_SLOPE, at).x - albedo_and_slope.x), 0.0);
      const vec4 other = FOUR (work, from, at);
      const float variance = other.a * other.a, room = tolerance * (irradiance.a * irradiance.a + variance);
      const float root = edge_weight * room / (room + dot (other.rgb - irradiance.rgb, other.rgb - irradiance.rgb) + NIS_TINY);
      const float weight = root * root * ((i & 1) != 0 ? NIS_ATROUS_SIDE_WEIGHT : NIS_ATROUS_SIDE_WEIGHT * NIS_ATROUS_SIDE_WEIGHT);

      total += weight;
      sum += weight * vec4 (other.rgb, weight * variance);
    }
    put_four (SAMPLE + CLAMPED - from, pixel, vec4 (sum.rgb, sqrt (sum.a)) / total);
  }
}
