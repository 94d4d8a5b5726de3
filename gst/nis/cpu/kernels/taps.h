/* SPDX-License-Identifier: MIT */

/* The six-tap filters, for the scaler and for chroma. */

#pragma once

#include "cpu/kernels/tile.h"
#include "cpu/vec/vec.h"

/* A filter for each lane: see NIS_STEPS. */
typedef struct {
  Vec factor[NIS_STEPS];
} Filter;

ALWAYS_INLINE Filter
filter_for_lanes (const int16_t bank[NIS_STEPS][NIS_PHASES], Vec phases)
{
  Filter filter;

  for (int i = 0; i < NIS_STEPS; i++)
    filter.factor[i] = vec_lookup (bank[i], phases);
  return filter;
}

ALWAYS_INLINE Filter
filter_for_row (const int16_t factors[NIS_STEPS][2])
{
  Filter filter;

  for (int i = 0; i < NIS_STEPS; i++)
    filter.factor[i] = vec_splat_pair (factors[i]);
  return filter;
}

ALWAYS_INLINE Vec
input_to_output (Vec sample)
{
  return vec_shift_right (sample, NIS_INPUT_BITS - NIS_OUTPUT_BITS);
}

ALWAYS_INLINE void
find_steps (Vec steps[NIS_STEPS], const Vec samples[NIS_TAPS])
{
  for (int i = 0; i < NIS_STEPS; i++)
    steps[i] = vec_sub (samples[i + 1], samples[i]);
}

/* Summed in pairs, which keeps the chain of dependencies short. */
ALWAYS_INLINE Vec
filter_steps (const Filter *filter, const Vec steps[NIS_STEPS])
{
  Vec terms[NIS_STEPS];

  for (int i = 0; i < NIS_STEPS; i++)
    terms[i] = vec_mul_q15 (steps[i], filter->factor[i]);
  return vec_add (vec_add (vec_add (terms[0], terms[1]), terms[2]),
      vec_add (terms[3], terms[4]));
}

/* From input samples to an output sample. */
ALWAYS_INLINE Vec
smooth (const Filter *filter, Vec centre, const Vec steps[NIS_STEPS])
{
  return vec_add (input_to_output (centre), filter_steps (filter, steps));
}

/* What the two banks make of a line of samples. */
typedef struct {
  Vec level, high_pass;
} Filtered;

ALWAYS_INLINE void
prefetch_destination (
    const NisDestination *destination, ptrdiff_t x, ptrdiff_t y, int count)
{
  const uint8_t *pixels =
      destination->pixels + y * destination->stride + x * destination->step;

  __builtin_prefetch (pixels, 0, 2);
  for (ptrdiff_t i = NIS_CACHE_LINE; i < count * destination->step;
       i += NIS_CACHE_LINE)
    __builtin_prefetch (pixels + i, 0, 2);
}
