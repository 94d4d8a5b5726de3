/* SPDX-License-Identifier: MIT */

/* The mean and the activity of each cell of one channel. An invocation sums one row of a cell. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "repair/channels.glsl"

layout (binding = NIS_BINDING_CELLS, std430) restrict writeonly buffer Cells
{
  uint cells[];
};

shared ivec2 rows[GROUP_SIZE];

void
main ()
{
  const ivec2 own = ivec2 (gl_LocalInvocationID.xy), start = block_origin () + own * ivec2 (NIS_CELL, 1);
  int sample_here = read_channel (first_channel, start);
  ivec2 sums = ivec2 (0);

  [[unroll]] for (int x = 0; x < NIS_CELL; x++) {
    const int right = read_channel (first_channel, start + ivec2 (x + 1, 0)), below = read_channel (first_channel, start + ivec2 (x, 1));

    sums += ivec2 (sample_here, abs (NARROW (right) - NARROW (sample_here)) + abs (NARROW (below) - NARROW (sample_here)));
    sample_here = right;
  }
  rows[gl_LocalInvocationIndex] = sums;
  barrier ();
  if (own.y > 0 || start.x >= in_length.x)
    return;

  const Channel channel = channels[first_channel];

  [[unroll]] for (int y = 1; y < NIS_CELL; y++)
    sums += rows[y * GROUP_WIDTH + own.x];
  cells[channel.first_cell + start.y / NIS_CELL * channel.cells_across + start.x / NIS_CELL] =
      sums.x / (NIS_CELL * NIS_CELL) | min (sums.y, 32767) << NIS_ACTIVITY_SHIFT;
}
