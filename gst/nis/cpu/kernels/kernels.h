/* SPDX-License-Identifier: MIT */

/* The kernels work on tiles: pieces of one channel, small enough to stay in
 * cache, in the fixed point of fixed.h. They keep no state, so any thread may
 * call them, and every tier gives the same bits. */

#pragma once

#include <stdbool.h>

#include "core/colour.h"
#include "cpu/kernels/fixed.h"

/* The most output that one call makes. The width leaves room in whole vectors
 * of cells for the one that a tile shares with its neighbour. The height is
 * whole cells. */
#define NIS_TILE_WIDTH 992
#define NIS_TILE_HEIGHT 60

/* The most rows for scale(), which needs all of a strip in the first cache. */
#define NIS_STRIP_HEIGHT 36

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
  int16_t rows[NIS_TILE_HEIGHT + NIS_TAPS - 1][NIS_TILE_STRIDE];
} NisTile;

typedef enum {
  NIS_DIRECTION_0,
  NIS_DIRECTION_90,
  NIS_DIRECTION_45,
  NIS_DIRECTION_135,
  NIS_N_DIRECTIONS,
} NisDirection;

/* Edge weights in Q15. They start at the luma tile's first centre tap, as only
 * the two middle taps have their weights read. A pixel has weight in one axial
 * and one diagonal direction at most, so a sign says which. */
typedef struct {
  NisTile axial, diagonal;
} NisEdgeMap;

static inline bool
nis_direction_is_negative (NisDirection direction)
{
  return direction == NIS_DIRECTION_90 || direction == NIS_DIRECTION_135;
}

/* Where the outputs along one side of a tile lie in the input tile. Entries
 * from @count up to a multiple of NIS_MAX_LANES repeat the last one. */
typedef struct {
  int count;
  /* Input samples under all the taps of all the outputs. */
  int in_count;
  /* The input sample under the first tap. Starts at 0 and, except for
   * widen_floats(), goes up by 0 or 1. */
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

/* A row of each channel of RGB, stretched to the output's width. */
typedef struct {
  _Alignas(64) int16_t channel[NIS_MAX_CHANNELS][NIS_TILE_STRIDE];
} NisColourRow;

/* A row of each channel as codes, for the work that needs more than a lane of
 * 16 bits or is too rare to earn kernels of its own. */
typedef struct {
  _Alignas(
      64) float channel[NIS_MAX_CHANNELS][NIS_MAX_SIZE + NIS_MAX_LANES / 2];
} NisFloatRow;

typedef void (*NisFilterFunc) (
    NisTile *out, const NisTile *in, const NisTileJob *job);

typedef void (*NisScaleFunc) (NisTile *out, const NisTile *luma,
    const NisEdgeMap *edges, const NisTileJob *job);

/* Whatever takes @pixels touches no byte beyond @count of them. */
typedef struct {
  const char *name;

  /* For luma and chroma, and for RGB of 8 bits. */
  void (*unpack) (NisTile *tiles, int x, int y, const uint8_t *pixels,
      int count, const NisGroup *group, const NisFixedTuning *tuning);
  void (*pack) (uint8_t *pixels, const NisTile *tiles, int y, int count,
      const NisGroup *group);
  /* @fraction of the way from @upper to @lower, with @luma added. */
  void (*pack_rgb) (uint8_t *pixels, const NisColourRow *upper,
      const NisColourRow *lower, int fraction, const int16_t *luma, int count,
      const NisGroup *group);
  void (*widen_colour) (
      NisColourRow *out, const NisTile *tiles, int y, const NisTileAxis *x);

  /* Maps the pixels that the scalers need. */
  void (*find_edges) (
      NisEdgeMap *edges, const NisTile *luma, const NisTileJob *job);
  NisScaleFunc scale;
  /* For outputs that lie at the fractions of cells.h both ways. */
  NisScaleFunc scale_twice, scale_thrice;
  NisFilterFunc sharpen;
  NisFilterFunc interpolate;

  /* Into the channels from @first_channel on, and the columns from @x on. */
  void (*read_floats) (NisFloatRow *row, int first_channel, int x,
      const uint8_t *pixels, int count, const NisGroup *group);
  void (*write_floats) (uint8_t *pixels, const NisFloatRow *row, int count,
      const NisGroup *group);

  /* @sum += @weight (@row - @origin), of which only the last two may alias. */
  void (*accumulate) (float *sum, const float *row, const float *origin,
      float weight, int count);
  /* By @count records of a NisReduction's table. */
  void (*reduce) (float *out, const float *in, const float *records,
      int record_length, int count);
  void (*widen_floats) (float *out, const float *in, const NisTileAxis *x);
  void (*mix) (NisFloatRow *out, const NisFloatRow *in, const NisMatrix *matrix,
      int channels, int count);
  /* From luma or RGB to the input samples that the filters see. */
  void (*luma_from_floats) (int16_t *luma, const NisFloatRow *row, int count,
      const NisLevels *levels, const NisTuning *tuning, bool is_rgb);
  /* Moves @row, as interpolated, to the output samples in @luma. */
  void (*luma_to_floats) (NisFloatRow *row, const int16_t *luma, int count,
      const NisLevels *levels, const NisTuning *tuning, bool is_rgb);
} NisKernels;

/* The tiers of this build, slowest first: NULL past the last. */
const char *nis_kernels_tier_name (size_t index);

/* Fills @kernels with the best tier that this processor runs, and none above
 * @cap unless that is NULL. Fails if @cap names no tier of any processor. */
bool nis_kernels_init (NisKernels *kernels, const char *cap);
