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

static void
write_banks (NisVkTables *tables, NisBankFunc get_taps)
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
nis_vk_tables_write_with_banks (const NisPass *pass, const NisVkShader *shader,
    NisVkTables *tables, NisBankFunc get_taps)
{
  const VkExtent2D tile = nis_vk_shader_measure_tile (shader, pass);

  tables->tile_size[0] = (int32_t) tile.width;
  tables->tile_size[1] = (int32_t) tile.height;
  tables->matrix = pass->matrix;
  for (int i = 0; i < pass->n_refs; i++) {
    tables->refs[i].x = pass->refs[i].x;
    tables->refs[i].y = pass->refs[i].y;
    tables->refs[i].row_step = pass->refs[i].row_step;
  }
  write_banks (tables, get_taps);
  write_positions (tables->positions, &pass->x, pass->out.width);
  write_positions (
      tables->positions + pass->out.width, &pass->y, pass->out.height);
}

void
nis_vk_tables_write (
    const NisPass *pass, const NisVkShader *shader, void *tables)
{
  nis_vk_tables_write_with_banks (pass, shader, tables, nis_banks_get);
}
