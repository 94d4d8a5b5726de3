/* SPDX-License-Identifier: MIT */

/* Between a band's pixels and the tiles of its scratch. */

#pragma once

#include "cpu/band.h"

/* All that is under the taps, into the input tiles. */
void nis_band_read_tiles (const NisBand *band);
/* From the output tiles. Not for RGB. */
void nis_band_write_tiles (const NisBand *band);
