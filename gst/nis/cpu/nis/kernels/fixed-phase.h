/* SPDX-License-Identifier: MIT */

/* Mixes and filters at fractions that the compiler knows, so that it keeps only
 * the cheapest way of each. */

#pragma once

#include "cpu/kernels/taps.h"

#define HALF (NIS_FRACTION_ONE / 2)

/* From @a to @b, which are not negative. A fraction and its mirror image share
 * all but the last step. */
ALWAYS_INLINE Vec
mix_at (Vec a, Vec b, int fraction)
{
  const bool is_late = fraction > HALF;
  const int way = is_late ? NIS_FRACTION_ONE - fraction : fraction;
  const Vec near = is_late ? b : a;

  if (way == 0)
    return near;
  if (way == HALF)
    return vec_average (a, b);
  if (way == HALF / 2)
    return vec_average (near, vec_average (a, b));

  const Vec part = vec_mul_q15 (vec_sub (b, a), vec_splat ((int16_t) way));

  return is_late ? vec_sub (b, part) : vec_add (a, part);
}

ALWAYS_INLINE Vec
filter_two_steps (const int16_t factors[][2], const Vec steps[2])
{
  return vec_add (vec_mul_q15 (steps[0], vec_splat_pair (factors[0])),
      vec_mul_q15 (steps[1], vec_splat_pair (factors[1])));
}

/* At a quarter, a half or three quarters. The first and the last share all but
 * their last step. */
ALWAYS_INLINE Filtered
filter_folded (
    const Vec line[NIS_TAPS], int quarters, const NisFixedBanks *banks)
{
  const NisFoldedFactors *factors = banks->folded[quarters == 2];
  const Vec outer = vec_average (line[0], line[5]);
  const Vec between = vec_average (line[1], line[4]);
  const Vec inner = vec_average (line[2], line[3]);
  const Vec steps[] = { vec_sub (between, outer), vec_sub (inner, between) };
  Vec sums[] = { vec_add (input_to_output (inner),
                     filter_two_steps (factors[0].even, steps)),
    filter_two_steps (factors[1].even, steps) };

  for (int i = 0; i < 2 && quarters != 2; i++) {
    const Vec spans[] = { vec_sub (line[0], line[5]),
      vec_sub (line[1], line[4]) };
    const Vec odd = vec_add (filter_two_steps (factors[i].odd, spans),
        vec_mul_q15 (
            vec_sub (line[2], line[3]), vec_splat_pair (factors[i].odd[2])));

    sums[i] = quarters == 1 ? vec_add (sums[i], odd) : vec_sub (sums[i], odd);
  }
  return (Filtered){ sums[0], sums[1] };
}

ALWAYS_INLINE Filtered
filter_at (const Vec line[NIS_TAPS], int fraction, const NisFixedBanks *banks)
{
  const int phase = fraction >> NIS_PHASE_SHIFT;
  const NisRowFactors *factors = &banks->rows[phase];
  Vec steps[NIS_STEPS];

  if (phase > 0 && phase % (NIS_PHASES / 4) == 0)
    return filter_folded (line, phase / (NIS_PHASES / 4), banks);

  find_steps (steps, line);
  /* This phase has no taps beyond the centre's neighbours. */
  if (phase == 0) {
    return (Filtered){ input_to_output (line[NIS_CENTRE_TAP]),
      filter_two_steps (&factors->sharp[1], &steps[1]) };
  }

  const Filter smooth_filter = filter_for_row (factors->smooth);
  const Filter sharp_filter = filter_for_row (factors->sharp);

  return (Filtered){ smooth (&smooth_filter, line[NIS_CENTRE_TAP], steps),
    filter_steps (&sharp_filter, steps) };
}
