/* SPDX-License-Identifier: MIT */

/* What keeps hidden colour out of a picture with alpha. An opaque pixel costs
 * one comparison. */

layout (constant_id = NIS_SPEC_COVER_PACKING) const int COVER_PACKING = 0;
const bool HAS_COVER = COVER_PACKING != 0;

layout (binding = NIS_BINDING_COVER) uniform texture2DArray cover_plane;

/* Some pixel that this invocation read has borrowed its colour. */
bool has_borrowed = false;

/* With the cover as its last channel. */
vec4
read_covered (ivec2 pixel)
{
  const vec4 codes = read_pixel (pixel);

  return CHANNELS (COVER_PACKING) == 1 ? vec4 (codes.rgb, read_from (cover_plane, COVER_PACKING, pixel).x) : codes;
}

float
cover_weight (int offset)
{
  return float (1 << (findLSB (NIS_COVER_FALLOFF) * (NIS_COVER_REACH - abs (offset))));
}

/* The pixel, with its neighbours' colour if it is faint among them. */
vec4
read_shown (ivec2 pixel)
{
  const vec4 own = read_covered (pixel);
  const float opaque = greatest (COVER_PACKING, DEPTH (COVER_PACKING), CHANNELS (COVER_PACKING) - 1);

  if (!HAS_COVER || own.a >= tuning.faint_share * opaque)
    return own;

  const ivec2 centre = clamp (pixel, ivec2 (0), in_length - 1);
  const int side = 2 * NIS_COVER_REACH + 1;
  vec4 sum = vec4 (0.0);
  float total = 0.0;

  [[dont_unroll]] for (int i = 0; i < side * side; i++) {
    const ivec2 offset = ivec2 (i % side, i / side) - NIS_COVER_REACH;
    const float weight = cover_weight (offset.x) * cover_weight (offset.y);
    const vec4 codes = round (read_covered (centre + offset));

    sum += weight * codes.a * codes.a * vec4 (codes.rgb, 1.0);
    total += weight;
  }
  if (round (own.a) * round (own.a) * total >= tuning.faint_share * tuning.faint_share * sum.a)
    return own;
  has_borrowed = true;
  return vec4 (floor (sum.rgb / sum.a + 0.5), own.a);
}

/* As interpolate_from(), of those. */
vec4
interpolate_shown (ivec2 position)
{
  const vec2 t = vec2 (position & (NIS_FRACTION_ONE - 1)) / NIS_FRACTION_ONE;
  vec4 sum = vec4 (0.0);

  [[dont_unroll]] for (int i = 0; i < 4; i++) {
    const ivec2 corner = ivec2 (i % 2, i / 2);
    const vec2 share = mix (1.0 - t, t, bvec2 (corner));

    sum += share.x * share.y * read_shown ((position >> NIS_FRACTION_BITS) + corner);
  }
  return sum;
}
