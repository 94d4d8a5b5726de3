/* SPDX-License-Identifier: MIT */

#include "cpu/kernels/fixed.h"

#include <math.h>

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

static void
set_factor (NisLaneFactors *table, int phase, int index, int factor)
{
  table->by_factor[index][phase] = table->by_phase[phase][index] =
      (int16_t) factor;
}

static void
set_pair (int16_t pair[2], int factor)
{
  pair[0] = pair[1] = (int16_t) factor;
}

/* Of seven samples, the first phases filter 0 to 5 and the later ones 1 to 6.
 * Both become the middle sample, the four steps around it, and the difference
 * of the one end from it. */
static void
set_diagonal (
    NisLaneFactors *table, int phase, int first, const int16_t taps[NIS_TAPS])
{
  const int16_t early[] = { taps[1], taps[2], taps[3], taps[4], taps[5], 0 };
  const int16_t late[] = { taps[0], taps[1], taps[2], taps[3], taps[4], 0 };

  for (int i = 0; i < NIS_STEPS - 1; i++) {
    set_factor (table, phase, first + i, step_factor (early, i));
    set_factor (table, NIS_PHASES + phase, first + i, step_factor (late, i));
  }
  set_factor (table, phase, first + NIS_STEPS - 1, NIS_TAP_SCALE * taps[0]);
  set_factor (table, NIS_PHASES + phase, first + NIS_STEPS - 1,
      NIS_TAP_SCALE * taps[5]);
}

static void
fold (NisFoldedFactors *folded, const int16_t taps[NIS_TAPS])
{
  for (int i = 0; i < 2; i++)
    set_pair (folded->even[i],
        step_factor (taps, i) - step_factor (taps, NIS_STEPS - 1 - i));
  for (int i = 0; i < NIS_TAPS / 2; i++)
    set_pair (
        folded->odd[i], NIS_TAP_SCALE / 2 * (taps[i] - taps[NIS_TAPS - 1 - i]));
}

NisRowFactors
nis_row_factors_make (const NisFilterTaps *taps)
{
  NisRowFactors row;

  for (int i = 0; i < NIS_STEPS; i++) {
    const int smooth = step_factor (taps->smooth, i);

    set_pair (row.smooth[i], smooth);
    set_pair (row.sharp[i], step_factor (taps->sharp, i));
    set_pair (row.second_pass[i], 2 * smooth);
  }
  return row;
}

void
nis_fixed_banks_init (NisFixedBanks *banks)
{
  *banks = (NisFixedBanks){ 0 };
  for (int phase = 0; phase < NIS_PHASES; phase++) {
    const NisFilterTaps taps = nis_banks_get (phase);
    const NisRowFactors row = nis_row_factors_make (&taps);

    banks->rows[phase] = row;
    for (int i = 0; i < NIS_STEPS; i++) {
      set_factor (&banks->straight, phase, i, row.smooth[i][0]);
      set_factor (&banks->straight, phase, NIS_STEPS + i, row.sharp[i][0]);
    }
    set_diagonal (&banks->diagonal, phase, 0, taps.smooth);
    set_diagonal (&banks->diagonal, phase, NIS_STEPS, taps.sharp);
  }
  for (int i = 0; i < 2; i++) {
    const NisFilterTaps taps = nis_banks_get ((i + 1) * NIS_PHASES / 4);

    fold (&banks->folded[i][0], taps.smooth);
    fold (&banks->folded[i][1], taps.sharp);
  }
}

static int16_t
to_fixed (float value, int bits)
{
  return (int16_t) lrintf (ldexpf (value, bits));
}

NisFixedTuning
nis_fixed_tuning_make (const NisTuning *tuning, const NisLevels *levels)
{
  const int depth = levels->depth;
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
    .has_fine_samples = levels->is_rgb || levels->hdr_mode == NIS_HDR_LINEAR ||
        depth > NIS_GRADIENT_BITS,
    /* Rounded down, which keeps "greater than" exact for whole numbers. */
    .edge_threshold =
        (int16_t) ldexpf (tuning->edge_threshold, NIS_INPUT_BITS - depth),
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
    .correction = to_fixed (tuning->correction, NIS_GAIN_BITS),
    .limit_dark = to_fixed (tuning->limit_dark, NIS_GAIN_BITS),
    .limit_slope = to_fixed (limit_slope, NIS_GAIN_BITS + 15),
  };
}
