/* SPDX-License-Identifier: MIT */

/* What the denoiser's kernels share. */

#pragma once

#include "common/minmax.h"
#include "cpu/denoise/kernels/table.h"
#include "cpu/vec/vec.h"

#define TILE_STRIDE ((ptrdiff_t) NIS_TILE_STRIDE)
#define APRON_CELLS (NIS_APRON_COLUMNS / 2)
#define APRON_QUARTERS (NIS_APRON_COLUMNS / 4)

/* A constant in Q15. */
#define Q15(value) vec_splat ((int16_t) ((value) * (1 << 15) + 0.5))

/* The left and the right samples of a vector of cells. */
ALWAYS_INLINE void
load_cells (Vec sides[2], const int16_t *samples)
{
  vec_load_pairs ((const uint8_t *) samples, &sides[0], &sides[1]);
}

ALWAYS_INLINE void
store_cells (int16_t *samples, Vec left, Vec right)
{
  vec_store_pairs ((uint8_t *) samples, left, right);
}

/* Rounds the limit down to what a lane holds. */
ALWAYS_INLINE Vec
clamp_size (Vec a, int most)
{
  const int16_t limit = (int16_t) nis_min (most, INT16_MAX);

  return vec_clamp (a, vec_splat ((int16_t) -limit), vec_splat (limit));
}

/* The history is read down columns, which the processor does not see coming.
 * This asks for the cache line that lies a little to the right in each row. */
static inline void
prefetch_ahead (const int16_t *samples, ptrdiff_t stride, int n_rows)
{
  for (int y = 0; y < n_rows; y++)
    __builtin_prefetch (samples + y * stride + NIS_CACHE_LINE);
}

static inline int
tone_of (int quarter)
{
  return quarter >> (NIS_QUARTER_BITS - NIS_TONE_BITS);
}

/* Gives both cells under each of @count quarters its tone's entry in @table. */
static inline void
look_up_tones (int16_t *cells, const int16_t *quarters, int count,
    const int16_t table[NIS_TONES])
{
  for (ptrdiff_t i = 0; i < count; i++)
    cells[2 * i] = cells[2 * i + 1] = table[tone_of (quarters[i])];
}

/* The noise's deviation in the block at @x, @y of the strip's area. */
static inline float
block_deviation (const NisStrip *strip, int x, int y)
{
  const int16_t *quarters = strip->cells->quarters[(y + NIS_BLOCK / 2) / 4];

  return strip->tuning->exact.deviations[tone_of (
      quarters[(NIS_APRON_COLUMNS + x + NIS_BLOCK / 2) / 4])];
}

/* Whether each cell's history was moved, in row @y from the apron's on. */
static inline const uint8_t *
moved_flags (const NisStrip *strip, int y)
{
  const int row = nis_clamp (2 * y - NIS_APRON_ROWS, 0, strip->area.height - 1);
  const int step = NIS_BLOCK / strip->track->subsample_y;

  return strip->cells->has_moved[(row - row % step) / NIS_MIN_BLOCK_ROWS];
}
