/* SPDX-License-Identifier: MIT */

/* The sharpener, for a luma plane or for RGBA. A pixel has weight in two
 * directions at most, and their signs choose the steps through the tile. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "luma.glsl"

float
line_detail (float across[5])
{
  const float tap = float (NIS_SHARPEN_TAP) / NIS_BANK_ONE;

  return detail (tap * (2.0 * across[2] - across[1] - across[3]), across[2], across);
}

float
axial_detail (int at, int step)
{
  float across[5];

  [[unroll]] for (int i = 0; i < 5; i++)
    across[i] = luma_tile[at + (i - NIS_SHARPEN_REACH) * step];
  return line_detail (across);
}

float
diagonal_detail (int at, int row_step)
{
  const float before = 0.5 * (luma_tile[at - 1] + luma_tile[at - row_step]);
  const float after = 0.5 * (luma_tile[at + 1] + luma_tile[at + row_step]);

  return line_detail (float[](luma_tile[at - row_step - 1], before, luma_tile[at], after, luma_tile[at + row_step + 1]));
}

void
main ()
{
  const ivec2 block = block_origin ();
  const ivec2 tile = block - NIS_SHARPEN_REACH;
  const ivec2 end = min (block + ivec2 (BLOCK_WIDTH, BLOCK_HEIGHT), out_length);
  ivec2 pixel = block + ivec2 (gl_LocalInvocationID.xy);

  load_luma_tile (tile);
  barrier ();

  for (; all (lessThan (pixel, end)); pixel.y += GROUP_HEIGHT) {
    const int at = (pixel.y - tile.y) * TILE_WIDTH + pixel.x - tile.x;
    const vec2 weights = edge_weights (at);
    float change = 0.0;

    if (weights.x != 0.0)
      change += abs (weights.x) * axial_detail (at, weights.x > 0.0 ? TILE_WIDTH : 1);
    if (weights.y != 0.0)
      change += abs (weights.y) * diagonal_detail (at, weights.y > 0.0 ? TILE_WIDTH : -TILE_WIDTH);

#if CHANNELS == 4
    write_pixel (pixel, read_pixel (pixel) + vec4 (vec3 (change), 0.0));
#else
    write_pixel (pixel, luma_tile[at] + change);
#endif
  }
}
