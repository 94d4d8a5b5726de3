/* SPDX-License-Identifier: MIT */

/* The kernels of chroma from luma. */

#pragma once

#include "core/chroma/constants.h"
#include "cpu/kernels/tier.h"
#include "cpu/kernels/tile.h"

/* Any difference of two slopes fits a lane. */
#define NIS_SLOPE_BITS 11

typedef struct {
  /* Three are RGB's, where a colour that does not follow luma of itself has a
   * slope of 1. */
  int n_colours;
  /* Input samples. The colours' become their slopes, each in the place of the
   * first tap of the filter that is centred on it. */
  NisTile *colours;
  const NisTile *small_luma;
  /* Input samples at the outputs. It is spare until the slopes are found. */
  NisTile *large_luma;
  /* Not 0 in any column that may have a slope other than 0. */
  int16_t *are_sloped;
} NisChromaTiles;

typedef struct {
  void (*find_slopes) (const NisChromaTiles *tiles, const NisTileJob *job);
  /* Adds to each tile of @out its bilinear slopes times what the large luma has
   * beyond the plain filter. */
  void (*add_detail) (
      NisTile *out, const NisChromaTiles *tiles, const NisTileJob *job);
  NisFilterFunc interpolate_bilinearly;
} NisChromaKernels;

NIS_DECLARE_TIERED (nis_detail_init, NisChromaKernels);
NIS_DECLARE_TIERED (nis_slopes_init, NisChromaKernels);
