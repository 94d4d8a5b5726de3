/* SPDX-License-Identifier: MIT */

#include "vulkan/shaders.h"

#include "core/constants.h"

#define VENDOR_AMD 0x1002
#define VENDOR_INTEL 0x8086

#define BLOCK_WIDTH 32

static const uint32_t scale_1[] = {
#include "shaders/scale-1.inc"
};
static const uint32_t scale_4[] = {
#include "shaders/scale-4.inc"
};
static const uint32_t sharpen_1[] = {
#include "shaders/sharpen-1.inc"
};
static const uint32_t sharpen_4[] = {
#include "shaders/sharpen-4.inc"
};
static const uint32_t interpolate_1[] = {
#include "shaders/interpolate-1.inc"
};
static const uint32_t interpolate_2[] = {
#include "shaders/interpolate-2.inc"
};
static const uint32_t copy_1[] = {
#include "shaders/copy-1.inc"
};
static const uint32_t copy_2[] = {
#include "shaders/copy-2.inc"
};

#define MODULE(words)     \
  {                       \
    words, sizeof (words) \
  }

/* By filter, and then by the number of channels. */
static const NisVkShader modules[][NIS_MAX_CHANNELS + 1] = {
  [NIS_FILTER_SCALE] = { [1] = MODULE (scale_1), [4] = MODULE (scale_4) },
  [NIS_FILTER_SHARPEN] = { [1] = MODULE (sharpen_1), [4] = MODULE (sharpen_4) },
  [NIS_FILTER_INTERPOLATE] = { [1] = MODULE (interpolate_1),
      [2] = MODULE (interpolate_2) },
  [NIS_FILTER_COPY] = { [1] = MODULE (copy_1), [2] = MODULE (copy_2) },
};

/* The NIS SDK advises 256 for AMD and Intel, and 128 for NVIDIA. 128 is also
 * the most that Vulkan promises of anyone else. */
static uint32_t
group_size (const VkPhysicalDeviceProperties *device)
{
  const bool wide =
      device->vendorID == VENDOR_AMD || device->vendorID == VENDOR_INTEL;

  return wide ? 256 : 128;
}

/* The most input that any one block needs along @axis. */
static uint32_t
tile_length (const NisPass *pass, const NisAxis *axis, int block_length)
{
  int most = 0;

  if (pass->filter == NIS_FILTER_SHARPEN)
    return block_length + 2 * NIS_SHARPEN_REACH;

  for (int first = 0; first < axis->out_length; first += block_length) {
    const int last = MIN (first + block_length, axis->out_length) - 1;
    const int span = nis_axis_position (axis, last).whole -
        nis_axis_position (axis, first).whole;

    most = MAX (most, span);
  }
  return most + NIS_TAPS;
}

NisVkShader
nis_vk_shader_choose (
    const NisPass *pass, const VkPhysicalDeviceProperties *device)
{
  /* At 24 rows, the scaler fits the 16 KiB of shared memory that every device
   * has, whatever the ratio. */
  const int block_height = pass->filter == NIS_FILTER_SHARPEN ? 32 : 24;
  NisVkShader shader = modules[pass->filter][pass->channels];

  shader.specs[NIS_SPEC_BLOCK_WIDTH] = BLOCK_WIDTH;
  shader.specs[NIS_SPEC_BLOCK_HEIGHT] = block_height;
  shader.specs[NIS_SPEC_GROUP_HEIGHT] = group_size (device) / BLOCK_WIDTH;
  shader.specs[NIS_SPEC_TILE_WIDTH] = tile_length (pass, &pass->x, BLOCK_WIDTH);
  shader.specs[NIS_SPEC_TILE_HEIGHT] =
      tile_length (pass, &pass->y, block_height);
  return shader;
}
