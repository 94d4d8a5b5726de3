/* SPDX-License-Identifier: MIT */

/* For linear light, whose output is not just the luma that the filters make: the colours of
 * the block's area and of a ring around it. They take the room that the layers have left. */

/* The caller owes a barrier. */
void
load_colours ()
{
  [[dont_unroll]] EACH_INDEX (i, N_COLOURS) {
    const uvec4 codes = uvec4 (read_bled (area_origin () - 1 + unflatten (i, AREA_WIDTH + 2)) + 0.5);
    const int at = LAST_FEATURES + COLOUR_WORDS * i;

    if (COLOUR_WORDS == 1) {
      tile.words[at] = pack_bytes (codes);
    } else {
      tile.words[at] = codes.x | codes.y << 16;
      tile.words[at + 1] = codes.z | codes.w << 16;
    }
  }
}

vec4
colour_at (ivec2 own)
{
  const int at = LAST_FEATURES + COLOUR_WORDS * ((own.y + 1) * (AREA_WIDTH + 2) + own.x + 1);

  if (COLOUR_WORDS == 1)
    return unpack_bytes (tile.words[at]);
  return vec4 (uvec2 (tile.words[at], tile.words[at + 1]).xxyy >> uvec4 (0, 16, 0, 16) & 0xffffu);
}

/* Bilinear, for the two outputs of a pixel in its own row. */
mat2x4
widen_colour (ivec2 own)
{
  const vec4 middle = 0.75 * colour_at (own);

  return mat2x4 (middle + 0.25 * colour_at (own - ivec2 (1, 0)), middle + 0.25 * colour_at (own + ivec2 (1, 0)));
}

/* The four outputs of an input pixel of the area. */
void
write_quad (ivec2 own, vec4 lumas)
{
  [[unroll]] for (int y = 0; y < 2; y++, lumas = lumas.zwxy) {
    /* The own row is not kept between turns, for which V3D has no registers. */
    const mat2x4 colours = 0.75 * widen_colour (own) + 0.25 * widen_colour (own + ivec2 (0, 2 * y - 1));
    const ivec2 left = 2 * (area_origin () + own) + ivec2 (0, y);

    write_pixel (left, COLOUR_WORDS > 0 ? with_luma (colours[0], lumas.x) : lumas.xxxx);
    write_pixel (left + ivec2 (1, 0), COLOUR_WORDS > 0 ? with_luma (colours[1], lumas.y) : lumas.yyyy);
  }
}
