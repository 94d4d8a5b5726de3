/* SPDX-License-Identifier: MIT */

/* What the denoiser's kernels share. */

#pragma once

#include "common/minmax.h"
#include "cpu/denoise/kernels/table.h"
#include "cpu/vec/vec.h"

#define TILE_STRIDE ((ptrdiff_t) NIS_TILE_STRIDE)
#define APRON_QUADS (NIS_APRON_COLUMNS / 2)
#define APRON_LOWRES (NIS_APRON_COLUMNS / 4)

/* The left and the right samples of a vector of quads. */
ALWAYS_INLINE void
load_quads (Vec sides[2], const int16_t *samples)
{
  vec_load_pairs ((const uint8_t *) samples, &sides[0], &sides[1]);
}

ALWAYS_INLINE void
store_quads (int16_t *samples, Vec left, Vec right)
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

/* The history is read down columns, which the hardware prefetcher does not
 * follow. This asks for the cache line a little to the right in each row. */
static inline void
prefetch_ahead (const int16_t *samples, ptrdiff_t stride, int n_rows)
{
  for (int y = 0; y < n_rows; y++)
    __builtin_prefetch (samples + y * stride + NIS_CACHE_LINE);
}

static inline int
tone_of (int lowres)
{
  return lowres >> (NIS_LOWRES_BITS - NIS_TONE_BITS);
}

/* Gives both quads under each of @count lowres samples the entry of @table for
 * its tone. */
static inline void
look_up_tones (int16_t *quads, const int16_t *lowres, int count,
    const int16_t table[NIS_TONES])
{
  for (ptrdiff_t i = 0; i < count; i++)
    quads[2 * i] = quads[2 * i + 1] = table[tone_of (lowres[i])];
}

/* The noise's deviation in the block at @x, @y of the row's area. */
static inline float
block_deviation (const NisSbRow *sbrow, int x, int y)
{
  const int16_t *lowres = sbrow->quads->lowres[(y + NIS_BLOCK / 2) / 4];

  return sbrow->tuning->exact.deviations[tone_of (
      lowres[(NIS_APRON_COLUMNS + x + NIS_BLOCK / 2) / 4])];
}

/* Whether each quad has a vector other than zero, in the row of quads @y,
 * counted from the apron. */
static inline const uint8_t *
moved_flags (const NisSbRow *sbrow, int y)
{
  const int row = nis_clamp (2 * y - NIS_APRON_ROWS, 0, sbrow->area.height - 1);
  const int step = NIS_BLOCK / sbrow->channel->subsample_y;

  return sbrow->quads->has_moved[(row - row % step) / NIS_MIN_BLOCK_ROWS];
}
