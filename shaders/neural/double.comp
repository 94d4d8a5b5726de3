/* SPDX-License-Identifier: MIT */

/* Doubles luma with a network, all of whose layers stay in shared memory.
 *
 * There is room for just one layer's features, so each overwrites its input. A
 * pixel goes where its first tap was, which no later pixel reads.
 *
 * The arithmetic is that of core/network.h. Floats hold the sums of all but the
 * first layer exactly. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "luma.glsl"

/* Of features: 2 or 4. */
layout (constant_id = NIS_SPEC_GROUPS) const int GROUPS = 2;
layout (constant_id = NIS_SPEC_LAYERS) const int LAYERS = 6;

/* The entries have the first layer's weights by group and tap, and then a record
 * for each group of outputs: its biases, its multipliers, and after the first
 * layer a matrix for each group of inputs and tap. All count in vectors. */
const int FIRST_RECORDS = GROUPS * NIS_LAYER_TAPS;
const int OTHER_RECORDS = FIRST_RECORDS + 2 * GROUPS;
const int RECORD = 2 + 4 * GROUPS * NIS_LAYER_TAPS;

const int TILE_SIZE = TILE_WIDTH * TILE_HEIGHT;

shared uint features[GROUPS * TILE_SIZE];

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
pack_features (vec4 sums, int record)
{
  const uvec4 bytes = uvec4 (clamp (finish (sums, record), 0.0, 255.0));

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
  for (int at = int (gl_LocalInvocationIndex); at < TILE_SIZE; at += GROUP_SIZE) {
    ivec4 a = ivec4 (0), b = a, c = a, d = a;

    [[dont_unroll]] for (int tap = 0; tap < NIS_LAYER_TAPS; tap++) {
      const int value = sample_of (read_shown (origin + ivec2 (at % TILE_WIDTH, at / TILE_WIDTH) + tap_offset (tap)));

      a += value * ivec4 (numbers (tap));
      b += value * ivec4 (numbers (tap + NIS_LAYER_TAPS));
      if (GROUPS > 2) {
        c += value * ivec4 (numbers (tap + 2 * NIS_LAYER_TAPS));
        d += value * ivec4 (numbers (tap + 3 * NIS_LAYER_TAPS));
      }
    }
    features[at] = pack_features (vec4 (a), FIRST_RECORDS);
    features[at + TILE_SIZE] = pack_features (vec4 (b), FIRST_RECORDS + 2);
    if (GROUPS > 2) {
      features[at + 2 * TILE_SIZE] = pack_features (vec4 (c), FIRST_RECORDS + 4);
      features[at + 3 * TILE_SIZE] = pack_features (vec4 (d), FIRST_RECORDS + 6);
    }
  }
}

/* The @index counts groups and, within them, taps. */
vec4
input_at (int at, int index)
{
  const ivec2 offset = tap_offset (index % NIS_LAYER_TAPS);
  const uint bytes = features[index / NIS_LAYER_TAPS * TILE_SIZE + at + offset.y * TILE_WIDTH + offset.x];

  return vec4 (uvec4 (bytes, bytes >> 8, bytes >> 16, bytes >> 24) & 255u);
}

vec4
weigh (vec4 inputs, int record, int index)
{
  const int at = record + 2 + 4 * index;

  return vec4 (dot (inputs, numbers (at)), dot (inputs, numbers (at + 1)), dot (inputs, numbers (at + 2)), dot (inputs, numbers (at + 3)));
}

void
run_middle_layer (int layer)
{
  const int record = OTHER_RECORDS + (layer - 1) * GROUPS * RECORD;
  const int width = TILE_WIDTH - 2 * layer, count = width * (TILE_HEIGHT - 2 * layer);

  for (int first = 0; first < count; first += GROUP_SIZE) {
    const int pixel = first + int (gl_LocalInvocationIndex);
    const int at = pixel / width * TILE_WIDTH + pixel % width;
    vec4 a = vec4 (0.0), b = a, c = a, d = a;

    if (pixel < count) {
      [[dont_unroll]] for (int i = 0; i < GROUPS * NIS_LAYER_TAPS; i++) {
        const vec4 inputs = input_at (at, i);

        a += weigh (inputs, record, i);
        b += weigh (inputs, record + RECORD, i);
        if (GROUPS > 2) {
          c += weigh (inputs, record + 2 * RECORD, i);
          d += weigh (inputs, record + 3 * RECORD, i);
        }
      }
    }
    barrier ();
    if (pixel < count) {
      features[at] = pack_features (a, record);
      features[at + TILE_SIZE] = pack_features (b, record + RECORD);
      if (GROUPS > 2) {
        features[at + 2 * TILE_SIZE] = pack_features (c, record + 2 * RECORD);
        features[at + 3 * TILE_SIZE] = pack_features (d, record + 3 * RECORD);
      }
    }
  }
}

/* In codes, for the four outputs of a pixel. */
vec4
corrections_at (int at)
{
  const int record = OTHER_RECORDS + (LAYERS - 2) * GROUPS * RECORD;
  vec4 sums = vec4 (0.0);

  [[dont_unroll]] for (int i = 0; i < GROUPS * NIS_LAYER_TAPS; i++)
    sums += weigh (input_at (at, i), record, i);
  return clamp (finish (sums, record), -NIS_MOST_CORRECTION, NIS_MOST_CORRECTION) *
      (tuning.correction * float (1 << DEPTH (INPUT_PACKING)) / float (1 << NIS_NETWORK_BITS));
}

/* Of the seven samples around a pixel, for the output before it and the one after. */
vec2
smooth_taps (int i)
{
  return vec2 (i < NIS_TAPS ? banks[NIS_PHASES * 3 / 4 * NIS_TAPS + i].x : 0.0,
      i > 0 ? banks[NIS_PHASES / 4 * NIS_TAPS + i - 1].x : 0.0);
}

vec4
smooth_around (ivec2 pixel)
{
  const int side = NIS_TAPS + 1;
  vec4 sums = vec4 (0.0);

  [[dont_unroll]] for (int i = 0; i < side * side; i++) {
    const ivec2 tap = ivec2 (i % side, i / side);

    sums += level_of (read_shown (pixel + tap - side / 2)) * smooth_taps (tap.x).xyxy * smooth_taps (tap.y).xxyy;
  }
  return sums;
}

void
write_outputs (ivec2 pixel, vec4 levels)
{
  [[dont_unroll]] for (int i = 0; i < 4; i++, levels = levels.yzwx) {
    const ivec2 own = 2 * pixel + ivec2 (i % 2, i / 2);
    const ivec2 position = (2 * own - 1) * (NIS_FRACTION_ONE / 4);

    write_pixel (own, IS_RGB || IS_LINEAR ? with_luma (interpolate_shown (position), levels.x) : levels.xxxx);
  }
}

void
main ()
{
  const ivec2 origin = block_origin () / 2, size = ivec2 (BLOCK_WIDTH, BLOCK_HEIGHT) / 2;

  run_first_layer (origin - LAYERS);
  barrier ();
  [[dont_unroll]] for (int layer = 1; layer < LAYERS - 1; layer++) {
    run_middle_layer (layer);
    barrier ();
  }

  for (int i = int (gl_LocalInvocationIndex); i < size.x * size.y; i += GROUP_SIZE) {
    const ivec2 own = ivec2 (i % size.x, i / size.x);

    if (all (lessThan (origin + own, in_length)))
      write_outputs (origin + own, corrections_at (own.y * TILE_WIDTH + own.x) + smooth_around (origin + own));
  }
}
