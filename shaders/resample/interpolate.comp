/* SPDX-License-Identifier: MIT */

/* The smooth taps alone, across and then down, for one or two channels. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "alpha-bleed.glsl"
#include "taps.glsl"

/* The cubic has zeros for the outer two of the bank's taps. */
layout (constant_id = NIS_SPEC_TAPS) const int TAPS = NIS_TAPS;
const int FIRST_TAP = (NIS_TAPS - TAPS) / 2;

const int PLANE = BLOCK_WIDTH * TILE_HEIGHT;
const bool IS_PAIR = CHANNELS (INPUT_PACKING) > 1;

shared float smoothed[IS_PAIR ? 2 * PLANE : PLANE];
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
    EACH_INDEX (i, tile_size.x * tile_size.y) {
      const ivec2 at = unflatten (i, tile_size.x);

      shown[at.y * TILE_WIDTH + at.x] = read_bled (tile + at).xy;
    }
    barrier ();
  }

  for (int y = FIRST_TAP + own.y; y < tile_size.y - FIRST_TAP; y += GROUP_HEIGHT) {
    vec2 sum = vec2 (0.0);

    [[unroll]] for (int i = FIRST_TAP; i < FIRST_TAP + TAPS; i++) {
      const vec2 codes = BLEEDS ? shown[y * TILE_WIDTH + left + i - tile.x] : read_pixel (ivec2 (left + i, tile.y + y)).xy;

      sum += banks[taps_of (first_position.x) + i].x * codes;
    }
    smoothed[y * BLOCK_WIDTH + own.x] = sum.x;
    if (IS_PAIR)
      smoothed[PLANE + y * BLOCK_WIDTH + own.x] = sum.y;
  }
  barrier ();

  EACH_OWN_PIXEL (pixel) {
    const ivec2 position = position_of (pixel);
    const int row = first_tap_of (position).y - tile.y;
    vec2 sum = vec2 (0.0);

    [[unroll]] for (int i = FIRST_TAP; i < FIRST_TAP + TAPS; i++) {
      const int at = (row + i) * BLOCK_WIDTH + own.x;

      sum += banks[taps_of (position.y) + i].x * vec2 (smoothed[at], IS_PAIR ? smoothed[PLANE + at] : 0.0);
    }
    write_pixel (pixel, sum.xyxy);
  }
}
