/* SPDX-License-Identifier: MIT */

/* What every shader is given. A work group makes one block of one plane. The
 * build defines CHANNELS, the number in that plane, and samples are handled as
 * codes from 0 to MAX_CODE. */

#extension GL_EXT_control_flow_attributes : require
#extension GL_EXT_samplerless_texture_functions : require

#include "core/constants.h"
#include "vulkan/shader-interface.h"

#define MAX_CODE 255.0

#if CHANNELS == 1
#define STORAGE_FORMAT r8
#define Pixel float
#elif CHANNELS == 2
#define STORAGE_FORMAT rg8
#define Pixel vec2
#else
#define STORAGE_FORMAT rgba8
#define Pixel vec4
#endif

/* The group is as wide as the block, so each invocation keeps to one column. */
layout (local_size_x_id = NIS_SPEC_BLOCK_WIDTH, local_size_y_id = NIS_SPEC_GROUP_HEIGHT) in;
layout (constant_id = NIS_SPEC_BLOCK_HEIGHT) const int BLOCK_HEIGHT = 24;
const int BLOCK_WIDTH = int (gl_WorkGroupSize.x);
const int GROUP_HEIGHT = int (gl_WorkGroupSize.y);
const int GROUP_SIZE = BLOCK_WIDTH * GROUP_HEIGHT;

/* The most input that lies under the taps of one block. */
layout (constant_id = NIS_SPEC_TILE_WIDTH) const int TILE_WIDTH = 37;
layout (constant_id = NIS_SPEC_TILE_HEIGHT) const int TILE_HEIGHT = 29;

layout (binding = NIS_BINDING_INPUT) uniform texture2D input_plane;
layout (binding = NIS_BINDING_OUTPUT, STORAGE_FORMAT) uniform restrict writeonly image2D output_plane;

layout (binding = NIS_BINDING_TABLES, std430) restrict readonly buffer Tables
{
  /* The smooth and the sharp tap, by phase and then by tap. */
  vec2 banks[NIS_PHASES * NIS_TAPS];
  /* Of each output column and then each row, in 1 / NIS_FRACTION_ONE. */
  int positions[];
};

/* NisTuning in core/tuning.h. */
struct Tuning {
  float red_weight, green_weight, blue_weight;
  float black;
  float edge_threshold;
  float contrast_floor;
  float contrast_start, contrast_end;
  float ramp_start, ramp_end;
  float gain_dark, gain_light;
  float limit_dark, limit_light;
};

/* PushConstants in vulkan/pipeline.c. */
layout (push_constant) uniform PushConstants
{
  ivec2 in_origin, in_length;
  ivec2 out_origin, out_length;
  Tuning tuning;
};

ivec2
block_origin ()
{
  return ivec2 (gl_WorkGroupID.xy) * ivec2 (BLOCK_WIDTH, BLOCK_HEIGHT);
}

/* Where an output pixel lies in the input. */
ivec2
position_of (ivec2 pixel)
{
  const ivec2 inside = min (pixel, out_length - 1);

  return ivec2 (positions[inside.x], positions[out_length.x + inside.y]);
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

/* Outside the viewport, the nearest pixel inside it is repeated. */
Pixel
read_pixel (ivec2 pixel)
{
  const ivec2 inside = clamp (pixel, ivec2 (0), in_length - 1);

  return Pixel (texelFetch (input_plane, in_origin + inside, 0)) * MAX_CODE;
}

void
write_pixel (ivec2 pixel, Pixel value)
{
  /* Vulkan leaves the rounding of a store to the device. */
  const Pixel unit = floor (value + 0.5) / MAX_CODE;

#if CHANNELS == 2
  imageStore (output_plane, out_origin + pixel, unit.xyxy);
#else
  imageStore (output_plane, out_origin + pixel, vec4 (unit));
#endif
}
