/* SPDX-License-Identifier: MIT */

/* Block motion search against the history: coarsely in the lowres plane, then
 * to a whole sample, and then to an eighth by one Lucas-Kanade step. No block
 * depends on another's result, so they may be searched in any order. */

#include <stdlib.h>
#include <string.h>

#include "cpu/denoise/kernels/quads.h"

#define N_OFFSETS (NIS_SEARCH_WIDTH * NIS_SEARCH_HEIGHT)
#define BLOCK_LOWRES (NIS_BLOCK / 4)
/* Every other row is enough to tell whole offsets apart. */
#define COMPARED_AREA (NIS_BLOCK * NIS_BLOCK >> 1)
/* Without these bits, a block's sum of products fits in 32. */
#define DROPPED_BITS 3

typedef struct {
  int x, y;
} Offset;

#define STILL ((Offset){ 0 })

typedef struct {
  const int16_t *frame, *previous;
  ptrdiff_t previous_stride;
  Offset least, most, best;
  /* The block's vector in the previous frame. */
  Offset predictor;
  bool is_done;
  int best_cost;
  /* In the units of the costs. */
  float noise_variance;
  int penalty;
} Search;

/* Vector @index of rows that are 16 wide. */
ALWAYS_INLINE Vec
load_block (const int16_t *rows, ptrdiff_t stride, int index)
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

/* The SAD of one block's lowres samples at each offset. Every other sample, as
 * on a chessboard, is enough. */
static void
compare_lowres (uint16_t costs[N_OFFSETS], const NisSbRow *sbrow, int x, int y)
{
  const ptrdiff_t stride = sbrow->previous->lowres_stride;
  const int16_t *previous = sbrow->previous->lowres +
      ((sbrow->area.y + y) / 4 - NIS_SEARCH_HEIGHT / 2) * stride +
      (sbrow->area.x + x) / 4 - NIS_SEARCH_WIDTH / 2;
  Vec values[BLOCK_LOWRES][2];

  for (int i = 0; i < 2 * BLOCK_LOWRES; i++)
    values[i / 2][i % 2] = vec_splat (sbrow->quads->lowres[y / 4 +
        i / 2][APRON_LOWRES + x / 4 + i % 2 * 2 + i / 2 % 2]);
  for (int offset = 0; offset < N_OFFSETS; offset += LANES) {
    Vec sum = vec_splat (0);

    for (int i = 0; i < 2 * BLOCK_LOWRES; i++) {
      const Vec there = load_block (
          previous + i / 2 * stride + (i % 2 * 2 + i / 2 % 2), stride, offset);

      sum = vec_add (sum, vec_abs (vec_sub (values[i / 2][i % 2], there)));
    }
    vec_store (costs + offset, sum);
  }
}

/* The offset with the least sum of the superblock's cost and @weight times the
 * block's own. */
static Offset
best_offset (const uint32_t superblock[N_OFFSETS],
    const uint16_t own[N_OFFSETS], uint32_t weight)
{
  uint32_t best = UINT32_MAX;

  for (uint32_t i = 0; i < N_OFFSETS; i++) {
    const uint32_t ranked = (superblock[i] + weight * own[i]) << 8 | i;

    best = ranked < best ? ranked : best;
  }

  const int index = (int) (best & UINT8_MAX);

  return (Offset){ 4 * (index % NIS_SEARCH_WIDTH - NIS_SEARCH_WIDTH / 2),
    4 * (index / NIS_SEARCH_WIDTH - NIS_SEARCH_HEIGHT / 2) };
}

ALWAYS_INLINE Vec
coarse_difference (Vec a, Vec b)
{
  return vec_shift_right (vec_sub (a, b), DROPPED_BITS);
}

/* @halves of the penalty are added, except for the zero vector. */
static void
try_offset (Search *search, int x, int y, int halves)
{
  const Offset offset = { nis_clamp (x, search->least.x, search->most.x),
    nis_clamp (y, search->least.y, search->most.y) };
  const int16_t *previous =
      search->previous + offset.y * search->previous_stride + offset.x;
  const int penalty = offset.x || offset.y ? halves * (search->penalty / 2) : 0;
  Sums sums = sums_splat (0);

  for (int i = 0; i < COMPARED_AREA; i += LANES) {
    const Vec difference =
        coarse_difference (load_block (search->frame, 2 * TILE_STRIDE, i),
            load_block (previous, 2 * search->previous_stride, i));

    sums = sums_add_products (sums, difference, difference);
  }

  const int cost = total_of (sums) + penalty;

  if (cost < search->best_cost) {
    search->best_cost = cost;
    search->best = offset;
  }
}

static bool
are_same (Offset a, Offset b)
{
  return a.x == b.x && a.y == b.y;
}

static void
refine (Search *search, int step)
{
  for (int is_down = 0; is_down < 2; is_down++) {
    const Offset from = search->best;
    const Offset by = { is_down ? 0 : step, is_down ? step : 0 };

    try_offset (search, from.x - by.x, from.y - by.y, 3);
    try_offset (search, from.x + by.x, from.y + by.y, 3);
  }
}

/* The gradients span two samples, so @step is in units of two samples. */
static int
to_subpel (float step)
{
  const float most = 0.75f * NIS_MOTION_ONE, exact = 2 * NIS_MOTION_ONE * step;
  const float bounded = exact < -most ? -most : exact > most ? most : exact;

  return (int) (bounded + NIS_MOTION_ONE + 0.5f) - NIS_MOTION_ONE;
}

typedef struct {
  float x, y;
  /* By how much it should lower the block's cost. */
  float gain;
} Step;

/* Lucas-Kanade, from @predicted towards @frame, which is in a tile. It takes
 * the gradients of @sloped, which is one of the two. */
ALWAYS_INLINE Step
find_step (const int16_t *frame, const int16_t *predicted,
    const int16_t *sloped, ptrdiff_t stride, float noise_variance)
{
  Sums xx = sums_splat (0), xy = xx, yy = xx, xd = xx, yd = xx;

  for (int i = 0; i < NIS_BLOCK * NIS_BLOCK; i += LANES) {
    const Vec across = coarse_difference (
        load_block (sloped + 1, stride, i), load_block (sloped - 1, stride, i));
    const Vec down = coarse_difference (load_block (sloped + stride, stride, i),
        load_block (sloped - stride, stride, i));
    const Vec difference = coarse_difference (
        load_block (frame, TILE_STRIDE, i), load_block (predicted, stride, i));

    xx = sums_add_products (xx, across, across);
    xy = sums_add_products (xy, across, down);
    yy = sums_add_products (yy, down, down);
    xd = sums_add_products (xd, across, difference);
    yd = sums_add_products (yd, down, difference);
  }

  /* The second term keeps rounding from making the determinant 0. */
  const float damping = (float) NIS_SUBPEL_DAMPING * noise_variance +
      ((float) total_of (xx) + (float) total_of (yy)) / 1024;
  const float a = (float) total_of (xx) + damping, b = (float) total_of (xy),
              c = (float) total_of (yy) + damping;
  const float pull_x = (float) total_of (xd), pull_y = (float) total_of (yd);
  const float x = (c * pull_x - b * pull_y) / (a * c - b * b),
              y = (a * pull_y - b * pull_x) / (a * c - b * b);

  return (Step){ x, y, x * pull_x + y * pull_y };
}

static NisMotionVector
refine_subpel (const Search *search, float coarseness)
{
  const ptrdiff_t stride = search->previous_stride;
  const Offset whole = search->best;
  const int16_t *previous = search->previous + whole.y * stride + whole.x;
  const Step step = find_step (
      search->frame, previous, previous, stride, search->noise_variance);

  if (whole.x == 0 && whole.y == 0 &&
      step.gain <
          (float) NIS_SUBPEL_PENALTY * search->noise_variance * coarseness)
    return (NisMotionVector){ 0 };
  return (NisMotionVector){
    (int16_t) (whole.x * NIS_MOTION_ONE + to_subpel (step.x)),
    (int16_t) (whole.y * NIS_MOTION_ONE + to_subpel (step.y)),
  };
}

static int
reach (int room)
{
  return nis_min (room + NIS_MOTION_OVERHANG, NIS_MAX_MOTION);
}

static ptrdiff_t
motion_index (const NisSbRow *sbrow, int x, int y)
{
  return (ptrdiff_t) (sbrow->area.y + y) / NIS_BLOCK *
      (sbrow->previous->width / NIS_BLOCK) +
      (sbrow->area.x + x) / NIS_BLOCK;
}

/* Tries the zero vector and the temporal predictor. */
static void
begin_search (Search *search, const NisSbRow *sbrow, int x, int y)
{
  const NisHistoryPlanes *previous = sbrow->previous;
  const int left = sbrow->area.x + x, top = sbrow->area.y + y;
  const NisMotionVector before = previous->vectors[motion_index (sbrow, x, y)];
  const float deviation = block_deviation (sbrow, x, y) / (1 << DROPPED_BITS);
  const float noise_variance = deviation * deviation;
  const int variance =
      previous
          ->variances[(top + NIS_BLOCK / 2) / 2 * previous->variance_stride +
              (left + NIS_BLOCK / 2) / 2];

  *search = (Search){
    .frame = sbrow->frame + y * TILE_STRIDE + x,
    .previous = previous->samples + top * previous->sample_stride + left,
    .previous_stride = previous->sample_stride,
    .least = { -reach (left), -reach (top) },
    .most = { reach (previous->width - NIS_BLOCK - left),
        reach (previous->height - NIS_BLOCK - top) },
    .predictor = { (before.x + NIS_MOTION_ONE / 2) >> NIS_MOTION_BITS,
        (before.y + NIS_MOTION_ONE / 2) >> NIS_MOTION_BITS },
    .best_cost = INT32_MAX,
    .noise_variance = noise_variance,
    .penalty = (int) ((float) NIS_MOTION_PENALTY * noise_variance *
        sbrow->tuning->exact.coarseness),
  };
  try_offset (search, 0, 0, 0);
  if (!are_same (search->predictor, STILL))
    try_offset (search, search->predictor.x, search->predictor.y, 1);
  search->is_done = (float) search->best_cost <= COMPARED_AREA *
          noise_variance *
          ((float) NIS_GOOD_MATCH +
              (float) variance *
                  (float) (NIS_GOOD_MATCH_SLOPE / NIS_FULL_VARIANCE));
}

static void
search_finely (Search *search, const Offset rough[2])
{
  for (int i = 0; i < 2; i++) {
    if (!are_same (rough[i], STILL) &&
        !are_same (rough[i], search->predictor) &&
        (i == 0 || !are_same (rough[1], rough[0])))
      try_offset (search, rough[i].x, rough[i].y, 2 + i);
  }
  refine (search, 2);
  refine (search, 1);
}

static void
search_coarsely (Search searches[4], const NisSbRow *sbrow, int left)
{
  const uint32_t penalty = (uint32_t) ((float) NIS_SEARCH_PENALTY *
      block_deviation (sbrow, left, 0) /
      (1 << (NIS_SAMPLE_BITS - NIS_LOWRES_BITS)));
  uint16_t costs[4][N_OFFSETS];
  uint32_t superblock[N_OFFSETS];

  for (int i = 0; i < 4; i++)
    compare_lowres (
        costs[i], sbrow, left + i % 2 * NIS_BLOCK, i / 2 * NIS_BLOCK);
  for (int i = 0; i < N_OFFSETS; i++) {
    superblock[i] = costs[0][i] + costs[1][i] + costs[2][i] + costs[3][i] +
        (penalty + 1) *
            (abs (i % NIS_SEARCH_WIDTH - NIS_SEARCH_WIDTH / 2) +
                abs (i / NIS_SEARCH_WIDTH - NIS_SEARCH_HEIGHT / 2));
  }

  const Offset shared = best_offset (superblock, costs[0], 0);

  for (int i = 0; i < 4; i++) {
    if (!searches[i].is_done)
      search_finely (&searches[i],
          (Offset[]){ shared, best_offset (superblock, costs[i], 4) });
  }
}

static void
search_superblock (const NisSbRow *sbrow, int left)
{
  Search searches[4];
  bool is_done = true;

  for (int i = 0; i < 4; i++) {
    begin_search (
        &searches[i], sbrow, left + i % 2 * NIS_BLOCK, i / 2 * NIS_BLOCK);
    is_done &= searches[i].is_done;
  }
  prefetch_ahead (
      searches->previous, searches->previous_stride, NIS_SUPERBLOCK);
  if (!is_done)
    search_coarsely (searches, sbrow, left);
  for (int i = 0; i < 4; i++)
    sbrow->searched->vectors[motion_index (
        sbrow, left + i % 2 * NIS_BLOCK, i / 2 * NIS_BLOCK)] =
        refine_subpel (&searches[i], sbrow->tuning->exact.coarseness);
}

static void
search_motion (const NisSbRow *sbrow)
{
  for (int x = 0; x < sbrow->area.width; x += NIS_SUPERBLOCK)
    search_superblock (sbrow, x);
}

/* A block that was found to stand still stays so. */
static void
refine_block (const NisSbRow *sbrow, int x, int y)
{
  NisMotionVector *motion =
      &sbrow->searched->vectors[motion_index (sbrow, x, y)];
  const int16_t *frame = sbrow->frame + y * TILE_STRIDE + x;
  const float deviation = block_deviation (sbrow, x, y) / (1 << DROPPED_BITS);

  if (motion->x == 0 && motion->y == 0)
    return;

  const Step step = find_step (frame, sbrow->predicted + y * TILE_STRIDE + x,
      frame, TILE_STRIDE, deviation * deviation);

  *motion = (NisMotionVector){
    (int16_t) (motion->x + to_subpel ((float) NIS_REFINEMENT_GAIN * step.x)),
    (int16_t) (motion->y + to_subpel ((float) NIS_REFINEMENT_GAIN * step.y)),
  };
}

static void
refine_motion (const NisSbRow *sbrow)
{
  for (int y = 0; y < sbrow->area.height; y += NIS_BLOCK) {
    for (int x = 0; x < sbrow->area.width; x += NIS_BLOCK)
      refine_block (sbrow, x, y);
  }
}

void
TIERED (nis_motion_search_init) (NisDenoiseKernels *kernels)
{
  kernels->search_motion = search_motion;
  kernels->refine_motion = refine_motion;
}
