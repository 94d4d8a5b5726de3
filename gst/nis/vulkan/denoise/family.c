/* SPDX-License-Identifier: MIT */

/* The passes that read the denoiser's history: the spatial filter, and the
 * debug views of the motion and the variance. */

#include "vulkan/denoise/state.h"

/* An invocation for each quad. With this, three channels fit the shared memory
 * that every device has. */
static const VkExtent2D spatial_group = { 16, 8 }, spatial_block = { 32, 16 };

static const uint32_t spatial_words[] = {
#include "shaders/denoise-spatial-fp32.inc"
};
static const uint32_t show_words[] = {
#include "shaders/denoise-debug-view-fp32.inc"
};
static const NisVkModule spatial = { spatial_words, sizeof spatial_words },
                         show = { show_words, sizeof show_words };

static void
shape (NisVkShader *shader, const NisPass *pass, const NisVkDevice *device,
    bool half)
{
  shader->module = pass->filter == NIS_FILTER_DENOISE ? &spatial : &show;
  shader->keeps_loops = device->quirks->keeps_loops;
  if (pass->filter == NIS_FILTER_DENOISE)
    nis_vk_shader_set_shape (shader, spatial_group, spatial_block);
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
  .shape = shape,
  .bind = bind,
  .state = &nis_vk_denoise_state,
};
