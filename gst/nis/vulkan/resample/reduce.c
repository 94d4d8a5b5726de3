/* SPDX-License-Identifier: MIT */

/* Shrinks one axis. */

#include "core/resample/reduction.h"
#include "vulkan/passes/family.h"

static const uint32_t words[] = {
#include "shaders/resample-reduce-fp32.inc"
};
static const NisVkModule module = { words, sizeof words };

static size_t
tables_size (const NisPass *pass)
{
  const NisReduction reduction = nis_reduction_of_pass (pass);

  return sizeof (NisVkTables) + nis_reduction_size (&reduction);
}

static void
prepare (const NisPass *pass, NisVkTables *tables)
{
  const NisReduction reduction = nis_reduction_of_pass (pass);

  tables->n_taps = reduction.n_taps;
  tables->record_length = reduction.record_length;
  nis_reduction_write (&reduction, (float *) tables->entries);
}

static void
shape (NisVkShader *shader, const NisPass *pass, bool half)
{
  shader->module = &module;
  shader->specs[NIS_SPEC_BLOCK_HEIGHT] = shader->specs[NIS_SPEC_GROUP_HEIGHT];
  shader->specs[NIS_SPEC_IS_VERTICAL] = pass->filter == NIS_FILTER_REDUCE_DOWN;
}

const NisVkFamily nis_vk_family_reduce = {
  .tables_size = tables_size,
  .prepare = prepare,
  .shape = shape,
};
