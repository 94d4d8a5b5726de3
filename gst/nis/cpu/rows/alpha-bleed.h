/* SPDX-License-Identifier: MIT */

/* Keeps the colour under transparent pixels out of a pass that has a cover.
 * Where a tile's alpha is all the same, as in an opaque picture, there is
 * nothing to do but to find that out. */

#pragma once

#include "cpu/rows/band.h"

/* Whether alpha varies within @part of the input, which may overhang it. */
bool nis_band_cover_varies (const NisBand *band, NisRect part);

/* Reads @count pixels from @x, @y of the input into @row from @column on, with
 * the cover as their last channel. Returns how many channels hold colour. */
int nis_band_read_covered (
    const NisBand *band, NisFloatRow *row, int column, int x, int y, int count);

/* @band, reading an input whose faint pixels have their neighbours' colour. */
NisBand nis_band_hide_colour (const NisBand *band);
