/* SPDX-License-Identifier: MIT */

#include "cpu/resample/kernels/fixed-reduction.h"

#include <math.h>

#include "common/minmax.h"

static int
count_outputs (const NisReduction *reduction)
{
  return NIS_REDUCTION_BLOCK *
      nis_divide_up (reduction->out_length, NIS_REDUCTION_BLOCK);
}

static const float *
record_of (const NisReduction *reduction, const float *records, int output)
{
  return nis_reduction_record (
      reduction, records, nis_min (output, reduction->out_length - 1));
}

size_t
nis_fixed_reduction_size (const NisReduction *reduction)
{
  return sizeof (int16_t) * count_outputs (reduction) * (reduction->n_taps + 3);
}

/* The running sum is rounded rather than each weight, so that a flat area keeps
 * its code. */
static void
round_weights (const NisFixedReduction *fixed, int output, const float *weights,
    int n_taps, int lead)
{
  double sum = 0;
  long given = 0;

  for (int i = 0; i < 2 * fixed->n_pairs; i++) {
    const int tap = i - lead;

    if (tap >= 0 && tap < n_taps)
      sum += weights[tap];

    const long due = lrint (ldexp (sum, fixed->bits));

    nis_fixed_reduction_pair (fixed, output, i / 2)[i % 2] =
        (int16_t) (due - given);
    given = due;
  }
}

NisFixedReduction
nis_fixed_reduction_make (const NisReduction *reduction, const float *records,
    int alignment, void *memory)
{
  const int n_outputs = count_outputs (reduction);
  NisFixedReduction fixed = { .firsts = memory,
    .weights = (void *) ((int16_t *) memory + n_outputs) };
  float heaviest = 0;

  for (int i = 0; i < n_outputs; i++) {
    const float *record = record_of (reduction, records, i);
    const int lead = (int) record[0] % alignment;

    fixed.firsts[i] = (int16_t) ((int) record[0] - lead);
    fixed.n_pairs =
        nis_max (fixed.n_pairs, nis_divide_up (lead + reduction->n_taps, 2));
    for (int tap = 0; tap < reduction->n_taps; tap++)
      heaviest = fmaxf (heaviest, record[1 + tap]);
  }
  /* At an end of the input, one weight may stand for many. */
  fixed.bits = heaviest < 0.999f ? 15 : 14;

  for (int i = 0; i < n_outputs; i++) {
    const float *record = record_of (reduction, records, i);

    round_weights (&fixed, i, record + 1, reduction->n_taps,
        (int) record[0] - fixed.firsts[i]);
  }
  return fixed;
}
