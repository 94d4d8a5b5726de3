/* SPDX-License-Identifier: MIT */

/* The sharpener, for luma or for RGB. A pixel has weight in two
 * directions at most, and their signs choose the steps through the tile. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "detail.glsl"

real
line_detail (real across[5])
{
  const real tap = real (float (NIS_SHARPEN_TAP) / NIS_BANK_ONE);

  return detail (tap * ((across[2] - across[1]) + (across[2] - across[3])), across[2], across);
}

real
axial_detail (int at, int step)
{
#define ACROSS(i) luma_tile[at + (i - NIS_SHARPEN_REACH) * step]
  return line_detail (FIVE (ACROSS));
}

real
diagonal_detail (int at, int row_step)
{
  const real before = real (0.5) * (luma_tile[at - 1] + luma_tile[at - row_step]);
  const real after = real (0.5) * (luma_tile[at + 1] + luma_tile[at + row_step]);

  return line_detail (real[](luma_tile[at - row_step - 1], before, luma_tile[at], after, luma_tile[at + row_step + 1]));
}

void
main ()
{
  const ivec2 tile = block_origin () - NIS_SHARPEN_REACH;

  load_luma_tile (tile, ivec2 (TILE_WIDTH, TILE_HEIGHT));
  barrier ();

  EACH_OWN_PIXEL (pixel) {
    const int at = (pixel.y - tile.y) * TILE_WIDTH + pixel.x - tile.x;
    const vec2 weights = edge_weights (at);
    float change = 0.0;

    if (weights.x != 0.0)
      change += abs (weights.x) * axial_detail (at, weights.x > 0.0 ? TILE_WIDTH : 1);
    if (weights.y != 0.0)
      change += abs (weights.y) * diagonal_detail (at, weights.y > 0.0 ? TILE_WIDTH : -TILE_WIDTH);

    if (IS_RGB && !IS_LINEAR)
      write_pixel (pixel, read_bled (pixel) + vec4 (vec3 (change), 0.0));
    else
      write_pixel (pixel, with_luma (read_bled (pixel), luma_tile[at] + (CENTRE + change)));
  }
}
