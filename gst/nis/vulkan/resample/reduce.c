/* SPDX-License-Identifier: MIT */

/* Shrinks one axis. */

#include "core/resample/reduction.h"
#include "vulkan/passes/family.h"

static const uint32_t words[] = {
#include "shaders/resample-reduce-fp32.inc"
};
static const NisVkModule module = { words, sizeof words };

/* Declared again in the shader. The axis is here so that one pipeline serves
 * both. */
typedef struct {
  int32_t n_taps, record_length;
  int32_t step[2];
  float records[];
} Tables;

static size_t
tables_size (const NisPass *pass)
{
  const NisReduction reduction = nis_reduction_of_pass (pass);

  return sizeof (Tables) + nis_reduction_size (&reduction);
}

static void
prepare (const NisPass *pass, const NisVkShader *shader, void *data)
{
  const NisReduction reduction = nis_reduction_of_pass (pass);
  Tables *tables = data;

  tables->n_taps = reduction.n_taps;
  tables->record_length = reduction.record_length;
  tables->step[0] = pass->filter == NIS_FILTER_REDUCE_ACROSS;
  tables->step[1] = pass->filter == NIS_FILTER_REDUCE_DOWN;
  nis_reduction_write (&reduction, tables->records);
}

static void
shape (NisVkShader *shader, const NisPass *pass, const NisVkDevice *device,
    bool half)
{
  shader->module = &module;
  shader->specs[NIS_SPEC_BLOCK_HEIGHT] = shader->specs[NIS_SPEC_GROUP_HEIGHT];
}

const NisVkFamily nis_vk_family_reduce = {
  .tables_size = tables_size,
  .prepare = prepare,
  .shape = shape,
};
