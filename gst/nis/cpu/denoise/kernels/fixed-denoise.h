/* SPDX-License-Identifier: MIT */

/* A NisDenoiseTuning in the fixed point of the kernels. */

#pragma once

#include "core/denoise/tuning.h"

/* What stands for 1: in a deviation, and in a variance before it becomes a
 * Kalman gain. */
#define NIS_DEVIATION_ONE 256
#define NIS_VARIANCE_ONE 256

/* What stands for one noise variance: in the square of a mean, in the energy of
 * 3x3 quads, and in the square of one sample. */
#define NIS_MEAN_ONE 2048
#define NIS_ENERGY_ONE 576
#define NIS_PEAK_ONE 128
/* What stands for one deviation in the mean of a quad. */
#define NIS_QUAD_MEAN_ONE 512

/* The gains are in Q15. */
typedef struct {
  int16_t mean_gain, mean_floor;
  int16_t energy_gain, energy_floor;
  int16_t slope_gain;
} NisFixedProcessNoise;

typedef struct {
  /* In Q15: from a window's deviation, times 16, to each coefficient's
   * threshold. The first entry goes from the sum of the absolute coefficients
   * to the deviation of the noise that would give it. */
  int16_t thresholds[NIS_WINDOW_AREA];
  /* Also times 16. Up to this, no sum in the inverse transform can overflow. */
  int16_t max_deviation;
} NisWindowFactors;

typedef struct {
  /* For the work that is done once for a block. */
  NisDenoiseTuning exact;
  /* Samples become deviations by a shift left and then a tone's Q15 factor. */
  int shift;
  int16_t scales[NIS_TONES];
  /* With two bits of fraction. */
  int16_t deviations[NIS_TONES];
  /* In Q15. Divides by the coarseness, and by the nine quads of a sum. */
  int16_t mean_scale;
  NisFixedProcessNoise process_noise[2];
  NisWindowFactors windows[2];
} NisFixedDenoise;

void nis_fixed_denoise_init (
    NisFixedDenoise *fixed, const NisDenoiseTuning *tuning);
