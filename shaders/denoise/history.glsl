/* SPDX-License-Identifier: MIT */

/* A history's two copies, and what the host says of them.
 *
 * A copy starts with a word for each block's motion. Each track then has two words for each cell,
 * with a row of two samples and half of the doubt in each; and a word for each quarter, with the
 * mean doubt of its cells above it. */

#include "core/denoise/constants.h"

/* NisWariness and NisDenoiseTuning in core/denoise/tuning.h. */
struct Wariness {
  float mean_gain, mean_floor;
  float energy_gain, energy_floor;
  float block_gain, block_floor;
  float drift, slope_gain;
};

struct DenoiseTuning {
  float deviations[NIS_TONES];
  float coarseness;
  Wariness wariness[2];
  float thresholds[2][16];
};

/* NisVkTrackNotes in vulkan/denoise/history.h. */
struct Track {
  int width, height, subsample_x, subsample_y, channel;
  int cells_start, quarters_start;
  int guide_blocks_across, guide_blocks_down;
  int has_past;
  int route_across, route_first, route_step, readings_start;
  float amount;
  DenoiseTuning tuning;
};

layout (binding = NIS_BINDING_NOTES, std430) restrict readonly buffer Notes
{
  Track tracks[];
};

layout (binding = NIS_BINDING_PAST, std430) restrict readonly buffer Past
{
  uint past[];
};

layout (binding = NIS_BINDING_PRESENT, std430) restrict PRESENT_ACCESS buffer Present
{
  uint present[];
};

#define first_track part
#define TRACK tracks[first_track]
const int BLOCK_CELLS = NIS_BLOCK / 2;
const float SAMPLES_IN_QUARTER = 1 << (NIS_SAMPLE_BITS - NIS_QUARTER_BITS);
#define CODES_TO_SAMPLES (float (1 << NIS_SAMPLE_BITS) / float (1 << DEPTH (INPUT_PACKING)))

/* These three repeat the plane's edges. */
int
sample_word (int track, ivec2 at)
{
  const ivec2 inside = clamp (at, ivec2 (0), ivec2 (tracks[track].width, tracks[track].height) - 1);

  return tracks[track].cells_start + (inside.y >> 1) * tracks[track].width + (inside.x & ~1) + (inside.y & 1);
}

int
cell_word (int track, ivec2 cell)
{
  return sample_word (track, 2 * cell) & ~1;
}

int
quarter_word (int track, ivec2 at)
{
  const ivec2 size = ivec2 (tracks[track].width, tracks[track].height) >> 2;
  const ivec2 inside = clamp (at, ivec2 (0), size - 1);

  return tracks[track].quarters_start + inside.y * size.x + inside.x;
}

float
sample_in (uint word, int track, int x)
{
  return float (bitfieldExtract (word, (clamp (x, 0, tracks[track].width - 1) & 1) * NIS_SAMPLE_BITS, NIS_SAMPLE_BITS));
}

#define SAMPLE(copy, track, at) sample_in (copy[sample_word (track, at)], track, (at).x)
#define DOUBT(copy, track, cell) \
  (float (copy[cell_word (track, cell)] >> 28 | copy[cell_word (track, cell) + 1] >> 28 << 4) / NIS_FULL_DOUBT)
#define QUARTER(copy, track, at) (float (copy[quarter_word (track, at)] & 0xffff) * SAMPLES_IN_QUARTER)

float
deviation_at (int track, float tone)
{
  return tracks[track].tuning.deviations[clamp (int (tone) >> (NIS_SAMPLE_BITS - NIS_TONE_BITS), 0, NIS_TONES - 1)];
}

ivec2
motion_in (uint word)
{
  return ivec2 (bitfieldExtract (int (word), 0, 16), bitfieldExtract (int (word), 16, 16));
}

/* The new one of the block that lies over a sample of the track. */
ivec2
motion_at (ivec2 at)
{
  const ivec2 blocks = ivec2 (TRACK.guide_blocks_across, TRACK.guide_blocks_down);
  const ivec2 block = min (at * ivec2 (TRACK.subsample_x, TRACK.subsample_y) / NIS_BLOCK, blocks - 1);

  return motion_in (present[block.y * blocks.x + block.x]);
}

/* Past the picture, its mirror image. */
float
read_sample (ivec2 at)
{
  return floor (round (read_pixel (min (at, 2 * in_length - 1 - at))[TRACK.channel]) * CODES_TO_SAMPLES);
}

/* Its upper two samples, and then its lower two. */
vec4
read_cell (ivec2 cell)
{
  return vec4 (read_sample (2 * cell), read_sample (2 * cell + ivec2 (1, 0)),
      read_sample (2 * cell + ivec2 (0, 1)), read_sample (2 * cell + 1));
}
