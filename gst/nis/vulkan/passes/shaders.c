/* SPDX-License-Identifier: MIT */

#include "vulkan/passes/shaders.h"

#include <math.h>
#include <string.h>

#include "core/nis/constants.h"
#include "vulkan/device/image.h"

/* With this, the scaler fits the 16 KiB of shared memory that every device has,
 * whatever the ratio. */
#define RESAMPLING_BLOCK_HEIGHT 24

/* From the SPIR-V specification: the header's length, OpTypeImage and
 * OpLoopMerge with their operands, and the Image Format of each texel. */
enum {
  SPIRV_HEADER = 5,
  SPIRV_TYPE_IMAGE = 25,
  SPIRV_IMAGE_SAMPLED = 7,
  SPIRV_IMAGE_FORMAT = 8,
  SPIRV_FOR_STORAGE = 2,
  SPIRV_LOOP_MERGE = 246,
  SPIRV_LOOP_CONTROL = 3,
  SPIRV_DONT_UNROLL = 2,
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
  [NIS_TEXEL_WORD] = 14,
};

static uint32_t
packing_of (const NisGroup *group)
{
  const int loose = nis_texel_is_loose (group->texel)
      ? group->step / nis_texel_bytes (group->texel)
      : 0;
  uint32_t packing = group->channels << NIS_PACKING_CHANNELS |
      group->has_alpha << NIS_PACKING_HAS_ALPHA | loose << NIS_PACKING_LOOSE |
      group->depth << NIS_PACKING_DEPTH |
      nis_group_shift (group) << NIS_PACKING_SHIFT |
      nis_texel_depth (group->texel) << NIS_PACKING_TEXEL_DEPTH;

  for (int i = 0; i < group->channels; i++)
    packing |= nis_group_position (group, i) << (NIS_PACKING_POSITIONS + 2 * i);
  return packing;
}

bool
nis_vk_shader_equal (const NisVkShader *a, const NisVkShader *b)
{
  return a->module == b->module && a->output == b->output &&
      a->keeps_loops == b->keeps_loops &&
      memcmp (a->specs, b->specs, sizeof a->specs) == 0;
}

bool
nis_vk_shader_allows_half (const NisLevels *levels)
{
  return levels->depth == 8 && levels->hdr_mode != NIS_HDR_LINEAR;
}

void
nis_vk_shader_set_shape (
    NisVkShader *shader, VkExtent2D group, VkExtent2D block)
{
  shader->specs[NIS_SPEC_GROUP_WIDTH] = group.width;
  shader->specs[NIS_SPEC_GROUP_HEIGHT] = group.height;
  shader->specs[NIS_SPEC_BLOCK_WIDTH] = block.width;
  shader->specs[NIS_SPEC_BLOCK_HEIGHT] = block.height;
}

NisVkShader
nis_vk_shader_make (
    const NisPass *pass, const NisLevels *levels, const NisVkDevice *device)
{
  const NisVkQuirks *quirks = device->quirks;
  NisVkShader shader = { .output = pass->out.group.texel };
  uint32_t *specs = shader.specs;

  nis_vk_shader_set_shape (&shader,
      (VkExtent2D){ quirks->group_width, quirks->group_height },
      (VkExtent2D){
          quirks->group_width, quirks->group_height * quirks->rows_each });
  specs[NIS_SPEC_FOLD] = nis_vk_fold (&device->properties);
  specs[NIS_SPEC_IS_LINEAR] = levels->hdr_mode == NIS_HDR_LINEAR;
  specs[NIS_SPEC_OUTPUT_PACKING] = packing_of (&pass->out.group);
  for (int i = 0; i < pass->n_inputs; i++)
    specs[NIS_SPEC_INPUT_PACKING + i] = packing_of (&pass->in[i].group);
  for (int i = 0; i < pass->n_refs; i++)
    specs[NIS_SPEC_INPUT_PACKING + pass->n_inputs + i] =
        packing_of (&pass->refs[i].group);
  if (pass->alpha.channels > 0)
    specs[NIS_SPEC_ALPHA_PACKING] = packing_of (&pass->alpha);
  return shader;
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

VkExtent2D
nis_vk_shader_measure_tile (const NisVkShader *shader, const NisPass *pass)
{
  const uint32_t *specs = shader->specs;

  return (VkExtent2D){
    tile_length (&pass->x, pass->out.width, (int) specs[NIS_SPEC_BLOCK_WIDTH]),
    tile_length (
        &pass->y, pass->out.height, (int) specs[NIS_SPEC_BLOCK_HEIGHT]),
  };
}

void
nis_vk_shader_fit_taps (
    NisVkShader *shader, const NisPass *pass, double usual_ratio)
{
  uint32_t *specs = shader->specs;
  double ratio = usual_ratio;

  specs[NIS_SPEC_BLOCK_HEIGHT] =
      MIN (specs[NIS_SPEC_BLOCK_HEIGHT], RESAMPLING_BLOCK_HEIGHT);

  const VkExtent2D needed = nis_vk_shader_measure_tile (shader, pass);

  do {
    specs[NIS_SPEC_TILE_WIDTH] =
        (uint32_t) ceil ((specs[NIS_SPEC_BLOCK_WIDTH] - 1) / ratio) + NIS_TAPS;
    specs[NIS_SPEC_TILE_HEIGHT] =
        (uint32_t) ceil ((specs[NIS_SPEC_BLOCK_HEIGHT] - 1) / ratio) + NIS_TAPS;
    ratio /= 2;
  } while (specs[NIS_SPEC_TILE_WIDTH] < needed.width ||
      specs[NIS_SPEC_TILE_HEIGHT] < needed.height);
}

/* The format of a storage image cannot be a specialization constant, and a
 * neighbour's device lacks the feature that would let it go unstated. Setting
 * it here saves building each module seven times. The same goes for unrolling.
 */
uint32_t *
nis_vk_shader_load (const NisVkShader *shader, size_t *size)
{
  uint32_t *words = g_memdup2 (shader->module->words, shader->module->size);

  *size = shader->module->size;
  for (uint32_t *op = words + SPIRV_HEADER; op < words + *size / sizeof *words;
       op += *op >> 16) {
    if ((*op & UINT16_MAX) == SPIRV_TYPE_IMAGE &&
        op[SPIRV_IMAGE_SAMPLED] == SPIRV_FOR_STORAGE)
      op[SPIRV_IMAGE_FORMAT] = spirv_formats[shader->output];
    if ((*op & UINT16_MAX) == SPIRV_LOOP_MERGE && shader->keeps_loops)
      op[SPIRV_LOOP_CONTROL] = SPIRV_DONT_UNROLL;
  }
  return words;
}
