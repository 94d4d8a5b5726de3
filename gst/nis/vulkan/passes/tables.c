/* SPDX-License-Identifier: MIT */

#include "vulkan/passes/tables.h"

#include "core/banks.h"

/* Declared again in shaders/common.glsl. */
typedef struct {
  NisMatrix matrix;
  float banks[NIS_PHASES][NIS_TAPS][2];
  int32_t n_taps, record_length;
  int32_t entries[];
} Tables;

size_t
nis_vk_tables_size (const NisPass *pass)
{
  if (!nis_pass_reduces (pass))
    return sizeof (Tables) +
        sizeof (int32_t) * (pass->out.width + pass->out.height);

  const NisReduction reduction = nis_pass_reduction (pass);

  return sizeof (Tables) + nis_reduction_size (&reduction);
}

static void
write_positions (int32_t *positions, const NisAxis *axis, int count)
{
  for (int i = 0; i < count; i++) {
    const NisPosition position = nis_axis_position (axis, i);

    positions[i] = position.whole * NIS_FRACTION_ONE + position.fraction;
  }
}

void
nis_vk_tables_write (const NisPass *pass, void *memory)
{
  Tables *tables = memory;

  tables->matrix = pass->matrix;
  for (int phase = 0; phase < NIS_PHASES; phase++) {
    const NisFilterTaps taps = nis_banks_get (phase);

    for (int i = 0; i < NIS_TAPS; i++) {
      tables->banks[phase][i][0] = (float) taps.smooth[i] / NIS_BANK_ONE;
      tables->banks[phase][i][1] = (float) taps.sharp[i] / NIS_BANK_ONE;
    }
  }

  if (nis_pass_reduces (pass)) {
    const NisReduction reduction = nis_pass_reduction (pass);

    tables->n_taps = reduction.n_taps;
    tables->record_length = reduction.record_length;
    nis_reduction_write (&reduction, (float *) tables->entries);
  } else {
    write_positions (tables->entries, &pass->x, pass->out.width);
    write_positions (
        tables->entries + pass->out.width, &pass->y, pass->out.height);
  }
}
