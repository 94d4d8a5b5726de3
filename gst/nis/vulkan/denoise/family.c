/* SPDX-License-Identifier: MIT */

/* Reads a history: for the denoised picture, or for a view of how it came
 * about. */

#include "vulkan/passes/family.h"

/* With this, three channels fit the shared memory that every device has. */
#define SPATIAL_BLOCK_HEIGHT 16

static const uint32_t spatial_words[] = {
#include "shaders/denoise-spatial-fp32.inc"
};
static const uint32_t show_words[] = {
#include "shaders/denoise-debug-view-fp32.inc"
};
static const NisVkModule filter_spatially = { spatial_words,
  sizeof spatial_words },
                         show = { show_words, sizeof show_words };

static void
shape (NisVkShader *shader, const NisPass *pass, bool half)
{
  shader->module =
      pass->filter == NIS_FILTER_DENOISE ? &filter_spatially : &show;
  shader->specs[NIS_SPEC_BLOCK_HEIGHT] = SPATIAL_BLOCK_HEIGHT;
  shader->specs[NIS_SPEC_SHOWS_MOTION] = pass->filter == NIS_FILTER_SHOW_MOTION;
  shader->specs[NIS_SPEC_IS_LINEAR] = false;
}

const NisVkFamily nis_vk_family_denoise = {
  .tables_size = nis_vk_tables_size,
  .prepare = nis_vk_tables_write,
  .shape = shape,
};
