/* SPDX-License-Identifier: MIT */

/* The scaler for any ratio.
 *
 * It works on a tile in strips one vector wide. Each input row is widened once
 * for a strip: its samples are shuffled into the lanes that need them. From
 * there on every operand is a whole, aligned vector, whatever the ratio.
 *
 * Each direction then goes down the strip by itself, over just the rows where
 * it has weight. Deciding row by row instead would mispredict at every edge. */

#include "cpu/nis/kernels/detail.h"
#include "cpu/nis/kernels/diagonal.h"
#include "cpu/nis/kernels/row-sets.h"

#define MAX_ROWS (NIS_STRIP_HEIGHT + NIS_TAPS - 1)

/* An input row, widened for a strip. It is an odd number of vectors, which
 * spreads rows over the sets of the cache. */
typedef struct {
  Vec samples[NIS_TAPS];
  /* At the lane's position. The step is from the row above. */
  Vec smooth, smooth_step, linear;
  /* Only where an output row of the direction's pair reads them. */
  Vec weights[NIS_N_DIRECTIONS];
} Row;

/* An output row of a strip. */
typedef struct {
  Vec base;
  const NisRowFactors *factors;
  /* Under the first tap, and the first of the five nearest. */
  const Row *top, *near;
  /* For 45 and 135 degrees, if the strip keeps them. */
  const Diagonal *diagonals[2];
  int16_t *out;
  const uint8_t *destination;
  int16_t fraction[2];
} Place;

typedef struct {
  const NisFixedBanks *banks;
  /* These depend on the lanes' fractions alone. */
  Vec fractions;
  Filters across;
  /* The position is nearer to the sample after the centre tap. */
  Mask is_late;
  DiagonalSet diagonals;

  Row rows[MAX_ROWS];
  /* One without a top follows the last. */
  Place places[NIS_STRIP_HEIGHT + 1];
} Strip;

/* 135 degrees is 45 degrees upside down. */
ALWAYS_INLINE int
diagonal_fraction (int fraction, bool flip)
{
  return flip ? NIS_FRACTION_ONE - fraction : fraction;
}

static void
strip_place_rows (Strip *strip, NisTile *out, const NisTileJob *job)
{
  strip->banks = job->banks;
  strip->diagonals.count = 0;
  strip->places[job->y->count].top = NULL;
  for (int y = 0; y < job->y->count; y++) {
    const int16_t fraction = job->y->fraction[y];
    const int phase = fraction >> NIS_PHASE_SHIFT;
    Row *top = &strip->rows[job->y->first_tap[y]];

    strip->places[y] = (Place){
      .factors = &job->banks->rows[phase],
      .top = top,
      .near = top + (phase > NIS_PHASES / 2),
      .diagonals = { diagonal_set_reserve (&strip->diagonals,
                         diagonal_fraction (fraction, false)),
          diagonal_set_reserve (
              &strip->diagonals, diagonal_fraction (fraction, true)) },
      .out = out->rows[y],
      .destination = job->destination.pixels + y * job->destination.stride,
      .fraction = { fraction, fraction },
    };
  }
}

static void
strip_place_lanes (Strip *strip, Vec fractions)
{
  const Vec phases = vec_shift_right (fractions, NIS_PHASE_SHIFT);

  strip->fractions = fractions;
  strip->across = filters_for_lanes (strip->banks, phases);
  strip->is_late = vec_greater (phases, vec_splat (NIS_PHASES / 2));
  strip->diagonals.is_stale = true;
}

ALWAYS_INLINE void
widen_samples (
    Strip *restrict strip, const NisTile *luma, Picker picker, int n_rows)
{
  Vec steps[NIS_STEPS], above = vec_splat (0);

  for (ptrdiff_t y = 0; y < n_rows; y++) {
    Row *row = &strip->rows[y];

    vec_pick_line (row->samples, NIS_TAPS, luma->rows[y], picker);
    find_steps (steps, row->samples);

    const Vec centre = row->samples[NIS_CENTRE_TAP];

    row->smooth = smooth (&strip->across.smooth, centre, steps);
    row->linear =
        vec_add (centre, vec_mul_q15 (steps[NIS_CENTRE_TAP], strip->fractions));
    row->smooth_step = vec_sub (row->smooth, above);
    above = row->smooth;
  }
}

/* Starts the output with the plain filter. */
ALWAYS_INLINE void
lay_base (Strip *restrict strip, ptrdiff_t x, const NisTileJob *job)
{
  const ptrdiff_t byte = x * job->destination.step;
  Place *place = strip->places;

  while (place->top) {
    const Row *top = place->top;
    const Vec centre = top[NIS_CENTRE_TAP].smooth;
    Vec steps[NIS_STEPS];

    for (int i = 0; i < NIS_STEPS; i++)
      steps[i] = vec_keep (top[i + 1].smooth_step);
    do {
      const Filter filter = filter_for_row (place->factors->second_pass);
      const Vec base = vec_add (centre, filter_steps (&filter, steps));

      __builtin_prefetch (place->destination + byte, 0, 2);
      vec_store (place->out + x, base);
      place->base = base;
    } while ((++place)->top == top);
  }
}

/* For the two directions of @pair, adds the output rows where each has weight.
 * Returns the rows of @pair that those read. */
ALWAYS_INLINE RowSet
find_rows (
    RowSet weighted[2], const NisEdgePair *pair, int x, const NisTileJob *job)
{
  const int16_t *columns = &job->x->first_tap[x];
  const int n_rows = job->y->in_count - 2 * NIS_CENTRE_TAP;
  int16_t signs[MAX_ROWS + 2 * LANES] = { 0 };
  RowSet inputs[2] = { 0 };

  for (int y = 0; y < n_rows; y += LANES) {
    const Vec some =
        signs_between (pair, columns[0], columns[LANES - 1] + 1, y);

    vec_store (&signs[y], some);
    add_rows (inputs, some, y);
  }

  const RowSet any = (inputs[0] | inputs[1]) & first_rows (n_rows);

  for (int y = 0; any && y < job->y->count; y += LANES) {
    const Picker picker = picker_make (&job->y->first_tap[y]);
    const Mask is_between =
        vec_greater (vec_load (&job->y->fraction[y]), vec_splat (0));

    add_rows (weighted,
        vec_or (vec_pick (signs, picker),
            vec_where (is_between, vec_pick (signs + 1, picker))),
        y);
  }
  for (int i = 0; i < 2; i++)
    weighted[i] &= first_rows (job->y->count);
  return (any << 1 | any | any >> 1) & first_rows (n_rows);
}

/* For @direction and the other of its pair. */
ALWAYS_INLINE void
widen_weights (Strip *restrict strip, const NisEdgePair *pair,
    NisDirection direction, RowSet rows, Picker picker)
{
  const Vec fractions = strip->fractions;

  if (!rows)
    return;
  /* Skipping rows between these costs more than it saves. */
  for (ptrdiff_t y = __builtin_ctzll (rows); y < 64 - __builtin_clzll (rows);
       y++) {
    Vec *weights = &strip->rows[y + NIS_CENTRE_TAP].weights[direction];
    Vec sides[2];

    vec_pick_line (sides, 2, pair->weights.rows[y], picker);

    const Vec left = vec_max (sides[0], vec_splat (0)),
              right = vec_max (sides[1], vec_splat (0));

    weights[0] = vec_mix (left, right, fractions);
    weights[1] = vec_mix (
        vec_sub (left, sides[0]), vec_sub (right, sides[1]), fractions);
  }
}

ALWAYS_INLINE Response
respond_down (const Place *place)
{
  const Filter smooth_filter = filter_for_row (place->factors->smooth);
  const Filter sharp_filter = filter_for_row (place->factors->sharp);
  Vec line[NIS_TAPS], steps[NIS_STEPS], near[5];

  for (int i = 0; i < NIS_TAPS; i++)
    line[i] = vec_keep (place->top[i].linear);
  for (int i = 0; i < 5; i++)
    near[i] = vec_keep (place->near[i].linear);
  find_steps (steps, line);

  return (Response){
    { smooth (&smooth_filter, line[NIS_CENTRE_TAP], steps),
        filter_steps (&sharp_filter, steps) },
    contrasts_of (near),
  };
}

ALWAYS_INLINE Response
respond_across (const Strip *strip, const Place *place)
{
  const Row *upper = &place->top[NIS_CENTRE_TAP], *lower = upper + 1;
  const Vec fraction = vec_splat_pair (place->fraction);
  Vec s[NIS_TAPS], steps[NIS_STEPS];

  for (int i = 0; i < NIS_TAPS; i++)
    s[i] = vec_mix (vec_keep (upper->samples[i]), lower->samples[i], fraction);
  find_steps (steps, s);

  /* The smooth filter is linear, and has run on both rows. */
  return (Response){
    .filtered.level =
        vec_add (upper->smooth, vec_mul_q15 (lower->smooth_step, fraction)),
    .filtered.high_pass = filter_steps (&strip->across.sharp, steps),
    .sides.before =
        contrast (s[1], s[2], vec_select (strip->is_late, s[3], s[0])),
    .sides.after =
        contrast (s[3], s[4], vec_select (strip->is_late, s[5], s[2])),
  };
}

ALWAYS_INLINE Response
respond_diagonally (const Place *place, bool flip)
{
  const Vec *window[NIS_TAPS];

  for (int i = 0; i < NIS_TAPS; i++)
    window[i] = place->top[flip ? NIS_TAPS - 1 - i : i].samples;
  return diagonal_respond (place->diagonals[flip], window);
}

/* Each is a constant, so that a loop holds only what it needs. */
typedef struct {
  NisDirection direction;
  int n_rows;
} Variant;

ALWAYS_INLINE Response
respond (const Strip *strip, const Place *place, Variant variant)
{
  if (variant.direction == NIS_DIRECTION_0)
    return respond_down (place);
  if (variant.direction == NIS_DIRECTION_90)
    return respond_across (strip, place);
  return respond_diagonally (place, variant.direction == NIS_DIRECTION_135);
}

#define MAX_TOGETHER 2

/* Moves the first n_rows of @rows from the base towards the direction's
 * response, and returns the rest. They go through each stage together, so that
 * none waits for its own last step. */
ALWAYS_INLINE RowSet
blend_rows (Strip *strip, ptrdiff_t x, RowSet rows, Variant variant,
    const NisFixedTuning *tuning)
{
#define EACH_OUTPUT(i) \
  UNROLLED             \
  for (int i = 0; i < variant.n_rows; i++)
  const Place *places[MAX_TOGETHER];
  Response responses[MAX_TOGETHER];
  Imbalance imbalances[MAX_TOGETHER];
  Vec weights[MAX_TOGETHER], dampings[MAX_TOGETHER], details[MAX_TOGETHER];

  EACH_OUTPUT (i) {
    places[i] = &strip->places[__builtin_ctzll (rows)];
    rows &= rows - 1;
    responses[i] = respond (strip, places[i], variant);
  }
  EACH_OUTPUT (i)
    imbalances[i] = imbalance_of (responses[i].sides, tuning);
  EACH_OUTPUT (i) {
    const Row *upper = &places[i]->top[NIS_CENTRE_TAP];

    weights[i] = vec_mix (upper[0].weights[variant.direction],
        upper[1].weights[variant.direction],
        vec_splat_pair (places[i]->fraction));
  }
  EACH_OUTPUT (i)
    dampings[i] = damping_by (imbalances[i], tuning);
  EACH_OUTPUT (i)
    details[i] = detail (responses[i].filtered, dampings[i], tuning);
  EACH_OUTPUT (i) {
    int16_t *out = places[i]->out + x;
    const Vec change = vec_add_saturate (
        vec_sub (responses[i].filtered.level, places[i]->base), details[i]);

    vec_store (out, vec_add (vec_load (out), vec_mul_q15 (weights[i], change)));
  }
  return rows;
#undef EACH_OUTPUT
}

/* Where the set cannot keep the diagonals of all rows, this fills it with those
 * of the first of @rows. Returns those rows. */
static RowSet
lend_diagonals (Strip *strip, RowSet rows, bool flip)
{
  RowSet rest = rows;
  int i = 0;

  for (; i < MAX_DIAGONALS && rest; i++, rest &= rest - 1) {
    Place *place = &strip->places[__builtin_ctzll (rest)];

    diagonal_place (&strip->diagonals.diagonals[i], strip->fractions,
        diagonal_fraction (place->fraction[0], flip));
    place->diagonals[flip] = &strip->diagonals.diagonals[i];
  }
  diagonals_fetch_filters (strip->diagonals.diagonals, i, strip->banks);
  return rows & ~rest;
}

ALWAYS_INLINE void
add_direction (Strip *strip, ptrdiff_t x, NisDirection direction, RowSet rows,
    const NisFixedTuning *tuning)
{
  while (rows) {
    RowSet ready = direction < NIS_DIRECTION_45 ||
            diagonal_set_is_whole (&strip->diagonals)
        ? rows
        : lend_diagonals (strip, rows, direction == NIS_DIRECTION_135);

    rows &= ~ready;
    while (ready & (ready - 1))
      ready = blend_rows (
          strip, x, ready, (Variant){ direction, MAX_TOGETHER }, tuning);
    if (ready)
      blend_rows (strip, x, ready, (Variant){ direction, 1 }, tuning);
  }
}

ALWAYS_INLINE void
scale_strip (Strip *strip, int x, const NisTile *luma, const NisEdgeMap *edges,
    const NisTileJob *job, const NisFixedTuning *tuning)
{
  const Picker picker = picker_make (&job->x->first_tap[x]);
  const Vec fractions = vec_load (&job->x->fraction[x]);
  RowSet weighted[NIS_N_DIRECTIONS] = { 0 };

  if (x == 0 || vec_any (vec_sub (fractions, strip->fractions)))
    strip_place_lanes (strip, fractions);
  widen_samples (strip, luma, picker, job->y->in_count);
  lay_base (strip, x, job);
  for (int i = 0; i < NIS_N_DIRECTIONS; i += 2) {
    const NisEdgePair *pair = nis_edge_pair (edges, i);

    widen_weights (
        strip, pair, i, find_rows (&weighted[i], pair, x, job), picker);
  }
  if (weighted[NIS_DIRECTION_45] | weighted[NIS_DIRECTION_135])
    diagonal_set_renew (&strip->diagonals, strip->banks, fractions);
  UNROLLED
  for (int direction = 0; direction < NIS_N_DIRECTIONS; direction++)
    add_direction (strip, x, direction, weighted[direction], tuning);
}

/* In outputs. Strips this far apart have the same fractions, and so the same
 * diagonals: at 3/2 that is every third. */
static int
find_period (const NisTileAxis *columns)
{
  for (int x = LANES; x < columns->count; x += LANES) {
    if (columns->fraction[x] == columns->fraction[0])
      return x;
  }
  return LANES;
}

static void
scale (NisTile *out, const NisTile *luma, const NisEdgeMap *edges,
    const NisTileJob *job)
{
  const NisFixedTuning tuning = *job->tuning;
  const NisTileAxis *columns = job->x;
  const int step = find_period (columns);
  Strip strip;

  strip_place_rows (&strip, out, job);
  for (int first = 0; first < step; first += LANES) {
    for (int x = first; x < columns->count; x += step)
      scale_strip (&strip, x, luma, edges, job, &tuning);
  }
}

void
TIERED (nis_scale_strips_init) (NisDirectionalKernels *kernels)
{
  kernels->scale = scale;
}
