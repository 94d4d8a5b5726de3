/* SPDX-License-Identifier: MIT */

/* Between a band's pixels and the rows of floats in its scratch. */

#pragma once

#include "cpu/rows/band.h"

/* All that is under the taps of the tile's input row @y, into the row "read".
 */
void nis_band_read_floats (const NisBand *band, int y);
void nis_band_write_floats (const NisBand *band, int y, const NisFloatRow *row);

/* Interpolates the inputs bilinearly for output row @y. *@widened is the next
 * input row to widen: it starts at 0 and lasts from row to row. */
NisFloatRow *nis_band_sample_floats (const NisBand *band, int y, int *widened);

typedef struct {
  float bank[NIS_PHASES][NIS_TAPS];
  /* The latest input rows of each colour, at the output's width. */
  float widened[NIS_MAX_CHANNELS - 1][NIS_TAPS][NIS_TILE_WIDTH];
  int next;
} NisSmoothRows;

/* The same for the colours alone, with the smooth bank. @y must count up from
 * 0, and @smooth last from row to row. */
NisFloatRow *nis_band_smooth_floats (
    const NisBand *band, int y, NisSmoothRows *smooth);
