/* SPDX-License-Identifier: MIT */

/* Shrinks one axis by the records of a NisReduction. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "alpha-bleed.glsl"

layout (constant_id = NIS_SPEC_IS_VERTICAL) const bool IS_VERTICAL = false;

/* Lavapipe gives a shader 65535 turns of all its loops together, and a record
 * may have 16384 taps; so there is one pixel to an invocation. */
void
main ()
{
  const ivec2 pixel = first_own_pixel ();

  if (any (greaterThanEqual (pixel, out_length)))
    return;

  const int record = (IS_VERTICAL ? pixel.y : pixel.x) * record_length;
  const int first = int (intBitsToFloat (entries[record]));
  const ivec2 start = IS_VERTICAL ? ivec2 (pixel.x, first) : ivec2 (first, pixel.y);
  const ivec2 step = IS_VERTICAL ? ivec2 (0, 1) : ivec2 (1, 0);
  const vec4 origin = read_with_alpha (start);
  vec4 sum = vec4 (0.0), weighed = vec4 (0.0);
  bool alpha_varies = false;

  for (int tap = 0; tap < n_taps; tap++) {
    const float weight = intBitsToFloat (entries[record + 1 + tap]);
    const vec4 codes = read_with_alpha (start + tap * step);

    /* Differences from the first sample leave flat areas exact. */
    sum += weight * (codes - origin);
    weighed += weight * max (codes.a, NIS_ALPHA_FLOOR) * vec4 (codes.rgb, 1.0);
    alpha_varies = alpha_varies || codes.a != origin.a;
  }
  sum += origin;
  write_pixel (pixel, BLEEDS && alpha_varies && weighed.a != 0.0 ? vec4 (weighed.rgb / weighed.a, sum.a) : sum);
}
