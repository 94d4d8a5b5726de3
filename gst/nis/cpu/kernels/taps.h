/* SPDX-License-Identifier: MIT */

/* The six-tap filters, for the scaler and for chroma. */

#pragma once

#include "cpu/kernels/tile.h"
#include "cpu/vec/vec.h"

/* A filter for each lane: see NIS_STEPS. */
typedef struct {
  Vec factor[NIS_STEPS];
} Filter;

typedef struct {
  Filter smooth, sharp;
} Filters;

/* Says where in a NisLaneFactors each lane's phase is. */
typedef union {
  Vec all;
  uint16_t lane[LANES];
} LaneKeys;

ALWAYS_INLINE Vec *
nth_factor (Filters *filters, int index)
{
  return &(index < NIS_STEPS ? &filters->smooth : &filters->sharp)
              ->factor[index % NIS_STEPS];
}

#ifdef NIS_TIER_AVX512
#define lane_keys(phases) ((LaneKeys){ phases })

ALWAYS_INLINE void
look_up_filters (
    Filters *filters, const NisLaneFactors *table, const LaneKeys *keys)
{
  for (int i = 0; i < NIS_LANE_FACTORS; i++)
    *nth_factor (filters, i) = vec_lookup (table->by_factor[i], keys->all);
}
#else
#define lane_keys(phases) ((LaneKeys){ vec_shift_left (phases, 4) })

/* Each lane loads its own factors, and these are transposed. */
ALWAYS_INLINE void
look_up_filters (
    Filters *filters, const NisLaneFactors *table, const LaneKeys *keys)
{
  UNROLLED
  for (int first = 0; first < NIS_LANE_FACTORS; first += RUN_LANES) {
    Vec factors[RUN_LANES];

    UNROLLED
    for (int i = 0; i < RUN_LANES; i++) {
      ptrdiff_t offsets[RUNS];

      for (int run = 0; run < RUNS; run++)
        offsets[run] = keys->lane[run * RUN_LANES + i];
      factors[i] =
          vec_load_runs ((const int16_t *) table->by_phase + first, offsets);
    }
    vec_shuffle (factors, RUN_LANES, 1, 3);
    for (int i = 0; i < RUN_LANES && first + i < NIS_LANE_FACTORS; i++)
      *nth_factor (filters, first + i) = factors[i];
  }
}
#endif

ALWAYS_INLINE Filters
filters_for_lanes (const NisFixedBanks *banks, Vec phases)
{
  const LaneKeys keys = lane_keys (phases);
  Filters filters;

  look_up_filters (&filters, &banks->straight, &keys);
  return filters;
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
