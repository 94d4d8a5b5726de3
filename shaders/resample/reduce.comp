/* SPDX-License-Identifier: MIT */

/* Shrinks one axis by the records of a NisReduction. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "alpha-bleed.glsl"

/* Tables in vulkan/resample/reduce.c. */
layout (binding = NIS_BINDING_TABLES, std430) restrict readonly buffer Tables
{
  int n_taps, record_length;
  /* From one tap to the next. */
  ivec2 step;
  float records[];
};

/* Lavapipe gives a shader 65535 turns of all its loops together, and a record
 * may have 16384 taps; so there is one pixel to an invocation. */
void
main ()
{
  const ivec2 pixel = first_own_pixel ();

  if (any (greaterThanEqual (pixel, out_length)))
    return;

  const int record = (step.y != 0 ? pixel.y : pixel.x) * record_length;
  const int first = int (records[record]);
  const ivec2 start = step.y != 0 ? ivec2 (pixel.x, first) : ivec2 (first, pixel.y);
  const vec4 origin = read_with_alpha (start);
  vec4 sum = vec4 (0.0), weighed = vec4 (0.0);
  bool alpha_varies = false;

  for (int tap = 0; tap < n_taps; tap++) {
    const float weight = records[record + 1 + tap];
    const vec4 codes = read_with_alpha (start + tap * step);

    /* Differences from the first sample leave flat areas exact. */
    sum += weight * (codes - origin);
    weighed += weight * max (codes.a, NIS_ALPHA_FLOOR) * vec4 (codes.rgb, 1.0);
    alpha_varies = alpha_varies || codes.a != origin.a;
  }
  sum += origin;
  write_pixel (pixel, BLEEDS && alpha_varies && weighed.a != 0.0 ? vec4 (weighed.rgb / weighed.a, sum.a) : sum);
}
