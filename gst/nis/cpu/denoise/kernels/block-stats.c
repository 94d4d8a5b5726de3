/* SPDX-License-Identifier: MIT */

/* Reads one block for the noise meter. The loops are left to the compiler's
 * vectoriser. */

#include <stdlib.h>

#include "cpu/denoise/kernels/quads.h"

#define CELLS (NIS_BLOCK / 2)

/* The sizes of each cell's Haar coefficients, summed down the columns. */
typedef struct {
  int32_t straight[CELLS], diagonal[CELLS];
} Sizes;

/* From the rows of @side by @side cells in @in, to their sums in @out. */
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
measure (int32_t bands[NIS_BANDS], int32_t *calmest, const int32_t *block)
{
  int32_t cells[CELLS * CELLS], quarters[CELLS * CELLS / 4], quadrants[4];
  Sizes halves[2] = { 0 }, middle = { 0 }, coarse = { 0 };

  *calmest = INT32_MAX;
  bands[0] = bands[1] = 0;
  for (ptrdiff_t i = 0; i < 2; i++) {
    split (cells + i * CELLS * CELLS / 2, &halves[i],
        block + i * NIS_BLOCK * NIS_BLOCK / 2, CELLS, CELLS / 2);
    bands[0] += total_of (halves[i].diagonal, CELLS);
    for (int x = 0; x < CELLS; x += CELLS / 2) {
      const int32_t quadrant = total_of (halves[i].straight + x, CELLS / 2);

      bands[1] += quadrant;
      *calmest = nis_min (*calmest, quadrant);
    }
  }
  split (quarters, &middle, cells, CELLS / 2, CELLS / 2);
  split (quadrants, &coarse, quarters, 2, 2);
  bands[2] = total_of (middle.straight, 4) + total_of (middle.diagonal, 4);
  bands[3] = total_of (coarse.straight, 2) + total_of (coarse.diagonal, 2);
  return total_of (quadrants, 4);
}

static void
survey (NisReading *reading, const NisStrip *strip, int left, int top)
{
  const ptrdiff_t corner = top * TILE_STRIDE + left;
  int32_t block[NIS_BLOCK * NIS_BLOCK], unwanted;

  *reading = (NisReading){ 0 };
  for (int y = 0; y < NIS_BLOCK; y++) {
    for (int x = 0; x < NIS_BLOCK; x++)
      block[y * NIS_BLOCK + x] = strip->frame[corner + y * TILE_STRIDE + x];
  }
  reading->sum = measure (reading->bands, &reading->calmest, block);
  if (!strip->past)
    return;

  for (int y = 0; y < NIS_BLOCK; y++) {
    for (int x = 0; x < NIS_BLOCK; x++)
      block[y * NIS_BLOCK + x] -= strip->moved[corner + y * TILE_STRIDE + x];
  }
  reading->has_moved = moved_flags (strip, 1 + top / 2)[APRON_CELLS + left / 2];
  reading->difference_sum =
      measure (reading->difference_bands, &unwanted, block);
  for (int y = 0; y < CELLS; y++) {
    for (int x = 0; x < CELLS; x++)
      reading->doubt +=
          strip->cells->doubts[1 + top / 2 + y][APRON_CELLS + left / 2 + x];
  }
}

void
TIERED (nis_survey_init) (NisDenoiseKernels *kernels)
{
  kernels->survey = survey;
}
