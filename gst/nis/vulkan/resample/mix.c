/* SPDX-License-Identifier: MIT */

/* Colour conversion, copies, borders and debug views. */

#include "vulkan/passes/family.h"

static const uint32_t words[] = {
#include "shaders/resample-mix-fp32.inc"
};
static const NisVkModule module = { words, sizeof words };

static void
shape (NisVkShader *shader, const NisPass *pass, const NisVkDevice *device,
    bool half)
{
  shader->module = &module;
  shader->specs[NIS_SPEC_RESAMPLES] = nis_pass_resamples (pass);
  if (pass->filter != NIS_FILTER_BLEED_AND_MIX)
    shader->specs[NIS_SPEC_ALPHA_PACKING] = 0;
}

const NisVkFamily nis_vk_family_mix = {
  .tables_size = nis_vk_tables_size,
  .prepare = nis_vk_tables_write,
  .shape = shape,
};
