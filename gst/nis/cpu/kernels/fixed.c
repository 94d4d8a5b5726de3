/* SPDX-License-Identifier: MIT */

#include "cpu/kernels/fixed.h"

#include <math.h>

#include "core/banks.h"

/* A step moves all the samples on its far side from the centre. */
static int16_t
step_factor (const int16_t taps[NIS_TAPS], int step)
{
  int sum = 0;

  for (int i = 0; i < NIS_TAPS; i++) {
    if (step < NIS_CENTRE_TAP ? i <= step : i > step)
      sum += taps[i];
  }
  return (int16_t) (NIS_TAP_SCALE * (step < NIS_CENTRE_TAP ? -sum : sum));
}

void
nis_fixed_banks_init (NisFixedBanks *banks)
{
  for (int phase = 0; phase < NIS_PHASES; phase++) {
    const NisFilterTaps taps = nis_banks_get (phase);
    NisRowFactors *row = &banks->rows[phase];

    for (int i = 0; i < NIS_STEPS; i++) {
      banks->smooth[i][phase] = row->smooth[i][0] = row->smooth[i][1] =
          step_factor (taps.smooth, i);
      banks->sharp[i][phase] = row->sharp[i][0] = row->sharp[i][1] =
          step_factor (taps.sharp, i);
      row->second_pass[i][0] = row->second_pass[i][1] =
          (int16_t) (2 * row->smooth[i][0]);
    }
  }
  for (int i = 0; i < 2; i++) {
    banks->folded_smooth[i][0] = banks->folded_smooth[i][1] =
        (int16_t) (2 * banks->smooth[i][NIS_PHASES / 2]);
    banks->folded_sharp[i][0] = banks->folded_sharp[i][1] =
        (int16_t) (2 * banks->sharp[i][NIS_PHASES / 2]);
  }
}

static int16_t
to_fixed (float value, int bits)
{
  return (int16_t) lrintf (ldexpf (value, bits));
}

NisFixedTuning
nis_fixed_tuning_make (const NisTuning *tuning, int depth)
{
  const float contrast_span = tuning->contrast_end - tuning->contrast_start;
  const float contrast_floor =
      to_fixed (tuning->contrast_floor, NIS_INPUT_BITS - depth);
  /* Ratios are as fine as lets the reciprocal of the floor fit a lane. */
  const float damp_per_ratio = ldexpf (1 / contrast_span, NIS_DAMP_BITS);
  const float damp_slope = floorf (damp_per_ratio / contrast_floor) + 1;
  const float ratio_one = damp_per_ratio / damp_slope;
  const int16_t ramp_length =
      to_fixed (tuning->ramp_end - tuning->ramp_start, NIS_OUTPUT_BITS - depth);
  const int16_t ramp_stretch = (int16_t) (INT16_MAX / ramp_length);
  const float stretched = (float) (ramp_length * ramp_stretch);
  const float gain_slope = (tuning->gain_light - tuning->gain_dark) / stretched;
  const float limit_slope =
      (tuning->limit_light - tuning->limit_dark) / stretched;

  return (NisFixedTuning){
    .luma_weights = { to_fixed (tuning->luma_weights[0], 15),
        to_fixed (tuning->luma_weights[1], 15),
        to_fixed (tuning->luma_weights[2], 15) },
    /* Rounded down, which keeps "greater than" exact for whole numbers. */
    .edge_threshold =
        (int16_t) ldexpf (tuning->edge_threshold, NIS_GRADIENT_BITS - depth),
    .contrast_floor = contrast_floor,
    .ratio_scale = ldexpf (ratio_one, 16),
    /* Half a unit makes up for ratios being rounded down. */
    .ratio_end = to_fixed (tuning->contrast_end * ratio_one - 0.5f, 0),
    .damp_slope = (int16_t) damp_slope,
    .black = to_fixed (tuning->black, NIS_OUTPUT_BITS - depth),
    .ramp_start =
        to_fixed (tuning->ramp_start - tuning->black, NIS_OUTPUT_BITS - depth),
    .ramp_length = ramp_length,
    .ramp_stretch = ramp_stretch,
    .gain_dark = to_fixed (tuning->gain_dark, NIS_GAIN_BITS),
    .gain_slope = to_fixed (gain_slope, NIS_GAIN_BITS + 15),
    .limit_dark = to_fixed (tuning->limit_dark, NIS_GAIN_BITS),
    .limit_slope = to_fixed (limit_slope, NIS_GAIN_BITS + 15),
  };
}
