/* SPDX-License-Identifier: MIT */

/* What a temporal network reads of its last output, and how it keeps the next. */

#include "denoise/vectors.glsl"

layout (binding = 1) uniform texture2DArray residual_plane;

/* A word for each input pixel, with a byte for each of its outputs. */
layout (binding = NIS_BINDING_NEXT_OUTPUT, std430) restrict writeonly buffer NextOutput
{
  uint next_output[];
};

/* Its bytes, from 0 to 1. */
vec4
read_residuals (ivec2 pixel)
{
  return texelFetch (residual_plane, ivec3 (clamp (pixel, ivec2 (0), in_length - 1), 0), 0);
}

/* For a pixel inside the picture. */
vec4
residual_levels (ivec2 pixel)
{
  return (round (255.0 * texelFetch (residual_plane, ivec3 (pixel, 0), 0)) - NIS_ZERO_RESIDUAL) * (LEVELS_IN_BYTE / (1 << NIS_RESIDUAL_FRACTION_BITS));
}

/* See core/neural/constants.h. */
uint
read_hints (ivec2 pixel)
{
  const int half_pixel = NIS_MOTION_ONE / 2;
  const ivec2 motion = motion_at (clamp (pixel, ivec2 (0), in_length - 1));
  const ivec2 distances = abs (((motion + half_pixel) & (NIS_MOTION_ONE - 1)) - half_pixel);

  return pack_bytes (uvec4 (distances * (NIS_FULL_HINT / half_pixel), distances == ivec2 (0) ? NIS_FULL_HINT : 0, 0));
}

void
write_history (ivec2 pixel, vec4 levels)
{
  next_output[flatten (pixel, in_length.x)] = pack_bytes (uvec4 (clamp (levels / LEVELS_IN_BYTE + 0.5, 0.0, 255.0)));
}
