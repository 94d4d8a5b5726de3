/* SPDX-License-Identifier: MIT */

/* The separable filters of at most six taps, which differ only in their bank.
 */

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

static void
prepare_cubic (const NisPass *pass, NisVkTables *tables)
{
  nis_vk_tables_write (pass, tables);
  nis_vk_tables_write_banks (tables, nis_banks_get_cubic);
}

const NisVkFamily nis_vk_family_cubic = {
  .tables_size = nis_vk_tables_size,
  .prepare = prepare_cubic,
  .shape = shape,
};
