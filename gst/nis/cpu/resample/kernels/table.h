/* SPDX-License-Identifier: MIT */

/* The fixed-point kernels of the linear filters and the colour conversion. */

#pragma once

#include "core/resample/cubic.h"
#include "cpu/kernels/tier.h"
#include "cpu/kernels/tile.h"
#include "cpu/resample/kernels/fixed-matrix.h"
#include "cpu/resample/kernels/fixed-reduction.h"

/* This many neighbouring outputs of the cubic find their first two taps within
 * one load of this size, and their last two within another. */
#define NIS_GATHER_LANES 8
#define NIS_GATHER_BYTES 16

/* The cubic's taps for each byte across a tile, in two pairs. */
typedef struct {
  _Alignas(NIS_CACHE_LINE) int8_t weights[2][NIS_TILE_WIDTH][2];
  /* Into the load. */
  uint8_t indices[NIS_TILE_WIDTH][2];
  /* Of each first load, in the input's row. */
  int32_t starts[NIS_TILE_WIDTH / NIS_GATHER_LANES];
  /* Both in bytes. */
  int count, to_second_pair;
} NisCubicColumns;

/* Codes times NIS_CUBIC_ONE. */
typedef int16_t NisCubicRow[NIS_TILE_WIDTH];

typedef struct {
  NisFilterFunc interpolate;
  /* Makes as many rows as it takes. */
  void (*cubic_across) (NisCubicRow *out,
      const uint8_t *const rows[NIS_CUBIC_TAPS],
      const NisCubicColumns *columns);
  /* Touches no byte beyond @count, which is at least twice NIS_MAX_LANES. It
   * prefetches @next. */
  void (*cubic_down) (uint8_t *out, const uint8_t *next,
      const int16_t *const rows[NIS_CUBIC_TAPS], NisCubicTaps taps, int count);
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
NIS_DECLARE_TIERED (nis_cubic_init, NisResampleKernels);
NIS_DECLARE_TIERED (nis_interpolate_init, NisResampleKernels);
NIS_DECLARE_TIERED (nis_reduce_init, NisResampleKernels);
