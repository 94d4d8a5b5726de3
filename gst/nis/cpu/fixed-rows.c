/* SPDX-License-Identifier: MIT */

#include "cpu/fixed-rows.h"

#define ROWS_AHEAD 4

/* A tile's rows are too short for the processor to see them coming. */
static void
prefetch_row (const uint8_t *pixels, int n_bytes)
{
  for (int i = 0; i < n_bytes + NIS_CACHE_LINE - 1; i += NIS_CACHE_LINE)
    __builtin_prefetch (pixels + i);
}

void
nis_band_read_tiles (const NisBand *band)
{
  const NisGroup *group = &band->pass->in[0].group;
  const NisInside inside = nis_band_inside (band);
  const int n_tiles = group->channels + (group->content == NIS_CONTENT_RGB);
  NisTile *tiles = band->scratch->in;

  for (int y = 0; y < band->rows->axis.in_count; y++) {
    if (y + ROWS_AHEAD < band->rows->axis.in_count)
      prefetch_row (nis_band_input (band, 0, y + ROWS_AHEAD),
          (inside.right - inside.left) * group->step);
    band->frame->kernels->common.unpack (tiles, inside.left, y,
        nis_band_input (band, 0, y), inside.right - inside.left, group,
        &band->frame->fixed_tuning);
    for (int i = 0; i < n_tiles; i++) {
      int16_t *row = tiles[i].rows[y];

      for (int x = 0; x < inside.left; x++)
        row[x] = row[inside.left];
      for (int x = inside.right; x < band->columns->axis.in_count; x++)
        row[x] = row[inside.right - 1];
    }
  }
}

void
nis_band_write_tiles (const NisBand *band)
{
  for (int y = 0; y < band->rows->axis.count; y++) {
    band->frame->kernels->common.pack (nis_band_output (band, y),
        band->scratch->out, y, band->columns->axis.count,
        &band->pass->out.group);
  }
}
