/* SPDX-License-Identifier: MIT */

/* A band is some rows of one pass's output. The plan alone
 * decides where bands and tiles begin, so the result does not depend on the
 * number of threads. */

#pragma once

#include "core/picture/frame.h"
#include "core/picture/guides.h"
#include "core/plan/plan.h"
#include "cpu/tiers/tiers.h"

/* Up to @end, but without it. */
typedef struct {
  int first, end;
} NisSpan;

static inline int
nis_span_length (NisSpan span)
{
  return span.end - span.first;
}

/* A run of outputs along one side of a tile. */
typedef struct {
  /* Relative to the views. The input may start before its own. */
  int out_start, in_start;
  NisTileAxis axis;
} NisSegment;

static inline NisSpan
nis_segment_outputs (const NisSegment *segment)
{
  const int first = segment->out_start;

  return (NisSpan){ first, first + segment->axis.count };
}

/* What one thread works in. Zero it before its first use: the kernels compute
 * with the unused ends of rows, and floats there must be finite. */
typedef struct {
  NisTile in[NIS_MAX_CHANNELS + 1], out[NIS_MAX_CHANNELS];
  NisColourRow colour[2];
  NisFloatRow read, sampled, mixed, widened[2];
  /* For alpha-bleed.c. The patch has room for an input tile of any pass with
   * alpha. */
  float blurred[NIS_BLEED_TAPS][NIS_MAX_CHANNELS][NIS_TILE_STRIDE];
  uint8_t *patch;
  /* For the family, holding whatever the last one left. */
  _Alignas(NIS_CACHE_LINE) unsigned char own[];
} NisScratch;

/* What all the bands of one frame share, read-only. */
typedef struct {
  const NisKernels *kernels;
  const NisFixedBanks *banks;
  NisLevels levels;
  NisTuning tuning;
  NisFixedTuning fixed_tuning;
  NisScan scan;
  NisPlane planes[NIS_FIRST_INTERNAL];
  /* By the NIS_GUIDE_ numbers, if the plan reads guides. */
  const NisGuide *guides;
  /* By family, for those that have state. */
  void *const *states;
} NisFrameJob;

typedef struct NisCpuFamily NisCpuFamily;

/* What is worked out once for a pass. */
typedef struct {
  const NisPass *pass;
  const NisCpuFamily *family;
  /* Bands are no higher than @band_height. They are best cut every
   * @slice_height rows, as if the first began @band_lead rows above the view.
   */
  int band_height, slice_height, band_lead;
  int tile_width;
  /* For each tile across the output. */
  int n_columns;
  NisSegment *columns;
  /* The family's. */
  void *own;
} NisPassTables;

/* One tile of a band. */
typedef struct {
  const NisFrameJob *frame;
  /* The frame's, and then this thread's windows on the others. */
  const NisPlane *planes;
  const NisPassTables *tables;
  const NisPass *pass;
  NisScratch *scratch;
  /* From this row of the output on, the next slice makes the rows too. */
  int first_shared_row;
  const NisSegment *columns, *rows;
  /* The input under the taps is read from the scratch's patch. */
  bool is_patched;
} NisBand;

/* For the outputs from @start up to @end. */
void nis_segment_init (
    NisSegment *segment, const NisAxis *axis, int start, int end);

/* The input rows under the six taps of @rows, and those that alpha bleeding
 * reads around them. */
NisSpan nis_rows_under_taps (const NisPassTables *tables, NisSpan rows);

/* In bytes, to row @y of the patch. */
static inline ptrdiff_t
nis_patch_offset (const NisPass *pass, int y)
{
  return (ptrdiff_t) y * NIS_TILE_STRIDE * pass->in->group.step;
}

/* The input under a tile's taps has these columns inside the view. The nearest
 * of them stands for those outside. */
typedef struct {
  int left, right;
} NisInside;

NisInside nis_band_inside (const NisBand *band);
/* The first of those pixels in the tile's input row @y, which is clamped to the
 * view. */
const uint8_t *nis_band_input (const NisBand *band, int input, int y);
/* The input on the first output of row @y, for a pass that does not resample.
 */
const uint8_t *nis_band_input_in_place (const NisBand *band, int input, int y);
uint8_t *nis_band_output (const NisBand *band, int y);
/* In bytes, from one of those rows to the next. */
ptrdiff_t nis_band_output_stride (const NisBand *band);

NisTileJob nis_band_tile_job (const NisBand *band);
