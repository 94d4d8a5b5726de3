/* SPDX-License-Identifier: MIT */

/* What all the repair's shaders know of the channels. */

#include "core/repair/constants.h"

/* ChannelUniforms in vulkan/repair/state.c. */
struct Channel {
  int in_channel, first_cell, cells_across, cells_down, first_patch;
  int patches_across, first_place, place_step, n_patches;
  float threshold, band_limit, dither;
};

layout (binding = NIS_BINDING_UNIFORMS, std430) restrict readonly buffer Uniforms
{
  Channel channels[];
};

#define CODES_IN_BYTE (float (1 << (DEPTH (INPUT_PACKING) - 8)))

/* Of the channel at @index, with NIS_MEAN_BITS. It is rounded down, as on the CPU. */
int
read_channel (int index, ivec2 pixel)
{
  const float code = round (read_pixel (pixel)[CHANNELS (INPUT_PACKING) == 1 ? 0 : channels[index].in_channel]);

  return int (code * (NIS_MEAN_CODE / CODES_IN_BYTE));
}

/* From that to NIS_REPAIR_BITS. */
#define NARROW(value) ((value) >> (NIS_MEAN_BITS - NIS_REPAIR_BITS))
