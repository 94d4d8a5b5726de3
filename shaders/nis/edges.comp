/* SPDX-License-Identifier: MIT */

/* The edge weights for 0, 45, 90 and 135 degrees, as bytes. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "detail.glsl"

void
main ()
{
  const ivec2 tile = block_origin () - NIS_SHARPEN_REACH;

  load_luma_tile (tile, ivec2 (TILE_WIDTH, TILE_HEIGHT));
  barrier ();

  EACH_OWN_PIXEL (pixel) {
    const vec2 weights = edge_weights ((pixel.y - tile.y) * TILE_WIDTH + pixel.x - tile.x);

    write_pixel (pixel, 255.0 * max (vec4 (weights, -weights), 0.0));
  }
}
