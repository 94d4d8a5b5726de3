/* SPDX-License-Identifier: MIT */

/* The scaler for any ratio.
 *
 * It works on a tile in strips one vector wide. Each input row is widened once
 * for a strip: its samples are shuffled into the lanes that need them. From
 * there on every operand is a whole, aligned vector, whatever the ratio.
 *
 * Each direction then goes down the strip by itself, over just the rows where
 * it has weight. Deciding row by row instead would mispredict at every edge. */

#include "cpu/kernels/nis/detail.h"
#include "cpu/kernels/nis/slant.h"
#include "cpu/kernels/nis/table.h"

#define MAX_ROWS (NIS_STRIP_HEIGHT + NIS_TAPS - 1)

/* A bit for each output row. */
typedef uint64_t RowSet;
_Static_assert(NIS_STRIP_HEIGHT <= 64, "A strip's rows must fit a RowSet");

/* An input row, widened for a strip. */
typedef struct {
  Vec samples[NIS_TAPS];
  /* At the lane's position. The step is from the row above. */
  Vec smooth, smooth_step, linear, sharp;
  Vec weights[NIS_N_DIRECTIONS];
  /* The output rows that this one has weight in. This also makes a Row an odd
   * number of vectors, which spreads rows over the sets of the cache. */
  RowSet reach;
} Row;

/* An output row of a strip. */
typedef struct {
  Vec base;
  const NisRowFactors *factors;
  /* Under the first tap, and the first of the five nearest. */
  const Row *top, *near;
  /* For 45 and 135 degrees, if the strip keeps them. */
  const Slant *slants[2];
  int16_t *out;
  const uint8_t *destination;
  int16_t fraction[2];
} Place;

typedef struct {
  const NisFixedBanks *banks;
  /* These depend on the lanes' fractions alone. */
  Vec fractions;
  Line across;
  SlantSet slants;

  Row rows[MAX_ROWS];
  /* One without a top follows the last. */
  Place places[NIS_STRIP_HEIGHT + 1];
} Strip;

/* 135 degrees is 45 degrees upside down. */
ALWAYS_INLINE int
slant_fraction (int fraction, bool flip)
{
  return flip ? NIS_FRACTION_ONE - fraction : fraction;
}

static void
strip_place_rows (Strip *strip, NisTile *out, const NisTileJob *job)
{
  strip->banks = job->banks;
  strip->slants.count = 0;
  strip->places[job->y->count].top = NULL;
  for (int y = 0; y < MAX_ROWS; y++)
    strip->rows[y].reach = 0;
  for (int y = 0; y < job->y->count; y++) {
    const int16_t fraction = job->y->fraction[y];
    const int phase = fraction >> NIS_PHASE_SHIFT;
    Row *top = &strip->rows[job->y->first_tap[y]];

    strip->places[y] = (Place){
      .factors = &job->banks->rows[phase],
      .top = top,
      .near = top + (phase > NIS_PHASES / 2),
      .slants = { slant_set_reserve (
                      &strip->slants, slant_fraction (fraction, false)),
          slant_set_reserve (&strip->slants, slant_fraction (fraction, true)) },
      .out = out->rows[y],
      .destination = job->destination.pixels + y * job->destination.stride,
      .fraction = { fraction, fraction },
    };
    top[NIS_CENTRE_TAP].reach |= (RowSet) 1 << y;
    top[NIS_CENTRE_TAP + 1].reach |= (RowSet) (fraction != 0) << y;
  }
}

static void
strip_place_lanes (Strip *strip, Vec fractions)
{
  strip->fractions = fractions;
  line_init (&strip->across, strip->banks, fractions);
  strip->slants.is_stale = true;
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
    row->sharp = filter_steps (&strip->across.sharp, steps);
    row->smooth_step = vec_sub (row->smooth, above);
    above = row->smooth;
  }
}

/* For the two directions that share @signed_weights. */
ALWAYS_INLINE void
widen_weights (
    Vec weights[2], const int16_t *signed_weights, Picker picker, Vec fractions)
{
  Vec sides[2];

  vec_pick_line (sides, 2, signed_weights, picker);

  const Vec left = vec_max (sides[0], vec_splat (0)),
            right = vec_max (sides[1], vec_splat (0));

  weights[0] = vec_mix (left, right, fractions);
  weights[1] =
      vec_mix (vec_sub (left, sides[0]), vec_sub (right, sides[1]), fractions);
}

/* Starts the output with the plain filter, which mostly waits for memory, and
 * meanwhile widens the weights. Adds to the rows where each direction has some.
 */
ALWAYS_INLINE void
lay_base (Strip *restrict strip, RowSet weighted[NIS_N_DIRECTIONS], ptrdiff_t x,
    const NisEdgeMap *edges, Picker picker, const NisTileJob *job)
{
  const Vec fractions = strip->fractions;
  const ptrdiff_t byte = x * job->destination.step,
                  n_rows = job->y->in_count - 2 * NIS_CENTRE_TAP;
  Place *place = strip->places;

  for (ptrdiff_t y = 0; y < n_rows; y++) {
    Row *row = &strip->rows[y + NIS_CENTRE_TAP];

    widen_weights (&row->weights[NIS_DIRECTION_0], edges->axial.rows[y], picker,
        fractions);
    widen_weights (&row->weights[NIS_DIRECTION_45], edges->diagonal.rows[y],
        picker, fractions);
    for (int i = 0; i < NIS_N_DIRECTIONS; i++)
      weighted[i] |= row->reach & -(RowSet) vec_any (row->weights[i]);

    const Row *top = &strip->rows[y];
    Vec steps[NIS_STEPS];

    for (int i = 0; i < NIS_STEPS; i++)
      steps[i] = vec_keep (top[i + 1].smooth_step);
    for (; place->top == top; place++) {
      const Filter filter = filter_for_row (place->factors->second_pass);

      place->base = vec_add (row->smooth, filter_steps (&filter, steps));
      __builtin_prefetch (place->destination + byte, 0, 2);
      vec_store (place->out + x, place->base);
    }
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

/* The filters are linear, so they were run on the rows before these mix. */
ALWAYS_INLINE Response
respond_across (const Place *place, Mask is_late)
{
  const Row *upper = &place->top[NIS_CENTRE_TAP], *lower = upper + 1;
  const Vec fraction = vec_splat_pair (place->fraction);
  Vec s[NIS_TAPS];

  for (int i = 0; i < NIS_TAPS; i++)
    s[i] = vec_mix (vec_keep (upper->samples[i]), lower->samples[i], fraction);

  /* Not vec_mix(): two high-passes may differ by more than a lane holds. */
  const Vec kept = vec_sub (upper->sharp, vec_mul_q15 (upper->sharp, fraction));

  return (Response){
    .filtered.level =
        vec_add (upper->smooth, vec_mul_q15 (lower->smooth_step, fraction)),
    .filtered.high_pass = vec_add (kept, vec_mul_q15 (lower->sharp, fraction)),
    .sides.before = contrast (s[1], s[2], vec_select (is_late, s[3], s[0])),
    .sides.after = contrast (s[3], s[4], vec_select (is_late, s[5], s[2])),
  };
}

ALWAYS_INLINE Response
respond_aslant (const Strip *strip, const Place *place, bool flip, bool is_kept)
{
  const Vec *window[NIS_TAPS];
  Slant own;

  if (!is_kept)
    slant_init (&own, strip->banks, strip->fractions,
        slant_fraction (place->fraction[0], flip));
  for (int i = 0; i < NIS_TAPS; i++)
    window[i] = place->top[flip ? NIS_TAPS - 1 - i : i].samples;
  return slant_respond (is_kept ? place->slants[flip] : &own, window);
}

/* Each is a constant, so that a loop holds only what it needs. */
typedef struct {
  NisDirection direction;
  bool keeps_slants;
  int n_rows;
} Variant;

ALWAYS_INLINE Response
respond (const Strip *strip, const Place *place, Variant variant)
{
  if (variant.direction == NIS_DIRECTION_0)
    return respond_down (place);
  if (variant.direction == NIS_DIRECTION_90)
    return respond_across (place, strip->across.is_late);
  return respond_aslant (strip, place, variant.direction == NIS_DIRECTION_135,
      variant.keeps_slants);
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

ALWAYS_INLINE void
add_direction (Strip *strip, ptrdiff_t x, NisDirection direction, RowSet rows,
    const NisFixedTuning *tuning)
{
  if (direction >= NIS_DIRECTION_45 && !slant_set_is_whole (&strip->slants)) {
    while (rows)
      rows =
          blend_rows (strip, x, rows, (Variant){ direction, false, 1 }, tuning);
  }
  while (rows & (rows - 1))
    rows = blend_rows (
        strip, x, rows, (Variant){ direction, true, MAX_TOGETHER }, tuning);
  if (rows)
    blend_rows (strip, x, rows, (Variant){ direction, true, 1 }, tuning);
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
  lay_base (strip, weighted, x, edges, picker, job);
  if (weighted[NIS_DIRECTION_45] | weighted[NIS_DIRECTION_135])
    slant_set_renew (&strip->slants, strip->banks, fractions);
  UNROLLED
  for (int direction = 0; direction < NIS_N_DIRECTIONS; direction++)
    add_direction (strip, x, direction, weighted[direction], tuning);
}

static void
scale (NisTile *out, const NisTile *luma, const NisEdgeMap *edges,
    const NisTileJob *job)
{
  const NisFixedTuning tuning = *job->tuning;
  const NisTileAxis *columns = job->x;
  /* At 3/2 every third strip has the same fractions, and so the same slants. */
  const int step =
      columns->count > 3 && columns->fraction[3] == columns->fraction[0]
      ? 3 * LANES
      : LANES;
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
