/* SPDX-License-Identifier: MIT */

/* What a temporal network gets of its history: the plain doubling of this frame, less the last output
 * after motion compensation. An invocation has some rows under one vector. */

#version 450
#extension GL_GOOGLE_include_directive : require

#define CURRENT_ACCESS readonly
#include "common.glsl"
#include "luma.glsl"
#include "core/neural/constants.h"
#include "denoise/vectors.glsl"

const int AREA_WIDTH = BLOCK_WIDTH, ROWS_EACH = BLOCK_HEIGHT / GROUP_HEIGHT;

struct Tile {
  float levels[TILE_WIDTH * TILE_HEIGHT];
};

shared Tile tile;

ivec2
area_origin ()
{
  return block_origin ();
}

#include "neural/samples.glsl"

/* As neural/history.glsl writes it. */
layout (binding = NIS_BINDING_LAST_OUTPUT, std430) restrict readonly buffer LastOutput
{
  uint last_output[];
};

/* For each row of outputs, those of an input pixel as two signed numbers with the taps' bits of
 * fraction. They wait here because a Raspberry Pi has no registers for both filters at once. */
shared uint predicted[2 * BLOCK_HEIGHT * BLOCK_WIDTH];

vec4
taps_for (int motion)
{
  const ivec4 taps[] = NIS_HISTORY_TAPS;

  return vec4 ((motion & 2) == 0 ? ((motion & 1) == 0 ? taps[0] : taps[1]) : ((motion & 1) == 0 ? taps[2] : taps[3]));
}

/* Row @y of the history under input column @x. Beyond the history, its edge is repeated. */
vec2
read_pair (int x, int y)
{
  const int inside = clamp (x, 0, in_length.x - 1), row = clamp (y, 0, 2 * in_length.y - 1);
  const uint bytes = last_output[flatten (ivec2 (inside, row >> 1), in_length.x)] >> 16 * (row & 1);

  return vec2 (uvec2 (bytes) >> uvec2 (x > inside ? 8 : 0, x < inside ? 0 : 8) & 255u);
}

/* Two outputs, from the five samples that start at @first. */
vec2
filter_across (vec4 taps, ivec2 first)
{
  const int x = first.x >> 1;
  const vec2 a = read_pair (x, first.y), b = read_pair (x + 1, first.y), c = read_pair (x + 2, first.y);
  const float middle = dot (taps, vec4 (a.y, b, c.x));

  return (first.x & 1) == 0 ? vec2 (dot (taps, vec4 (a, b)), middle) : vec2 (middle, dot (taps, vec4 (b, c)));
}

void
predict_column (ivec2 top)
{
  const ivec2 motion = motion_at (area_origin () + top);
  const ivec2 first = 2 * (area_origin () + top) + (motion >> NIS_HISTORY_PHASE_BITS) - 1;
  const vec4 across = taps_for (motion.x), down = taps_for (motion.y) / (1 << NIS_HISTORY_TAP_BITS);
  mat4x2 rows = mat4x2 (0.0);

  [[dont_unroll]] for (int y = -3; y < 2 * ROWS_EACH; y++) {
    rows = mat4x2 (rows[1], rows[2], rows[3], filter_across (across, first + ivec2 (0, y + 3)));

    const ivec2 pair = ivec2 (round (rows * down));

    if (y >= 0)
      predicted[(2 * top.y + y) * BLOCK_WIDTH + top.x] = uint (pair.x & 0xffff | pair.y << 16);
  }
}

/* In codes of 8 bits. */
vec2
predicted_pair (int x, int y)
{
  const int word = int (predicted[y * BLOCK_WIDTH + x]);

  return vec2 (bitfieldExtract (word, 0, 16), word >> 16) / (1 << NIS_HISTORY_TAP_BITS);
}

void
main ()
{
  const ivec2 top = ivec2 (gl_LocalInvocationID.xy) * ivec2 (1, ROWS_EACH);

  /* A single-frame network runs then, and reads none of this. */
  if (CHANNEL.has_history == 0)
    return;
  load_levels ();
  predict_column (top);
  barrier ();

  start_window (top);
  [[unroll]] for (int row = 0; row < ROWS_EACH; row++) {
    const ivec2 own = top + ivec2 (0, row);

    if (any (greaterThanEqual (area_origin () + own, in_length)))
      return;

    const vec4 residuals = filter_plainly (own) / LEVELS_IN_BYTE - vec4 (predicted_pair (own.x, 2 * own.y), predicted_pair (own.x, 2 * own.y + 1));

    imageStore (output_plane, ivec3 (area_origin () + own, 0), floor (residuals * (1 << NIS_RESIDUAL_FRACTION_BITS) + (NIS_ZERO_RESIDUAL + 0.5)) / 255.0);
  }
}
