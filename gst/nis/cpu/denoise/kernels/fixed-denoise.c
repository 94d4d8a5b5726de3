/* SPDX-License-Identifier: MIT */

#include "cpu/denoise/kernels/fixed-denoise.h"

#include <math.h>

/* Six of these still fit a lane. */
#define MAX_SHIFTED_DEVIATION 4096
#define MAX_THRESHOLD 12000

static int16_t
to_lane (float value)
{
  return (int16_t) fminf (value + 0.5f, INT16_MAX);
}

static int16_t
to_q15 (float value)
{
  return to_lane (value * (1 << 15));
}

static NisFixedProcessNoise
fix_process_noise (const NisProcessNoise *process_noise)
{
  return (NisFixedProcessNoise){
    to_q15 (process_noise->mean_gain * NIS_VARIANCE_ONE / NIS_MEAN_ONE),
    to_lane (process_noise->mean_floor * NIS_MEAN_ONE),
    to_q15 (process_noise->energy_gain * NIS_VARIANCE_ONE / NIS_ENERGY_ONE),
    to_lane (process_noise->energy_floor * NIS_ENERGY_ONE),
    to_q15 (process_noise->slope_gain * NIS_VARIANCE_ONE / NIS_DEVIATION_ONE),
  };
}

/* The kernel's transform is not normalised, and its samples have two bits fewer
 * than the deviations. */
static NisWindowFactors
fix_window (const float thresholds[NIS_WINDOW_AREA])
{
  static const float gains[2] = { 2, 1.5307f };
  NisWindowFactors factors;
  float weighted = 1e-9f, plain = 1e-9f, greatest = 1;

  for (int i = 1; i < NIS_WINDOW_AREA; i++) {
    const float gain = gains[i % 2] * gains[i / 4 % 2] / 4;

    factors.thresholds[i] = to_q15 (thresholds[i] * gain / 16);
    weighted += thresholds[i] * gain;
    plain += thresholds[i];
    greatest = fmaxf (greatest, factors.thresholds[i]);
  }
  factors.thresholds[0] = to_q15 (thresholds[0] * plain / weighted);
  factors.max_deviation = to_q15 (MAX_THRESHOLD / greatest);
  return factors;
}

void
nis_fixed_denoise_init (NisFixedDenoise *fixed, const NisDenoiseTuning *tuning)
{
  float greatest = 1;

  for (int i = 0; i < NIS_TONES; i++)
    greatest = fmaxf (greatest, tuning->deviations[i]);
  fixed->exact = *tuning;
  fixed->shift = ilogbf (MAX_SHIFTED_DEVIATION / greatest);
  for (int i = 0; i < NIS_TONES; i++) {
    fixed->scales[i] = to_q15 (
        NIS_DEVIATION_ONE / ldexpf (tuning->deviations[i], fixed->shift));
    fixed->deviations[i] = to_lane (4 * tuning->deviations[i] - 1);
  }
  fixed->mean_scale =
      to_q15 (NIS_MEAN_ONE / (9 * NIS_QUAD_MEAN_ONE * tuning->coarseness));
  for (int i = 0; i < 2; i++) {
    fixed->process_noise[i] = fix_process_noise (&tuning->process_noise[i]);
    fixed->windows[i] = fix_window (tuning->thresholds[i]);
  }
}
