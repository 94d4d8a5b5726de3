/* SPDX-License-Identifier: MIT */

/* The kernels work on tiles: pieces of one channel, small enough to stay in
 * cache, in the fixed point of fixed.h. They keep no state, so any thread may
 * call them, and every tier gives the same bits. */

#pragma once

#include <stdbool.h>

#include "core/format.h"
#include "cpu/fixed.h"

/* The most output that one call makes. */
#define NIS_TILE_WIDTH 1024
#define NIS_TILE_HEIGHT 64

/* Filters round a width up to whole vectors, and so read and write up to this
 * many samples of no meaning at the end of a tile's row. */
#define NIS_MAX_LANES 32

/* Room for the filters' reach and that excess. An odd number of cache lines,
 * so that a column of the tile spreads over every set of the cache. */
#define NIS_TILE_STRIDE (NIS_TILE_WIDTH + 3 * NIS_MAX_LANES)

typedef struct {
  _Alignas(64) int16_t rows[NIS_TILE_HEIGHT + NIS_TAPS - 1][NIS_TILE_STRIDE];
} NisTile;

/* Edge weights in Q15, at the same places as in the luma tile. A pixel has
 * weight in one axial and one diagonal direction at most, so a sign says
 * which: positive for 0 and 45 degrees, negative for 90 and 135. */
typedef struct {
  NisTile axial, diagonal;
} NisEdgeMap;

/* Where the outputs along one side of a tile lie in the input tile. Entries
 * from @count up to a multiple of NIS_MAX_LANES repeat the last one. */
typedef struct {
  int count;
  /* Input samples under all the taps of all the outputs. */
  int in_count;
  /* The input sample under the first tap. Starts at 0 and goes up by 0 or 1. */
  int16_t first_tap[NIS_TILE_WIDTH];
  int16_t fraction[NIS_TILE_WIDTH];
} NisTileAxis;

/* The same for every kernel call on one tile. */
typedef struct {
  const NisTileAxis *x, *y;
  const NisFixedBanks *banks;
  const NisFixedTuning *tuning;
} NisTileJob;

/* Move @count pixels between a row of a plane and row @y of one tile for each
 * channel. They touch no byte beyond those pixels. An RGBA plane has a fifth
 * tile, NIS_RGBA_LUMA: unpacking computes it, and packing moves the colour to
 * that luma. */
typedef void (*NisUnpackFunc) (NisTile *tiles, int x, int y,
    const uint8_t *pixels, int count, const NisFixedTuning *tuning);
typedef void (*NisPackFunc) (uint8_t *pixels, const NisTile *tiles, int y,
    int count, const NisFixedTuning *tuning);

#define NIS_RGBA_LUMA NIS_MAX_CHANNELS

typedef void (*NisFilterFunc) (
    NisTile *out, const NisTile *in, const NisTileJob *job);

typedef struct {
  const char *name;

  /* By NisPlaneKind. */
  NisUnpackFunc unpack[NIS_N_PLANE_KINDS];
  NisPackFunc pack[NIS_N_PLANE_KINDS];

  /* Maps the pixels that scale() needs. */
  void (*find_edges) (
      NisEdgeMap *edges, const NisTile *luma, const NisTileJob *job);
  void (*scale) (NisTile *out, const NisTile *luma, const NisEdgeMap *edges,
      const NisTileJob *job);
  NisFilterFunc sharpen;
  NisFilterFunc interpolate;
  NisFilterFunc bilinear;
} NisKernels;

/* The tiers of this build, slowest first: NULL past the last. */
const char *nis_kernels_tier_name (size_t index);

/* Fills @kernels with the best tier that this processor runs, and none above
 * @cap unless that is NULL. Fails if @cap names no tier of any processor. */
bool nis_kernels_init (NisKernels *kernels, const char *cap);
