/* SPDX-License-Identifier: MIT */

/* A NisMatrix in fixed point. */

#pragma once

#include "core/plan/pass.h"

/* From input samples to output samples, with @bits more. */
typedef struct {
  int16_t rows[NIS_MAX_CHANNELS][NIS_MAX_CHANNELS];
  int32_t offset[NIS_MAX_CHANNELS];
  int bits;
  /* The other columns are 0, and RGB with three rows is opaque. */
  int n_inputs, n_outputs;
} NisFixedMatrix;

NisFixedMatrix nis_fixed_matrix_make (const NisPass *pass);
