/* SPDX-License-Identifier: MIT */

/* Resolves the colour history to output pixels, or draws a debug view. */

#version 450
#extension GL_GOOGLE_include_directive : require

#define NO_PREVIOUS
#include "common.glsl"
#include "reconstruct/uniforms.glsl"
#include "reconstruct/guides.glsl"
#include "reconstruct/planes.glsl"

/* The overlay or the noisy colour, bilinear, and with the jitter undone. */
vec4
upsample (ivec2 pixel, bool is_overlay)
{
  const vec2 position = sample_position (pixel);
  vec4 sum = vec4 (0.0);

  [[unroll]] for (int i = 0; i < 4; i++) {
    const ivec2 corner = ivec2 (i & 1, i >> 1), at = clamp (ivec2 (floor (position)) + corner, ivec2 (0), in_length - 1);
    const vec2 weights = 1.0 - abs (fract (position) - vec2 (corner));

    sum += weights.x * weights.y * clamp (is_overlay ? read_guide (NIS_GUIDE_OVERLAY, 4, at) : vec4 (read_colour (at), 1.0), 0.0, NIS_MAX_COLOUR);
  }
  return vec4 (sum.rgb * uniforms.exposure, sum.a);
}

vec3
sharpen (ivec2 pixel, vec3 centre)
{
  vec3 low = centre, high = centre, excess = vec3 (0.0);

  [[unroll]] for (int i = 1; i < 9; i += 2) {
    const vec3 other = COLOUR (current, pixel + neighbour (i)).rgb;

    low = min (low, other);
    high = max (high, other);
    excess += centre - other;
  }
  return clamp (centre + uniforms.sharpening * excess, low, high);
}

vec3
draw_picture (ivec2 pixel)
{
  const vec3 centre = COLOUR (current, pixel).rgb;
  const vec3 tonemapped = min (uniforms.sharpening != 0.0 ? sharpen (pixel, centre) : centre, NIS_MAX_TONEMAPPED);

  return NIS_TONEMAP_KNEE * tonemapped / (1.0 - tonemapped);
}

vec3
draw_guide (ivec2 pixel)
{
  const ivec2 place = locate_guide (uniforms.shown);

  if (!has_guide (place.x))
    return (pixel.x + pixel.y & NIS_MISSING_STRIPE) != 0 ? vec3 (1.0, 0.0, 1.0) : vec3 (0.0);

  const vec3 given = read_channels (place.x, place.y, uniforms.shown_channels, (2 * pixel + 1) * in_length / (2 * out_length)).rgb;
  const vec3 scale = uniforms.shown_channels == 2 ? vec3 (MOTION_SCALE, 1.0) : vec3 (uniforms.shown == NIS_GUIDE_RADIANCE ? uniforms.exposure : 1.0);
  vec3 values = clamp (scale * (uniforms.shown_channels > 1 ? given : given.rrr), -NIS_MAX_VECTOR, NIS_MAX_VECTOR);

  if (uniforms.shown_is_colour != 0)
    return max (values, 0.0);
  if (uniforms.shown == NIS_GUIDE_DEPTH)
    values = abs (values);
  if (uniforms.shown_knee > 0.0 && (uniforms.shown != NIS_GUIDE_DEPTH || uniforms.depth_kind == NIS_DEPTH_LINEAR))
    values /= abs (values) + uniforms.shown_knee;
  values = clamp (uniforms.shown_offset + uniforms.shown_gain * values, 0.0, 1.0);
  return values * values;
}

vec3
draw_history (ivec2 pixel)
{
  const float weight = NIS_UF16_RANGE * COLOUR (current, pixel).a, level = weight / (weight + NIS_SHOWN_WEIGHT);

  return vec3 (level * level);
}

vec3
draw_jitter (vec2 place)
{
  if (all (lessThan (abs (place - JITTER), vec2 (NIS_JITTER_DOT))))
    return vec3 (NIS_MAX_COLOUR);
  return vec3 ((place.x < 0.0) == (place.y < 0.0) ? NIS_JITTER_GROUND : 0.0);
}

vec3
draw (ivec2 pixel)
{
  const int inset = min (out_length.x, out_length.y) / NIS_JITTER_INSETS;

  if (uniforms.shown == NIS_SHOW_HISTORY)
    return draw_history (pixel);
  if (uniforms.shown < NIS_N_GUIDES)
    return draw_guide (pixel);
  if (uniforms.shown == NIS_SHOW_JITTER && max (pixel.x, pixel.y) < inset)
    return draw_jitter ((vec2 (pixel) + 0.5) / inset - 0.5);

  /* One call serves both, or V3DV would spill. */
  const bool is_picture = uniforms.shown == NIS_SHOW_PICTURE || (uniforms.shown == NIS_SHOW_SPLIT && pixel.x >= out_length.x / 2);
  const vec4 overlay = !is_picture || has_guide (NIS_GUIDE_OVERLAY) ? upsample (pixel, is_picture) : vec4 (0.0);

  return is_picture ? max (1.0 - overlay.a, 0.0) * draw_picture (pixel) + overlay.rgb : overlay.rgb;
}

float
encode (float linear)
{
  const uint index = to_uf16 (linear * NIS_LOOKUP_SHARE);

  return float (code_pairs[index >> 1] >> (16 * (index & 1)) & 0xffffu);
}

#define PRIMARY(row) vec3 (uniforms.primaries[3 * row], uniforms.primaries[3 * row + 1], uniforms.primaries[3 * row + 2])

void
main ()
{
  const ivec2 pixel = first_own_pixel ();

  if (any (greaterThanEqual (pixel, out_length)))
    return;

  vec3 linear = draw (pixel);

  if (uniforms.shows_scene != 0 && uniforms.tone_curve == NIS_TONE_CURVE_REINHARD)
    linear /= 1.0 + linear;
  if (uniforms.converts_primaries != 0)
    linear = vec3 (dot (PRIMARY (0), linear), dot (PRIMARY (1), linear), dot (PRIMARY (2), linear));
  if (uniforms.shows_scene != 0)
    linear *= uniforms.output_gain;
  write_pixel (pixel, vec4 (encode (linear.r), encode (linear.g), encode (linear.b), greatest (OUTPUT_PACKING, DEPTH (OUTPUT_PACKING), ALPHA)));
}
