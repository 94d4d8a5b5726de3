/* SPDX-License-Identifier: MIT */

/* The filter that shrinks an axis, widened by the ratio: Lanczos-3, or
 * Catmull-Rom. */

#pragma once

#include "core/plan/pass.h"

/* Rows of weights end in zeros up to a multiple of this. */
#define NIS_REDUCTION_LANES 8

/* A table of floats with a record for each output: the index of its first
 * input, and then its weights, which sum to 1. What would fall outside the
 * input is added to the weight at that end. */
typedef struct {
  NisAxis axis;
  int in_length, out_length;
  /* Inputs under one output, without the zeros. */
  int n_taps;
  int record_length;
  bool is_cubic;
} NisReduction;

/* @pass is one of the two reductions. */
NisReduction nis_reduction_of_pass (const NisPass *pass);
/* In bytes. */
size_t nis_reduction_size (const NisReduction *reduction);
void nis_reduction_write (const NisReduction *reduction, float *table);

static inline const float *
nis_reduction_record (
    const NisReduction *reduction, const float *table, int output)
{
  return table + (ptrdiff_t) output * reduction->record_length;
}
