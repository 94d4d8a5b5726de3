/* SPDX-License-Identifier: MIT */

/* Alpha bleeding: before a filter reads a picture with alpha, its nearly
 * transparent pixels take the colour of their visible neighbours, so that their
 * own cannot leak into the result. A tile whose alpha is the same everywhere,
 * as in an opaque picture, needs nothing but the test for that. */

#pragma once

#include "cpu/rows/band.h"

/* Whether alpha varies within @part of the input, which may overhang it. */
bool nis_band_alpha_varies (const NisBand *band, NisRect part);

/* Reads @count pixels from @x, @y of the input into @row from @column on, with
 * alpha as their last channel. Returns how many channels hold colour. */
int nis_band_read_with_alpha (
    const NisBand *band, NisFloatRow *row, int column, int x, int y, int count);

/* Returns @band, changed to read a copy of its input that has been bled. */
NisBand nis_band_bleed_alpha (const NisBand *band);
