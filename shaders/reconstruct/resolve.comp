/* SPDX-License-Identifier: MIT */

/* From the reconstruction's history to pixels, or a debug view. */

#version 450
#extension GL_GOOGLE_include_directive : require

#define NO_PAST
#include "common.glsl"
#include "reconstruct/uniforms.glsl"
#include "reconstruct/guides.glsl"
#include "reconstruct/planes.glsl"

/* The overlay or the noisy colour, bilinear, and with the jitter undone. */
vec4
stretch (ivec2 pixel, bool is_overlay)
{
  const vec2 position = sample_position (pixel);
  vec4 sum = vec4 (0.0);

  [[dont_unroll]] for (int i = 0; i < 4; i++) {
    const ivec2 corner = ivec2 (i & 1, i >> 1), at = clamp (ivec2 (floor (position)) + corner, ivec2 (0), in_length - 1);
    const vec2 weights = 1.0 - abs (fract (position) - vec2 (corner));

    sum += weights.x * weights.y * clamp (is_overlay ? read_guide (NIS_GUIDE_OVERLAY, 4, at) : vec4 (read_colour (at), 1.0), 0.0, NIS_MAX_COLOUR);
  }
  return vec4 (sum.rgb * notes.exposure, sum.a);
}

vec3
sharpen (ivec2 pixel, vec3 centre)
{
  vec3 low = centre, high = centre, excess = vec3 (0.0);

  [[dont_unroll]] for (int i = 1; i < 9; i += 2) {
    const vec3 other = PICTURE (present, pixel + neighbour (i)).rgb;

    low = min (low, other);
    high = max (high, other);
    excess += centre - other;
  }
  return clamp (centre + notes.sharpening * excess, low, high);
}

vec3
draw_picture (ivec2 pixel)
{
  const vec3 centre = PICTURE (present, pixel).rgb;
  const vec3 squeezed = min (notes.sharpening != 0.0 ? sharpen (pixel, centre) : centre, NIS_MAX_SQUEEZED);

  return NIS_KNEE * squeezed / (1.0 - squeezed);
}

vec3
draw_guide (ivec2 pixel)
{
  if (!has_guide (notes.shown))
    return (pixel.x + pixel.y & NIS_MISSING_STRIPE) != 0 ? vec3 (1.0, 0.0, 1.0) : vec3 (0.0);

  const vec3 given = read_guide (notes.shown, notes.shown_channels, (2 * pixel + 1) * in_length / (2 * out_length)).rgb;
  const vec3 scale = notes.shown_channels == 2 ? vec3 (MOTION_SCALE, 1.0) : vec3 (notes.shown == NIS_GUIDE_RADIANCE ? notes.exposure : 1.0);
  vec3 values = clamp (scale * (notes.shown_channels > 1 ? given : given.rrr), -NIS_LONGEST_VECTOR, NIS_LONGEST_VECTOR);

  if (notes.shown_is_light != 0)
    return max (values, 0.0);
  if (notes.shown == NIS_GUIDE_DEPTH)
    values = abs (values);
  if (notes.shown_knee > 0.0 && (notes.shown != NIS_GUIDE_DEPTH || notes.depth_kind == NIS_DEPTH_LINEAR))
    values /= abs (values) + notes.shown_knee;
  values = clamp (notes.shown_offset + notes.shown_gain * values, 0.0, 1.0);
  return values * values;
}

vec3
draw_history (ivec2 pixel)
{
  const float weight = NIS_SHORT_RANGE * PICTURE (present, pixel).a, level = weight / (weight + NIS_SHOWN_WEIGHT);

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

  if (notes.shown == NIS_SHOW_HISTORY)
    return draw_history (pixel);
  if (notes.shown < NIS_N_GUIDES)
    return draw_guide (pixel);
  if (notes.shown == NIS_SHOW_JITTER && max (pixel.x, pixel.y) < inset)
    return draw_jitter ((vec2 (pixel) + 0.5) / inset - 0.5);

  /* One call serves both, or V3DV would spill. */
  const bool is_picture = notes.shown == NIS_SHOW_PICTURE || (notes.shown == NIS_SHOW_SPLIT && pixel.x >= out_length.x / 2);
  const vec4 overlay = !is_picture || has_guide (NIS_GUIDE_OVERLAY) ? stretch (pixel, is_picture) : vec4 (0.0);

  return is_picture ? max (1.0 - overlay.a, 0.0) * draw_picture (pixel) + overlay.rgb : overlay.rgb;
}

float
encode (float light)
{
  const uint index = to_short (light * NIS_LOOKUP_SHARE);

  return float (code_pairs[index >> 1] >> (16 * (index & 1)) & 0xffffu);
}

#define PRIMARY(row) vec3 (notes.primaries[3 * row], notes.primaries[3 * row + 1], notes.primaries[3 * row + 2])

void
main ()
{
  EACH_OWN_PIXEL (pixel) {
    vec3 light = draw (pixel);

    if (notes.shows_scene != 0 && notes.tone_curve == NIS_TONE_CURVE_REINHARD)
      light /= 1.0 + light;
    if (notes.converts_primaries != 0)
      light = vec3 (dot (PRIMARY (0), light), dot (PRIMARY (1), light), dot (PRIMARY (2), light));
    write_pixel (pixel, vec4 (encode (light.r), encode (light.g), encode (light.b), greatest (OUTPUT_PACKING, DEPTH (OUTPUT_PACKING), ALPHA)));
  }
}
