/* SPDX-License-Identifier: MIT */

/* The denoiser's kernels. Samples here have NIS_SAMPLE_BITS. */

#pragma once

#include "core/denoise/history.h"
#include "cpu/denoise/kernels/fixed-denoise.h"
#include "cpu/kernels/tier.h"
#include "cpu/kernels/tile.h"

/* A history's planes repeat their edges this far, and whole vectors may be read
 * from anywhere in that margin. */
#define NIS_SAMPLE_MARGIN 16
#define NIS_VARIANCE_MARGIN 8
#define NIS_LOWRES_MARGIN 8

/* One copy of one channel of a history. The strides are in elements. */
typedef struct {
  int width, height;
  int16_t *samples, *lowres;
  uint8_t *variances;
  ptrdiff_t sample_stride, lowres_stride, variance_stride;
  /* Only the first channel has them, with no margin. */
  NisMotionVector *vectors;
} NisHistoryPlanes;

/* The history is updated one superblock row (sbrow) at a time, in pieces up to
 * this wide. Around each lies an apron of the frame's samples, because a quad
 * is compared together with its neighbours. */
#define NIS_SBROW_WIDTH 960
#define NIS_SBROW_HEIGHT NIS_SUPERBLOCK
#define NIS_APRON_COLUMNS 16
#define NIS_APRON_ROWS 2

/* The rows under one vector, in the most subsampled channel. */
#define NIS_MIN_BLOCK_ROWS (NIS_BLOCK / 4)

#define NIS_QUAD_STRIDE (NIS_TILE_STRIDE / 2)
#define NIS_LOWRES_STRIDE (NIS_TILE_STRIDE / 4 + 2 * NIS_MAX_LANES)
#define NIS_SBROW_QUAD_ROWS (NIS_SBROW_HEIGHT / 2)

typedef int16_t NisQuadRow[NIS_QUAD_STRIDE];

/* All rows start at the apron. */
typedef struct {
  /* The residual's mean and its mean square in each quad, over the apron's rows
   * too. */
  _Alignas(64) NisQuadRow means[NIS_SBROW_QUAD_ROWS + 2];
  NisQuadRow energies[NIS_SBROW_QUAD_ROWS + 2];
  /* The Kalman filter's prior variance. At first it has only the process noise
   * that each quad shows by itself. */
  NisQuadRow priors[NIS_SBROW_QUAD_ROWS + 2];
  /* Of the motion-compensated history. */
  uint8_t variances[NIS_SBROW_QUAD_ROWS + 2][NIS_QUAD_STRIDE];
  /* Only the top row of each block is filled. */
  uint8_t has_moved[NIS_SBROW_HEIGHT / NIS_MIN_BLOCK_ROWS][NIS_QUAD_STRIDE];
  int16_t lowres[NIS_SBROW_HEIGHT / 4][NIS_LOWRES_STRIDE];
  /* The result, which has no apron. */
  uint8_t new_variances[NIS_SBROW_QUAD_ROWS][NIS_QUAD_STRIDE];
} NisSbRowScratch;

typedef struct {
  /* Whole blocks of the channel. */
  NisRect area;
  const NisHistoryChannel *channel;
  const NisFixedDenoise *tuning;
  /* NULL if there is no history. Only measure_block() may be called then. */
  const NisHistoryPlanes *previous;
  /* The copy that this frame makes, which filter_temporally() only
   * prefetches. */
  const NisHistoryPlanes *next;
  /* That copy of the first channel, whose vectors search_motion() writes. */
  const NisHistoryPlanes *searched;
  /* Both point at the area's corner in a tile: the frame, and its prediction
   * from the history. filter_temporally() leaves the new history in the frame's
   * place. */
  int16_t *frame, *predicted;
  NisSbRowScratch *quads;
} NisSbRow;

/* The quads of a tile, and those under the lowres windows around it. */
#define NIS_SPATIAL_QUAD_ROWS (NIS_TILE_HEIGHT / 2 + 26)

typedef struct {
  _Alignas(64) NisQuadRow deviations[NIS_SPATIAL_QUAD_ROWS];
  int16_t coarse_deviations[NIS_SPATIAL_QUAD_ROWS / 4][NIS_LOWRES_STRIDE];
  int16_t coarse_noise[NIS_SPATIAL_QUAD_ROWS / 2][NIS_LOWRES_STRIDE];
} NisSpatialScratch;

/* Rows of 16-bit values, from any corner. The stride is in those. */
typedef struct {
  int16_t *first;
  ptrdiff_t stride;
} NisRows;

typedef struct NisDenoiseKernels {
  /* The mean of each 4x4 of @in, in NIS_LOWRES_BITS. */
  void (*downsample) (NisRows out, NisRows in, int width, int height);

  /* These four run in this order. The first is only for the first channel. It
   * and the last need the frame's lowres samples in the scratch. */
  void (*search_motion) (const NisSbRow *sbrow);
  void (*compensate) (const NisSbRow *sbrow);
  /* The block at @x, @y of the area. */
  void (*measure_block) (
      NisBlockStats *stats, const NisSbRow *sbrow, int x, int y);
  void (*filter_temporally) (const NisSbRow *sbrow);

  /* Optional, after compensate(). Takes the vectors one more step. */
  void (*refine_motion) (const NisSbRow *sbrow);
  /* Optional, after measure_block(). Fills in the block's detail. */
  void (*measure_detail) (
      NisBlockStats *stats, const NisSbRow *sbrow, int x, int y);

  /* Writes the history less its noise. @area starts on an even row, and on a
   * column that is a multiple of 8. */
  void (*filter_spatially) (const struct NisDenoiseKernels *kernels,
      NisTile *out, const NisHistoryPlanes *planes, NisRect area,
      const NisFixedDenoise *tuning, NisSpatialScratch *work);

  /* From the common kernels' input samples to the denoiser's, in place. */
  void (*narrow) (int16_t *samples, int count);
  /* Leaves in @to the point that lies @share, in Q15, of the way from @from. */
  void (*fade) (int16_t *to, const int16_t *from, int share, int count);
} NisDenoiseKernels;

NIS_DECLARE_TIERED (nis_temporal_init, NisDenoiseKernels);
NIS_DECLARE_TIERED (nis_motion_search_init, NisDenoiseKernels);
NIS_DECLARE_TIERED (nis_motion_compensate_init, NisDenoiseKernels);
NIS_DECLARE_TIERED (nis_samples_init, NisDenoiseKernels);
NIS_DECLARE_TIERED (nis_spatial_init, NisDenoiseKernels);
NIS_DECLARE_TIERED (nis_block_stats_init, NisDenoiseKernels);
