/* SPDX-License-Identifier: MIT */

#include "cpu/repair/area.h"

#include "common/minmax.h"
#include "cpu/rows/fixed-rows.h"

void
nis_repair_read_area (const NisBand *band, const NisView *view, NisRect area)
{
  const int left = nis_max (-area.x, 0),
            right = nis_min (area.width, view->width - area.x);
  NisTile *tiles = band->scratch->in;

  for (int y = 0; y < area.height; y++) {
    const int row = nis_clamp (area.y + y, 0, view->height - 1);

    nis_band_unpack (band, tiles, left, y,
        nis_view_pixel (view, band->planes, area.x + left, row), right - left,
        &view->group);
    for (int c = 0; c < nis_group_count_colours (&view->group); c++) {
      int16_t *samples = tiles[c].rows[y];

      for (int x = 0; x < left; x++)
        samples[x] = samples[left];
      for (int x = right; x < area.width; x++)
        samples[x] = samples[right - 1];
    }
  }
}
