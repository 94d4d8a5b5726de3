/* SPDX-License-Identifier: MIT */

/* The fixed-point kernels of the linear filters and the colour conversion. */

#pragma once

#include "cpu/kernels/tier.h"
#include "cpu/kernels/tile.h"
#include "cpu/resample/kernels/fixed-matrix.h"
#include "cpu/resample/kernels/fixed-reduction.h"

typedef struct {
  NisFilterFunc interpolate;
  /* One @output of @reduction, from a row for each of its taps. */
  void (*reduce_down) (int16_t *out, const int16_t *const rows[], int count,
      const NisFixedReduction *reduction, int output);
  /* @count outputs from @first on, which starts a block. @in starts with the
   * first input of that, which is even. */
  void (*reduce_across) (NisTile *out, const NisTile *in, int height,
      const NisFixedReduction *reduction, int first, int count);
  /* The first row of a tile for each channel. */
  void (*convert) (
      NisTile *out, const NisTile *in, int count, const NisFixedMatrix *matrix);
} NisResampleKernels;

NIS_DECLARE_TIERED (nis_convert_init, NisResampleKernels);
NIS_DECLARE_TIERED (nis_interpolate_init, NisResampleKernels);
NIS_DECLARE_TIERED (nis_reduce_init, NisResampleKernels);
