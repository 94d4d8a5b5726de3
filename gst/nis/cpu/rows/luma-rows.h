/* SPDX-License-Identifier: MIT */

/* Between a band's pixels and a tile of luma, for the families that filter luma
 * alone. RGB is interpolated bilinearly and then moved to the new luma. */

#pragma once

#include "cpu/rows/band.h"

/* All that is under the taps, into one of the input tiles. */
const NisTile *nis_band_read_luma (const NisBand *band);
/* From the first output tile. The input tiles must be as they were read. */
void nis_band_write_luma (const NisBand *band);
/* The same for a band that has been neither bled nor read. If it is RGB, it
 * must be in linear light. */
void nis_band_write_unread_luma (const NisBand *band);
