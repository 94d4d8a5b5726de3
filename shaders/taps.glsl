/* SPDX-License-Identifier: MIT */

/* The tables of a pass that resamples by filter banks, or bilinearly. */

/* NisVkTables in vulkan/passes/tables.h. */
layout (binding = NIS_BINDING_TABLES, std430) restrict readonly buffer Tables
{
  /* The part of the tile that is needed at this ratio. */
  ivec2 tile_size;
  vec4 matrix_rows[4], matrix_offset;
  /* Where each reference starts, and its row step. */
  ivec4 refs[2];
  /* The smooth and the sharp tap, by phase and then by tap. */
  vec2 banks[NIS_PHASES * NIS_TAPS];
  /* Of each output column and then each row, in 1 / NIS_FRACTION_ONE. */
  int positions[];
};

/* @pixel must lie inside it. */
vec4
read_ref (texture2DArray plane, int packing, int ref, ivec2 pixel)
{
  return read_codes (plane, packing, refs[ref].xy + pixel * ivec2 (1, refs[ref].z));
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
