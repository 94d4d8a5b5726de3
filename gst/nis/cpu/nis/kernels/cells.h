/* SPDX-License-Identifier: MIT */

/* A cell is the square between four input pixels. At a whole ratio every cell
 * has its outputs at the same fractions. */

#pragma once

#include "core/nis/constants.h"

/* Of output @index along a side of a cell. */
static inline int
nis_cell_fraction (int ratio, int index)
{
  return ((2 * index + 1 - ratio % 2) * NIS_FRACTION_ONE + ratio) / (2 * ratio);
}

/* The inverse, where there is one. */
static inline int
nis_cell_index (int ratio, int fraction)
{
  return (fraction * ratio + ratio / 2) / NIS_FRACTION_ONE;
}
