/* SPDX-License-Identifier: MIT */

/* The two copies of a history, and their uniforms.
 *
 * A copy starts with a word for each block's motion vector. Each channel then has two words for
 * each quad, each with a row of two samples and half of the variance's bits. Its lowres plane
 * follows, with a word for each sample and the mean variance of its quads in the upper half. */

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
  int has_history;
  int sampling_across, sampling_first, sampling_step, blocks_start;
  float amount;
  DenoiseTuning tuning;
};

layout (binding = NIS_BINDING_UNIFORMS, std430) restrict readonly buffer Uniforms
{
  Channel channels[];
};

layout (binding = NIS_BINDING_PREVIOUS, std430) restrict readonly buffer Previous
{
  uint previous[];
};

layout (binding = NIS_BINDING_CURRENT, std430) restrict CURRENT_ACCESS buffer Current
{
  uint current[];
};

#define CHANNEL channels[first_channel]
const int BLOCK_QUADS = NIS_BLOCK / 2;
const float LOWRES_SCALE = 1 << (NIS_SAMPLE_BITS - NIS_LOWRES_BITS);
#define CODES_TO_SAMPLES (float (1 << NIS_SAMPLE_BITS) / float (1 << DEPTH (INPUT_PACKING)))

ivec2
size_of (int channel)
{
  return ivec2 (channels[channel].width, channels[channel].height);
}

/* These repeat the plane's edges. A sample's word is the sum of its row's and its column's. */
int
row_word (int channel, int y)
{
  const int inside = clamp (y, 0, channels[channel].height - 1);

  return channels[channel].quads_start + flatten (ivec2 (inside & 1, inside >> 1), channels[channel].width);
}

int
column_word (int channel, int x)
{
  return clamp (x, 0, channels[channel].width - 1) & ~1;
}

int
sample_word (int channel, ivec2 at)
{
  return row_word (channel, at.y) + column_word (channel, at.x);
}

/* The first of its two. */
int
quad_word (int channel, ivec2 quad)
{
  return sample_word (channel, 2 * clamp (quad, ivec2 (0), (size_of (channel) >> 1) - 1));
}

int
lowres_word (int channel, ivec2 at)
{
  const ivec2 size = size_of (channel) >> 2;
  const ivec2 inside = clamp (at, ivec2 (0), size - 1);

  return channels[channel].lowres_start + flatten (inside, size.x);
}

float
sample_in (uint word, int channel, int x)
{
  return float (bitfieldExtract (word, (clamp (x, 0, channels[channel].width - 1) & 1) * NIS_SAMPLE_BITS, NIS_SAMPLE_BITS));
}

/* The samples at an even @x and after it. */
vec2
pair_in (uint word, int channel, int x)
{
  return vec2 (sample_in (word, channel, x), sample_in (word, channel, x + 1));
}

#define SAMPLE(copy, channel, at) sample_in (copy[sample_word (channel, at)], channel, (at).x)
#define VARIANCE(copy, channel, quad) \
  (float (copy[quad_word (channel, quad)] >> 28 | copy[quad_word (channel, quad) + 1] >> 28 << 4) / NIS_FULL_VARIANCE)
#define LOWRES(copy, channel, at) (float (copy[lowres_word (channel, at)] & 0xffff) * LOWRES_SCALE)

float
deviation_at (int channel, float tone)
{
  return channels[channel].tuning.deviations[clamp (int (tone) >> (NIS_SAMPLE_BITS - NIS_TONE_BITS), 0, NIS_TONES - 1)];
}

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

/* Beyond the picture, it reads the mirror image. */
float
read_sample (ivec2 at)
{
  return floor (round (read_pixel (min (at, 2 * in_length - 1 - at))[CHANNEL.in_channel]) * CODES_TO_SAMPLES);
}

/* Its upper two samples, and then its lower two. */
vec4
read_quad (ivec2 quad)
{
  return vec4 (read_sample (2 * quad), read_sample (2 * quad + ivec2 (1, 0)),
      read_sample (2 * quad + ivec2 (0, 1)), read_sample (2 * quad + 1));
}
