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
count_small (int32_t counts[NIS_RESIDUAL_BINS], const int16_t *sizes)
{
  for (int bin = 0; bin < NIS_RESIDUAL_BINS; bin++) {
    int16_t count = 0;

    for (int i = 0; i < NIS_BLOCK * NIS_BLOCK; i++)
      count =
          (int16_t) (count + (sizes[i] < (int16_t) NIS_RESIDUAL_LIMIT (bin)));
    counts[bin] = count;
  }
}

static void
count_small_residuals (int32_t counts[NIS_RESIDUAL_BINS], const int16_t *frame,
    const int16_t *history, ptrdiff_t stride)
{
  int16_t sizes[NIS_BLOCK * NIS_BLOCK];

  for (int y = 0; y < NIS_BLOCK; y++) {
    for (int x = 0; x < NIS_BLOCK; x++)
      sizes[y * NIS_BLOCK + x] =
          (int16_t) abs (frame[y * TILE_STRIDE + x] - history[y * stride + x]);
  }
  count_small (counts, sizes);
}

static void
count_small_steps (int32_t counts[NIS_RESIDUAL_BINS], const int16_t *frame)
{
  int16_t sizes[NIS_BLOCK * NIS_BLOCK];

  for (ptrdiff_t y = 0; y < NIS_BLOCK; y += 2) {
    const int16_t *upper = frame + y * TILE_STRIDE,
                  *lower = upper + TILE_STRIDE;
    int16_t *own = sizes + y * NIS_BLOCK;

    for (int x = 0; x < NIS_BLOCK; x++)
      own[x] = (int16_t) abs (upper[x] - lower[x]);
    for (ptrdiff_t x = 0; x < QUADS; x++) {
      own[NIS_BLOCK + x] = (int16_t) abs (upper[2 * x] - upper[2 * x + 1]);
      own[NIS_BLOCK + QUADS + x] =
          (int16_t) abs (lower[2 * x] - lower[2 * x + 1]);
    }
  }
  count_small (counts, sizes);
}

static bool
is_subpel (const NisSbRow *sbrow, int left, int top)
{
  const NisHistoryPlanes *searched = sbrow->searched;
  const int across = sbrow->channel->subsample_x,
            down = sbrow->channel->subsample_y;
  const int x = nis_min ((sbrow->area.x + left) * across, searched->width - 1),
            y = nis_min ((sbrow->area.y + top) * down, searched->height - 1);
  const NisMotionVector motion =
      searched->vectors[y / NIS_BLOCK * (searched->width / NIS_BLOCK) +
          x / NIS_BLOCK];

  return motion.x % (NIS_MOTION_ONE * across) != 0 ||
      motion.y % (NIS_MOTION_ONE * down) != 0;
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
  count_small_residuals (stats->small_residuals[0], sbrow->frame + corner,
      sbrow->predicted + corner, TILE_STRIDE);
  count_small_residuals (stats->small_residuals[1], sbrow->frame + corner,
      sbrow->previous->samples +
          (sbrow->area.y + top) * sbrow->previous->sample_stride +
          sbrow->area.x + left,
      sbrow->previous->sample_stride);
  count_small_steps (stats->small_steps, sbrow->frame + corner);
  stats->is_subpel = is_subpel (sbrow, left, top);
  stats->difference_sum =
      measure (stats->difference_subbands, &unwanted, block);
  for (int y = 0; y < QUADS; y++) {
    for (int x = 0; x < QUADS; x++)
      stats->variance +=
          sbrow->quads->variances[1 + top / 2 + y][APRON_QUADS + left / 2 + x];
  }
}

/* The upper three frequencies of H.264's transform. */
ALWAYS_INLINE void
transform (int out[3], const int line[4])
{
  out[0] = 2 * (line[0] - line[3]) + (line[1] - line[2]);
  out[1] = (line[0] + line[3]) - (line[1] + line[2]);
  out[2] = (line[0] - line[3]) - 2 * (line[1] - line[2]);
}

/* Of the 4x4 samples from @first on. */
static int
find_detail (const int16_t *first)
{
  static const int weights[] = NIS_DETAIL_WEIGHTS;
  int rows[4][3], sum = 0;

  UNROLLED
  for (int y = 0; y < 4; y++) {
    const int16_t *row = first + y * TILE_STRIDE;

    transform (rows[y], (int[]){ row[0], row[1], row[2], row[3] });
  }
  UNROLLED
  for (int u = 0; u < 3; u++) {
    int both[3];

    transform (both, (int[]){ rows[0][u], rows[1][u], rows[2][u], rows[3][u] });
    for (int v = 2 - u; v < 3; v++)
      sum += nis_min (weights[u % 2 + v % 2] * abs (both[v]), NIS_MAX_DETAIL);
  }
  return sum;
}

static void
measure_detail (NisBlockStats *stats, const NisSbRow *sbrow, int left, int top)
{
  const int16_t *middle =
      sbrow->frame + (top + NIS_BLOCK / 2) * TILE_STRIDE + left + NIS_BLOCK / 2;

  for (ptrdiff_t i = 0; i < 2; i++) {
    const int16_t *row = middle - 4 * i * TILE_STRIDE;

    stats->detail[0] += find_detail (row) + find_detail (row - 4);
    stats->detail[1] += 2 * find_detail (row - 2);
    stats->detail[2] += 2 * find_detail (middle - 2 * TILE_STRIDE - 4 * i);
  }
}

void
TIERED (nis_block_stats_init) (NisDenoiseKernels *kernels)
{
  kernels->measure_block = measure_block;
  kernels->measure_detail = measure_detail;
}
