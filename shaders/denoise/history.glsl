/* SPDX-License-Identifier: MIT */

/* The two copies of a history.
 *
 * A copy starts with a word for each block's motion vector. Each channel then has two words for
 * each quad, each with a row of two samples and half of the variance's bits. Its lowres plane
 * follows, with a word for each sample and the mean variance of its quads in the upper half. */

#include "denoise/vectors.glsl"

layout (binding = NIS_BINDING_PREVIOUS, std430) restrict readonly buffer Previous
{
  uint previous[];
};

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
