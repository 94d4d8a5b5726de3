/* SPDX-License-Identifier: MIT */

/* The scaler for exactly twice and three times the size.
 *
 * A lane takes a whole cell, so the fractions are constants. Everything here is
 * unrolled over them, and the compiler works out once whatever several outputs
 * of a cell share.
 *
 * A vector of cells covers so much of the picture that it would seldom skip a
 * direction. So a direction fills its vectors with just those runs of cells
 * where it has weight. */

#include "common/minmax.h"
#include "cpu/nis/kernels/cells.h"
#include "cpu/nis/kernels/detail.h"
#include "cpu/nis/kernels/fixed-phase.h"
#include "cpu/nis/kernels/row-sets.h"

#define MAX_RATIO 3
#define MAX_OUTPUTS (MAX_RATIO * MAX_RATIO)
#define MAX_CELL_ROWS (NIS_TILE_HEIGHT / 2 + 1)

/* A column of the tile, LANES cells wide. */
typedef struct {
  /* For each row of cells, a vector for each of a cell's outputs. One more row
   * takes the results of the runs that only fill up a vector. */
  Vec sums[(NIS_TILE_HEIGHT + 3 * MAX_RATIO) * MAX_RATIO];
  const int16_t *luma;
  const NisEdgeMap *edges;
  int x, width, height;
} Strip;

ALWAYS_INLINE const int16_t *
strip_weights (const Strip *strip, NisDirection direction)
{
  return &nis_edge_pair (strip->edges, direction)->weights.rows[0][strip->x];
}

/* What the directions leave to the plain filter along the top or the bottom of
 * a row of cells, for each column of a cell. */
typedef struct {
  Vec left_over[MAX_RATIO];
} Border;

ALWAYS_INLINE Border
border_at (const Strip *strip, ptrdiff_t y, int ratio)
{
  Vec sides[2];
  Border border;

  for (int i = 0; i < 2; i++) {
    const ptrdiff_t at = y * NIS_TILE_STRIDE + i;

    sides[i] = vec_sub (
        vec_sub (vec_splat (NIS_FULL_WEIGHT),
            vec_abs (vec_load (strip_weights (strip, NIS_DIRECTION_0) + at))),
        vec_abs (vec_load (strip_weights (strip, NIS_DIRECTION_45) + at)));
  }
  UNROLLED
  for (int x = 0; x < ratio; x++)
    border.left_over[x] =
        mix_at (sides[0], sides[1], nis_cell_fraction (ratio, x));
  return border;
}

/* One column of every cell in each input row, and the steps down to it. */
typedef struct {
  Vec value[MAX_CELL_ROWS + NIS_TAPS - 1], step[MAX_CELL_ROWS + NIS_TAPS - 1];
} Column;

ALWAYS_INLINE void
smooth_across (
    Column columns[], const Strip *strip, int ratio, const NisFixedBanks *banks)
{
  Vec above[MAX_RATIO] = { 0 };

  for (ptrdiff_t y = 0; y < strip->height + NIS_TAPS - 1; y++) {
    Vec line[NIS_TAPS];

    for (int i = 0; i < NIS_TAPS; i++)
      line[i] = vec_keep (vec_load (strip->luma + y * NIS_TILE_STRIDE + i));
    UNROLLED
    for (int x = 0; x < ratio; x++) {
      const Vec value =
          filter_at (line, nis_cell_fraction (ratio, x), banks).level;

      columns[x].value[y] = value;
      columns[x].step[y] = vec_sub (value, above[x]);
      above[x] = value;
    }
  }
}

/* The outputs down one column of the cells in @row. */
ALWAYS_INLINE void
smooth_down_cell (Vec outputs[], const Column *column, ptrdiff_t row, int ratio,
    const NisFixedBanks *banks)
{
  const Vec centre = column->value[row + NIS_CENTRE_TAP];
  Vec steps[NIS_STEPS];

  for (int i = 0; i < NIS_STEPS; i++)
    steps[i] = vec_keep (column->step[row + 1 + i]);
  UNROLLED
  for (int y = 0; y < ratio; y++) {
    const int phase = nis_cell_fraction (ratio, y) >> NIS_PHASE_SHIFT;
    const Filter filter = filter_for_row (banks->rows[phase].second_pass);

    outputs[y] =
        phase == 0 ? centre : vec_add (centre, filter_steps (&filter, steps));
  }
}

/* Starts the sums with the plain filter's share. */
ALWAYS_INLINE void
lay_base (Strip *restrict strip, int ratio, const NisFixedBanks *restrict banks)
{
  const int height = strip->height;
  Border upper = border_at (strip, 0, ratio);
  Column columns[MAX_RATIO];
  Vec *sums = strip->sums;

  smooth_across (columns, strip, ratio, banks);
  for (int row = 0; row < height; row++, sums += (ptrdiff_t) ratio * ratio) {
    const Border lower = border_at (strip, row + 1, ratio);

    UNROLLED
    for (int x = 0; x < ratio; x++) {
      Vec base[MAX_RATIO];

      smooth_down_cell (base, &columns[x], row, ratio, banks);
      UNROLLED
      for (int y = 0; y < ratio; y++) {
        sums[y * ratio + x] = vec_mul_q15 (base[y],
            mix_at (upper.left_over[x], lower.left_over[x],
                nis_cell_fraction (ratio, y)));
      }
    }
    upper = lower;
  }
}

/* The runs of cells where a direction has weight: a bit for each row of a
 * strip's first two runs, and then of the next two. */
#define RUN_BITS 32
typedef struct {
  uint64_t words[(RUNS + 1) / 2];
} RunSet;
_Static_assert(MAX_CELL_ROWS < RUN_BITS, "A spare row must fit too");

/* For @direction and the other of its pair. */
ALWAYS_INLINE void
find_runs (RunSet sets[2], const Strip *strip, NisDirection direction)
{
  for (int run = 0; run < RUNS && run * RUN_LANES < strip->width; run++) {
    const int first = strip->x + run * RUN_LANES;
    const int last = nis_min (first + RUN_LANES, strip->x + strip->width);
    RowSet rows[2] = { 0 };

    for (int y = 0; y <= strip->height; y += LANES)
      add_rows (rows,
          signs_between (
              nis_edge_pair (strip->edges, direction), first, last, y),
          y);
    for (int i = 0; i < 2; i++)
      sets[i].words[run / 2] |=
          ((rows[i] | rows[i] >> 1) & first_rows (strip->height))
          << run % 2 * RUN_BITS;
  }
}

ALWAYS_INLINE bool
run_set_is_empty (const RunSet *set)
{
  return (set->words[0] | set->words[(RUNS - 1) / 2]) == 0;
}

/* Returns the number of the bit, or @spare if there is none. */
ALWAYS_INLINE int
run_set_take (RunSet *set, int spare)
{
  const int word = RUNS > 2 && set->words[0] == 0;
  const uint64_t bits = set->words[word];

  set->words[word] = bits & (bits - 1);
  return bits ? 2 * RUN_BITS * word + __builtin_ctzll (bits) : spare;
}

/* The runs that share a vector, in one direction. */
typedef struct {
  NisDirection direction;
  const int16_t *luma, *weights;
  /* In samples, from the strip's first input and first sum. */
  ptrdiff_t inputs[RUNS], sums[RUNS];
} Batch;

/* From each cell's window. 135 degrees is 45 degrees upside down. */
ALWAYS_INLINE Vec
pixel (const Batch *batch, ptrdiff_t row, ptrdiff_t column)
{
  if (batch->direction == NIS_DIRECTION_135)
    row = NIS_TAPS - 1 - row;
  return vec_load_runs (
      batch->luma + row * NIS_TILE_STRIDE + column, batch->inputs);
}

/* Sample @i of the seven along a diagonal that passes @aside the centre tap. */
ALWAYS_INLINE Vec
diagonal_sample (const Batch *batch, int i, int aside)
{
  const int k = i / 2;

  if (i % 2)
    return mix_at (
        pixel (batch, k + 2, k + 1), pixel (batch, k + 1, k + 2), HALF + aside);
  if (aside >= 0)
    return mix_at (pixel (batch, k + 1, k + 1), pixel (batch, k, k + 2), aside);
  return mix_at (pixel (batch, k + 1, k + 1), pixel (batch, k + 2, k), -aside);
}

/* Returns the fraction along @line of the output at @fx and @fy. */
ALWAYS_INLINE int
sample_line (Vec line[NIS_TAPS], const Batch *batch, int fx, int fy)
{
  if (batch->direction == NIS_DIRECTION_135)
    fy = NIS_FRACTION_ONE - fy;

  UNROLLED
  for (int i = 0; i < NIS_TAPS; i++) {
    if (batch->direction == NIS_DIRECTION_0)
      line[i] = mix_at (pixel (batch, i, 2), pixel (batch, i, 3), fx);
    else if (batch->direction == NIS_DIRECTION_90)
      line[i] = mix_at (pixel (batch, 2, i), pixel (batch, 3, i), fy);
    else
      line[i] = diagonal_sample (
          batch, i + (fx + fy) / NIS_FRACTION_ONE, (fx - fy) / 2);
  }
  if (batch->direction < NIS_DIRECTION_45)
    return batch->direction == NIS_DIRECTION_0 ? fy : fx;
  return (fx + fy) % NIS_FRACTION_ONE;
}

ALWAYS_INLINE Vec
corner_weight (const Batch *batch, ptrdiff_t row, ptrdiff_t column)
{
  const Vec weight = vec_load_runs (
      batch->weights + row * NIS_TILE_STRIDE + column, batch->inputs);

  return vec_max (nis_direction_is_negative (batch->direction)
          ? vec_negate (weight)
          : weight,
      vec_splat (0));
}

ALWAYS_INLINE Vec
weight_at (const Batch *batch, int fx, int fy)
{
  return mix_at (
      mix_at (corner_weight (batch, 0, 0), corner_weight (batch, 0, 1), fx),
      mix_at (corner_weight (batch, 1, 0), corner_weight (batch, 1, 1), fx),
      fy);
}

/* The @i-th output of a cell to work on. Those that share a line of samples
 * come one after another. */
ALWAYS_INLINE int
output_at (const Batch *batch, int ratio, int i)
{
  return batch->direction == NIS_DIRECTION_0 ? i % ratio * ratio + i / ratio
                                             : i;
}

/* Gives the direction's share of @n outputs of each cell, from @first on. They
 * go through each stage together, so that none waits for its own last step. */
ALWAYS_INLINE void
respond (Vec shares[], const Batch *batch, int ratio, int first, int n,
    const NisFixedBanks *banks, const NisFixedTuning *tuning)
{
#define EACH_OUTPUT(i) \
  UNROLLED             \
  for (int i = first; i < first + n; i++)
#define FRACTIONS(i)                                              \
  nis_cell_fraction (ratio, output_at (batch, ratio, i) % ratio), \
      nis_cell_fraction (ratio, output_at (batch, ratio, i) / ratio)
  Contrasts sides[MAX_OUTPUTS];
  Filtered filtered[MAX_OUTPUTS];
  Imbalance imbalances[MAX_OUTPUTS];
  Vec weights[MAX_OUTPUTS], dampings[MAX_OUTPUTS], details[MAX_OUTPUTS];

  EACH_OUTPUT (i) {
    Vec line[NIS_TAPS];
    const int fraction = sample_line (line, batch, FRACTIONS (i));

    sides[i] = contrasts_of (&line[fraction > HALF]);
    filtered[i] = filter_at (line, fraction, banks);
  }
  EACH_OUTPUT (i)
    imbalances[i] = imbalance_of (sides[i], tuning);
  EACH_OUTPUT (i)
    weights[i] = weight_at (batch, FRACTIONS (i));
  EACH_OUTPUT (i)
    dampings[i] = damping_by (imbalances[i], tuning);
  EACH_OUTPUT (i)
    details[i] = detail (filtered[i], dampings[i], tuning);
  EACH_OUTPUT (i)
    shares[i] = vec_mul_q15 (
        weights[i], vec_add_saturate (filtered[i].level, details[i]));
#undef FRACTIONS
#undef EACH_OUTPUT
}

ALWAYS_INLINE void
add_direction (Strip *strip, int ratio, NisDirection direction, RunSet runs,
    const NisFixedBanks *banks, const NisFixedTuning *tuning)
{
  const int n_outputs = ratio * ratio;
  /* Nine at once would not fit the registers. */
  const int together = ratio == 2 ? n_outputs : ratio;
  Batch batch = { direction, strip->luma, strip_weights (strip, direction) };

  while (!run_set_is_empty (&runs)) {
    Vec shares[MAX_OUTPUTS];

    for (int i = 0; i < RUNS; i++) {
      const size_t run = run_set_take (&runs, strip->height);
      const ptrdiff_t row = (ptrdiff_t) (run % RUN_BITS),
                      column = (ptrdiff_t) (run / RUN_BITS * RUN_LANES);

      batch.inputs[i] = row * NIS_TILE_STRIDE + column;
      batch.sums[i] = row * n_outputs * LANES + column;
    }
    UNROLLED
    for (int i = 0; i < n_outputs; i += together)
      respond (shares, &batch, ratio, i, together, banks, tuning);
    UNROLLED
    for (int i = 0; i < n_outputs; i++) {
      int16_t *sums = (int16_t *) &strip->sums[output_at (&batch, ratio, i)];

      vec_store_runs (sums, batch.sums,
          vec_add (vec_load_runs (sums, batch.sums), shares[i]));
    }
  }
}

/* Takes a vector for each column of a cell to the order of a row. */
typedef struct {
  /* By vector of the row. */
  Picker cells[MAX_RATIO];
  Mask is_past[MAX_RATIO][MAX_RATIO - 1];
} Weaver;

ALWAYS_INLINE void
weaver_init (Weaver *weaver, int ratio)
{
  for (int i = 0; i < ratio; i++) {
    int16_t cells[LANES], columns[LANES];

    for (int lane = 0; lane < LANES; lane++) {
      cells[lane] = (int16_t) ((i * LANES + lane) / ratio);
      columns[lane] = (int16_t) ((i * LANES + lane) % ratio);
    }
    weaver->cells[i] = picker_make (cells);
    for (int x = 0; x < ratio - 1; x++)
      weaver->is_past[i][x] =
          vec_greater (vec_load (columns), vec_splat ((int16_t) x));
  }
}

ALWAYS_INLINE void
weave (int16_t *row, const Vec columns[], const Weaver *weaver, int ratio)
{
  if (ratio == 2) {
    vec_store_pairs ((uint8_t *) row, columns[0], columns[1]);
    return;
  }
  for (ptrdiff_t i = 0; i < ratio; i++) {
    Vec woven = vec_pick ((const int16_t *) columns, weaver->cells[i]);

    for (int x = 1; x < ratio; x++) {
      woven = vec_select (weaver->is_past[i][x - 1],
          vec_pick ((const int16_t *) &columns[x], weaver->cells[i]), woven);
    }
    vec_store (row + i * LANES, woven);
  }
}

ALWAYS_INLINE void
scale_by (NisTile *out, const NisTile *luma, const NisEdgeMap *edges,
    const NisTileJob *job, int ratio)
{
  const NisFixedTuning tuning = *job->tuning;
  const NisDestination destination = job->destination;
  const int width = job->x->in_count - (NIS_TAPS - 1), n_rows = job->y->count;
  /* The outputs of the first cell that lie before the tile. */
  const ptrdiff_t left = nis_cell_index (ratio, job->x->fraction[0]);
  const ptrdiff_t top = nis_cell_index (ratio, job->y->fraction[0]);
  Strip strip;
  Weaver weaver;

  strip.edges = edges;
  strip.height = job->y->in_count - (NIS_TAPS - 1);
  weaver_init (&weaver, ratio);
  for (ptrdiff_t x = 0; x < width; x += LANES) {
    RunSet weighted[NIS_N_DIRECTIONS] = { 0 };

    strip.width = nis_min (width - (int) x, LANES);
    strip.luma = &luma->rows[0][x];
    strip.x = (int) x;

    for (int i = 0; i < NIS_N_DIRECTIONS; i += 2)
      find_runs (&weighted[i], &strip, i);
    lay_base (&strip, ratio, job->banks);
    UNROLLED
    for (int direction = 0; direction < NIS_N_DIRECTIONS; direction++)
      add_direction (
          &strip, ratio, direction, weighted[direction], job->banks, &tuning);
    for (ptrdiff_t y = 0; y < n_rows; y++) {
      weave (&out->rows[y][x * ratio] - left, &strip.sums[(top + y) * ratio],
          &weaver, ratio);
      prefetch_destination (&destination, x * ratio, y, ratio * LANES);
    }
  }
}

static void
scale_twice (NisTile *out, const NisTile *luma, const NisEdgeMap *edges,
    const NisTileJob *job)
{
  scale_by (out, luma, edges, job, 2);
}

static void
scale_thrice (NisTile *out, const NisTile *luma, const NisEdgeMap *edges,
    const NisTileJob *job)
{
  scale_by (out, luma, edges, job, 3);
}

void
TIERED (nis_scale_cells_init) (NisDirectionalKernels *kernels)
{
  kernels->scale_twice = scale_twice;
  kernels->scale_thrice = scale_thrice;
}
