/* SPDX-License-Identifier: MIT */

/* A band is up to NIS_TILE_HEIGHT rows of one pass's output: the unit of work
 * that a thread takes. The plan alone decides where bands and tiles begin, so
 * the result does not depend on the number of threads. */

#pragma once

#include "core/frame.h"
#include "core/plan.h"
#include "cpu/kernels/kernels.h"

/* A run of outputs along one side of a tile. */
typedef struct {
  /* Relative to the views. The input may start before its own. */
  int out_start, in_start;
  NisTileAxis axis;
} NisSegment;

/* What one thread works in; a pass touches only its own part. Zero it before
 * its first use: the kernels compute with the unused ends of rows. */
typedef struct {
  NisTile in[NIS_MAX_CHANNELS + 1], out[2];
  NisEdgeMap edges;
  NisColourRow colour[2];
  NisFloatRow read, sampled, mixed, widened[2];
} NisScratch;

/* What all the bands of one frame share, read-only. */
typedef struct {
  const NisKernels *kernels;
  const NisFixedBanks *banks;
  NisLevels levels;
  NisTuning tuning;
  NisFixedTuning fixed_tuning;
  NisScan scan;
  NisPlane planes[NIS_MAX_PLAN_PLANES];
} NisFrameJob;

/* What is worked out once for a pass. */
typedef struct {
  const NisPass *pass;
  /* 2 or 3 where the scaler can work in cells, or else 0. */
  int cell_ratio;
  /* The first band is shorter than the others by @band_lead rows. */
  int band_height, band_lead;
  /* For each tile across the output. */
  int n_columns;
  NisSegment *columns;
  NisReduction reduction;
  float *reduction_table;
} NisPassTables;

/* One tile of a band. */
typedef struct {
  const NisFrameJob *frame;
  const NisPassTables *tables;
  const NisPass *pass;
  const NisSegment *columns, *rows;
  NisScratch *scratch;
} NisBand;

/* For the outputs from @start up to @end. */
void nis_segment_init (
    NisSegment *segment, const NisAxis *axis, int start, int end);

void nis_band_run (const NisFrameJob *frame, const NisPassTables *tables,
    int index, NisScratch *scratch);

/* The rest is for the two files that do the work. */

/* The input under a tile's taps has these columns inside the view. The nearest
 * of them stands for those outside. */
typedef struct {
  int left, right;
} NisInside;

NisInside nis_band_inside (const NisBand *band);
/* The first of those pixels in the tile's input row @y, which is clamped to the
 * view. */
const uint8_t *nis_band_input (const NisBand *band, int input, int y);
uint8_t *nis_band_output (const NisBand *band, int y);

/* For the filters in fixed point, and for the others. */
void nis_band_run_tiles (const NisBand *band);
void nis_band_run_floats (const NisBand *band);

/* For luma that goes through floats on its way to and from the filters. */
void nis_band_read_float_luma (const NisBand *band, NisTile *luma);
void nis_band_write_float_luma (const NisBand *band, const NisTile *luma);
