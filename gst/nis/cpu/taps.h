/* SPDX-License-Identifier: MIT */

/* The six-tap filters, for the scaler and for chroma. */

#pragma once

#include "cpu/kernels.h"
#include "cpu/vec.h"

/* Rows that a filter has widened wait in a ring while taps lie on them. */
#define RING_SIZE 8
#define RING_SLOT(row) ((unsigned) (row) % RING_SIZE)

/* A filter for each lane. */
typedef struct {
  Vec tap[NIS_TAPS];
} Taps;

ALWAYS_INLINE Taps
taps_for_lanes (const int16_t bank[NIS_TAPS][NIS_PHASES], Vec phases)
{
  Taps taps;

  for (int i = 0; i < NIS_TAPS; i++)
    taps.tap[i] = vec_lookup (bank[i], phases);
  return taps;
}

ALWAYS_INLINE Taps
taps_for_row (const int16_t bank[NIS_TAPS][NIS_PHASES], int phase)
{
  Taps taps;

  for (int i = 0; i < NIS_TAPS; i++)
    taps.tap[i] = vec_splat (bank[i][phase]);
  return taps;
}

ALWAYS_INLINE Vec
input_to_output (Vec sample)
{
  return vec_shift_right (sample, NIS_INPUT_BITS - NIS_OUTPUT_BITS);
}

/* Half of the filter's response to each sample's difference from the centre.
 * For the sharp bank, that is the response to input samples as an output
 * sample. Differences save a product and leave flat areas exact. */
ALWAYS_INLINE Vec
filter_differences (const Taps *taps, const Vec samples[NIS_TAPS])
{
  Vec sum = vec_splat (0);

  for (int i = 0; i < NIS_TAPS; i++) {
    if (i != NIS_CENTRE_TAP) {
      sum = vec_add (sum,
          vec_mul_q15 (
              vec_sub (samples[i], samples[NIS_CENTRE_TAP]), taps->tap[i]));
    }
  }
  return sum;
}

/* Both give an output sample. */
ALWAYS_INLINE Vec
smooth_inputs (const Taps *taps, const Vec samples[NIS_TAPS])
{
  return vec_add (input_to_output (samples[NIS_CENTRE_TAP]),
      filter_differences (taps, samples));
}

ALWAYS_INLINE Vec
smooth_outputs (const Taps *taps, const Vec samples[NIS_TAPS])
{
  const Vec half = filter_differences (taps, samples);

  return vec_add (samples[NIS_CENTRE_TAP], vec_add (half, half));
}
