/* SPDX-License-Identifier: MIT */

/* Chroma beside the sharpener. As a dispatch, it needs no image layouts and no
 * barriers of its own. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"

void
main ()
{
  const ivec2 block = block_origin ();
  const ivec2 end = min (block + ivec2 (BLOCK_WIDTH, BLOCK_HEIGHT), out_length);
  ivec2 pixel = block + ivec2 (gl_LocalInvocationID.xy);

  for (; all (lessThan (pixel, end)); pixel.y += GROUP_HEIGHT)
    write_pixel (pixel, read_pixel (pixel));
}
