/* SPDX-License-Identifier: MIT */

/* The passes that read the denoiser's history: the spatial filter, and the
 * debug views of the motion and the variance. */

#include "vulkan/denoise/state.h"

/* With this, three channels fit the shared memory that every device has. */
#define SPATIAL_BLOCK_HEIGHT 16

static const uint32_t spatial_words[] = {
#include "shaders/denoise-spatial-fp32.inc"
};
static const uint32_t show_words[] = {
#include "shaders/denoise-debug-view-fp32.inc"
};
static const NisVkModule spatial = { spatial_words, sizeof spatial_words },
                         show = { show_words, sizeof show_words };

static void
shape (NisVkShader *shader, const NisPass *pass, bool half)
{
  shader->module = pass->filter == NIS_FILTER_DENOISE ? &spatial : &show;
  shader->specs[NIS_SPEC_BLOCK_HEIGHT] = SPATIAL_BLOCK_HEIGHT;
  shader->specs[NIS_SPEC_SHOWS_MOTION] = pass->filter == NIS_FILTER_SHOW_MOTION;
  shader->specs[NIS_SPEC_IS_LINEAR] = false;
}

static void
bind (const NisVkRecording *recording, const NisPass *pass,
    NisVkArguments *arguments)
{
  nis_vk_denoise_bind (
      recording, pass->history, pass->first_channel, arguments);
}

const NisVkFamily nis_vk_family_denoise = {
  .tables_size = nis_vk_tables_size,
  .prepare = nis_vk_tables_write,
  .shape = shape,
  .bind = bind,
  .state = &nis_vk_denoise_state,
};
