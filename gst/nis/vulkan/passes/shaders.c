/* SPDX-License-Identifier: MIT */

#include "vulkan/passes/shaders.h"

#include "core/constants.h"
#include "vulkan/device/image.h"

#define VENDOR_AMD 0x1002
#define VENDOR_INTEL 0x8086

#define BLOCK_WIDTH 32

static const uint32_t scale_fp32[] = {
#include "shaders/nis-scale-fp32.inc"
};
static const uint32_t scale_fp16[] = {
#include "shaders/nis-scale-fp16.inc"
};
static const uint32_t sharpen_fp32[] = {
#include "shaders/nis-sharpen-fp32.inc"
};
static const uint32_t sharpen_fp16[] = {
#include "shaders/nis-sharpen-fp16.inc"
};
static const uint32_t interpolate_fp32[] = {
#include "shaders/interpolate-fp32.inc"
};
static const uint32_t reduce_fp32[] = {
#include "shaders/reduce-fp32.inc"
};
static const uint32_t mix_fp32[] = {
#include "shaders/mix-fp32.inc"
};
static const uint32_t edges_fp32[] = {
#include "shaders/nis-edges-fp32.inc"
};

enum {
  SCALE,
  SCALE_HALF,
  SHARPEN,
  SHARPEN_HALF,
  INTERPOLATE,
  REDUCE,
  MIX,
  EDGES,
};

static const struct {
  const uint32_t *words;
  size_t size;
} modules[] = {
  [SCALE] = { scale_fp32, sizeof scale_fp32 },
  [SCALE_HALF] = { scale_fp16, sizeof scale_fp16 },
  [SHARPEN] = { sharpen_fp32, sizeof sharpen_fp32 },
  [SHARPEN_HALF] = { sharpen_fp16, sizeof sharpen_fp16 },
  [INTERPOLATE] = { interpolate_fp32, sizeof interpolate_fp32 },
  [REDUCE] = { reduce_fp32, sizeof reduce_fp32 },
  [MIX] = { mix_fp32, sizeof mix_fp32 },
  [EDGES] = { edges_fp32, sizeof edges_fp32 },
};

static const uint32_t module_of_filter[] = {
  [NIS_FILTER_SCALE] = SCALE,
  [NIS_FILTER_SHARPEN] = SHARPEN,
  [NIS_FILTER_INTERPOLATE] = INTERPOLATE,
  [NIS_FILTER_REDUCE_ACROSS] = REDUCE,
  [NIS_FILTER_REDUCE_DOWN] = REDUCE,
  [NIS_FILTER_MIX] = MIX,
  [NIS_FILTER_COPY] = MIX,
  [NIS_FILTER_EDGES] = EDGES,
};

/* From the SPIR-V specification: the header's length, OpTypeImage and its
 * operands, and the Image Format of each texel. */
enum {
  SPIRV_HEADER = 5,
  SPIRV_TYPE_IMAGE = 25,
  SPIRV_IMAGE_SAMPLED = 7,
  SPIRV_IMAGE_FORMAT = 8,
  SPIRV_FOR_STORAGE = 2,
};

static const uint32_t spirv_formats[NIS_N_TEXELS] = {
  [NIS_TEXEL_R8] = 15,
  [NIS_TEXEL_RG8] = 13,
  [NIS_TEXEL_RGBA8] = 4,
  [NIS_TEXEL_R16] = 14,
  [NIS_TEXEL_RG16] = 12,
  [NIS_TEXEL_RGBA16] = 10,
  [NIS_TEXEL_RGB10A2] = 11,
  [NIS_TEXEL_BYTE] = 15,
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
tile_length (const NisAxis *axis, int out_length, int block_length)
{
  int most = 0;

  for (int first = 0; first < out_length; first += block_length) {
    const int last = MIN (first + block_length, out_length) - 1;

    most = MAX (most,
        nis_axis_position (axis, last).whole -
            nis_axis_position (axis, first).whole);
  }
  return most + NIS_TAPS;
}

static uint32_t
packing_of (const NisGroup *group)
{
  uint32_t packing = group->channels << NIS_PACKING_CHANNELS |
      group->has_alpha << NIS_PACKING_HAS_ALPHA |
      (group->texel == NIS_TEXEL_BYTE ? group->step : 0) << NIS_PACKING_BYTES |
      group->depth << NIS_PACKING_DEPTH |
      nis_group_shift (group) << NIS_PACKING_SHIFT |
      nis_texel_depth (group->texel) << NIS_PACKING_TEXEL_DEPTH;

  for (int i = 0; i < group->channels; i++)
    packing |= nis_group_position (group, i) << (NIS_PACKING_POSITIONS + 2 * i);
  return packing;
}

bool
nis_vk_shader_allows_half (const NisLevels *levels)
{
  return levels->depth == 8 && levels->hdr_mode != NIS_HDR_LINEAR;
}

NisVkShader
nis_vk_shader_choose (const NisPass *pass, const NisLevels *levels, bool half,
    const VkPhysicalDeviceProperties *device)
{
  NisVkShader shader = { module_of_filter[pass->filter],
    pass->out.group.texel };
  const uint32_t group_height = group_size (device) / BLOCK_WIDTH;
  const bool resamples = shader.module == SCALE || shader.module == INTERPOLATE;
  /* At 24 rows, the scaler fits the 16 KiB of shared memory that every device
   * has, whatever the ratio. */
  const int block_height = resamples ? 24
      : shader.module == REDUCE      ? (int) group_height
                                     : 32;
  uint32_t *specs = shader.specs;

  specs[NIS_SPEC_BLOCK_WIDTH] = BLOCK_WIDTH;
  specs[NIS_SPEC_BLOCK_HEIGHT] = block_height;
  specs[NIS_SPEC_GROUP_HEIGHT] = group_height;
  specs[NIS_SPEC_TILE_WIDTH] = resamples
      ? tile_length (&pass->x, pass->out.width, BLOCK_WIDTH)
      : BLOCK_WIDTH + 2 * NIS_SHARPEN_REACH;
  specs[NIS_SPEC_TILE_HEIGHT] = resamples
      ? tile_length (&pass->y, pass->out.height, block_height)
      : (uint32_t) block_height + 2 * NIS_SHARPEN_REACH;
  specs[NIS_SPEC_FOLD] = nis_vk_fold (device);
  specs[NIS_SPEC_IS_LINEAR] = levels->hdr_mode == NIS_HDR_LINEAR;
  specs[NIS_SPEC_RESAMPLES] =
      !nis_axis_is_identity (&pass->x) || !nis_axis_is_identity (&pass->y);
  specs[NIS_SPEC_IS_VERTICAL] = pass->filter == NIS_FILTER_REDUCE_DOWN;
  specs[NIS_SPEC_OUTPUT_PACKING] = packing_of (&pass->out.group);
  for (int i = 0; i < pass->n_inputs; i++)
    specs[NIS_SPEC_INPUT_PACKING + i] = packing_of (&pass->in[i].group);

  if (half && (shader.module == SCALE || shader.module == SHARPEN))
    shader.module = shader.module == SCALE ? SCALE_HALF : SHARPEN_HALF;
  return shader;
}

/* The format of a storage image cannot be a specialization constant, and a
 * neighbour's device lacks the feature that would let it go unstated. Setting
 * it here saves building each module seven times. */
uint32_t *
nis_vk_shader_load (const NisVkShader *shader, size_t *size)
{
  uint32_t *words =
      g_memdup2 (modules[shader->module].words, modules[shader->module].size);

  *size = modules[shader->module].size;
  for (uint32_t *op = words + SPIRV_HEADER; op < words + *size / sizeof *words;
       op += *op >> 16) {
    if ((*op & UINT16_MAX) == SPIRV_TYPE_IMAGE &&
        op[SPIRV_IMAGE_SAMPLED] == SPIRV_FOR_STORAGE)
      op[SPIRV_IMAGE_FORMAT] = spirv_formats[shader->output];
  }
  return words;
}
