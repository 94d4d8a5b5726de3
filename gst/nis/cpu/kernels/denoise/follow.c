/* SPDX-License-Identifier: MIT */

/* Finds where each block of a strip was in the history: roughly among the
 * quarters, then to a sample, and then to a fraction by one step of Lucas and
 * Kanade. No block looks at another's result, so any may come first. */

#include <stdlib.h>
#include <string.h>

#include "cpu/kernels/denoise/cells.h"

#define N_SHIFTS (NIS_SHIFTS_ACROSS * NIS_SHIFTS_DOWN)
#define BLOCK_QUARTERS (NIS_BLOCK / 4)
#define BLOCK_AREA (NIS_BLOCK * NIS_BLOCK)
/* Without these bits, a block's sum of products fits 32. */
#define DROPPED_BITS 3

typedef struct {
  int x, y;
} Shift;

typedef struct {
  const int16_t *frame, *past;
  ptrdiff_t past_stride;
  Shift least, most, best;
  int best_cost;
  /* The noise's, in the units of the costs. */
  float variance;
  int penalty;
} Search;

/* Vector @index of rows that are 16 wide. */
ALWAYS_INLINE Vec
load_piece (const int16_t *rows, ptrdiff_t stride, int index)
{
  const int16_t *start = rows + index / 16 * stride + index % 16;

#if RUNS > 2
  return vec_load_runs (
      start, (ptrdiff_t[]){ 0, RUN_LANES, stride, stride + RUN_LANES });
#else
  return vec_load (start);
#endif
}

ALWAYS_INLINE int
total_of (Sums sums)
{
  int32_t lanes[LANES / 2], total = 0;

  memcpy (lanes, &sums, sizeof lanes);
  for (int i = 0; i < LANES / 2; i++)
    total += lanes[i];
  return total;
}

/* For each shift, the absolute differences of one block's quarters. */
static void
compare_quarters (uint16_t costs[N_SHIFTS], const NisStrip *strip, int x, int y)
{
  const ptrdiff_t stride = strip->past->quarter_stride;
  const int16_t *past = strip->past->quarters +
      ((strip->area.y + y) / 4 - NIS_SHIFTS_DOWN / 2) * stride +
      (strip->area.x + x) / 4 - NIS_SHIFTS_ACROSS / 2;

  memset (costs, 0, N_SHIFTS * sizeof *costs);
  for (int row = 0; row < BLOCK_QUARTERS; row++, past += stride) {
    const int16_t *own =
        &strip->cells->quarters[y / 4 + row][APRON_QUARTERS + x / 4];
    Vec values[BLOCK_QUARTERS];

    for (int i = 0; i < BLOCK_QUARTERS; i++)
      values[i] = vec_splat (own[i]);
    for (int shift = 0; shift < N_SHIFTS; shift += LANES) {
      Vec sum = vec_load (costs + shift);

      for (int i = 0; i < BLOCK_QUARTERS; i++)
        sum = vec_add (sum,
            vec_abs (
                vec_sub (values[i], load_piece (past + i, stride, shift))));
      vec_store (costs + shift, sum);
    }
  }
}

/* Of the least sum of the region's cost and @weight times the block's own. */
static Shift
best_shift (const uint32_t region[N_SHIFTS], const uint16_t own[N_SHIFTS],
    uint32_t weight)
{
  uint32_t best = UINT32_MAX;

  for (uint32_t i = 0; i < N_SHIFTS; i++) {
    const uint32_t ranked = (region[i] + weight * own[i]) << 8 | i;

    best = ranked < best ? ranked : best;
  }

  const int index = (int) (best & UINT8_MAX);

  return (Shift){ 4 * (index % NIS_SHIFTS_ACROSS - NIS_SHIFTS_ACROSS / 2),
    4 * (index / NIS_SHIFTS_ACROSS - NIS_SHIFTS_DOWN / 2) };
}

ALWAYS_INLINE Vec
coarse_difference (Vec a, Vec b)
{
  return vec_shift_right (vec_sub (a, b), DROPPED_BITS);
}

/* @halves of the penalty are added, unless the block stands still. */
static void
try_shift (Search *search, int x, int y, int halves)
{
  const Shift shift = { nis_clamp (x, search->least.x, search->most.x),
    nis_clamp (y, search->least.y, search->most.y) };
  const int16_t *past = search->past + shift.y * search->past_stride + shift.x;
  const int penalty = shift.x || shift.y ? halves * (search->penalty / 2) : 0;
  Sums sums = sums_splat (0);

  if (penalty >= search->best_cost)
    return;
  for (int i = 0; i < BLOCK_AREA; i += LANES) {
    const Vec difference =
        coarse_difference (load_piece (search->frame, TILE_STRIDE, i),
            load_piece (past, search->past_stride, i));

    sums = sums_add_products (sums, difference, difference);
  }
  if (total_of (sums) + penalty < search->best_cost) {
    search->best_cost = total_of (sums) + penalty;
    search->best = shift;
  }
}

static void
refine (Search *search, int step)
{
  for (int is_down = 0; is_down < 2; is_down++) {
    const Shift from = search->best;
    const Shift by = { is_down ? 0 : step, is_down ? step : 0 };

    try_shift (search, from.x - by.x, from.y - by.y, 3);
    try_shift (search, from.x + by.x, from.y + by.y, 3);
  }
}

/* The gradients span two samples, so a @step is in twice that. */
static int
to_fraction (float step)
{
  const float most = 0.75f * NIS_MOTION_ONE, exact = 2 * NIS_MOTION_ONE * step;
  const float bounded = exact < -most ? -most : exact > most ? most : exact;

  return (int) (bounded + NIS_MOTION_ONE + 0.5f) - NIS_MOTION_ONE;
}

static NisMotion
add_fraction (const Search *search, float coarseness)
{
  const ptrdiff_t stride = search->past_stride;
  const Shift whole = search->best;
  const int16_t *past = search->past + whole.y * stride + whole.x;
  Sums xx = sums_splat (0), xy = xx, yy = xx, xd = xx, yd = xx;

  for (int i = 0; i < BLOCK_AREA; i += LANES) {
    const Vec across = coarse_difference (
        load_piece (past + 1, stride, i), load_piece (past - 1, stride, i));
    const Vec down = coarse_difference (load_piece (past + stride, stride, i),
        load_piece (past - stride, stride, i));
    const Vec difference =
        coarse_difference (load_piece (search->frame, TILE_STRIDE, i),
            load_piece (past, stride, i));

    xx = sums_add_products (xx, across, across);
    xy = sums_add_products (xy, across, down);
    yy = sums_add_products (yy, down, down);
    xd = sums_add_products (xd, across, difference);
    yd = sums_add_products (yd, down, difference);
  }

  /* The second term keeps rounding from making the determinant 0. */
  const float damping = (float) NIS_FRACTION_DAMPING * search->variance +
      ((float) total_of (xx) + (float) total_of (yy)) / 1024;
  const float a = (float) total_of (xx) + damping, b = (float) total_of (xy),
              c = (float) total_of (yy) + damping;
  const float pull_x = (float) total_of (xd), pull_y = (float) total_of (yd);
  const float x = (c * pull_x - b * pull_y) / (a * c - b * b),
              y = (a * pull_y - b * pull_x) / (a * c - b * b);

  if (whole.x == 0 && whole.y == 0 &&
      x * pull_x + y * pull_y <
          (float) NIS_FRACTION_PENALTY * search->variance * coarseness)
    return (NisMotion){ 0 };
  return (NisMotion){ (int16_t) (whole.x * NIS_MOTION_ONE + to_fraction (x)),
    (int16_t) (whole.y * NIS_MOTION_ONE + to_fraction (y)) };
}

static int
reach (int room)
{
  return nis_min (room + NIS_MOTION_OVERHANG, NIS_MOST_MOTION);
}

static void
follow_block (const NisStrip *strip, int x, int y, const Shift rough[2])
{
  const NisTrackPlanes *past = strip->past;
  const int left = strip->area.x + x, top = strip->area.y + y;
  const int index =
      top / NIS_BLOCK * (past->width / NIS_BLOCK) + left / NIS_BLOCK;
  const NisMotion before = past->motions[index];
  const float deviation = block_deviation (strip, x, y) / (1 << DROPPED_BITS);
  const float coarseness = strip->tuning->exact.coarseness;
  Search search = {
    .frame = strip->frame + y * TILE_STRIDE + x,
    .past = past->samples + top * past->sample_stride + left,
    .past_stride = past->sample_stride,
    .least = { -reach (left), -reach (top) },
    .most = { reach (past->width - NIS_BLOCK - left),
        reach (past->height - NIS_BLOCK - top) },
    .best_cost = INT32_MAX,
    .variance = deviation * deviation,
    .penalty =
        (int) ((float) NIS_MOTION_PENALTY * deviation * deviation * coarseness),
  };

  try_shift (&search, 0, 0, 0);
  try_shift (&search, (before.x + NIS_MOTION_ONE / 2) >> NIS_MOTION_BITS,
      (before.y + NIS_MOTION_ONE / 2) >> NIS_MOTION_BITS, 1);
  try_shift (&search, rough[0].x, rough[0].y, 2);
  try_shift (&search, rough[1].x, rough[1].y, 3);
  refine (&search, 2);
  refine (&search, 1);
  strip->guide->motions[index] = add_fraction (&search, coarseness);
}

static void
follow_region (const NisStrip *strip, int left)
{
  const uint32_t penalty =
      (uint32_t) ((float) NIS_SHIFT_PENALTY * block_deviation (strip, left, 0) /
          (1 << (NIS_SAMPLE_BITS - NIS_QUARTER_BITS)));
  uint16_t costs[4][N_SHIFTS];
  uint32_t region[N_SHIFTS];

  for (int i = 0; i < 4; i++)
    compare_quarters (
        costs[i], strip, left + i % 2 * NIS_BLOCK, i / 2 * NIS_BLOCK);
  for (int i = 0; i < N_SHIFTS; i++) {
    region[i] = costs[0][i] + costs[1][i] + costs[2][i] + costs[3][i] +
        (penalty + 1) *
            (abs (i % NIS_SHIFTS_ACROSS - NIS_SHIFTS_ACROSS / 2) +
                abs (i / NIS_SHIFTS_ACROSS - NIS_SHIFTS_DOWN / 2));
  }

  const Shift shared = best_shift (region, costs[0], 0);

  for (int i = 0; i < 4; i++)
    follow_block (strip, left + i % 2 * NIS_BLOCK, i / 2 * NIS_BLOCK,
        (Shift[]){ shared, best_shift (region, costs[i], 4) });
}

static void
follow (const NisStrip *strip)
{
  for (int x = 0; x < strip->area.width; x += NIS_REGION)
    follow_region (strip, x);
}

void
TIERED (nis_follow_init) (NisDenoiseKernels *kernels)
{
  kernels->follow = follow;
}
