/* SPDX-License-Identifier: MIT */

/* The separable filters of at most six taps, which differ only in their bank.
 */

#include "core/resample/cubic.h"
#include "vulkan/passes/family.h"

static const uint32_t words[] = {
#include "shaders/resample-interpolate-fp32.inc"
};
static const NisVkModule module = { words, sizeof words };

static void
shape (NisVkShader *shader, const NisPass *pass, const NisVkDevice *device,
    bool half)
{
  shader->module = &module;
  shader->specs[NIS_SPEC_TAPS] = NIS_TAPS;
  nis_vk_shader_fit_taps (shader, pass, 1);
}

const NisVkFamily nis_vk_family_interpolate = {
  .tables_size = nis_vk_tables_size,
  .prepare = nis_vk_tables_write,
  .shape = shape,
};

static void
prepare_cubic (const NisPass *pass, const NisVkShader *shader, void *tables)
{
  nis_vk_tables_write_with_banks (pass, shader, tables, nis_banks_get_cubic);
}

/* Doubled luma is often shrunk again, but pairs of chroma seldom are. */
static void
shape_cubic (NisVkShader *shader, const NisPass *pass,
    const NisVkDevice *device, bool half)
{
  shader->module = &module;
  shader->specs[NIS_SPEC_TAPS] = NIS_CUBIC_TAPS;
  nis_vk_shader_fit_taps (
      shader, pass, pass->out.group.channels == 1 ? 0.5 : 1);
}

const NisVkFamily nis_vk_family_cubic = {
  .tables_size = nis_vk_tables_size,
  .prepare = prepare_cubic,
  .shape = shape_cubic,
};
