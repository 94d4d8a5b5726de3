/* SPDX-License-Identifier: MIT */

/* What a temporal network gets of its history. */

#include "vulkan/denoise/state.h"
#include "vulkan/neural/history.h"
#include "vulkan/neural/tables.h"

static const uint32_t words[] = {
#include "shaders/neural-residual-fp32.inc"
};
static const NisVkModule module = { words, sizeof words };

/* An invocation's rows must lie under one vector. */
static const VkExtent2D group = { 32, 4 }, block = { 32, 32 };

static void
shape (NisVkShader *shader, const NisPass *pass, const NisVkDevice *device,
    bool half)
{
  shader->module = &module;
  shader->keeps_loops = device->quirks->keeps_loops;
  nis_vk_shader_set_shape (shader, group, block);
  shader->specs[NIS_SPEC_TILE_WIDTH] = block.width + NIS_TAPS;
  shader->specs[NIS_SPEC_TILE_HEIGHT] = block.height + NIS_TAPS;
  nis_vk_network_set_plain_taps (pass->network, shader);
}

static void
bind (const NisVkRecording *recording, const NisPass *pass,
    NisVkArguments *arguments)
{
  arguments->buffers[NIS_BINDING_LAST_OUTPUT] =
      nis_vk_neural_describe_history (recording, pass);
  nis_vk_denoise_bind (recording, pass->history, 0, arguments);
}

const NisVkFamily nis_vk_family_residual = { .shape = shape, .bind = bind };
