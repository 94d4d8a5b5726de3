/* SPDX-License-Identifier: MIT */

/* Passes that share planes, run together on one slice of the output at a time.
 *
 * The planes between them never exist whole. A thread has a window on each, and
 * makes the rows that its slice needs just before it reads them. Rows that two
 * slices need are made twice. */

#pragma once

#include "cpu/rows/band.h"

typedef struct {
  const NisPlan *plan;
  NisScan scan;
  /* In the order of their stages. */
  int n_passes;
  const NisPassTables *passes[NIS_MAX_PASSES];
  /* Slices are cut in the rows of a plane this high, and in proportion in the
   * others. The first is shorter than the rest by @lead rows. */
  int height, slice_height, lead;
  int n_slices;
  /* A slice is made this many rows at a time, so that the windows stay small.
   */
  int step_height;
  /* Also for a plane of the output whose groups share their pixels. Packing
   * those reads it, which is slow in the memory of a display. */
  bool has_window[NIS_MAX_PLAN_PLANES];
  /* In bytes. */
  size_t window_sizes[NIS_MAX_PLAN_PLANES], windows_size;
} NisChain;

/* Starts with @tables[@first], and takes every pass of @plan that is linked to
 * it. Marks them in @is_taken. */
void nis_chain_init (NisChain *chain, const NisPlan *plan,
    const NisPassTables tables[], int first, bool is_taken[]);

void nis_chain_run_slice (const NisChain *chain, const NisFrameJob *frame,
    int slice, NisScratch *scratch, uint8_t *windows);
