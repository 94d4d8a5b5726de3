/* SPDX-License-Identifier: MIT */

/* A NisReduction in fixed point. */

#pragma once

#include "core/resample/reduction.h"

/* The outputs that share a record of weights. */
#define NIS_REDUCTION_BLOCK 8

/* Taps go in pairs, and those that only fill up a pair weigh nothing. */
typedef struct {
  int n_pairs;
  /* The weights of each output sum to 1 << @bits. */
  int bits;
  /* The first input of each output. Outputs up to a whole block repeat the
   * last. */
  int16_t *firsts;
  /* @n_pairs of these for each block. */
  int16_t (*weights)[NIS_REDUCTION_BLOCK][2];
} NisFixedReduction;

/* In bytes. */
size_t nis_fixed_reduction_size (const NisReduction *reduction);
/* From the floats in @records, into @memory. Each first input is a multiple of
 * @alignment, which is 1 or 2. */
NisFixedReduction nis_fixed_reduction_make (const NisReduction *reduction,
    const float *records, int alignment, void *memory);

static inline int16_t *
nis_fixed_reduction_pair (
    const NisFixedReduction *reduction, unsigned output, int pair)
{
  return reduction->weights[output / NIS_REDUCTION_BLOCK * reduction->n_pairs +
      pair][output % NIS_REDUCTION_BLOCK];
}
