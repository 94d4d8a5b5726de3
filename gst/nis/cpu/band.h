/* SPDX-License-Identifier: MIT */

/* A band is up to NIS_TILE_HEIGHT rows of one output plane: the unit of work
 * that a thread takes. The plan alone decides where bands and tiles begin, so
 * the result does not depend on the number of threads. */

#pragma once

#include "core/frame.h"
#include "core/plan.h"
#include "cpu/kernels.h"

/* A run of outputs along one side of a tile. */
typedef struct {
  /* Relative to the viewports. The input may start before its own. */
  int out_start, in_start;
  NisTileAxis axis;
} NisSegment;

/* What one thread works in. Zero it before its first use: the kernels compute
 * with the unused ends of rows. */
typedef struct {
  NisTile in[NIS_MAX_CHANNELS + 1], out[NIS_MAX_CHANNELS + 1];
  NisEdgeMap edges;
} NisScratch;

/* What all the bands of one plane of one frame share, read-only. */
typedef struct {
  const NisKernels *kernels;
  const NisFixedBanks *banks;
  const NisFixedTuning *tuning;
  const NisPass *pass;
  /* From nis_segment_init(), for each tile across the plane. */
  const NisSegment *columns;
  NisPlane in, out;
} NisPlaneJob;

int nis_pass_count_columns (const NisPass *pass);
int nis_pass_count_bands (const NisPass *pass);

/* Plans run number @index of @axis, in runs of @length outputs. */
void nis_segment_init (
    NisSegment *segment, const NisAxis *axis, int index, int length);

/* Writes band @index and the borders next to it. */
void nis_band_run (const NisPlaneJob *job, int index, NisScratch *scratch);
