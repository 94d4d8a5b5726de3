/* SPDX-License-Identifier: MIT */

/* Between a band's pixels and the tiles of its scratch. */

#pragma once

#include "cpu/rows/band.h"

/* A tile's rows are too short for the processor to see them coming. */
#define NIS_ROWS_AHEAD 4
void nis_prefetch_row (const uint8_t *pixels, int n_bytes);

/* All that is under the taps, into the input tiles. */
void nis_band_read_tiles (const NisBand *band);
/* From the output tiles. */
void nis_band_write_tiles (const NisBand *band);
