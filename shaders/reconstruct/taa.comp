/* SPDX-License-Identifier: MIT */

/* Temporal anti-aliasing with upsampling (TAA): accumulates the jittered samples of many frames in
 * a colour history of the output's size. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "reconstruct/uniforms.glsl"
#include "reconstruct/planes.glsl"

vec3
tonemapped_at (ivec2 pixel)
{
  return FOUR (work, CLAMPED, pixel).rgb / NIS_UF16_RANGE;
}

float
weigh_linearly (float t, int tap)
{
  return tap == 1 ? 1.0 - t : tap == 2 ? t : 0.0;
}

/* What a cubic adds to the linear weight of tap 0, 1, 2 or 3. */
float
weigh_curvature (float t, int tap)
{
  const float towards = tap < 2 ? 1.0 - t : t;
  const float bend = NIS_FETCH_SHARPNESS * t * (1.0 - t), own = bend * (0.5 + NIS_FETCH_SKEW * (towards - 0.5));

  return tap == 0 || tap == 3 ? -own : 3.0 * own - bend;
}

/* With its weight. Bilinear, and the curvature along each axis. That needs no corners. */
vec4
fetch_history (vec2 from)
{
  const ivec2 first = ivec2 (floor (from)) - 1;
  const vec2 t = fract (from);
  vec4 sum = vec4 (0.0);

  /* Taps 1, 2, 4 to 11, 13 and 14 of the sixteen. */
  [[unroll]] for (int i = 0; i < 12; i++) {
    const int index = i + (i < 2 ? 1 : i < 10 ? 2 : 3);
    const ivec2 tap = ivec2 (index & 3, index >> 2);
    const vec2 linear = vec2 (weigh_linearly (t.x, tap.x), weigh_linearly (t.y, tap.y));
    const float weight = linear.x * (linear.y + weigh_curvature (t.y, tap.y)) + linear.y * weigh_curvature (t.x, tap.x);

    sum += COLOUR (previous, first + tap) * vec4 (vec3 (weight), linear.x * linear.y * NIS_UF16_RANGE);
  }
  return sum;
}

vec3
clamp_to_box (vec3 colour, ivec2 nearest, float speed_factor)
{
  vec3 low = vec3 (1.0), high = vec3 (0.0);

  [[unroll]] for (int i = 0; i < 9; i++) {
    const vec3 other = tonemapped_at (nearest + neighbour (i));

    low = min (low, other);
    high = max (high, other);
  }

  const vec3 margin = by_gloss (nearest, NIS_GLOSSY_MARGIN) * (NIS_BOX_MARGIN + NIS_STILL_MARGIN * (1.0 - speed_factor)) * (high - low);

  return min (max (colour, low - margin), min (high + margin, NIS_MAX_TONEMAPPED));
}

vec4
reproject_colour (ivec2 pixel, ivec2 nearest)
{
  const vec2 motion = dilated_motion_at (nearest), from = vec2 (pixel) + motion * (vec2 (out_length) / vec2 (in_length));

  if (uniforms.has_history == 0 || any (lessThanEqual (from, vec2 (-0.5))) || any (greaterThanEqual (from, vec2 (out_length) - 0.5)))
    return vec4 (0.0);

  const vec4 history = fetch_history (from);
  const float gain = uniforms.exposure_change * PAIR (work, CLAMPED + 1, nearest).y;
  const vec3 old = clamp (history.rgb, 0.0, NIS_MAX_TONEMAPPED), relit = gain * old / (1.0 - old + gain * old);
  const vec3 colour = clamp_to_box (relit, nearest, speed_factor_of (motion));
  const float rejection = PAIR (work, REJECTION_AND_LUMA, nearest).x + NIS_REJECT_CLAMP * dot (abs (relit - colour), vec3 (1.0));

  return vec4 (colour, history.a * NIS_TAA_FEEDBACK / (1.0 + rejection));
}

void
main ()
{
  EACH_OWN_PIXEL (pixel) {
    const vec2 position = sample_position (pixel);
    const vec4 history = reproject_colour (pixel, clamp (ivec2 (position + 0.5), ivec2 (0), in_length - 1));
    const vec2 radius = min (vec2 (in_length) / vec2 (out_length) * NIS_SPLAT_RADIUS, NIS_MAX_SPLAT_RADIUS);
    const float fresh = NIS_FRESH_WEIGHT / (1.0 + NIS_FRESH_FADE * history.a);
    vec4 sum = history.a * vec4 (history.rgb, 1.0);

    [[unroll]] for (int i = 0; i < 4; i++) {
      const ivec2 corner = ivec2 (i & 1, i >> 1);
      const vec2 offset = abs (fract (position) - vec2 (corner));
      const vec2 roots = max (1.0 - offset * offset / (radius * radius), 0.0);
      const float square = roots.x * roots.x * roots.y * roots.y;

      sum += (square * square + (NIS_BILINEAR_WEIGHT + fresh) * (1.0 - offset.x) * (1.0 - offset.y)) *
          vec4 (tonemapped_at (ivec2 (floor (position)) + corner), 1.0);
    }
    current[colour_word_of (pixel)] = pack_uf16 (sum.rg / sum.a);
    current[colour_word_of (pixel) + 1] = pack_uf16 (vec2 (sum.b / sum.a, (sum.a - fresh) / NIS_UF16_RANGE));
  }
}
