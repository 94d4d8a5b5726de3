/* SPDX-License-Identifier: MIT */

/* Between texels and codes, for every format. A packing is a specialization
 * constant, so all that depends on it is settled when the pipeline is built. */

/* A row of loose samples that is too long for an image goes on in the next
 * layer. */
layout (constant_id = NIS_SPEC_FOLD) const int FOLD = 16384;

#define FIELD(packing, first, next) (((packing) >> (first)) & ((1 << ((next) - (first))) - 1))
#define POSITION(packing, channel) (((packing) >> (2 * (channel))) & 3)
#define CHANNELS(packing) FIELD (packing, NIS_PACKING_CHANNELS, NIS_PACKING_HAS_ALPHA)
#define HAS_ALPHA(packing) (FIELD (packing, NIS_PACKING_HAS_ALPHA, NIS_PACKING_LOOSE) != 0)
#define LOOSE(packing) FIELD (packing, NIS_PACKING_LOOSE, NIS_PACKING_DEPTH)
#define DEPTH(packing) FIELD (packing, NIS_PACKING_DEPTH, NIS_PACKING_SHIFT)
#define SHIFT(packing) FIELD (packing, NIS_PACKING_SHIFT, NIS_PACKING_TEXEL_DEPTH)
#define TEXEL_DEPTH(packing) ((packing) >> NIS_PACKING_TEXEL_DEPTH)

const int ALPHA = 3;

/* Alpha beside three parts of 10 bits has the 2 that are left. */
float
greatest (int packing, int depth, int channel)
{
  return TEXEL_DEPTH (packing) == 10 && channel == ALPHA ? 3.0 : float ((1 << depth) - 1);
}

ivec3
sample_at (int packing, ivec2 pixel, int channel)
{
  const uint x = pixel.x * LOOSE (packing) + POSITION (packing, channel);

  return ivec3 (x % FOLD, pixel.y, x / FOLD);
}

float
read_code (texture2DArray plane, int packing, ivec2 pixel, vec4 texel, int channel)
{
  if (channel >= CHANNELS (packing))
    return 0.0;
  if (channel == ALPHA && !HAS_ALPHA (packing))
    return greatest (packing, DEPTH (packing), channel);

  const float unit = LOOSE (packing) != 0 ? texelFetch (plane, sample_at (packing, pixel, channel), 0).r : texel[POSITION (packing, channel)];
  const float code = unit * greatest (packing, TEXEL_DEPTH (packing), channel);

  return DEPTH (packing) < TEXEL_DEPTH (packing) ? bitfieldExtract (uint (code + 0.5), SHIFT (packing), DEPTH (packing)) : code;
}

/* Channels that the packing lacks are 0, and missing alpha is opaque. The channels are written out
 * here and below, because a device may keep every loop. */
vec4
read_codes (texture2DArray plane, int packing, ivec2 pixel)
{
  const vec4 texel = LOOSE (packing) == 0 ? texelFetch (plane, ivec3 (pixel, 0), 0) : vec4 (0.0);

#define CODE(channel) read_code (plane, packing, pixel, texel, channel)
  return vec4 (CODE (0), CODE (1), CODE (2), CODE (3));
#undef CODE
}

/* A loose sample is stored at once, and any other goes into @texel. */
void
write_code (int packing, ivec2 pixel, inout vec4 texel, int channel, float value)
{
  if (channel >= CHANNELS (packing))
    return;

  /* Vulkan leaves the rounding of a store to the device, but not its clamp. */
  float code = channel == ALPHA && !HAS_ALPHA (packing) ? greatest (packing, DEPTH (packing), channel) : floor (value + 0.5);

  if (DEPTH (packing) < TEXEL_DEPTH (packing))
    code = min (code, greatest (packing, DEPTH (packing), channel)) * (1 << SHIFT (packing));

  const float unit = code * (1.0 / greatest (packing, TEXEL_DEPTH (packing), channel));

  if (LOOSE (packing) == 0)
    texel[POSITION (packing, channel)] = unit;
  else if (channel != ALPHA)
    imageStore (output_plane, sample_at (packing, pixel, channel), vec4 (unit));
}

void
write_codes (int packing, ivec2 pixel, vec4 codes)
{
  vec4 texel = vec4 (0.0);

  write_code (packing, pixel, texel, 0, codes.x);
  write_code (packing, pixel, texel, 1, codes.y);
  write_code (packing, pixel, texel, 2, codes.z);
  write_code (packing, pixel, texel, 3, codes.w);
  if (LOOSE (packing) == 0)
    imageStore (output_plane, ivec3 (pixel, 0), texel);
}
