/* SPDX-License-Identifier: MIT */

/* Between a band's pixels and the tiles of its scratch. */

#pragma once

#include "cpu/rows/band.h"

/* A tile's rows are too short for the processor to see them coming. */
#define NIS_ROWS_AHEAD 4
void nis_prefetch_row (const uint8_t *pixels, int n_bytes);

/* As the kernel of that name, but for a group of any depth. */
void nis_band_unpack (const NisBand *band, NisTile *tiles, int x, int y,
    const uint8_t *pixels, int count, const NisGroup *group);

/* All that is under the taps, into the input tiles. */
void nis_band_read_tiles (const NisBand *band);
/* From the output tiles. */
void nis_band_write_tiles (const NisBand *band);

/* Fills the columns of a tile's input @row that lie outside the view. */
static inline void
nis_band_repeat_edges (const NisBand *band, int16_t *row, NisInside inside)
{
  for (int x = 0; x < inside.left; x++)
    row[x] = row[inside.left];
  for (int x = inside.right; x < band->columns->axis.in_count; x++)
    row[x] = row[inside.right - 1];
}
