/* SPDX-License-Identifier: MIT */

/* What every shader is given. A work group makes one block of one pass, and
 * samples are handled as codes. */

#extension GL_EXT_control_flow_attributes : require
#extension GL_EXT_samplerless_texture_functions : require
#if HALF
#extension GL_EXT_shader_explicit_arithmetic_types_float16 : require
#endif

#include "core/nis/constants.h"
#include "vulkan/passes/shader-interface.h"

layout (local_size_x_id = NIS_SPEC_GROUP_WIDTH, local_size_y_id = NIS_SPEC_GROUP_HEIGHT) in;
const int GROUP_WIDTH = int (gl_WorkGroupSize.x);
const int GROUP_HEIGHT = int (gl_WorkGroupSize.y);
const int GROUP_SIZE = GROUP_WIDTH * GROUP_HEIGHT;

layout (constant_id = NIS_SPEC_BLOCK_WIDTH) const int BLOCK_WIDTH = 32;
layout (constant_id = NIS_SPEC_BLOCK_HEIGHT) const int BLOCK_HEIGHT = 24;

/* The room for the input under one block. */
layout (constant_id = NIS_SPEC_TILE_WIDTH) const int TILE_WIDTH = 37;
layout (constant_id = NIS_SPEC_TILE_HEIGHT) const int TILE_HEIGHT = 29;

layout (constant_id = NIS_SPEC_OUTPUT_PACKING) const int OUTPUT_PACKING = 0;
layout (constant_id = NIS_SPEC_INPUT_PACKING) const int INPUT_PACKING = 0;

layout (binding = 0) uniform texture2DArray input_plane;
/* The format is replaced when the module is loaded: see vulkan/passes/shaders.c. */
layout (binding = NIS_BINDING_OUTPUT, r8) uniform restrict writeonly image2DArray output_plane;

/* NisTuning in core/nis/tuning.h. */
struct Tuning {
  float red_weight, green_weight, blue_weight;
  float code_black, range;
  float black;
  float edge_threshold;
  float contrast_floor;
  float contrast_start, contrast_end;
  float ramp_start, ramp_end;
  float gain_dark, gain_light;
  float limit_dark, limit_light;
  float bleed_threshold;
  float correction;
};

/* NisVkPushConstants in vulkan/passes/compiler.h. */
layout (push_constant) uniform PushConstants
{
  ivec2 in_origin, in_length;
  ivec2 out_origin, out_length;
  int in_row_step, out_row_step;
  int first_channel, is_timed;
  Tuning tuning;
};

#include "packing.glsl"

ivec2
block_origin ()
{
  return ivec2 (gl_WorkGroupID.xy) * ivec2 (BLOCK_WIDTH, BLOCK_HEIGHT);
}

ivec2
first_own_pixel ()
{
  return block_origin () + ivec2 (gl_LocalInvocationID.xy);
}

/* Runs down this invocation's column of a block that is as wide as the group. */
#define EACH_OWN_PIXEL(pixel) \
  for (ivec2 pixel = first_own_pixel (); \
       pixel.x < out_length.x && pixel.y < min (block_origin ().y + BLOCK_HEIGHT, out_length.y); \
       pixel.y += GROUP_HEIGHT)

/* Divides numbers below 4096 by one from 2 to 128. The masks let a GPU use its fast multiplier, which
 * has 24 bits. */
uint
reciprocal_of (int divisor)
{
  return uint (float (1 << 20) / float (divisor) + 1.5);
}

int
divide (int dividend, uint reciprocal)
{
  return int ((dividend & 0xffff) * (reciprocal & 0xffffffu) >> 20);
}

/* Both of @at, and @width, are from 0 to 65535. */
int
flatten (ivec2 at, int width)
{
  return (at.y & 0xffff) * (width & 0xffff) + at.x;
}

/* The column and row of @index, in rows of @width. */
ivec2
unflatten (int index, int width)
{
  const int row = divide (index, reciprocal_of (width));

  return ivec2 (index - row * (width & 0xffff), row);
}

/* Shares @count items out among the group. */
#define EACH_INDEX(index, count) for (int index = int (gl_LocalInvocationIndex); index < (count); index += GROUP_SIZE)

/* Outside the view, the nearest pixel inside it is repeated. */
vec4
read_from (texture2DArray plane, int packing, ivec2 pixel)
{
  const ivec2 inside = clamp (pixel, ivec2 (0), in_length - 1);

  return read_codes (plane, packing, in_origin + inside * ivec2 (1, in_row_step));
}

/* Not by a sampler: those may keep as few as four bits of the position. */
vec4
interpolate_from (texture2DArray plane, int packing, ivec2 position)
{
  const ivec2 pixel = position >> NIS_FRACTION_BITS;
  const vec2 t = vec2 (position & (NIS_FRACTION_ONE - 1)) / NIS_FRACTION_ONE;
  const vec4 upper = mix (read_from (plane, packing, pixel), read_from (plane, packing, pixel + ivec2 (1, 0)), t.x);
  const vec4 lower = mix (read_from (plane, packing, pixel + ivec2 (0, 1)), read_from (plane, packing, pixel + 1), t.x);

  return mix (upper, lower, t.y);
}

vec4
read_pixel (ivec2 pixel)
{
  return read_from (input_plane, INPUT_PACKING, pixel);
}

void
write_pixel (ivec2 pixel, vec4 codes)
{
  write_codes (OUTPUT_PACKING, out_origin + pixel * ivec2 (1, out_row_step), codes);
}
