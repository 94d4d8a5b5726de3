/* SPDX-License-Identifier: MIT */

/* The statistics of one block, for the noise estimator. The loops are left to
 * the compiler's vectoriser. */

#include <stdlib.h>

#include "cpu/denoise/kernels/quads.h"

#define QUADS (NIS_BLOCK / 2)

/* The absolute Haar coefficients of each quad, summed down the columns. */
typedef struct {
  int32_t straight[QUADS], diagonal[QUADS];
} Sizes;

/* One level of the Haar transform: from @n_rows rows of @side quads in @in, to
 * their sums in @out. */
ALWAYS_INLINE void
split (int32_t *restrict out, Sizes *restrict sizes, const int32_t *restrict in,
    int side, int n_rows)
{
  for (ptrdiff_t y = 0; y < n_rows; y++) {
    for (ptrdiff_t x = 0; x < side; x++) {
      const int32_t *upper = in + 4 * y * side + 2 * x;
      const int32_t *lower = upper + (ptrdiff_t) 2 * side;
      const int32_t sums[] = { upper[0] + upper[1], lower[0] + lower[1] };
      const int32_t steps[] = { upper[0] - upper[1], lower[0] - lower[1] };

      out[y * side + x] = sums[0] + sums[1];
      sizes->straight[x] += abs (sums[0] - sums[1]) + abs (steps[0] + steps[1]);
      sizes->diagonal[x] += abs (steps[0] - steps[1]);
    }
  }
}

ALWAYS_INLINE int32_t
total_of (const int32_t *values, int count)
{
  int32_t total = 0;

  for (int i = 0; i < count; i++)
    total += values[i];
  return total;
}

/* Returns the block's sum. */
static int32_t
measure (
    int32_t subbands[NIS_SUBBANDS], int32_t *flattest, const int32_t *block)
{
  int32_t quads[QUADS * QUADS], lowres[QUADS * QUADS / 4], quadrants[4];
  Sizes halves[2] = { 0 }, middle = { 0 }, coarse = { 0 };

  *flattest = INT32_MAX;
  subbands[0] = subbands[1] = 0;
  for (ptrdiff_t i = 0; i < 2; i++) {
    split (quads + i * QUADS * QUADS / 2, &halves[i],
        block + i * NIS_BLOCK * NIS_BLOCK / 2, QUADS, QUADS / 2);
    subbands[0] += total_of (halves[i].diagonal, QUADS);
    for (int x = 0; x < QUADS; x += QUADS / 2) {
      const int32_t quadrant = total_of (halves[i].straight + x, QUADS / 2);

      subbands[1] += quadrant;
      *flattest = nis_min (*flattest, quadrant);
    }
  }
  split (lowres, &middle, quads, QUADS / 2, QUADS / 2);
  split (quadrants, &coarse, lowres, 2, 2);
  subbands[2] = total_of (middle.straight, 4) + total_of (middle.diagonal, 4);
  subbands[3] = total_of (coarse.straight, 2) + total_of (coarse.diagonal, 2);
  return total_of (quadrants, 4);
}

static void
measure_block (NisBlockStats *stats, const NisSbRow *sbrow, int left, int top)
{
  const ptrdiff_t corner = top * TILE_STRIDE + left;
  int32_t block[NIS_BLOCK * NIS_BLOCK], unwanted;

  *stats = (NisBlockStats){ 0 };
  for (int y = 0; y < NIS_BLOCK; y++) {
    for (int x = 0; x < NIS_BLOCK; x++)
      block[y * NIS_BLOCK + x] = sbrow->frame[corner + y * TILE_STRIDE + x];
  }
  stats->sum = measure (stats->subbands, &stats->flattest, block);
  if (!sbrow->previous)
    return;

  for (int y = 0; y < NIS_BLOCK; y++) {
    for (int x = 0; x < NIS_BLOCK; x++)
      block[y * NIS_BLOCK + x] -=
          sbrow->predicted[corner + y * TILE_STRIDE + x];
  }
  stats->has_moved = moved_flags (sbrow, 1 + top / 2)[APRON_QUADS + left / 2];
  stats->difference_sum =
      measure (stats->difference_subbands, &unwanted, block);
  for (int y = 0; y < QUADS; y++) {
    for (int x = 0; x < QUADS; x++)
      stats->variance +=
          sbrow->quads->variances[1 + top / 2 + y][APRON_QUADS + left / 2 + x];
  }
}

void
TIERED (nis_block_stats_init) (NisDenoiseKernels *kernels)
{
  kernels->measure_block = measure_block;
}
