/* SPDX-License-Identifier: MIT */

/* The uniforms of a history, and this frame's motion vectors: all that another family needs. */

#include "core/denoise/constants.h"

/* NisProcessNoise and NisDenoiseTuning in core/denoise/tuning.h. */
struct ProcessNoise {
  float mean_gain, mean_floor;
  float energy_gain, energy_floor;
  float block_gain, block_floor;
  float drift, slope_gain;
};

struct DenoiseTuning {
  float deviations[NIS_TONES];
  float coarseness;
  ProcessNoise process_noise[2];
  float thresholds[2][16];
};

/* NisVkChannelUniforms in vulkan/denoise/history.h. */
struct Channel {
  int width, height, subsample_x, subsample_y, in_channel;
  int quads_start, lowres_start;
  int vectors_across, vectors_down;
  int has_history, is_filtered;
  int sampling_across, sampling_first, sampling_step, blocks_start;
  float amount;
  DenoiseTuning tuning;
};

layout (binding = NIS_BINDING_UNIFORMS, std430) restrict readonly buffer Uniforms
{
  Channel channels[];
};

layout (binding = NIS_BINDING_CURRENT, std430) restrict CURRENT_ACCESS buffer Current
{
  uint current[];
};

#define CHANNEL channels[first_channel]

ivec2
motion_in (uint word)
{
  return ivec2 (bitfieldExtract (int (word), 0, 16), bitfieldExtract (int (word), 16, 16));
}

/* Subsampling is by 1, 2 or 4. */
ivec2
subsampling_bits ()
{
  return ivec2 (CHANNEL.subsample_x, CHANNEL.subsample_y) >> 1;
}

/* This frame's vector for the block that lies over a sample of the channel. */
ivec2
motion_at (ivec2 at)
{
  const ivec2 blocks = ivec2 (CHANNEL.vectors_across, CHANNEL.vectors_down);
  const ivec2 block = min (ivec2 (uvec2 (at << subsampling_bits ()) / NIS_BLOCK), blocks - 1);

  return motion_in (current[flatten (block, blocks.x)]);
}
