/* SPDX-License-Identifier: MIT */

/* Enlarges chroma, or the colours of RGB, with luma's help. */

#include "vulkan/passes/family.h"

static const uint32_t words[] = {
#include "shaders/chroma-enlarge-fp32.inc"
};
static const NisVkModule module = { words, sizeof words };

/* Best first, as a larger one spends less on its margin. The last fits the
 * 16 KiB of shared memory that every device has. */
static const VkExtent2D blocks[] = { { 32, 24 }, { 32, 16 }, { 16, 16 },
  { 16, 8 } };

/* In bytes. With more, few groups would fit a compute unit. */
#define MOST_SHARED_MEMORY 32768
#define INVOCATIONS 128

/* In bytes, as the shader declares it. */
static size_t
count_shared_memory (const NisVkShader *shader, const NisPass *pass)
{
  const uint32_t *specs = shader->specs;

  return sizeof (float) * (nis_group_count_colours (&pass->in->group) + 1) *
      (2 * specs[NIS_SPEC_TILE_WIDTH] + specs[NIS_SPEC_BLOCK_WIDTH]) *
      specs[NIS_SPEC_TILE_HEIGHT];
}

static void
shape (NisVkShader *shader, const NisPass *pass, const NisVkDevice *device,
    bool half)
{
  const size_t room = MIN (
      device->properties.limits.maxComputeSharedMemorySize, MOST_SHARED_MEMORY);
  const VkExtent2D *block = blocks;

  shader->module = &module;
  shader->keeps_loops = device->quirks->keeps_loops;
  do {
    nis_vk_shader_set_shape (shader,
        (VkExtent2D){ block->width, INVOCATIONS / block->width }, *block);
    nis_vk_shader_fit_taps (shader, pass, 2);
  } while (count_shared_memory (shader, pass) > room &&
      ++block < blocks + G_N_ELEMENTS (blocks));
}

const NisVkFamily nis_vk_family_chroma = {
  .tables_size = nis_vk_tables_size,
  .prepare = nis_vk_tables_write,
  .shape = shape,
};
