/* SPDX-License-Identifier: MIT */

/* Reprojects the irradiance history, clamps fireflies, and finds disocclusions. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "reconstruct/uniforms.glsl"
#include "reconstruct/planes.glsl"

struct History {
  vec3 irradiance;
  float count, luma, albedo_luma;
};

float
step_to (ivec2 pixel, float own)
{
  return is_inside (pixel) ? abs (FLOAT (work, INVERSE_DEPTH, pixel) - own) : NIS_MAX_INVERSE_DEPTH;
}

/* As a share of the inverse depth. */
float
find_slope (ivec2 pixel)
{
  const float own = FLOAT (work, INVERSE_DEPTH, pixel);
  const float across = min (step_to (pixel - ivec2 (1, 0), own), step_to (pixel + ivec2 (1, 0), own));
  const float down = min (step_to (pixel - ivec2 (0, 1), own), step_to (pixel + ivec2 (0, 1), own));

  return min ((across + down) / (own + NIS_TINY), NIS_MAX_DEPTH_SLOPE);
}

bool
was_seen (vec2 from)
{
  return uniforms.has_history != 0 && all (greaterThan (from, vec2 (-1.0))) && all (lessThan (from, vec2 (in_length)));
}

float
weigh_corner (vec2 from, ivec2 corner)
{
  const vec2 weights = mix (1.0 - fract (from), fract (from), bvec2 (corner));

  return weights.x * weights.y;
}

History
fetch_irradiance (ivec2 pixel, float slope)
{
  const vec2 from = vec2 (pixel) + motion_at (pixel) + NIS_JITTER_SHARE * (JITTER - vec2 (uniforms.previous_jitter_x, uniforms.previous_jitter_y));
  const vec3 normal = unpackSnorm4x8 (WORD (work, NORMAL, pixel)).xyz;
  const Surface surface = surface_at (pixel, NIS_REPROJECT_DEPTH_TOLERANCE, slope);
  vec4 sum = vec4 (0.0);
  vec2 lumas = vec2 (0.0);
  float total = 0.0;

  [[dont_unroll]] for (int i = was_seen (from) ? 0 : 4; i < 4; i++) {
    const ivec2 corner = ivec2 (i & 1, i >> 1), at = ivec2 (floor (from)) + corner;
    const vec3 turn = vec3 (uvec3 (WORD (previous, HISTORY_LUMA_AND_NORMAL, at)) >> uvec3 (16, 21, 26) & 31u) / 15.0 - 1.0 - normal;
    const float inverse_depth = uintBitsToFloat (WORD (previous, HISTORY_ALBEDO_AND_DEPTH, at) >> 16 << 15);
    const float weight = weigh_corner (from, corner) * max (depth_weight (surface, inverse_depth) - NIS_REPROJECT_NORMAL_COST * dot (turn, turn), 0.0);

    total += weight;
    sum += weight * FOUR (previous, HISTORY_IRRADIANCE, at);
    lumas += weight * vec2 (PAIR (previous, HISTORY_LUMA_AND_NORMAL, at).x, PAIR (previous, HISTORY_ALBEDO_AND_DEPTH, at).x);
  }

  const float share = 1.0 / (total + NIS_TINY), to_irradiance = share * uniforms.exposure_change;

  return History (sum.rgb * to_irradiance, sum.a * min (share, NIS_REPROJECT_MAX_GAIN), lumas.x * to_irradiance, lumas.y * share);
}

int
find_nearest (ivec2 pixel)
{
  float nearest = FLOAT (work, INVERSE_DEPTH, pixel) * NIS_DILATION_RATIO;
  int found = 4;

  [[dont_unroll]] for (int i = 0; i < 9; i++) {
    const float other = FLOAT (work, INVERSE_DEPTH, pixel + neighbour (i));

    if (other > nearest && is_inside (pixel + neighbour (i))) {
      nearest = other;
      found = i;
    }
  }
  return found;
}

float
find_disocclusion (ivec2 pixel, vec2 motion)
{
  const vec2 from = vec2 (pixel) + motion;
  float change = 0.0;

  [[dont_unroll]] for (int i = was_seen (from) ? 0 : 4; i < 4; i++) {
    const ivec2 corner = ivec2 (i & 1, i >> 1);
    const int word = int (WORD (previous, HISTORY_MOTION, ivec2 (floor (from)) + corner));
    const vec2 miss = abs (motion - vec2 (ivec2 (word << 16, word) >> 16) / NIS_STORED_MOTION_ONE);

    change += weigh_corner (from, corner) * (miss.x + miss.y);
  }
  return max (change - NIS_DISOCCLUSION_FLOOR - NIS_DISOCCLUSION_SHARE * (abs (motion.x) + abs (motion.y)), 0.0);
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
    const History history = fetch_irradiance (pixel, slope);

    put_four (REPROJECTED, pixel, vec4 (history.irradiance, history.count));

    const vec2 around = look_around (pixel);
    const float limit = NIS_FIREFLY_RATIO * max (around.x, history.luma) + NIS_FIREFLY_FLOOR;
    const float expected = mix (around.y, luma_of (history.irradiance), min (history.count, 1.0));
    const float earlier_luma = history.count > 0.5 ? history.luma : 0.0;
    const int nearest = find_nearest (pixel);
    const float disocclusion = find_disocclusion (pixel, motion_at (pixel + neighbour (nearest)));

    const vec4 albedo = FOUR (work, ALBEDO, pixel), given = FOUR (work, SAMPLE, pixel);
    const float speed_factor = speed_factor_of (motion_at (pixel)), slip = albedo.a * speed_factor;
    const float unguided = given.a / (NIS_REACTIVE_LIMIT - given.a);
    const float luma = luma_of (given.rgb), clamped = min (luma, limit);
    const float albedo_luma = sqrt (luma_of (albedo.rgb));
    const float sample_weight = unpackSnorm4x8 (WORD (work, NORMAL, pixel)).w;

    put_four (CLAMPED, pixel, vec4 (given.rgb * (clamped / (luma + NIS_TINY)),
        NIS_DRIFT + NIS_DRIFT_BY_SPEED * speed_factor + NIS_DRIFT_BY_REFLECTION * slip + unguided));
    WORD (work, ALBEDO_AND_SLOPE, pixel) = pack_pair (vec2 (albedo_luma, slope));
    WORD (work, ALBEDO + 1, pixel) = pack_pair (vec2 (albedo.b, nearest));
    WORD (work, RESIDUAL, pixel) = packHalf2x16 (vec2 ((clamped - expected) * sample_weight, history.count > 0.5 ? albedo_luma - history.albedo_luma : 0.0));
    WORD (work, REJECTION_AND_LUMA, pixel) = pack_pair (vec2 (
        NIS_REJECT_DISOCCLUSION * disocclusion + NIS_REJECT_SPEED * speed_factor + NIS_REJECT_REFLECTION * slip + NIS_REJECT_REACTIVE * unguided,
        earlier_luma));
  }
}
