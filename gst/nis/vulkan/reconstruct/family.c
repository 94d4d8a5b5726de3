/* SPDX-License-Identifier: MIT */

/* The pass that resolves the reconstruction's history to pixels, or draws a
 * debug view. */

#include "vulkan/reconstruct/state.h"

static const uint32_t resolve_words[] = {
#include "shaders/reconstruct-resolve-fp32.inc"
};
static const NisVkModule resolve = { resolve_words, sizeof resolve_words };

static void
shape (NisVkShader *shader, const NisPass *pass, const NisVkDevice *device,
    bool half)
{
  shader->module = &resolve;
  shader->keeps_loops = device->quirks->keeps_loops;
  shader->specs[NIS_SPEC_BLOCK_HEIGHT] = shader->specs[NIS_SPEC_GROUP_HEIGHT];
  shader->specs[NIS_SPEC_IS_LINEAR] = false;
}

static void
bind (const NisVkRecording *recording, const NisPass *pass,
    NisVkArguments *arguments)
{
  const NisVkReconstructor *state = recording->states[NIS_FAMILY_RECONSTRUCT];

  nis_vk_render_history_bind (&state->history, true, arguments);
}

const NisVkFamily nis_vk_family_reconstruct = {
  .shape = shape,
  .bind = bind,
  .state = &nis_vk_reconstruct_state,
};
