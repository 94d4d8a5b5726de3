/* SPDX-License-Identifier: MIT */

/* A matrix times the channels of up to four inputs: colour conversion, copies,
 * borders and debug views. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "alpha-bleed.glsl"
#include "taps.glsl"

layout (constant_id = NIS_SPEC_RESAMPLES) const bool RESAMPLES = false;
layout (constant_id = NIS_SPEC_INPUT_PACKING + 1) const int SECOND_PACKING = 0;
layout (constant_id = NIS_SPEC_INPUT_PACKING + 2) const int THIRD_PACKING = 0;
layout (constant_id = NIS_SPEC_INPUT_PACKING + 3) const int FOURTH_PACKING = 0;

layout (binding = 1) uniform texture2DArray second_plane;
layout (binding = 2) uniform texture2DArray third_plane;
layout (binding = 3) uniform texture2DArray fourth_plane;

vec4
sample_from (texture2DArray plane, int packing, ivec2 pixel)
{
  return RESAMPLES ? interpolate_from (plane, packing, position_of (pixel)) : read_from (plane, packing, pixel);
}

/* The @count first channels of @first, and then those of @rest. */
vec4
join (vec4 first, int count, vec4 rest)
{
  return count == 1 ? vec4 (first.x, rest.xyz) : count == 2 ? vec4 (first.xy, rest.xy) : first;
}

void
main ()
{
  EACH_OWN_PIXEL (pixel) {
    vec4 channels = sample_from (fourth_plane, FOURTH_PACKING, pixel);

    channels = join (sample_from (third_plane, THIRD_PACKING, pixel), CHANNELS (THIRD_PACKING), channels);
    channels = join (sample_from (second_plane, SECOND_PACKING, pixel), CHANNELS (SECOND_PACKING), channels);
    channels = join (BLEEDS ? read_bled (pixel) : sample_from (input_plane, INPUT_PACKING, pixel), CHANNELS (INPUT_PACKING), channels);
    write_pixel (pixel, matrix_offset + channels * mat4 (matrix_rows[0], matrix_rows[1], matrix_rows[2], matrix_rows[3]));
  }
}
