/* SPDX-License-Identifier: MIT */

/* The statistics of one block, and what they say about the noise. Deviations
 * are in 8-bit codes. A subband's deviation is that of the white noise which
 * would be as strong in that subband. */

#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/denoise/constants.h"

/* Sums over one block, in samples. shaders/denoise/block-stats.comp writes the
 * same struct. */
typedef struct {
  /* Of the frame, and of the residual: the frame less its motion-compensated
   * history. */
  int32_t sum, difference_sum;
  /* Of the absolute Haar coefficients of those two, not normalised. */
  int32_t subbands[NIS_SUBBANDS], difference_subbands[NIS_SUBBANDS];
  /* The frame's second subband, in the block's flattest quadrant alone. */
  int32_t flattest;
  /* Of the variances of the motion-compensated history. */
  int32_t variance;
  /* Its motion vector is not in whole samples of its channel. */
  int32_t is_subpel;
  /* How many samples have a residual below each NIS_RESIDUAL_LIMIT(), and how
   * many would have with no motion. Outliers can lead the motion search astray.
   */
  int32_t small_residuals[2][NIS_RESIDUAL_BINS];
  /* The same for the steps along the four sides of each quad of the frame. */
  int32_t small_steps[NIS_RESIDUAL_BINS];
  /* If the motion is lent: the finest detail of the four 4x4 that meet in the
   * middle. Then twice that of the two which lie half way between those across,
   * and the same down. */
  int32_t detail[3];
} NisBlockStats;

/* The deviation of noise whose subbands have these deviations. */
float nis_subbands_level (const float deviations[NIS_SUBBANDS]);

/* The block's mean level, from 0 to 1. */
float nis_block_tone (const NisBlockStats *block);
/* Black bars and clipped highlights have no noise, and say nothing about the
 * rest of the picture. */
bool nis_block_is_flat (const NisBlockStats *block);
/* An upper limit for the noise in @subband, from this frame alone. */
float nis_block_spatial_noise (const NisBlockStats *block, int subband);
/* The noise in each subband, from the residual. */
void nis_block_temporal_noise (
    const NisBlockStats *block, float deviations[NIS_SUBBANDS]);
/* Whether the block shows something else than its history. @noise is the
 * deviation in the coarsest subband, and may be infinite. */
bool nis_block_has_changed (const NisBlockStats *block, float noise);
