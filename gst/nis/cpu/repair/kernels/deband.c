/* SPDX-License-Identifier: MIT */

/* Removes bands. Where the cells all around a sample are flat, it is drawn
 * towards their smoothed means, and dithered. */

#include <math.h>
#include <string.h>

#include "common/minmax.h"
#include "cpu/repair/kernels/table.h"
#include "cpu/vec/vec.h"

/* Samples are interpolated from one more cell all round, and those are smoothed
 * with others. */
#define MARGIN (1 + NIS_DEBAND_REACH)
#define CELL_STRIDE (NIS_TILE_WIDTH / NIS_CELL + 2 * MARGIN + 2 * NIS_MAX_LANES)
#define CELL_ROWS (NIS_MAX_REPAIR_HEIGHT / NIS_CELL + 1 + 2 * MARGIN)

_Static_assert(NIS_MEAN_BITS == NIS_OUTPUT_BITS, "A mean is an output sample");
_Static_assert(NIS_CELL == RUN_LANES, "A run is a row of a cell");

/* The bits of an input sample that a mean has and the activity has not. They
 * are summed apart, so that a column's sum fits a lane. */
#define REST                                   \
  ((1 << (NIS_INPUT_BITS - NIS_REPAIR_BITS)) - \
      (1 << (NIS_INPUT_BITS - NIS_MEAN_BITS)))

typedef int16_t CellRow[CELL_STRIDE];

/* The cells around an area. A flatness is in Q15. */
typedef struct {
  int across, down;
  CellRow means[CELL_ROWS], flatnesses[CELL_ROWS], smoothed[CELL_ROWS];
} Grid;

/* A row of cells at the area's width. */
typedef struct {
  int16_t means[NIS_TILE_STRIDE], flatnesses[NIS_TILE_STRIDE];
} WideRow;

ALWAYS_INLINE Vec
load_narrowed (const int16_t *samples)
{
  return vec_shift_right (vec_load (samples), NIS_INPUT_BITS - NIS_REPAIR_BITS);
}

ALWAYS_INLINE int
sum_run (const int16_t lanes[LANES], ptrdiff_t run)
{
  int sum = 0;

  for (int i = 0; i < RUN_LANES; i++)
    sum += lanes[run * RUN_LANES + i];
  return sum;
}

static void
measure_cells (uint32_t *cells, const NisTile *in, int count)
{
  for (int left = 0; left < count; left += RUNS) {
    int16_t sums[LANES], rests[LANES], activities[LANES];
    Vec sum = vec_splat (0), rest = sum, activity = sum;

    for (int y = 0; y < NIS_CELL; y++) {
      const int16_t *row = &in->rows[y][(ptrdiff_t) left * NIS_CELL];
      const Vec own = load_narrowed (row);

      sum = vec_add (sum, own);
      rest = vec_add (rest, vec_and (vec_load (row), vec_splat (REST)));
      activity = vec_add (activity,
          vec_add (vec_abs (vec_sub (load_narrowed (row + 1), own)),
              vec_abs (vec_sub (load_narrowed (row + NIS_TILE_STRIDE), own))));
    }
    vec_store (sums, sum);
    vec_store (rests, rest);
    vec_store (activities, activity);
    for (int i = 0; i < RUNS && left + i < count; i++) {
      const int total =
          (sum_run (sums, i) << (NIS_INPUT_BITS - NIS_REPAIR_BITS)) +
          sum_run (rests, i);

      cells[left + i] =
          total / (NIS_CELL * NIS_CELL << (NIS_INPUT_BITS - NIS_MEAN_BITS)) |
          nis_min (sum_run (activities, i), INT16_MAX) << NIS_ACTIVITY_SHIFT;
    }
  }
}

/* Outside the channel the nearest cell is repeated. */
static void
load_grid (Grid *grid, const NisRepairJob *job)
{
  const NisRect area = job->area;
  const NisCells *cells = &job->cells;
  const int left = area.x / NIS_CELL - MARGIN, top = area.y / NIS_CELL - MARGIN;
  const float most =
      2 * NIS_FLAT_ACTIVITY * NIS_REPAIR_CODE * job->tuning->band_limit;
  const float slope = 2 * INT16_MAX / fmaxf (most, 1);

  grid->across = nis_divide_up (area.width, NIS_CELL) + 2 * MARGIN;
  grid->down = nis_divide_up (area.y + area.height, NIS_CELL) + MARGIN - top;
  for (int y = 0; y < grid->down; y++) {
    const uint32_t *row = cells->words +
        (ptrdiff_t) nis_clamp (top + y, 0, cells->down - 1) * cells->across;
    uint32_t words[CELL_STRIDE];

    for (int x = 0; x < grid->across; x++)
      words[x] = row[nis_clamp (left + x, 0, cells->across - 1)];
    for (int x = 0; x < grid->across; x++) {
      const float room = most - (float) (int) (words[x] >> NIS_ACTIVITY_SHIFT);

      grid->means[y][x] = (int16_t) words[x];
      grid->flatnesses[y][x] =
          (int16_t) nis_clamp ((int) (room * slope), 0, INT16_MAX);
    }
  }
}

/* A box filter, along the cells that are @step apart. It takes them in pairs,
 * so that a ramp stays as it is, and leaves out any pair that is not flat, or
 * that lies across an edge. */
ALWAYS_INLINE Vec
smooth (
    const int16_t *means, const int16_t *flatnesses, ptrdiff_t step, Vec limit)
{
  const Vec own = vec_load (means);
  Vec sum = vec_splat (0);

  for (ptrdiff_t at = step; at <= NIS_DEBAND_REACH * step; at += step) {
    const Vec bend = vec_add (vec_sub (vec_load (means - at), own),
        vec_sub (vec_load (means + at), own));

    sum = vec_add (sum,
        vec_mul_q15 (vec_small_part (bend, limit),
            vec_min (vec_load (flatnesses - at), vec_load (flatnesses + at))));
  }
  return vec_add (
      own, vec_mul_q15 (sum, Q15 (1.0 / (2 * NIS_DEBAND_REACH + 1))));
}

static void
smooth_across (Grid *grid, Vec limit)
{
  for (int y = 0; y < grid->down; y++) {
    for (int x = MARGIN - 1; x <= grid->across - MARGIN; x += LANES)
      vec_store (&grid->smoothed[y][x],
          smooth (&grid->means[y][x], &grid->flatnesses[y][x], 1, limit));
  }
}

/* A cell's centre lies between its middle two samples. */
static void
widen (int16_t *restrict out, const int16_t *cells, int count)
{
  for (ptrdiff_t i = 0; i < count; i++) {
    const int16_t first = cells[i], rise = (int16_t) (cells[i + 1] - first);

    for (int x = 0; x < NIS_CELL; x++) {
      const int16_t share = (int16_t) ((2 * x + 1) << 15 >> 4);

      out[i * NIS_CELL + x] =
          (int16_t) (first + (((rise * share >> 14) + 1) >> 1));
    }
  }
}

/* It starts half a cell before the area. A cell is only as flat as the least of
 * its neighbours, or their means would show in it. */
static void
make_wide_row (WideRow *wide, const Grid *grid, int y, Vec limit)
{
  const int first = MARGIN - 1, count = grid->across - 2 * MARGIN + 1;
  CellRow means, flatnesses;

  for (int x = 0; x <= count; x += LANES) {
    Vec least = vec_splat (INT16_MAX);

    for (int i = 0; i < 9; i++)
      least = vec_min (least,
          vec_load (&grid->flatnesses[y - 1 + i / 3][first + x - 1 + i % 3]));
    vec_store (flatnesses + x, least);
    vec_store (means + x,
        smooth (&grid->smoothed[y][first + x], &grid->flatnesses[y][first + x],
            CELL_STRIDE, limit));
  }
  widen (wide->means, means, count);
  widen (wide->flatnesses, flatnesses, count);
}

/* A row of Bayer's matrix of 8x8, around 0. */
static Vec
make_dither (int y, float range)
{
  int16_t dither[LANES];

  for (int x = 0; x < LANES; x++) {
    int rank = 0;

    for (int bit = 0; bit < 3; bit++)
      rank = 4 * rank + 2 * ((x ^ y) >> bit & 1) + (y >> bit & 1);
    dither[x] = (int16_t) (range * NIS_MEAN_CODE * (float) (rank - 32) / 64);
  }
  return vec_load (dither);
}

static void
deband (NisTile *artefacts, const NisTile *in, const NisRepairJob *job)
{
  const NisRect area = job->area;
  const Vec limit = vec_splat (
      (int16_t) lrintf (2 * NIS_MEAN_CODE * job->tuning->band_limit));
  Vec dithers[8];
  WideRow wide[2];
  Grid grid;

  for (int y = 0; y < 8; y++)
    dithers[y] = make_dither (y, job->tuning->dither);
  load_grid (&grid, job);
  smooth_across (&grid, limit);
  for (int y = 0, next = 0; y < area.height; y++) {
    const int place = area.y % NIS_CELL + y + MARGIN * NIS_CELL - NIS_CELL / 2;
    const int row = place / NIS_CELL;
    const Vec share =
        vec_splat ((int16_t) ((2 * (place % NIS_CELL) + 1) << 11));
    const Vec dither = dithers[(area.y + y) % 8];
    const WideRow *upper = &wide[row % 2], *lower = &wide[(row + 1) % 2];

    for (next = nis_max (next, row); next <= row + 1; next++)
      make_wide_row (&wide[next % 2], &grid, next, limit);
    for (int x = 0; x < area.width; x += LANES) {
#define BETWEEN(field)                                 \
  vec_mix (vec_load (upper->field + NIS_CELL / 2 + x), \
      vec_load (lower->field + NIS_CELL / 2 + x), share)
#define IN_AREA(tile) \
  vec_load (&(tile)->rows[NIS_REPAIR_TOP + y][NIS_REPAIR_LEFT + x])
      const Vec sample = vec_sub (
          vec_shift_right (IN_AREA (in), NIS_INPUT_BITS - NIS_OUTPUT_BITS),
          IN_AREA (artefacts));
      const Vec band =
          vec_small_part (vec_sub (sample, BETWEEN (means)), limit);

      vec_store (&artefacts->rows[y][x],
          vec_add (sample,
              vec_mul_q15 (vec_sub (dither, band), BETWEEN (flatnesses))));
    }
  }
}

void
TIERED (nis_deband_init) (NisRepairKernels *kernels)
{
  kernels->measure_cells = measure_cells;
  kernels->deband = deband;
}
