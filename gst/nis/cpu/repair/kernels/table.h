/* SPDX-License-Identifier: MIT */

/* The repair's kernels. */

#pragma once

#include "core/repair/tuning.h"
#include "cpu/kernels/tier.h"
#include "cpu/kernels/tile.h"

/* The area that a kernel works on starts this far into its tiles, and the input
 * has samples that far around it. */
#define NIS_REPAIR_LEFT NIS_DCT_SIDE
#define NIS_REPAIR_TOP NIS_DCT_REACH
#define NIS_MAX_REPAIR_HEIGHT 48

/* All of one channel's. */
typedef struct {
  const uint32_t *words;
  int across, down;
} NisCells;

typedef struct {
  /* In the channel. It starts on a cell's column. */
  NisRect area;
  NisCells cells;
  const NisRepairTuning *tuning;
} NisRepairJob;

typedef struct {
  /* One row of cells, from rows that start at the tile's corner. It reads one
   * more row and column. */
  void (*measure_cells) (uint32_t *cells, const NisTile *in, int count);
  /* Writes what the DCTs would remove, as output samples. */
  void (*find_artefacts) (
      NisTile *artefacts, const NisTile *in, const NisRepairJob *job);
  /* Replaces those with the input less them, debanded and dithered. These
   * output samples start at the tile's corner. */
  void (*deband) (
      NisTile *artefacts, const NisTile *in, const NisRepairJob *job);
} NisRepairKernels;

NIS_DECLARE_TIERED (nis_deband_init, NisRepairKernels);
NIS_DECLARE_TIERED (nis_deblock_init, NisRepairKernels);
