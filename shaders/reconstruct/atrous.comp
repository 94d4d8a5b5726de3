/* SPDX-License-Identifier: MIT */

/* One level of the a-trous filter. The light goes back and forth between two planes. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "reconstruct/uniforms.glsl"
#include "reconstruct/planes.glsl"

void
main ()
{
  const int level = part, step = NIS_SMOOTHING_STEP (level);
  const int from = (level & 1) == 0 ? SAMPLE : TAMED;
  const bool has_corners = NIS_SMOOTHING_HAS_CORNERS (level);
  const float tolerance = level == 0 ? NIS_TOLERANCE_0 : level == 1 ? NIS_TOLERANCE_1 : NIS_TOLERANCE_2;

  EACH_OWN_PIXEL (pixel) {
    const vec4 light = FOUR (work, from, pixel);
    const vec2 shade_and_slope = PAIR (work, SHADE_AND_SLOPE, pixel);
    const Surface own = surface_at (pixel, NIS_DEPTH_SLACK, step * shade_and_slope.y);
    const vec3 normal = unpackSnorm4x8 (WORD (work, NORMAL, pixel)).xyz;
    vec4 sum = vec4 (light.rgb, light.a * light.a);
    float total = 1.0;

    [[dont_unroll]] for (int tap = 0; tap < (has_corners ? 8 : 4); tap++) {
      const int i = !has_corners ? 2 * tap + 1 : tap < 4 ? tap : tap + 1;
      const ivec2 at = pixel + step * neighbour (i);
      const vec3 turn = unpackSnorm4x8 (WORD (work, NORMAL, at)).xyz - normal;
      const float like = max (likeness_at (own, at) - NIS_SMOOTH_NORMAL * dot (turn, turn) -
          NIS_SMOOTH_ALBEDO * abs (PAIR (work, SHADE_AND_SLOPE, at).x - shade_and_slope.x), 0.0);
      const vec4 other = FOUR (work, from, at);
      const float variance = other.a * other.a, room = tolerance * (light.a * light.a + variance);
      const float root = like * room / (room + dot (other.rgb - light.rgb, other.rgb - light.rgb) + NIS_TINY);
      const float weight = root * root * ((i & 1) != 0 ? NIS_SIDE_WEIGHT : NIS_SIDE_WEIGHT * NIS_SIDE_WEIGHT);

      total += weight;
      sum += weight * vec4 (other.rgb, weight * variance);
    }
    put_four (SAMPLE + TAMED - from, pixel, vec4 (sum.rgb, sqrt (sum.a)) / total);
  }
}
