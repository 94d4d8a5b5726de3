/* SPDX-License-Identifier: MIT */

/* The denoiser's kernels. Samples here have NIS_SAMPLE_BITS. */

#pragma once

#include "core/denoise/history.h"
#include "cpu/denoise/kernels/fixed-denoise.h"
#include "cpu/kernels/tier.h"
#include "cpu/kernels/tile.h"

/* A track's planes repeat their edges this far, and whole vectors may be read
 * from anywhere in that. */
#define NIS_SAMPLE_MARGIN 16
#define NIS_DOUBT_MARGIN 8
#define NIS_QUARTER_MARGIN 8

/* One copy of a track. The strides are in elements. */
typedef struct {
  int width, height;
  int16_t *samples, *quarters;
  uint8_t *doubts;
  ptrdiff_t sample_stride, quarter_stride, doubt_stride;
  /* Of the first track, with no margin. */
  NisMotion *motions;
} NisTrackPlanes;

/* A frame joins the history strip by strip. Around each lies an apron of the
 * frame's samples, for the cells that its own are compared with. */
#define NIS_STRIP_COLUMNS 960
#define NIS_STRIP_ROWS NIS_REGION
#define NIS_APRON_COLUMNS 16
#define NIS_APRON_ROWS 2

/* Under one motion, in the most subsampled track. */
#define NIS_MIN_BLOCK_ROWS (NIS_BLOCK / 4)

#define NIS_CELL_STRIDE (NIS_TILE_STRIDE / 2)
#define NIS_QUARTER_STRIDE (NIS_TILE_STRIDE / 4 + 2 * NIS_MAX_LANES)
#define NIS_STRIP_CELL_ROWS (NIS_STRIP_ROWS / 2)

typedef int16_t NisCellRow[NIS_CELL_STRIDE];

/* All rows start at the apron. */
typedef struct {
  /* Over the apron's rows too. */
  _Alignas(64) NisCellRow means[NIS_STRIP_CELL_ROWS + 2];
  NisCellRow energies[NIS_STRIP_CELL_ROWS + 2];
  /* The doubt that each cell has reason for by itself. */
  NisCellRow alarms[NIS_STRIP_CELL_ROWS + 2];
  /* The moved history's. */
  uint8_t doubts[NIS_STRIP_CELL_ROWS + 2][NIS_CELL_STRIDE];
  /* Only the row at the top of each motion is filled. */
  uint8_t has_moved[NIS_STRIP_ROWS / NIS_MIN_BLOCK_ROWS][NIS_CELL_STRIDE];
  int16_t quarters[NIS_STRIP_ROWS / 4][NIS_QUARTER_STRIDE];
  /* The result, which has no apron. */
  uint8_t new_doubts[NIS_STRIP_CELL_ROWS][NIS_CELL_STRIDE];
} NisStripCells;

typedef struct {
  /* Whole blocks of the track. */
  NisRect area;
  const NisTrack *track;
  const NisFixedDenoise *tuning;
  /* NULL if there is no history. Only survey() may be called then. */
  const NisTrackPlanes *past;
  /* Its new copy, which blend() only prefetches. */
  const NisTrackPlanes *next;
  /* The first track's new copy, whose motions follow() writes. */
  const NisTrackPlanes *guide;
  /* Both at the area's corner, in a tile: the frame, and the history moved onto
   * it. blend() leaves the new history in the frame's place. */
  int16_t *frame, *moved;
  NisStripCells *cells;
} NisStrip;

/* The cells of a tile, and those under the windows of quarters around it. */
#define NIS_SMOOTHED_CELL_ROWS (NIS_TILE_HEIGHT / 2 + 26)

typedef struct {
  _Alignas(64) NisCellRow deviations[NIS_SMOOTHED_CELL_ROWS];
  int16_t coarse_deviations[NIS_SMOOTHED_CELL_ROWS / 4][NIS_QUARTER_STRIDE];
  int16_t coarse_noise[NIS_SMOOTHED_CELL_ROWS / 2][NIS_QUARTER_STRIDE];
} NisSmoothing;

/* Rows of 16-bit values, from any corner. The stride is in those. */
typedef struct {
  int16_t *first;
  ptrdiff_t stride;
} NisRows;

typedef struct NisDenoiseKernels {
  /* The mean of each 4x4 of @in, in NIS_QUARTER_BITS. */
  void (*quarter) (NisRows out, NisRows in, int width, int height);

  /* In this order. The first is for the first track, and needs the quarters of
   * the frame in the cells, as the last does. */
  void (*follow) (const NisStrip *strip);
  void (*move) (const NisStrip *strip);
  /* The block at @x, @y of the area. */
  void (*survey) (NisReading *reading, const NisStrip *strip, int x, int y);
  void (*blend) (const NisStrip *strip);

  /* The history less its noise. @area starts on an even row, and on a column
   * that is a multiple of 8. */
  void (*smooth) (const struct NisDenoiseKernels *kernels, NisTile *out,
      const NisTrackPlanes *planes, NisRect area, const NisFixedDenoise *tuning,
      NisSmoothing *work);

  /* From input samples, in place. */
  void (*narrow) (int16_t *samples, int count);
  /* Leaves in @to the point that lies @share, in Q15, of the way from @from. */
  void (*fade) (int16_t *to, const int16_t *from, int share, int count);
} NisDenoiseKernels;

NIS_DECLARE_TIERED (nis_blend_init, NisDenoiseKernels);
NIS_DECLARE_TIERED (nis_follow_init, NisDenoiseKernels);
NIS_DECLARE_TIERED (nis_move_init, NisDenoiseKernels);
NIS_DECLARE_TIERED (nis_samples_init, NisDenoiseKernels);
NIS_DECLARE_TIERED (nis_smooth_init, NisDenoiseKernels);
NIS_DECLARE_TIERED (nis_survey_init, NisDenoiseKernels);
