/* SPDX-License-Identifier: MIT */

/* The smooth taps alone, across and then down, for one or two channels. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "alpha-bleed.glsl"

shared vec2 smoothed[BLOCK_WIDTH * TILE_HEIGHT];
/* So that a pixel is bled once, and not for each tap. */
shared vec2 shown[BLEEDS ? TILE_WIDTH * TILE_HEIGHT : 1];

void
main ()
{
  const ivec2 own = ivec2 (gl_LocalInvocationID.xy);
  const ivec2 tile = first_tap_of (position_of (block_origin ()));
  const ivec2 first_position = position_of (first_own_pixel ());
  const int left = first_tap_of (first_position).x;

  if (BLEEDS) {
    for (uint i = gl_LocalInvocationIndex; i < TILE_WIDTH * TILE_HEIGHT; i += GROUP_SIZE)
      shown[i] = read_bled (tile + ivec2 (i % TILE_WIDTH, i / TILE_WIDTH)).xy;
    barrier ();
  }

  for (int y = own.y; y < TILE_HEIGHT; y += GROUP_HEIGHT) {
    vec2 sum = vec2 (0.0);

    [[unroll]] for (int i = 0; i < NIS_TAPS; i++) {
      const vec2 codes = BLEEDS ? shown[y * TILE_WIDTH + left + i - tile.x] : read_pixel (ivec2 (left + i, tile.y + y)).xy;

      sum += banks[taps_of (first_position.x) + i].x * codes;
    }
    smoothed[y * BLOCK_WIDTH + own.x] = sum;
  }
  barrier ();

  EACH_OWN_PIXEL (pixel) {
    const ivec2 position = position_of (pixel);
    const int row = first_tap_of (position).y - tile.y;
    vec2 sum = vec2 (0.0);

    [[unroll]] for (int i = 0; i < NIS_TAPS; i++)
      sum += banks[taps_of (position.y) + i].x * smoothed[(row + i) * BLOCK_WIDTH + own.x];
    write_pixel (pixel, sum.xyxy);
  }
}
