/* SPDX-License-Identifier: MIT */

/* Estimates the noise of one channel from the statistics of a sample of its
 * blocks. */

#pragma once

#include "core/denoise/block-stats.h"

#define NIS_NOISE_TONES 8
#define NIS_HISTOGRAM_BINS 96

typedef struct {
  int count;
  NisBlockStats blocks[NIS_MAX_SAMPLED_BLOCKS];
} NisNoiseStats;

typedef struct {
  /* Deviations in 8-bit codes: overall, and in the middle of each range of
   * tones. */
  float level, tones[NIS_NOISE_TONES];
  /* Each subband's deviation over that of white noise of the same level. */
  float subbands[NIS_SUBBANDS];
} NisNoise;

/* Starts zeroed. */
typedef struct {
  NisNoise noise;
  /* The spatial estimate of the latest frame, with no allowance for detail. */
  float spatial_level;
  /* The temporal estimate of the latest frame that was no repeat, and the
   * repeats since. */
  float fresh_level;
  int n_repeats;
  /* Histograms of the logarithm of the blocks' levels, which decay from frame
   * to frame. */
  float levels[NIS_NOISE_TONES][NIS_HISTOGRAM_BINS];
  /* Histograms relative to the noise level at each block's tone: of its
   * subbands, of its own level, and of its spatial estimate. */
  float shapes[NIS_SUBBANDS][NIS_HISTOGRAM_BINS];
  float spread[NIS_HISTOGRAM_BINS], spatial[NIS_HISTOGRAM_BINS];
} NisNoiseEstimator;

NisNoise nis_noise_white (float level);
/* @tone runs from 0 to 1. */
float nis_noise_at (const NisNoise *noise, float tone);

/* Starts again from a frame with no history. One frame cannot tell coarse noise
 * from detail, so the noise is taken to be white. */
void nis_noise_estimator_start (
    NisNoiseEstimator *estimator, const NisNoiseStats *stats);
/* For each later frame. */
void nis_noise_estimator_update (
    NisNoiseEstimator *estimator, const NisNoiseStats *stats);

/* Whether the frame shows another scene than the history, or a flash. @noise is
 * NULL while there is only a spatial estimate. */
bool nis_noise_stats_show_cut (
    const NisNoiseStats *stats, const NisNoise *noise);
/* Whether the frame seems to have different noise from the last one that
 * @estimator saw. */
bool nis_noise_estimator_sees_change (
    const NisNoiseEstimator *estimator, const NisNoiseStats *stats);
