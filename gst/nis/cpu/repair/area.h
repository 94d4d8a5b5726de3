/* SPDX-License-Identifier: MIT */

#pragma once

#include "cpu/rows/band.h"

/* Reads @area of @view into the band's input tiles, from their corner on. It
 * must touch the view, whose edges are repeated where it lies outside. */
void nis_repair_read_area (
    const NisBand *band, const NisView *view, NisRect area);
