/* SPDX-License-Identifier: MIT */

/* Reprojects the irradiance history, clamps fireflies, and finds disocclusions. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "reconstruct/uniforms.glsl"
#include "reconstruct/planes.glsl"

struct History {
  vec3 irradiance;
  float count, luma, albedo_luma, peak;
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
  vec3 lumas = vec3 (0.0);
  float total = 0.0;

  if (!was_seen (from))
    return History (vec3 (0.0), 0.0, 0.0, 0.0, 0.0);

  /* Unrolled, it spills on Mali. */
  [[dont_unroll]] for (int i = 0; i < 4; i++) {
    const ivec2 corner = ivec2 (i & 1, i >> 1), at = ivec2 (floor (from)) + corner;
    const vec3 turn = vec3 (uvec3 (WORD (previous, HISTORY_LUMA_AND_NORMAL, at)) >> uvec3 (16, 21, 26) & 31u) / 15.0 - 1.0 - normal;
    const float inverse_depth = uintBitsToFloat (WORD (previous, HISTORY_ALBEDO_AND_DEPTH, at) >> 16 << 15);
    const float weight = weigh_corner (from, corner) * max (depth_weight (surface, inverse_depth) - NIS_REPROJECT_NORMAL_COST * dot (turn, turn), 0.0);

    total += weight;
    sum += weight * FOUR (previous, HISTORY_IRRADIANCE, at);
    lumas += weight * vec3 (PAIR (previous, HISTORY_LUMA_AND_NORMAL, at).x, PAIR (previous, HISTORY_ALBEDO_AND_DEPTH, at).x,
        PAIR (previous, HISTORY_PEAK, at).x);
  }

  const float share = 1.0 / (total + NIS_TINY), to_irradiance = share * uniforms.exposure_change;

  return History (min (sum.rgb * to_irradiance, NIS_MAX_IRRADIANCE), sum.a * min (share, NIS_REPROJECT_MAX_GAIN),
      min (lumas.x * to_irradiance, NIS_MAX_IRRADIANCE), lumas.y * share, min (lumas.z * to_irradiance * NIS_PEAK_DECAY, NIS_MAX_IRRADIANCE));
}

int
find_nearest (ivec2 pixel)
{
  float nearest = FLOAT (work, INVERSE_DEPTH, pixel) * NIS_DILATION_RATIO;
  int found = 4;

  [[unroll]] for (int i = 0; i < 9; i++) {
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

  if (!was_seen (from))
    return 0.0;

  [[unroll]] for (int i = 0; i < 4; i++) {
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

  [[unroll]] for (int i = 0; i < 9; i++) {
    const ivec2 at = pixel + neighbour (i);
    const float luma = i != 4 && is_inside (at) ? luma_of (FOUR (work, SAMPLE, at).rgb) : 0.0;

    found = vec2 (max (found.x, luma), found.y + luma / 8);
  }
  return found;
}

float
share_above (float luma, float level)
{
  return max (luma - level, 0.0) / (luma + NIS_TINY);
}

/* Returns the rejection and the process noise, packed, as V3DV has few registers to hold them in. */
uint
weigh_motion (ivec2 pixel)
{
  const int nearest = find_nearest (pixel);
  const float disocclusion = find_disocclusion (pixel, motion_at (pixel + neighbour (nearest)));
  const vec2 blue_and_slip = PAIR (work, ALBEDO + 1, pixel);
  const float speed_factor = speed_factor_of (motion_at (pixel)), slip = blue_and_slip.y * speed_factor;
  const float reactive = PAIR (work, SAMPLE + 1, pixel).y, unguided = reactive / (NIS_REACTIVE_LIMIT - reactive);

  WORD (work, ALBEDO + 1, pixel) = pack_pair (vec2 (blue_and_slip.x, nearest));
  return pack_pair (vec2 (
      NIS_REJECT_DISOCCLUSION * disocclusion + NIS_REJECT_SPEED * speed_factor + NIS_REJECT_REFLECTION * slip + NIS_REJECT_REACTIVE * unguided,
      NIS_DRIFT + NIS_DRIFT_BY_SPEED * speed_factor + NIS_DRIFT_BY_REFLECTION * slip + unguided));
}

void
main ()
{
  const ivec2 pixel = first_own_pixel ();

  if (!is_inside (pixel))
    return;

  const uint weighed = weigh_motion (pixel);
  const float slope = find_slope (pixel);
  const History history = fetch_irradiance (pixel, slope);
  const float albedo_luma = sqrt (luma_of (FOUR (work, ALBEDO, pixel).rgb));

  put_four (REPROJECTED, pixel, vec4 (history.irradiance, history.count));
  WORD (work, ALBEDO_AND_SLOPE, pixel) = pack_pair (vec2 (albedo_luma, slope));

  const vec2 around = look_around (pixel);
  const float limit = NIS_FIREFLY_RATIO * max (around.x, max (history.luma, NIS_PEAK_GAIN * history.peak)) + NIS_FIREFLY_FLOOR;
  const float expected = mix (around.y, luma_of (history.irradiance), min (history.count, 1.0));
  const vec3 given = FOUR (work, SAMPLE, pixel).rgb;
  const float gloss = PAIR (work, HIGHLIGHT + 1, pixel).y, level = NIS_HIGHLIGHT_LEVEL / (albedo_luma * albedo_luma * gloss + NIS_TINY);
  const float luma = luma_of (given), kept = min (luma, limit), clamped = min (kept, level);
  const vec3 hue = given / (luma + NIS_TINY);
  const float sample_weight = unpackSnorm4x8 (WORD (work, NORMAL, pixel)).w;
  const vec2 rejection_and_noise = unpack_uf16 (weighed) * NIS_UF16_RANGE;

  WORD (current, HISTORY_PEAK, pixel) = to_uf16 (max (luma, history.peak) / NIS_UF16_RANGE);
  put_four (HIGHLIGHT, pixel, vec4 ((kept - clamped) * hue, gloss));
  put_four (CLAMPED, pixel, vec4 (clamped * hue, rejection_and_noise.y));
  WORD (work, RESIDUAL, pixel) = packHalf2x16 (vec2 ((clamped - expected) * sample_weight, history.count > 0.5 ? albedo_luma - history.albedo_luma : 0.0));
  WORD (work, REJECTION_AND_LUMA, pixel) = pack_pair (vec2 (
      rejection_and_noise.x + NIS_REJECT_HIGHLIGHT * share_above (kept, level) + NIS_REJECT_PEAK * share_above (history.peak, level),
      history.count > 0.5 ? history.luma : 0.0));
}
