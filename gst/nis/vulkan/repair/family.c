/* SPDX-License-Identifier: MIT */

/* Removes a codec's blocks, ringing and bands. */

#include "vulkan/repair/state.h"

/* An invocation for each four samples of a row. With this, the windows fit the
 * shared memory that every device has. */
static const VkExtent2D group = { 8, 16 }, block = { 32, 16 };

static const uint32_t words[] = {
#include "shaders/repair-filter-fp32.inc"
};
static const NisVkModule module = { words, sizeof words };

static void
shape (NisVkShader *shader, const NisPass *pass, const NisVkDevice *device,
    bool half)
{
  shader->module = &module;
  shader->keeps_loops = device->quirks->keeps_loops;
  nis_vk_shader_set_shape (shader, group, block);
  shader->specs[NIS_SPEC_IS_LINEAR] = false;
}

static void
bind (const NisVkRecording *recording, const NisPass *pass,
    NisVkArguments *arguments)
{
  nis_vk_repair_bind (recording, pass->history, pass->first_channel, arguments);
}

const NisVkFamily nis_vk_family_repair = {
  .shape = shape,
  .bind = bind,
  .state = &nis_vk_repair_state,
};
