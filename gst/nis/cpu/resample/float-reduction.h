/* SPDX-License-Identifier: MIT */

/* Shrinks one axis in rows of floats: for deep codes, for pixels that count by
 * their alpha, and for more taps than a tile holds. */

#pragma once

#include "cpu/rows/band.h"

/* All of an input row may lie under the taps of one tile. */
typedef struct {
  float channel[NIS_MAX_CHANNELS][NIS_MAX_SIZE + NIS_REDUCTION_LANES];
} NisLongRow;

typedef struct {
  const NisBand *band;
  const NisReduction *reduction;
  const float *records;
  /* The input under all the taps. */
  NisRect part;
  /* The colour is premultiplied by alpha, which is then summed too. */
  bool is_premultiplied;
  NisLongRow *scratch;
} NisReducedTile;

void nis_tile_reduce_floats (const NisReducedTile *tile);
