/* SPDX-License-Identifier: MIT */

/* The filters' parameters for a channel's noise. The shaders read these
 * structs: keep them in step with shaders/denoise/history.glsl. */

#pragma once

#include "core/denoise/noise.h"

/* Coefficients in a DCT window, which is 4x4. */
#define NIS_WINDOW_AREA 16

/* The Kalman filter's process noise: what a frame adds to the variance of a
 * quad. Each measure of the residual, in noise variances, adds its gain times
 * its excess over its floor. */
typedef struct {
  /* For the square of the mean residual over 3x3 quads, divided by the
   * coarseness. */
  float mean_gain, mean_floor;
  /* For the mean squared residual there. The floor rises with the variance. */
  float energy_gain, energy_floor;
  /* For the square of the mean residual over the block. */
  float block_gain, block_floor;
  /* The first is always added, and the second for each deviation of
   * gradient. */
  float drift, slope_gain;
} NisProcessNoise;

typedef struct {
  /* Of the noise at each tone, in samples. None is 0, or below an eighth of the
   * greatest. */
  float deviations[NIS_TONES];
  /* How much more a mean of many samples varies than in white noise. */
  float coarseness;
  /* For static areas, and for those that moved or have just changed. */
  NisProcessNoise process_noise[2];
  /* For the orthonormal DCT at full and at low resolution: the size above which
   * a coefficient is kept whole, in deviations of the noise that is left. The
   * DC entry holds 1 over the sum of absolute coefficients that noise alone
   * would give. The table is symmetric about its diagonal. */
  float thresholds[2][NIS_WINDOW_AREA];
} NisDenoiseTuning;

/* A @strength of 1 or more. */
NisDenoiseTuning nis_denoise_tuning_make (
    const NisNoise *noise, float strength);
