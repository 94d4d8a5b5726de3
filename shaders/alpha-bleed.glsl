/* SPDX-License-Identifier: MIT */

/* Alpha bleeding: nearly transparent pixels take the colour of their visible neighbours, so that
 * their own cannot leak into the result. An opaque pixel costs one comparison. */

layout (constant_id = NIS_SPEC_ALPHA_PACKING) const int ALPHA_PACKING = 0;
const bool BLEEDS = ALPHA_PACKING != 0;

layout (binding = NIS_BINDING_ALPHA) uniform texture2DArray alpha_plane;

/* Some pixel that this invocation read has taken its neighbours' colour. */
bool has_bled = false;

/* With alpha as its last channel. */
vec4
read_with_alpha (ivec2 pixel)
{
  const vec4 codes = read_pixel (pixel);

  return CHANNELS (ALPHA_PACKING) == 1 ? vec4 (codes.rgb, read_from (alpha_plane, ALPHA_PACKING, pixel).x) : codes;
}

float
bleed_weight (int offset)
{
  return float (1 << (findLSB (NIS_BLEED_FALLOFF) * (NIS_BLEED_REACH - abs (offset))));
}

/* The pixel, with its neighbours' colour if it is nearly transparent beside them. */
vec4
read_bled (ivec2 pixel)
{
  const vec4 own = read_with_alpha (pixel);
  const float opaque = greatest (ALPHA_PACKING, DEPTH (ALPHA_PACKING), CHANNELS (ALPHA_PACKING) - 1);

  if (!BLEEDS || own.a >= tuning.bleed_threshold * opaque)
    return own;

  const ivec2 centre = clamp (pixel, ivec2 (0), in_length - 1);
  const int side = 2 * NIS_BLEED_REACH + 1;
  vec4 sum = vec4 (0.0);
  float total = 0.0;

  [[dont_unroll]] for (int i = 0; i < side * side; i++) {
    const ivec2 offset = ivec2 (i % side, i / side) - NIS_BLEED_REACH;
    const float weight = bleed_weight (offset.x) * bleed_weight (offset.y);
    const vec4 codes = round (read_with_alpha (centre + offset));

    sum += weight * codes.a * codes.a * vec4 (codes.rgb, 1.0);
    total += weight;
  }
  if (round (own.a) * round (own.a) * total >= tuning.bleed_threshold * tuning.bleed_threshold * sum.a)
    return own;
  has_bled = true;
  return vec4 (floor (sum.rgb / sum.a + 0.5), own.a);
}

/* As interpolate_from(), of those. */
vec4
interpolate_bled (ivec2 position)
{
  const vec2 t = vec2 (position & (NIS_FRACTION_ONE - 1)) / NIS_FRACTION_ONE;
  vec4 sum = vec4 (0.0);

  [[dont_unroll]] for (int i = 0; i < 4; i++) {
    const ivec2 corner = ivec2 (i % 2, i / 2);
    const vec2 share = mix (1.0 - t, t, bvec2 (corner));

    sum += share.x * share.y * read_bled ((position >> NIS_FRACTION_BITS) + corner);
  }
  return sum;
}
