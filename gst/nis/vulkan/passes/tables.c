/* SPDX-License-Identifier: MIT */

#include "vulkan/passes/tables.h"

size_t
nis_vk_tables_size (const NisPass *pass)
{
  return sizeof (NisVkTables) +
      sizeof (int32_t) * (pass->out.width + pass->out.height);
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
nis_vk_tables_write_banks (NisVkTables *tables, NisBankFunc get_taps)
{
  for (int phase = 0; phase < NIS_PHASES; phase++) {
    const NisFilterTaps taps = get_taps (phase);

    for (int i = 0; i < NIS_TAPS; i++) {
      tables->banks[phase][i][0] = (float) taps.smooth[i] / NIS_BANK_ONE;
      tables->banks[phase][i][1] = (float) taps.sharp[i] / NIS_BANK_ONE;
    }
  }
}

void
nis_vk_tables_write (const NisPass *pass, NisVkTables *tables)
{
  tables->matrix = pass->matrix;
  nis_vk_tables_write_banks (tables, nis_banks_get);
  write_positions (tables->entries, &pass->x, pass->out.width);
  write_positions (
      tables->entries + pass->out.width, &pass->y, pass->out.height);
}
