/* SPDX-License-Identifier: MIT */

/* All that follows from a channel's noise. The shaders read these structs: keep
 * them in step with shaders/denoise/history.glsl. */

#pragma once

#include "core/denoise/noise.h"

/* Coefficients in a window, which is 4x4. */
#define NIS_WINDOW_AREA 16

/* How a frame's difference from the history adds to a cell's doubt: by a gain
 * for each of the noise's variances above a floor. */
typedef struct {
  /* For the square of its mean over 3x3 cells, divided by the coarseness. */
  float mean_gain, mean_floor;
  /* For the mean of its squares there. The floor rises with the doubt. */
  float energy_gain, energy_floor;
  /* As the first, over the block. */
  float block_gain, block_floor;
  /* Added whatever the difference, and for each deviation of slope. */
  float drift, slope_gain;
} NisWariness;

typedef struct {
  /* In samples. None is 0, or below an eighth of the greatest. */
  float deviations[NIS_TONES];
  /* How much more a mean of many samples varies than in white noise. */
  float coarseness;
  /* Where the history stood still, and where it was moved or is restless. */
  NisWariness wariness[2];
  /* For the orthonormal DCT of a window of samples, and of quarters: the size
   * above which a coefficient is all picture, in the deviations that are left.
   * In the mean's place is 1 over the sum of sizes that noise alone gives.
   * They are the same on both sides of the diagonal. */
  float thresholds[2][NIS_WINDOW_AREA];
} NisDenoiseTuning;

/* A @strength of 1 or more. */
NisDenoiseTuning nis_denoise_tuning_make (
    const NisNoise *noise, float strength);
