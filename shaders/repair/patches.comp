/* SPDX-License-Identifier: MIT */

/* Copies the patches of one channel for the core, which measures the damage. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "repair/channels.glsl"

layout (binding = NIS_BINDING_PATCHES, std430) restrict writeonly buffer Patches
{
  uint pairs[];
};

const int PAIRS_ACROSS = NIS_PATCH_SIDE / 2, N_PAIRS = PAIRS_ACROSS * NIS_PATCH_SIDE;

void
main ()
{
  const Channel channel = channels[first_channel];
  const int index = int (gl_WorkGroupID.x), place = channel.first_place + index * channel.place_step;
  const ivec2 corner = NIS_PATCH_SIDE * ivec2 (place % channel.patches_across, place / channel.patches_across);

  [[dont_unroll]] EACH_INDEX (i, N_PAIRS) {
    const ivec2 pixel = corner + ivec2 (i % PAIRS_ACROSS * 2, i / PAIRS_ACROSS);

    pairs[(channel.first_patch + index) * N_PAIRS + i] =
        NARROW (read_channel (first_channel, pixel)) | NARROW (read_channel (first_channel, pixel + ivec2 (1, 0))) << 16;
  }
}
