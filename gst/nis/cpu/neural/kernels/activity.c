/* SPDX-License-Identifier: MIT */

/* Finds the flat pieces: see core/neural/constants.h. */

#include "cpu/neural/kernels/table.h"
#include "cpu/vec/vec.h"

/* vec_abs() would wrap on a sum that has saturated. */
typedef struct {
  Vec least, most;
} Range;

ALWAYS_INLINE void
range_add (Range *range, Vec value)
{
  range->least = vec_min (range->least, value);
  range->most = vec_max (range->most, value);
}

ALWAYS_INLINE Vec
range_magnitude (const Range *range)
{
  return vec_max (
      range->most, vec_negate (vec_max (range->least, vec_splat (-INT16_MAX))));
}

ALWAYS_INLINE Vec
second_difference (const int16_t *samples, ptrdiff_t step)
{
  const Vec centre = vec_load (samples);

  return vec_add_saturate (vec_sub (vec_load (samples - step), centre),
      vec_sub (vec_load (samples + step), centre));
}

static void
measure_strip (int16_t *restrict columns, const int16_t *samples, int count)
{
  const Vec weight = vec_splat ((int16_t) (NIS_LAPLACIAN_WEIGHT * (1 << 15)));

  for (ptrdiff_t x = 0; x < count; x += LANES) {
    Range single = { 0 }, laplacian = { 0 };

    UNROLLED
    for (ptrdiff_t y = 0; y < NIS_ACTIVITY_ROWS; y++) {
      const int16_t *centre = samples + y * NIS_SAMPLE_STRIDE + x;
      const Vec across = second_difference (centre, 1);
      const Vec down = second_difference (centre, NIS_SAMPLE_STRIDE);

      range_add (&single, across);
      range_add (&single, down);
      range_add (&laplacian, vec_add_saturate (across, down));
    }
    vec_store (columns + x,
        vec_max (range_magnitude (&single),
            vec_mul_q15 (range_magnitude (&laplacian), weight)));
  }
}

static void
measure_pieces (int16_t *pieces, const int16_t *const strips[3], int count)
{
  const ptrdiff_t width = (ptrdiff_t) count * NIS_PIECE_WIDTH;
  int16_t columns[NIS_FEATURE_STRIDE];

  /* Each column also stands for the one two margins on, so that a piece's own
   * width covers them all. */
  for (ptrdiff_t x = 0; x < width; x += LANES) {
    Vec most = vec_splat (0);

    for (int i = 0; i < 3; i++)
      most = vec_max (most,
          vec_max (vec_load (strips[i] + x),
              vec_load (strips[i] + x + (ptrdiff_t) 2 * NIS_PIECE_MARGIN)));
    vec_store (columns + x, most);
  }
  for (ptrdiff_t left = 0; left < width; left += NIS_PIECE_WIDTH) {
    int16_t most = 0;

    /* GCC vectorises this only as a loop, and only without nis_max()'s ints. */
#pragma GCC unroll 1
    for (ptrdiff_t x = 0; x < NIS_PIECE_WIDTH; x++) {
      if (columns[left + x] > most)
        most = columns[left + x];
    }
    *pieces++ = most;
  }
}

void
TIERED (nis_activity_init) (NisNeuralKernels *kernels)
{
  kernels->measure_strip = measure_strip;
  kernels->measure_pieces = measure_pieces;
}
