/* SPDX-License-Identifier: MIT */

/* A NisDenoiseTuning in the fixed point of the kernels. */

#pragma once

#include "core/denoise/tuning.h"

/* What stands for 1: a deviation, or a doubt before it becomes a weight. */
#define NIS_DEVIATION_ONE 256
#define NIS_DOUBT_ONE 256

/* What stands for a variance in the square of a mean, in the energy of 3x3
 * cells, and in the square of one sample. */
#define NIS_MEAN_ONE 2048
#define NIS_ENERGY_ONE 576
#define NIS_PEAK_ONE 128
/* What stands for a deviation in a cell's mean. */
#define NIS_CELL_MEAN_ONE 512

/* The gains are in Q15. */
typedef struct {
  int16_t mean_gain, mean_floor;
  int16_t energy_gain, energy_floor;
  int16_t slope_gain;
} NisFixedWariness;

typedef struct {
  /* In Q15: from a window's deviation, times 16, to each coefficient's
   * threshold; and from the sum of their sizes to the deviation of noise that
   * would give it. */
  int16_t thresholds[NIS_WINDOW_AREA];
  /* Times 16 too. With it no sum on the way back can overflow. */
  int16_t most_deviation;
} NisWindowFactors;

typedef struct {
  /* For the work that is done once for a block. */
  NisDenoiseTuning exact;
  /* Samples become deviations by a shift left and then a tone's Q15 factor. */
  int shift;
  int16_t scales[NIS_TONES];
  /* In quarters of a sample. */
  int16_t deviations[NIS_TONES];
  /* Q15. Takes out the coarseness, and the nine cells of a sum. */
  int16_t mean_scale;
  NisFixedWariness wariness[2];
  NisWindowFactors windows[2];
} NisFixedDenoise;

void nis_fixed_denoise_init (
    NisFixedDenoise *fixed, const NisDenoiseTuning *tuning);
