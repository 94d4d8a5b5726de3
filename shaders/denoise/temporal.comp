/* SPDX-License-Identifier: MIT */

/* Blends one block into its moved history, as cpu/denoise/kernels/temporal.c does. An invocation has
 * a cell. */

#version 450
#extension GL_GOOGLE_include_directive : require

#define PRESENT_ACCESS
#include "common.glsl"
#include "denoise/history.glsl"
#include "denoise/motion-compensate.glsl"

/* With a ring of cells around the block's own. */
const int SIDE = BLOCK_CELLS + 2;
/* So that means can be added as ints. */
const float MEAN_ONE = 4096.0;

struct Cell {
  vec4 frame, moved;
  float doubt, has_moved;
  /* In deviations, and in variances. */
  float mean, energy;
  /* The doubt that it has reason for by itself. */
  float alarm;
};

shared Cell cells[SIDE][SIDE];
shared int block_sum;
/* The mean and the doubt of each new cell. */
shared vec2 results[BLOCK_CELLS][BLOCK_CELLS];

ivec2
first_cell ()
{
  return ivec2 (gl_WorkGroupID.xy) * BLOCK_CELLS;
}

#define EACH_CELL(at) \
  for (ivec2 at = ivec2 (gl_LocalInvocationIndex % SIDE, gl_LocalInvocationIndex / SIDE); at.y < SIDE; \
       at = ivec2 ((at.x + GROUP_SIZE) % SIDE, at.y + (at.x + GROUP_SIZE) / SIDE))

void
load (ivec2 at)
{
  const ivec2 cell = clamp (first_cell () + at - 1, ivec2 (0), ivec2 (TRACK.width, TRACK.height) / 2 - 1);
  const Moved moved = move_cell (cell);

  cells[at.y][at.x].moved = moved.samples;
  cells[at.y][at.x].doubt = moved.doubt;
  cells[at.y][at.x].has_moved = float (moved.has_moved);
  cells[at.y][at.x].frame = read_cell (cell);
}

/* Of the nearest of the block's quarters. */
float
tone_at (ivec2 at)
{
  const ivec2 first = (clamp (at - 1, 0, BLOCK_CELLS - 1) & ~1) + 1;
  float sum = 0.0;

  [[dont_unroll]] for (int i = 0; i < 4; i++)
    sum += dot (cells[first.y + (i >> 1)][first.x + (i & 1)].frame, vec4 (1.0 / 16.0));
  return sum;
}

void
compare (ivec2 at)
{
  const float scale = 1.0 / deviation_at (first_track, tone_at (at));
  const vec4 moved = cells[at.y][at.x].moved;
  const vec4 differences = clamp ((cells[at.y][at.x].frame - moved) * scale, -NIS_MAX_DIFFERENCE, NIS_MAX_DIFFERENCE);
  const vec4 squares = differences * differences;
  const float peak = max (max (squares.x, squares.y), max (squares.z, squares.w));
  const float slope = min ((abs (moved.x - moved.w) + abs (moved.y - moved.z)) * scale, NIS_MAX_SLOPE);

  cells[at.y][at.x].mean = dot (differences, vec4 (0.25));
  cells[at.y][at.x].energy = dot (squares, vec4 (0.25));
  cells[at.y][at.x].alarm = NIS_OUTLIER_GAIN * max (peak - NIS_OUTLIER_FLOOR, 0.0) +
      slope * TRACK.tuning.wariness[int (cells[at.y][at.x].has_moved)].slope_gain;
  if (at == clamp (at, 1, BLOCK_CELLS))
    atomicAdd (block_sum, int (round (dot (differences, vec4 (MEAN_ONE / 4.0)))));
}

float
block_doubt ()
{
  const int kind = int (cells[1][1].has_moved);
  const float mean = float (block_sum) / (MEAN_ONE * BLOCK_CELLS * BLOCK_CELLS * TRACK.tuning.coarseness);

  return TRACK.tuning.wariness[kind].drift +
      TRACK.tuning.wariness[kind].block_gain * max (mean * mean - TRACK.tuning.wariness[kind].block_floor, 0.0);
}

float
weigh (ivec2 at)
{
  float mean = 0.0, energy = 0.0, unrest = cells[at.y][at.x].has_moved;

  [[dont_unroll]] for (int i = 0; i < 9; i++) {
    const ivec2 near = at + ivec2 (i % 3, i / 3) - 1;

    mean += cells[near.y][near.x].mean / 9.0;
    energy += cells[near.y][near.x].energy / 9.0;
    if (i % 2 == 0)
      unrest = max (unrest, cells[near.y][near.x].doubt);
  }
  mean /= TRACK.tuning.coarseness;

#define WARINESS TRACK.tuning.wariness[int (unrest > NIS_RESTLESS_DOUBT)]
  const float before = cells[at.y][at.x].doubt;
  const float doubt = before + cells[at.y][at.x].alarm + block_doubt () +
      WARINESS.mean_gain * max (mean * mean - WARINESS.mean_floor, 0.0) +
      WARINESS.energy_gain * max (energy - WARINESS.energy_floor * (1.0 + before), 0.0);
  const float share = doubt / (doubt + 1.0);

  return clamp (share + share * share / (NIS_HOPELESS_DOUBT - 2), NIS_MIN_DOUBT, 1.0);
}

void
store (ivec2 own, vec4 samples, float weight)
{
  const uvec4 bits = uvec4 (samples + 0.5);
  const uint doubt = uint (weight * NIS_FULL_DOUBT + 0.5);
  const int word = cell_word (first_track, first_cell () + own);

  present[word] = bits.x | bits.y << NIS_SAMPLE_BITS | doubt << 28;
  present[word + 1] = bits.z | bits.w << NIS_SAMPLE_BITS | doubt >> 4 << 28;
  results[own.y][own.x] = vec2 (dot (samples, vec4 (0.25 / SAMPLES_IN_QUARTER)), doubt);
  barrier ();

  if ((own & 1) == ivec2 (0)) {
    const uvec2 means = uvec2 (0.25 *
        (results[own.y][own.x] + results[own.y][own.x + 1] + results[own.y + 1][own.x] + results[own.y + 1][own.x + 1]));

    present[quarter_word (first_track, (first_cell () + own) / 2)] = means.x | means.y << 16;
  }
}

void
main ()
{
  const ivec2 own = ivec2 (gl_LocalInvocationID.xy), at = own + 1;

  if (TRACK.has_past == 0) {
    store (own, read_cell (first_cell () + own), 1.0);
    return;
  }

  if (gl_LocalInvocationIndex == 0)
    block_sum = 0;
  EACH_CELL (each)
    load (each);
  barrier ();
  EACH_CELL (each)
    compare (each);
  barrier ();

  const float weight = weigh (at);

  store (own, mix (cells[at.y][at.x].moved, cells[at.y][at.x].frame, weight), weight);
}
