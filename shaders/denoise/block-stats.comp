/* SPDX-License-Identifier: MIT */

/* Reads one block for the noise meter. An invocation has a cell. */

#version 450
#extension GL_GOOGLE_include_directive : require

#define PRESENT_ACCESS readonly
#include "common.glsl"
#include "denoise/history.glsl"
#include "denoise/motion-compensate.glsl"

/* The ints of a NisReading in core/denoise/block-stats.h. Of each pair, the second is for the difference. */
const int SUMS = 0, BANDS = 2, CALMEST = BANDS + 2 * NIS_BANDS, DOUBT_SUM = CALMEST + 1;
const int HAS_MOVED = DOUBT_SUM + 1, N_FIELDS = HAS_MOVED + 1;

layout (binding = NIS_BINDING_READINGS, std430) restrict writeonly buffer Readings
{
  int readings[];
};

shared int reading[N_FIELDS], quadrants[4];
/* The sums of cells, of quarters, and of quadrants. */
shared vec2 levels[3][BLOCK_CELLS][BLOCK_CELLS];

/* The sizes of the straight and of the diagonal coefficients. */
ivec2
sizes_of (vec4 cell)
{
  return ivec2 (abs (dot (cell, vec4 (1, -1, 1, -1))) + abs (dot (cell, vec4 (1, 1, -1, -1))),
      abs (dot (cell, vec4 (1, -1, -1, 1))));
}

void
split (int level, int kind, vec4 cell)
{
  const uvec2 own = gl_LocalInvocationID.xy;
  const ivec2 sizes = sizes_of (cell);

  levels[level][own.y][own.x][kind] = dot (cell, vec4 (1.0));
  atomicAdd (reading[BANDS + kind * NIS_BANDS + level + 1], sizes.x);
  atomicAdd (reading[BANDS + kind * NIS_BANDS + (level == 0 ? 0 : level + 1)], sizes.y);
  if (level == 0 && kind == 0)
    atomicAdd (quadrants[own.y / 4 * 2 + own.x / 4], sizes.x);
  if (level == 2)
    atomicAdd (reading[SUMS + kind], int (dot (cell, vec4 (1.0))));
}

void
main ()
{
  const ivec2 own = ivec2 (gl_LocalInvocationID.xy);
  const int index = int (gl_LocalInvocationIndex);
  const int block = TRACK.route_first + int (gl_WorkGroupID.x) * TRACK.route_step;
  const ivec2 cell = ivec2 (block % TRACK.route_across, block / TRACK.route_across) * BLOCK_CELLS + own;

  if (index < N_FIELDS)
    reading[index] = 0;
  if (index < 4)
    quadrants[index] = 0;
  barrier ();

  if (TRACK.has_past != 0) {
    const Moved moved = move_cell (cell);

    split (0, 1, read_cell (cell) - moved.samples);
    atomicAdd (reading[DOUBT_SUM], int (moved.doubt * NIS_FULL_DOUBT + 0.5));
    if (index == 0)
      reading[HAS_MOVED] = int (moved.has_moved);
  } else {
    split (0, 1, vec4 (0.0));
  }
  split (0, 0, read_cell (cell));
  barrier ();

  [[unroll]] for (int level = 1; level < 3; level++) {
    for (int kind = 0; kind < 2 && max (own.x, own.y) < BLOCK_CELLS >> level; kind++) {
      const ivec2 at = 2 * own;

      split (level, kind, vec4 (levels[level - 1][at.y][at.x][kind], levels[level - 1][at.y][at.x + 1][kind],
          levels[level - 1][at.y + 1][at.x][kind], levels[level - 1][at.y + 1][at.x + 1][kind]));
    }
    barrier ();
  }

  if (index < N_FIELDS) {
    readings[(TRACK.readings_start + gl_WorkGroupID.x) * N_FIELDS + index] = index == CALMEST
        ? min (min (quadrants[0], quadrants[1]), min (quadrants[2], quadrants[3])) : reading[index];
  }
}
