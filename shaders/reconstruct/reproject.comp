/* SPDX-License-Identifier: MIT */

/* Finds each pixel's light in the history, and how far that can be trusted. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "reconstruct/uniforms.glsl"
#include "reconstruct/planes.glsl"

struct Memory {
  vec3 light;
  float count, luma, shade;
};

float
step_to (ivec2 pixel, float own)
{
  return is_inside (pixel) ? abs (FLOAT (work, NEARNESS, pixel) - own) : NIS_MAX_NEARNESS;
}

/* As a share of the nearness. */
float
find_slope (ivec2 pixel)
{
  const float own = FLOAT (work, NEARNESS, pixel);
  const float across = min (step_to (pixel - ivec2 (1, 0), own), step_to (pixel + ivec2 (1, 0), own));
  const float down = min (step_to (pixel - ivec2 (0, 1), own), step_to (pixel + ivec2 (0, 1), own));

  return min ((across + down) / (own + NIS_TINY), NIS_STEEPEST);
}

bool
was_seen (vec2 from)
{
  return notes.has_past != 0 && all (greaterThan (from, vec2 (-1.0))) && all (lessThan (from, vec2 (in_length)));
}

float
weigh_corner (vec2 from, ivec2 corner)
{
  const vec2 weights = mix (1.0 - fract (from), fract (from), bvec2 (corner));

  return weights.x * weights.y;
}

Memory
remember (ivec2 pixel, float slope)
{
  const vec2 from = vec2 (pixel) + motion_at (pixel) + NIS_JITTER_SHARE * (JITTER - vec2 (notes.earlier_jitter_x, notes.earlier_jitter_y));
  const vec3 normal = unpackSnorm4x8 (WORD (work, NORMAL, pixel)).xyz;
  const Surface surface = surface_at (pixel, NIS_RECALL_DEPTH_SLACK, slope);
  vec4 sum = vec4 (0.0);
  vec2 luma_and_shade = vec2 (0.0);
  float total = 0.0;

  [[dont_unroll]] for (int i = was_seen (from) ? 0 : 4; i < 4; i++) {
    const ivec2 corner = ivec2 (i & 1, i >> 1), at = ivec2 (floor (from)) + corner;
    const vec3 turn = vec3 (uvec3 (WORD (past, KEPT_LUMA_AND_NORMAL, at)) >> uvec3 (16, 21, 26) & 31u) / 15.0 - 1.0 - normal;
    const float nearness = uintBitsToFloat (WORD (past, KEPT_SHADE_AND_NEARNESS, at) >> 16 << 15);
    const float weight = weigh_corner (from, corner) * max (likeness (surface, nearness) - NIS_RECALL_NORMAL * dot (turn, turn), 0.0);

    total += weight;
    sum += weight * FOUR (past, KEPT_LIGHT, at);
    luma_and_shade += weight * vec2 (PAIR (past, KEPT_LUMA_AND_NORMAL, at).x, PAIR (past, KEPT_SHADE_AND_NEARNESS, at).x);
  }

  const float share = 1.0 / (total + NIS_TINY), to_light = share * notes.exposure_change;

  return Memory (sum.rgb * to_light, sum.a * min (share, NIS_RECALL_SHARE), luma_and_shade.x * to_light, luma_and_shade.y * share);
}

int
find_nearest (ivec2 pixel)
{
  float nearest = FLOAT (work, NEARNESS, pixel) * NIS_NEARER;
  int found = 4;

  [[dont_unroll]] for (int i = 0; i < 9; i++) {
    const float other = FLOAT (work, NEARNESS, pixel + neighbour (i));

    if (other > nearest && is_inside (pixel + neighbour (i))) {
      nearest = other;
      found = i;
    }
  }
  return found;
}

float
find_swerve (ivec2 pixel, vec2 motion)
{
  const vec2 from = vec2 (pixel) + motion;
  float change = 0.0;

  [[dont_unroll]] for (int i = was_seen (from) ? 0 : 4; i < 4; i++) {
    const ivec2 corner = ivec2 (i & 1, i >> 1);
    const int word = int (WORD (past, KEPT_MOTION, ivec2 (floor (from)) + corner));
    const vec2 miss = abs (motion - vec2 (ivec2 (word << 16, word) >> 16) / NIS_STORED_MOTION_ONE);

    change += weigh_corner (from, corner) * (miss.x + miss.y);
  }
  return max (change - NIS_SWERVE_SLACK - NIS_SWERVE_SHARE * (abs (motion.x) + abs (motion.y)), 0.0);
}

/* The brightest luma of the eight around, and their mean. */
vec2
look_around (ivec2 pixel)
{
  vec2 found = vec2 (0.0);

  [[dont_unroll]] for (int i = 0; i < 9; i++) {
    const ivec2 at = pixel + neighbour (i);
    const float luma = i != 4 && is_inside (at) ? luma_of (FOUR (work, SAMPLE, at).rgb) : 0.0;

    found = vec2 (max (found.x, luma), found.y + luma / 8);
  }
  return found;
}

void
main ()
{
  EACH_OWN_PIXEL (pixel) {
    const float slope = find_slope (pixel);
    const Memory memory = remember (pixel, slope);

    put_four (REMEMBERED, pixel, vec4 (memory.light, memory.count));

    const vec2 around = look_around (pixel);
    const float limit = NIS_FIREFLY_RATIO * max (around.x, memory.luma) + NIS_FIREFLY_FLOOR;
    const float expected = mix (around.y, luma_of (memory.light), min (memory.count, 1.0));
    const float earlier_luma = memory.count > 0.5 ? memory.luma : 0.0;
    const int nearest = find_nearest (pixel);
    const float swerve = find_swerve (pixel, motion_at (pixel + neighbour (nearest)));

    const vec4 albedo = FOUR (work, ALBEDO, pixel), given = FOUR (work, SAMPLE, pixel);
    const float haste = haste_of (motion_at (pixel)), slip = albedo.a * haste;
    const float unguided = given.a / (NIS_PAST_REACTIVE - given.a);
    const float luma = luma_of (given.rgb), tamed = min (luma, limit);
    const float shade = sqrt (luma_of (albedo.rgb));
    const float worth = unpackSnorm4x8 (WORD (work, NORMAL, pixel)).w;

    put_four (TAMED, pixel, vec4 (given.rgb * (tamed / (luma + NIS_TINY)),
        NIS_DRIFT + NIS_DRIFT_BY_SPEED * haste + NIS_DRIFT_BY_REFLECTION * slip + unguided));
    WORD (work, SHADE_AND_SLOPE, pixel) = pack_pair (vec2 (shade, slope));
    WORD (work, ALBEDO + 1, pixel) = pack_pair (vec2 (albedo.b, nearest));
    WORD (work, SURPRISE, pixel) = packHalf2x16 (vec2 ((tamed - expected) * worth, memory.count > 0.5 ? shade - memory.shade : 0.0));
    WORD (work, DISTRUST_AND_LUMA, pixel) = pack_pair (vec2 (
        NIS_DISTRUST_SWERVE * swerve + NIS_DISTRUST_SPEED * haste + NIS_DISTRUST_REFLECTION * slip + NIS_DISTRUST_REACTIVE * unguided,
        earlier_luma));
  }
}
