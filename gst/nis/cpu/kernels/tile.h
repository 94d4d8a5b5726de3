/* SPDX-License-Identifier: MIT */

/* The kernels work on tiles: pieces of one channel, small enough to stay in
 * cache, in the fixed point of fixed.h. They keep no state, so any thread may
 * call them, and every tier gives the same bits. */

#pragma once

#include <stdbool.h>

#include "core/picture/geometry.h"
#include "cpu/kernels/fixed.h"

/* The most output that one call makes. The width leaves room in whole vectors
 * of cells for the one that a tile shares with its neighbour. The height is
 * whole cells. */
#define NIS_TILE_WIDTH 992
#define NIS_TILE_HEIGHT 60
#define NIS_TILE_ROWS (NIS_TILE_HEIGHT + NIS_TAPS - 1)

#define NIS_CACHE_LINE 64

/* Filters round a width up to whole vectors, and so read and write up to this
 * many samples of no meaning at the end of a tile's row. */
#define NIS_MAX_LANES 32

/* Room for the filters' reach and that excess. An odd number of cache lines,
 * so that a column of the tile spreads over every set of the cache. */
#define NIS_TILE_STRIDE (NIS_TILE_WIDTH + 4 * NIS_MAX_LANES)

typedef struct {
  /* A kernel may write a few samples before the start of a row. */
  _Alignas(64) int16_t margin[NIS_MAX_LANES];
  int16_t rows[NIS_TILE_ROWS][NIS_TILE_STRIDE];
} NisTile;

/* Where the outputs along one side of a tile lie in the input tile. Entries
 * from @count up to a multiple of NIS_MAX_LANES repeat the last one. */
typedef struct {
  int count;
  /* Input samples under all the taps of all the outputs. */
  int in_count;
  /* The input sample under the first tap. Starts at 0 for the scalers and,
   * except for widen_floats(), goes up by 0 or 1. */
  int16_t first_tap[NIS_TILE_WIDTH];
  int16_t fraction[NIS_TILE_WIDTH];
} NisTileAxis;

/* Where a tile's pixels go in the end. Kernels only prefetch them, so that the
 * wait for memory is spent computing. */
typedef struct {
  const uint8_t *pixels;
  /* In bytes, to the next row and to the next pixel. */
  ptrdiff_t stride, step;
} NisDestination;

/* The same for every kernel call on one tile. */
typedef struct {
  const NisTileAxis *x, *y;
  const NisFixedBanks *banks;
  const NisFixedTuning *tuning;
  NisDestination destination;
} NisTileJob;

/* A tile for each channel, in the group's order; RGB has luma as a fifth. Its
 * colour tiles hold output samples less that luma, so that adding the new luma
 * is all that is left to do. */
#define NIS_RGB_LUMA NIS_MAX_CHANNELS

/* Lanes of 16 bits do not hold the deepest codes, or deep colour beside its
 * luma. */
static inline bool
nis_group_fits_lanes (const NisGroup *group)
{
  return group->depth <=
      (group->content == NIS_CONTENT_RGB ? 8 : NIS_MAX_FIXED_DEPTH);
}

/* A row of each channel of RGB, stretched to the output's width. */
typedef struct {
  _Alignas(64) int16_t channel[NIS_MAX_CHANNELS][NIS_TILE_STRIDE];
} NisColourRow;

/* A row of each channel as codes, for the work that needs more than a lane of
 * 16 bits or is too rare to earn kernels of its own. */
typedef struct {
  _Alignas(64) float channel[NIS_MAX_CHANNELS][NIS_TILE_STRIDE];
} NisFloatRow;

typedef void (*NisFilterFunc) (
    NisTile *out, const NisTile *in, const NisTileJob *job);
