/* SPDX-License-Identifier: MIT */

/* The smooth bank alone, across and then down, for chroma. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"

shared vec2 smoothed[BLOCK_WIDTH * TILE_HEIGHT];

void
main ()
{
  const ivec2 own = ivec2 (gl_LocalInvocationID.xy);
  const int top = first_tap_of (position_of (block_origin ())).y;
  const ivec2 first_position = position_of (first_own_pixel ());
  const int left = first_tap_of (first_position).x;

  for (int y = own.y; y < TILE_HEIGHT; y += GROUP_HEIGHT) {
    vec2 sum = vec2 (0.0);

    [[unroll]] for (int i = 0; i < NIS_TAPS; i++)
      sum += banks[taps_of (first_position.x) + i].x * read_pixel (ivec2 (left + i, top + y)).xy;
    smoothed[y * BLOCK_WIDTH + own.x] = sum;
  }
  barrier ();

  EACH_OWN_PIXEL (pixel) {
    const ivec2 position = position_of (pixel);
    const int row = first_tap_of (position).y - top;
    vec2 sum = vec2 (0.0);

    [[unroll]] for (int i = 0; i < NIS_TAPS; i++)
      sum += banks[taps_of (position.y) + i].x * smoothed[(row + i) * BLOCK_WIDTH + own.x];
    write_pixel (pixel, sum.xyxy);
  }
}
