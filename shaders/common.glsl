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

/* The group is as wide as the block, so each invocation keeps to one column. */
layout (local_size_x_id = NIS_SPEC_BLOCK_WIDTH, local_size_y_id = NIS_SPEC_GROUP_HEIGHT) in;
layout (constant_id = NIS_SPEC_BLOCK_HEIGHT) const int BLOCK_HEIGHT = 24;
const int BLOCK_WIDTH = int (gl_WorkGroupSize.x);
const int GROUP_HEIGHT = int (gl_WorkGroupSize.y);
const int GROUP_SIZE = BLOCK_WIDTH * GROUP_HEIGHT;

/* The most input that lies under the taps of one block. */
layout (constant_id = NIS_SPEC_TILE_WIDTH) const int TILE_WIDTH = 37;
layout (constant_id = NIS_SPEC_TILE_HEIGHT) const int TILE_HEIGHT = 29;

layout (constant_id = NIS_SPEC_OUTPUT_PACKING) const int OUTPUT_PACKING = 0;
layout (constant_id = NIS_SPEC_INPUT_PACKING) const int INPUT_PACKING = 0;

layout (binding = 0) uniform texture2DArray input_plane;
/* The format is replaced when the module is loaded: see vulkan/passes/shaders.c. */
layout (binding = NIS_BINDING_OUTPUT, r8) uniform restrict writeonly image2DArray output_plane;

/* NisVkTables in vulkan/passes/tables.h. */
layout (binding = NIS_BINDING_TABLES, std430) restrict readonly buffer Tables
{
  vec4 matrix_rows[4], matrix_offset;
  /* The smooth and the sharp tap, by phase and then by tap. */
  vec2 banks[NIS_PHASES * NIS_TAPS];
  int n_taps, record_length, padding[2];
  /* The position of each output column and then each row, in
   * 1 / NIS_FRACTION_ONE; or the floats of a NisReduction or a
   * NisNetwork. */
  int entries[];
};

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

/* NisVkPushConstants in vulkan/passes/pipelines.h. */
layout (push_constant) uniform PushConstants
{
  ivec2 in_origin, in_length;
  ivec2 out_origin, out_length;
  int in_row_step, out_row_step;
  int part;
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

/* Runs down this invocation's column of the block. */
#define EACH_OWN_PIXEL(pixel) \
  for (ivec2 pixel = first_own_pixel (); \
       pixel.x < out_length.x && pixel.y < min (block_origin ().y + BLOCK_HEIGHT, out_length.y); \
       pixel.y += GROUP_HEIGHT)

/* Where an output pixel lies in the input. */
ivec2
position_of (ivec2 pixel)
{
  const ivec2 inside = min (pixel, out_length - 1);

  return ivec2 (entries[inside.x], entries[out_length.x + inside.y]);
}

/* The input pixel under the first tap. */
ivec2
first_tap_of (ivec2 position)
{
  return (position >> NIS_FRACTION_BITS) - NIS_CENTRE_TAP;
}

/* The index in the banks of the first tap. Whole samples are ignored. */
int
taps_of (int position)
{
  return ((position >> NIS_PHASE_SHIFT) & (NIS_PHASES - 1)) * NIS_TAPS;
}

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
