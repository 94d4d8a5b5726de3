/* SPDX-License-Identifier: MIT */

/* The scaler.
 *
 * It works on a tile in strips one vector wide. Each input row is widened once
 * for a strip: its samples are shuffled into the lanes that need them. From
 * there on every operand is a whole, aligned vector, whatever the ratio.
 *
 * Each direction then goes down the strip by itself, over just the rows where
 * it has weight. Deciding row by row instead would mispredict at every edge. */

#include "cpu/detail.h"
#include "cpu/taps.h"
#include "cpu/tier.h"

#define MAX_ROWS (NIS_STRIP_HEIGHT + NIS_TAPS - 1)

/* A bit for each input row, or for each output row. */
typedef uint64_t RowSet;
_Static_assert(MAX_ROWS <= 64, "A tile's rows must fit a RowSet");

#define EACH_ROW(y, set)                                                   \
  for (RowSet rest = (set), y; rest && (y = __builtin_ctzll (rest), true); \
       rest &= rest - 1)

/* The filters along a line of six samples. */
typedef struct {
  Filter smooth, sharp;
  /* The position is nearer to the sample after the centre tap. */
  Mask is_late;
} Line;

/* How the lanes of an output row sample a diagonal. Of its seven samples, a
 * lane filters the middle five and one of the ends. */
typedef struct {
  /* For the four steps between those five, and then from the middle to the
   * end. */
  Filter smooth, sharp;
  /* Mixing factors for the samples between pixels, and for those near one. */
  Vec between, beside;
  /* The position lies above the diagonal through the centre tap. */
  Vec is_above;
  /* The lane takes the last sample, not the first. */
  Vec is_shifted;
  /* The position is nearest to the middle sample, or to the one before it. */
  Vec is_central, is_early;
  /* The row's fraction that all this is for. */
  int fraction;
} Slant;

/* Slants are dear to set up, but usual ratios have only a few row fractions. */
#define SLANT_SLOT_SHIFT (NIS_FRACTION_BITS - 4)
#define N_SLANT_SLOTS ((NIS_FRACTION_ONE >> SLANT_SLOT_SHIFT) + 1)

/* What a direction makes of one output row, before detail is added. */
typedef struct {
  Vec level, high_pass, damping;
} Response;

/* An input row, widened for a strip. */
typedef struct {
  Vec samples[NIS_TAPS];
  /* At the lane's position. A step is from the row above. */
  Vec smooth, smooth_step, linear, linear_step, sharp;
  /* Those of 90 and 135 degrees are negative. */
  Vec weights[NIS_N_DIRECTIONS];
  /* For 0 degrees, with this as the first of the five rows. */
  Vec damping_down;
  /* The output rows that this one has weight in. It also makes a Row an odd
   * number of cache lines, which spreads rows over the sets of the cache. */
  RowSet reach;
} Row;

/* An output row of a strip. */
typedef struct {
  Vec base;
  const NisRowFactors *factors;
  /* Under the first tap, and the first of the five nearest. */
  const Row *top, *near;
  /* For 45 and 135 degrees. */
  Slant *slants[2];
  int16_t *out;
  const uint8_t *destination;
  int16_t fraction[2];
} Place;

typedef struct {
  const NisFixedBanks *banks;
  /* These depend on the lanes' fractions alone. */
  Vec fractions;
  Line across;
  Slant slants[N_SLANT_SLOTS];

  Row rows[MAX_ROWS];
  Place places[NIS_STRIP_HEIGHT];
} Strip;

ALWAYS_INLINE void
line_init (Line *line, const NisFixedBanks *banks, Vec fractions)
{
  const Vec phases = vec_shift_right (fractions, NIS_PHASE_SHIFT);

  line->smooth = filter_for_lanes (banks->smooth, phases);
  line->sharp = filter_for_lanes (banks->sharp, phases);
  line->is_late = vec_greater (phases, vec_splat (NIS_PHASES / 2));
}

/* From a filter of samples 0 to 5 or 1 to 6 to the order of a Slant. Samples 0
 * to 5 have their centre a step before the middle; @back makes up for that. */
ALWAYS_INLINE Filter
recentre (const Filter *line, Mask is_shifted, int16_t back)
{
  const Vec *factors = line->factor;

  const Vec end = vec_select (is_shifted, factors[4], vec_negate (factors[0]));
  /* The end's step spans two others, which must not count it again. */
  const Vec before = vec_select (is_shifted, vec_splat (0), factors[0]);
  const Vec after = vec_select (is_shifted, factors[4], vec_splat (0));

  return (Filter){ {
      vec_sub (vec_select (is_shifted, factors[0], factors[1]), before),
      vec_sub (vec_select (is_shifted, factors[1],
                   vec_sub (factors[2], vec_splat (back))),
          before),
      vec_sub (vec_select (is_shifted, factors[2], factors[3]), after),
      vec_sub (vec_select (is_shifted, factors[3], factors[4]), after),
      end,
  } };
}

/* @fraction runs from 0 to NIS_FRACTION_ONE, both included. */
static void
slant_init (
    Slant *slant, const NisFixedBanks *banks, Vec fractions, int fraction)
{
  /* Less one whole sample, which keeps the sum inside a lane. */
  const Vec along =
      vec_add (fractions, vec_splat ((int16_t) (fraction - NIS_FRACTION_ONE)));
  const Vec aside =
      vec_shift_right (vec_add (fractions, vec_splat ((int16_t) -fraction)), 1);

  const Vec phases = vec_shift_right (along, NIS_PHASE_SHIFT);
  Line line;

  line_init (&line, banks, vec_and (along, vec_splat (NIS_FRACTION_ONE - 1)));
  const Mask is_shifted = vec_greater (along, vec_splat (-1));

  slant->smooth =
      recentre (&line.smooth, is_shifted, NIS_TAP_SCALE * NIS_BANK_ONE);
  slant->sharp = recentre (&line.sharp, is_shifted, 0);
  slant->is_shifted = vec_from_mask (is_shifted);
  slant->is_early =
      vec_from_mask (vec_greater (vec_splat (1 - NIS_PHASES / 2), phases));
  slant->is_central = vec_from_mask (
      mask_and (vec_greater (phases, vec_splat (-NIS_PHASES / 2)),
          vec_greater (vec_splat (NIS_PHASES / 2 + 1), phases)));
  slant->between = vec_add (aside, vec_splat (NIS_FRACTION_ONE / 2));
  slant->beside = vec_abs (aside);
  slant->is_above = vec_from_mask (vec_greater (aside, vec_splat (-1)));
  slant->fraction = fraction;
}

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
  for (int y = 0; y < job->y->in_count; y++)
    strip->rows[y].reach = 0;
  for (int y = 0; y < job->y->count; y++) {
    const int16_t fraction = job->y->fraction[y];
    const int phase = fraction >> NIS_PHASE_SHIFT;
    Row *top = &strip->rows[job->y->first_tap[y]];

    strip->places[y] = (Place){
      .factors = &job->banks->rows[phase],
      .top = top,
      .near = top + (phase > NIS_PHASES / 2),
      .slants = { &strip->slants[slant_fraction (fraction, false) >>
                      SLANT_SLOT_SHIFT],
          &strip->slants[slant_fraction (fraction, true) >> SLANT_SLOT_SHIFT] },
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
  for (int i = 0; i < N_SLANT_SLOTS; i++)
    strip->slants[i].fraction = -1;
}

static void
widen_samples (
    Strip *restrict strip, const NisTile *luma, Picker picker, int n_rows)
{
  Vec steps[NIS_STEPS], smooth_above = vec_splat (0),
                        linear_above = vec_splat (0);

  for (ptrdiff_t y = 0; y < n_rows; y++) {
    Row *row = &strip->rows[y];

    for (int i = 0; i < NIS_TAPS; i++)
      row->samples[i] = vec_pick (&luma->rows[y][i], picker);
    find_steps (steps, row->samples);

    const Vec centre = row->samples[NIS_CENTRE_TAP];

    row->smooth = smooth (&strip->across.smooth, centre, steps);
    row->linear =
        vec_add (centre, vec_mul_q15 (steps[NIS_CENTRE_TAP], strip->fractions));
    row->sharp = filter_steps (&strip->across.sharp, steps);
    row->smooth_step = vec_sub (row->smooth, smooth_above);
    row->linear_step = vec_sub (row->linear, linear_above);
    smooth_above = row->smooth;
    linear_above = row->linear;
  }
}

/* Fills @outputs with the rows where each direction has weight. */
static void
widen_weights (Strip *restrict strip, RowSet outputs[NIS_N_DIRECTIONS],
    const NisEdgeMap *edges, Picker picker, int n_rows)
{
  const Vec zero = vec_splat (0);
  RowSet found[NIS_N_DIRECTIONS] = { 0 };

  for (ptrdiff_t y = 0; y < n_rows - 2 * NIS_CENTRE_TAP; y++) {
    Row *row = &strip->rows[y + NIS_CENTRE_TAP];

    for (int i = 0; i < NIS_N_DIRECTIONS; i += 2) {
      const int16_t *weights =
          (i < NIS_DIRECTION_45 ? &edges->axial : &edges->diagonal)->rows[y];
      const Vec left = vec_pick (weights, picker),
                right = vec_pick (weights + 1, picker);

      row->weights[i] = vec_mix (
          vec_max (left, zero), vec_max (right, zero), strip->fractions);
      row->weights[i + 1] = vec_mix (
          vec_min (left, zero), vec_min (right, zero), strip->fractions);
    }
    for (int i = 0; i < NIS_N_DIRECTIONS; i++)
      found[i] |= row->reach & -(RowSet) vec_any (row->weights[i]);
  }
  for (int i = 0; i < NIS_N_DIRECTIONS; i++)
    outputs[i] = found[i];
}

static void
lay_base (Strip *strip, ptrdiff_t x, ptrdiff_t byte, int n_rows)
{
  for (Place *place = strip->places; place < strip->places + n_rows; place++) {
    const Filter filter = filter_for_row (place->factors->second_pass);
    Vec steps[NIS_STEPS];

    for (int i = 0; i < NIS_STEPS; i++)
      steps[i] = place->top[i + 1].smooth_step;
    place->base = vec_add (
        place->top[NIS_CENTRE_TAP].smooth, filter_steps (&filter, steps));
    __builtin_prefetch (place->destination + byte, 0, 2);
    vec_store (place->out + x, place->base);
  }
}

/* Output rows that are nearest to the same input row share this. */
ALWAYS_INLINE void
damp_down (Strip *strip, RowSet outputs, const NisFixedTuning *tuning)
{
  RowSet inputs = 0;

  EACH_ROW (y, outputs)
    inputs |= (RowSet) 1 << (strip->places[y].near - strip->rows);
  EACH_ROW (y, inputs) {
    Row *row = &strip->rows[y];
    Vec across[5];

    for (int i = 0; i < 5; i++)
      across[i] = row[i].linear;
    row->damping_down = damping (contrasts_of (across), tuning);
  }
}

ALWAYS_INLINE Response
respond_down (const Place *place)
{
  const Filter smooth_filter = filter_for_row (place->factors->smooth);
  const Filter sharp_filter = filter_for_row (place->factors->sharp);
  Vec steps[NIS_STEPS];

  for (int i = 0; i < NIS_STEPS; i++)
    steps[i] = place->top[i + 1].linear_step;

  return (Response){
    .level = smooth (&smooth_filter, place->top[NIS_CENTRE_TAP].linear, steps),
    .high_pass = filter_steps (&sharp_filter, steps),
    .damping = place->near->damping_down,
  };
}

/* The filters are linear, so they were run on the rows before these mix. */
ALWAYS_INLINE Response
respond_across (const Place *place, Mask is_late, const NisFixedTuning *tuning)
{
  const Row *upper = &place->top[NIS_CENTRE_TAP], *lower = upper + 1;
  const Vec fraction = vec_splat_pair (place->fraction);
  Vec s[NIS_TAPS];

  for (int i = 0; i < NIS_TAPS; i++)
    s[i] = vec_mix (upper->samples[i], lower->samples[i], fraction);

  /* Not vec_mix(): two high-passes may differ by more than a lane holds. */
  const Vec kept = vec_sub (upper->sharp, vec_mul_q15 (upper->sharp, fraction));
  const Contrasts sides = {
    contrast (s[1], s[2], vec_select (is_late, s[3], s[0])),
    contrast (s[3], s[4], vec_select (is_late, s[5], s[2])),
  };

  return (Response){
    .level =
        vec_add (upper->smooth, vec_mul_q15 (lower->smooth_step, fraction)),
    .high_pass = vec_add (kept, vec_mul_q15 (lower->sharp, fraction)),
    .damping = damping (sides, tuning),
  };
}

ALWAYS_INLINE Response
respond_aslant (const Strip *strip, const Place *place, bool flip,
    const NisFixedTuning *tuning)
{
  const int fraction = slant_fraction (place->fraction[0], flip);
  Slant *slant = place->slants[flip];
  const Vec *p[NIS_TAPS];
  Vec t[NIS_TAPS];

  if (__builtin_expect (slant->fraction != fraction, 0))
    slant_init (slant, strip->banks, strip->fractions, fraction);
  for (int i = 0; i < NIS_TAPS; i++)
    p[i] = place->top[flip ? NIS_TAPS - 1 - i : i].samples;
  for (ptrdiff_t k = 1; k < 3; k++)
    t[2 * k] = vec_mix (p[k + 1][k + 1],
        vec_blend (slant->is_above, p[k][k + 2], p[k + 2][k]), slant->beside);
  for (ptrdiff_t k = 0; k < 3; k++)
    t[2 * k + 1] = vec_mix (p[k + 2][k + 1], p[k + 1][k + 2], slant->between);

  const Vec end = vec_mix (vec_blend (slant->is_shifted, p[4][4], p[1][1]),
      vec_blend (slant->is_shifted,
          vec_blend (slant->is_above, p[3][5], p[5][3]),
          vec_blend (slant->is_above, p[0][2], p[2][0])),
      slant->beside);
  const Vec steps[NIS_STEPS] = { vec_sub (t[2], t[1]), vec_sub (t[3], t[2]),
    vec_sub (t[4], t[3]), vec_sub (t[5], t[4]), vec_sub (end, t[3]) };
  /* Damping does not care which side is which. One is 1 to 3 or 2 to 4; the
   * other is then 3 to 5, or reaches the end. */
  const Contrasts sides = {
    contrast (t[2], t[3], vec_blend (slant->is_central, t[1], t[4])),
    contrast (vec_blend (slant->is_early, t[1], t[5]),
        vec_blend (slant->is_early, t[2], t[4]),
        vec_blend (slant->is_central, t[3], end)),
  };

  return (Response){
    .level = smooth (&slant->smooth, t[3], steps),
    .high_pass = filter_steps (&slant->sharp, steps),
    .damping = damping (sides, tuning),
  };
}

/* Moves the result from the base towards @response, by its weight. */
ALWAYS_INLINE void
blend (const Place *place, ptrdiff_t x, int direction, Response response,
    const NisFixedTuning *tuning)
{
  const Row *upper = &place->top[NIS_CENTRE_TAP];
  const Vec weight = vec_mix (upper[0].weights[direction],
      upper[1].weights[direction], vec_splat_pair (place->fraction));
  const Vec change = vec_add_saturate (vec_sub (response.level, place->base),
      detail (response.high_pass, response.level, response.damping, tuning));
  const Vec result = vec_load (place->out + x),
            share = vec_mul_q15 (weight, change);

  vec_store (place->out + x,
      nis_direction_is_negative (direction) ? vec_sub (result, share)
                                            : vec_add (result, share));
}

ALWAYS_INLINE void
add_direction (Strip *strip, ptrdiff_t x, int direction, RowSet rows,
    const NisFixedTuning *tuning)
{
  const Mask is_late = strip->across.is_late;

  if (direction == NIS_DIRECTION_0)
    damp_down (strip, rows, tuning);
  EACH_ROW (y, rows) {
    const Place *place = &strip->places[y];
    const Response response = direction == NIS_DIRECTION_0
        ? respond_down (place)
        : direction == NIS_DIRECTION_90
        ? respond_across (place, is_late, tuning)
        : respond_aslant (strip, place, direction == NIS_DIRECTION_135, tuning);

    blend (place, x, direction, response, tuning);
  }
}

static void
scale (NisTile *out, const NisTile *luma, const NisEdgeMap *edges,
    const NisTileJob *job)
{
  const int n_inputs = job->y->in_count;
  const NisFixedTuning tuning = *job->tuning;
  Strip strip;

  strip_place_rows (&strip, out, job);
  for (int x = 0; x < job->x->count; x += LANES) {
    const Picker picker = picker_make (&job->x->first_tap[x]);
    const Vec fractions = vec_load (&job->x->fraction[x]);
    RowSet rows[NIS_N_DIRECTIONS];

    if (x == 0 || vec_any (vec_sub (fractions, strip.fractions)))
      strip_place_lanes (&strip, fractions);
    widen_weights (&strip, rows, edges, picker, n_inputs);
    widen_samples (&strip, luma, picker, n_inputs);
    lay_base (&strip, x, x * job->destination.step, job->y->count);
    UNROLLED
    for (int direction = 0; direction < NIS_N_DIRECTIONS; direction++)
      add_direction (&strip, x, direction, rows[direction], &tuning);
  }
}

void
TIERED (nis_scale_strips_init) (NisKernels *kernels)
{
  kernels->scale = scale;
}
