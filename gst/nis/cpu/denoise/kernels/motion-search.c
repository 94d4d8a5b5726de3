/* SPDX-License-Identifier: MIT */

/* Finds where each block of a strip was in the history: roughly among the
 * quarters, then to a sample, and then to a fraction by one step of Lucas and
 * Kanade. No block looks at another's result, so any may come first. */

#include <stdlib.h>
#include <string.h>

#include "cpu/denoise/kernels/quads.h"

#define N_SHIFTS (NIS_SHIFTS_ACROSS * NIS_SHIFTS_DOWN)
#define BLOCK_QUARTERS (NIS_BLOCK / 4)
/* Every other row tells whole shifts apart. */
#define COMPARED_AREA (NIS_BLOCK * NIS_BLOCK >> 1)
/* Without these bits, a block's sum of products fits 32. */
#define DROPPED_BITS 3

typedef struct {
  int x, y;
} Shift;

#define STILL ((Shift){ 0 })

typedef struct {
  const int16_t *frame, *past;
  ptrdiff_t past_stride;
  Shift least, most, best;
  /* The block's in the frame before. */
  Shift again;
  bool is_settled;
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

/* For each shift, the absolute differences of one block's quarters. Those on
 * the black squares of a chessboard are enough. */
static void
compare_quarters (uint16_t costs[N_SHIFTS], const NisStrip *strip, int x, int y)
{
  const ptrdiff_t stride = strip->past->quarter_stride;
  const int16_t *past = strip->past->quarters +
      ((strip->area.y + y) / 4 - NIS_SHIFTS_DOWN / 2) * stride +
      (strip->area.x + x) / 4 - NIS_SHIFTS_ACROSS / 2;
  Vec values[BLOCK_QUARTERS][2];

  for (int i = 0; i < 2 * BLOCK_QUARTERS; i++)
    values[i / 2][i % 2] = vec_splat (strip->cells->quarters[y / 4 +
        i / 2][APRON_QUARTERS + x / 4 + i % 2 * 2 + i / 2 % 2]);
  for (int shift = 0; shift < N_SHIFTS; shift += LANES) {
    Vec sum = vec_splat (0);

    for (int i = 0; i < 2 * BLOCK_QUARTERS; i++) {
      const Vec there = load_piece (
          past + i / 2 * stride + (i % 2 * 2 + i / 2 % 2), stride, shift);

      sum = vec_add (sum, vec_abs (vec_sub (values[i / 2][i % 2], there)));
    }
    vec_store (costs + shift, sum);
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

  for (int i = 0; i < COMPARED_AREA; i += LANES) {
    const Vec difference =
        coarse_difference (load_piece (search->frame, 2 * TILE_STRIDE, i),
            load_piece (past, 2 * search->past_stride, i));

    sums = sums_add_products (sums, difference, difference);
  }

  const int cost = total_of (sums) + penalty;

  if (cost < search->best_cost) {
    search->best_cost = cost;
    search->best = shift;
  }
}

static bool
are_same (Shift a, Shift b)
{
  return a.x == b.x && a.y == b.y;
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

  for (int i = 0; i < NIS_BLOCK * NIS_BLOCK; i += LANES) {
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
  return nis_min (room + NIS_MOTION_OVERHANG, NIS_MAX_MOTION);
}

static ptrdiff_t
motion_index (const NisStrip *strip, int x, int y)
{
  return (ptrdiff_t) (strip->area.y + y) / NIS_BLOCK *
      (strip->past->width / NIS_BLOCK) +
      (strip->area.x + x) / NIS_BLOCK;
}

/* Tries standing still, and going on as before. */
static void
begin_search (Search *search, const NisStrip *strip, int x, int y)
{
  const NisTrackPlanes *past = strip->past;
  const int left = strip->area.x + x, top = strip->area.y + y;
  const NisMotion before = past->motions[motion_index (strip, x, y)];
  const float deviation = block_deviation (strip, x, y) / (1 << DROPPED_BITS);
  const float variance = deviation * deviation;
  const int doubt =
      past->doubts[(top + NIS_BLOCK / 2) / 2 * past->doubt_stride +
          (left + NIS_BLOCK / 2) / 2];

  *search = (Search){
    .frame = strip->frame + y * TILE_STRIDE + x,
    .past = past->samples + top * past->sample_stride + left,
    .past_stride = past->sample_stride,
    .least = { -reach (left), -reach (top) },
    .most = { reach (past->width - NIS_BLOCK - left),
        reach (past->height - NIS_BLOCK - top) },
    .again = { (before.x + NIS_MOTION_ONE / 2) >> NIS_MOTION_BITS,
        (before.y + NIS_MOTION_ONE / 2) >> NIS_MOTION_BITS },
    .best_cost = INT32_MAX,
    .variance = variance,
    .penalty = (int) ((float) NIS_MOTION_PENALTY * variance *
        strip->tuning->exact.coarseness),
  };
  try_shift (search, 0, 0, 0);
  if (!are_same (search->again, STILL))
    try_shift (search, search->again.x, search->again.y, 1);
  search->is_settled = (float) search->best_cost <= COMPARED_AREA * variance *
          ((float) NIS_GOOD_MATCH +
              (float) doubt * (float) (NIS_GOOD_MATCH_SLOPE / NIS_FULL_DOUBT));
}

static void
search_on (Search *search, const Shift rough[2])
{
  for (int i = 0; i < 2; i++) {
    if (!are_same (rough[i], STILL) && !are_same (rough[i], search->again) &&
        (i == 0 || !are_same (rough[1], rough[0])))
      try_shift (search, rough[i].x, rough[i].y, 2 + i);
  }
  refine (search, 2);
  refine (search, 1);
}

static void
search_region (Search searches[4], const NisStrip *strip, int left)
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

  for (int i = 0; i < 4; i++) {
    if (!searches[i].is_settled)
      search_on (
          &searches[i], (Shift[]){ shared, best_shift (region, costs[i], 4) });
  }
}

static void
follow_region (const NisStrip *strip, int left)
{
  Search searches[4];
  bool is_settled = true;

  for (int i = 0; i < 4; i++) {
    begin_search (
        &searches[i], strip, left + i % 2 * NIS_BLOCK, i / 2 * NIS_BLOCK);
    is_settled &= searches[i].is_settled;
  }
  prefetch_ahead (searches->past, searches->past_stride, NIS_REGION);
  if (!is_settled)
    search_region (searches, strip, left);
  for (int i = 0; i < 4; i++)
    strip->guide->motions[motion_index (
        strip, left + i % 2 * NIS_BLOCK, i / 2 * NIS_BLOCK)] =
        add_fraction (&searches[i], strip->tuning->exact.coarseness);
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
