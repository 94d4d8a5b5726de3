/* SPDX-License-Identifier: MIT */

/* All the luma that one tile of a doubling reads, as input samples. A tile is
 * higher than a NisTile, because the layers take several rows to start. */

#pragma once

#include "cpu/rows/band.h"

/* In input rows. */
#define NIS_MAX_DOUBLED_HEIGHT 208

typedef struct {
  /* The pixels that are doubled, in the input's view. */
  NisSpan columns, rows;
  /* The row of the view that comes first in @data. */
  int top;
  _Alignas(NIS_CACHE_LINE) int16_t
      data[NIS_MAX_DOUBLED_HEIGHT + 4 * NIS_PIECE_HEIGHT][NIS_SAMPLE_STRIDE];
} NisSamples;

/* Row @y of the view, at the first of the columns. */
static inline const int16_t *
nis_samples_row (const NisSamples *samples, int y)
{
  return samples->data[y - samples->top] + NIS_MAX_LANES;
}

/* The input rows that reading @rows needs: those within @reach, those that
 * decide whether their pieces are flat, and those under alpha bleeding. */
NisSpan nis_samples_rows_read (const NisPass *pass, NisSpan rows, int reach);

/* The spans are of the input. */
void nis_samples_read (NisSamples *samples, const NisBand *band,
    NisSpan columns, NisSpan rows, int reach);

/* Whether the luma of @group is plain bytes, which need no unpacking. */
bool nis_samples_are_bytes (const NisBand *band, const NisGroup *group);
