/* SPDX-License-Identifier: MIT */

/* Doubles luma with a network, all of whose layers stay in shared memory.
 *
 * There is room for just one layer's features, so each overwrites its input. A
 * pixel goes where its first tap was, which no later pixel reads.
 *
 * The arithmetic is that of core/neural/network.h. Floats hold the sums of all but the
 * first layer exactly. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "core/neural/constants.h"
#include "luma.glsl"
#include "neural/pieces.glsl"

/* Of features: from 1 to 4. */
layout (constant_id = NIS_SPEC_GROUPS) const int GROUPS = 2;
layout (constant_id = NIS_SPEC_LAYERS) const int LAYERS = 6;

/* The entries have the limit of activity, the first layer's weights by group and
 * tap, and then a record for each group of outputs: its biases, its multipliers,
 * and after the first layer a matrix for each group of inputs and tap. All count
 * in vectors. */
const int FIRST_WEIGHTS = 1;
const int FIRST_RECORDS = FIRST_WEIGHTS + GROUPS * NIS_LAYER_TAPS;
const int OTHER_RECORDS = FIRST_RECORDS + 2 * GROUPS;
const int RECORD = 2 + 4 * GROUPS * NIS_LAYER_TAPS;

const int TILE_SIZE = TILE_WIDTH * TILE_HEIGHT;

/* The corrections take the room of two groups. */
const int PLANES = GROUPS < 2 ? 2 : GROUPS;

shared uint features[PLANES * TILE_SIZE];

vec4
numbers (int index)
{
  return intBitsToFloat (ivec4 (entries[4 * index], entries[4 * index + 1], entries[4 * index + 2], entries[4 * index + 3]));
}

vec4
finish (vec4 sums, int record)
{
  return floor ((sums + numbers (record)) * numbers (record + 1) + 0.5);
}

uint
pack_features (vec4 results)
{
  const uvec4 bytes = uvec4 (clamp (results, 0.0, 255.0));

  return bytes.x | bytes.y << 8 | bytes.z << 16 | bytes.w << 24;
}

/* One step of this may move the result by a code, so it rounds as the CPU does. */
int
sample_of (vec4 codes)
{
  if (IS_RGB && !IS_LINEAR && DEPTH (INPUT_PACKING) == 8) {
    const vec3 weights = round (vec3 (tuning.red_weight, tuning.green_weight, tuning.blue_weight) * 32768.0);

    return (int (dot (round (codes.rgb), weights)) + 128 + 1024) >> 11;
  }
  return int (level_of (round (codes)) * (float (1 << NIS_NETWORK_BITS) / float (1 << DEPTH (INPUT_PACKING))) + 0.5);
}

ivec2
tap_offset (int tap)
{
  return ivec2 (tap % 3, tap / 3);
}

void
run_first_layer (ivec2 origin)
{
  [[dont_unroll]] for (uint i = gl_LocalInvocationIndex; i < GROUPS * TILE_SIZE; i += GROUP_SIZE) {
    const int group = int (i / TILE_SIZE);
    const ivec2 corner = origin + ivec2 (i % TILE_WIDTH, i % TILE_SIZE / TILE_WIDTH);
    ivec4 sums = ivec4 (0);

    [[dont_unroll]] for (int tap = 0; tap < NIS_LAYER_TAPS; tap++)
      sums += sample_of (read_bled (corner + tap_offset (tap))) * ivec4 (numbers (FIRST_WEIGHTS + group * NIS_LAYER_TAPS + tap));
    features[i] = pack_features (finish (vec4 (sums), FIRST_RECORDS + 2 * group));
  }
}

/* For one group of outputs. More at once would spill on a Raspberry Pi. */
vec4
convolve (int at, int record)
{
  vec4 sums = vec4 (0.0);
  int weights = record + 2;

  [[dont_unroll]] for (int group = 0; group < GROUPS; group++) {
    [[dont_unroll]] for (int tap = 0; tap < NIS_LAYER_TAPS; tap++, weights += 4) {
      const ivec2 offset = tap_offset (tap);
      const uint bytes = features[group * TILE_SIZE + at + offset.y * TILE_WIDTH + offset.x];
      const vec4 inputs = vec4 (uvec4 (bytes, bytes >> 8, bytes >> 16, bytes >> 24) & 255u);

      sums += vec4 (dot (inputs, numbers (weights)), dot (inputs, numbers (weights + 1)),
          dot (inputs, numbers (weights + 2)), dot (inputs, numbers (weights + 3)));
    }
  }
  return sums;
}

/* Two to a word, raised so that they are not negative. */
uvec2
pack_corrections (vec4 results)
{
  const uvec4 raised = uvec4 (clamp (results, -NIS_MAX_CORRECTION, NIS_MAX_CORRECTION) + NIS_MAX_CORRECTION);

  return raised.xz | raised.yw << 16;
}

/* The last layer leaves the corrections of a pixel's upper outputs in the first
 * group, and those of its lower ones in the second. */
void
run_layer (int layer)
{
  const int width = TILE_WIDTH - 2 * layer, count = width * (TILE_HEIGHT - 2 * layer);
  const bool is_last = layer == LAYERS - 1;

  [[dont_unroll]] for (int first = 0; first < count; first += GROUP_SIZE) {
    const int pixel = first + int (gl_LocalInvocationIndex);
    const int at = pixel / width * TILE_WIDTH + pixel % width;
    uvec4 words = uvec4 (0);

    [[dont_unroll]] for (int group = is_last ? 0 : GROUPS - 1; group >= 0 && pixel < count; group--) {
      const int record = OTHER_RECORDS + ((layer - 1) * GROUPS + group) * RECORD;
      const vec4 results = finish (convolve (at, record), record);

      words = is_last ? pack_corrections (results).xyxy : uvec4 (pack_features (results), words.xyz);
    }
    barrier ();
    [[dont_unroll]] for (int group = 0; group < PLANES && pixel < count; group++, words = words.yzwx)
      features[group * TILE_SIZE + at] = words.x;
  }
}

/* In codes. @own is an output of the block. */
float
correction_at (ivec2 own)
{
  const uint word = features[(own.y & 1) * TILE_SIZE + (own.y >> 1) * TILE_WIDTH + (own.x >> 1)];

  return (float (word >> 16 * (own.x & 1) & 65535u) - NIS_MAX_CORRECTION) *
      (tuning.correction * float (1 << DEPTH (INPUT_PACKING)) / float (1 << NIS_NETWORK_BITS));
}

float
smooth_at (ivec2 position)
{
  float sum = 0.0;

  [[dont_unroll]] for (int i = 0; i < NIS_TAPS * NIS_TAPS; i++) {
    const ivec2 tap = ivec2 (i % NIS_TAPS, i / NIS_TAPS);

    sum += level_of (read_bled (first_tap_of (position) + tap)) *
        (banks[taps_of (position.x) + tap.x].x * banks[taps_of (position.y) + tap.y].x);
  }
  return sum;
}

void
main ()
{
  const float flat_limit = numbers (0).x;

  if (fade_in (measure_pieces (), flat_limit) > 0.0) {
    run_first_layer (block_origin () / 2 - LAYERS);
    barrier ();
    [[dont_unroll]] for (int layer = 1; layer < LAYERS; layer++) {
      run_layer (layer);
      barrier ();
    }
  }

  EACH_OWN_PIXEL (pixel) {
    const ivec2 position = (2 * pixel - 1) * (NIS_FRACTION_ONE / 4);
    const float share = fade_in (activity_at (pixel / 2), flat_limit);
    const float level = smooth_at (position) + (share > 0.0 ? share * correction_at (pixel - block_origin ()) : 0.0);

    write_pixel (pixel, IS_RGB || IS_LINEAR ? with_luma (interpolate_bled (position), level) : vec4 (level));
  }
}
