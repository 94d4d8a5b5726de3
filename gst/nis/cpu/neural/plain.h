/* SPDX-License-Identifier: MIT */

/* The plain filter, on its way down a tile. */

#pragma once

#include "cpu/neural/samples.h"

/* In input rows: how far it reaches, and a power of two that holds all its
 * rows. */
#define NIS_PLAIN_REACH (NIS_TAPS / 2)
#define NIS_PLAIN_ROWS 8

/* The latest input rows, doubled across. */
typedef struct {
  NisDoubledRow widened[NIS_PLAIN_ROWS];
} NisPlainRows;

/* Adds the last row that row @y needs. @band's tables start with a
 * NisFixedNetwork. */
static inline void
nis_plain_rows_advance (
    NisPlainRows *plain, const NisSamples *samples, const NisBand *band, int y)
{
  band->frame->kernels->neural.double_across (
      plain->widened[(unsigned) (y + NIS_PLAIN_REACH) % NIS_PLAIN_ROWS],
      nis_samples_row (samples, y + NIS_PLAIN_REACH),
      nis_span_length (samples->columns), band->tables->own);
}

static inline NisDoublingJob
nis_plain_rows_make_job (const NisPlainRows *plain, int y,
    const NisDoubledRow corrections[2], int count)
{
  NisDoublingJob job = { .corrections = corrections, .count = count };

  for (int i = 0; i <= 2 * NIS_PLAIN_REACH; i++)
    job.rows[i] =
        plain->widened[(unsigned) (y - NIS_PLAIN_REACH + i) % NIS_PLAIN_ROWS];
  return job;
}
