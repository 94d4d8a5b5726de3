/* SPDX-License-Identifier: MIT */

/* Enlarges chroma. */

#include "vulkan/passes/family.h"

static const uint32_t words[] = {
#include "shaders/resample-interpolate-fp32.inc"
};
static const NisVkModule module = { words, sizeof words };

static void
shape (NisVkShader *shader, const NisPass *pass, bool half)
{
  shader->module = &module;
  nis_vk_shader_fit_taps (shader, pass);
}

const NisVkFamily nis_vk_family_interpolate = {
  .tables_size = nis_vk_tables_size,
  .prepare = nis_vk_tables_write,
  .shape = shape,
};
