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
#include "cpu/edges.h"
#include "cpu/taps.h"
#include "cpu/tier.h"

enum {
  DIRECTION_0,
  DIRECTION_90,
  DIRECTION_45,
  DIRECTION_135,
  N_DIRECTIONS,
};

/* A bit for each input row, or for each output row. */
typedef uint64_t RowSet;
_Static_assert(MAX_INPUT_ROWS <= 64, "A tile's rows must fit a RowSet");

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
  /* Around the middle sample, for the four steps between those five and then
   * the step out to the end. */
  Filter smooth, sharp;
  /* Mixing factors for the samples between pixels, and for those near one. */
  Vec between, beside;
  /* The position lies above the diagonal through the centre tap. */
  Mask is_above;
  /* The lane takes the last sample, not the first. */
  Mask is_shifted;
  /* The position is nearest to the middle sample, or to the one before it. */
  Mask is_central, is_early;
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

typedef struct {
  const NisFixedBanks *banks;
  RowPlace places[NIS_TILE_HEIGHT];
  /* The output rows that each input row has weight in. */
  RowSet reach[MAX_INPUT_ROWS];

  /* These depend on the lanes' fractions alone. */
  Vec fractions;
  Line across;
  Slant slants[N_SLANT_SLOTS];

  /* By input row. The columns are at the lane's position. */
  Vec samples[MAX_INPUT_ROWS][NIS_TAPS];
  Column smooth, linear;
  Vec sharp[MAX_INPUT_ROWS];
  Vec weights[MAX_INPUT_ROWS], damping_down[MAX_INPUT_ROWS];

  /* By output row. */
  Vec base[NIS_TILE_HEIGHT];

} Strip;

static void
find_edges (NisEdgeMap *map, const NisTile *luma, const NisTileJob *job)
{
  const NisFixedTuning tuning = *job->tuning;
  /* Only the two middle taps have their weights read. */
  const int right = job->x->in_count - NIS_CENTRE_TAP;
  const int bottom = job->y->in_count - NIS_CENTRE_TAP;

  for (int y = NIS_CENTRE_TAP; y < bottom; y++) {
    for (int x = NIS_CENTRE_TAP; x < right; x += LANES) {
      const Edges edges = edges_at (&luma->rows[y][x], &tuning);

      vec_store (&map->axial.rows[y][x],
          vec_select (edges.is_90, vec_negate (edges.axial), edges.axial));
      vec_store (&map->diagonal.rows[y][x],
          vec_select (
              edges.is_135, vec_negate (edges.diagonal), edges.diagonal));
    }
  }
}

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

  return (Filter){ {
      vec_select (is_shifted, factors[0], factors[1]),
      vec_select (
          is_shifted, factors[1], vec_sub (factors[2], vec_splat (back))),
      vec_select (is_shifted, factors[2], factors[3]),
      vec_select (is_shifted, factors[3], factors[4]),
      vec_select (is_shifted, factors[4], vec_negate (factors[0])),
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
  slant->is_shifted = vec_greater (along, vec_splat (-1));
  slant->smooth =
      recentre (&line.smooth, slant->is_shifted, NIS_TAP_SCALE * NIS_BANK_ONE);
  slant->sharp = recentre (&line.sharp, slant->is_shifted, 0);
  slant->is_early = vec_greater (vec_splat (1 - NIS_PHASES / 2), phases);
  slant->is_central =
      mask_and (vec_greater (phases, vec_splat (-NIS_PHASES / 2)),
          vec_greater (vec_splat (NIS_PHASES / 2 + 1), phases));
  slant->between = vec_add (aside, vec_splat (NIS_FRACTION_ONE / 2));
  slant->beside = vec_abs (aside);
  slant->is_above = vec_greater (aside, vec_splat (-1));
  slant->fraction = fraction;
}

ALWAYS_INLINE const Slant *
strip_get_slant (Strip *strip, int fraction)
{
  Slant *slant = &strip->slants[fraction >> SLANT_SLOT_SHIFT];

  if (slant->fraction != fraction)
    slant_init (slant, strip->banks, strip->fractions, fraction);
  return slant;
}

static void
strip_place_rows (Strip *strip, const NisTileJob *job)
{
  strip->banks = job->banks;
  place_rows (strip->places, job);
  for (int y = 0; y < job->y->in_count; y++)
    strip->reach[y] = 0;
  for (int y = 0; y < job->y->count; y++) {
    RowSet *upper = &strip->reach[job->y->first_tap[y] + NIS_CENTRE_TAP];

    upper[0] |= (RowSet) 1 << y;
    upper[1] |= (RowSet) (job->y->fraction[y] != 0) << y;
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

  for (int y = 0; y < n_rows; y++) {
    Vec *samples = strip->samples[y];

    for (int i = 0; i < NIS_TAPS; i++)
      samples[i] = vec_pick (&luma->rows[y][i], picker);
    find_steps (steps, samples);

    const Vec centre = samples[NIS_CENTRE_TAP];

    column_set (&strip->smooth, y,
        smooth (&strip->across.smooth, centre, steps), &smooth_above);
    column_set (&strip->linear, y,
        vec_add (centre, vec_mul_q15 (steps[NIS_CENTRE_TAP], strip->fractions)),
        &linear_above);
    strip->sharp[y] = filter_steps (&strip->across.sharp, steps);
  }
}

/* Returns the output rows where @direction has weight. */
ALWAYS_INLINE RowSet
widen_weights (Strip *restrict strip, const NisEdgeMap *edges, int direction,
    Picker picker, int n_rows)
{
  const NisTile *signed_weights =
      direction < DIRECTION_45 ? &edges->axial : &edges->diagonal;
  const bool is_negative =
      direction == DIRECTION_90 || direction == DIRECTION_135;
  const Vec zero = vec_splat (0);
  RowSet rows = 0;

  for (int y = NIS_CENTRE_TAP; y < n_rows - NIS_CENTRE_TAP; y++) {
    Vec sides[2];

    for (int i = 0; i < 2; i++) {
      const Vec weight =
          vec_pick (&signed_weights->rows[y][NIS_CENTRE_TAP + i], picker);

      sides[i] = is_negative ? vec_min (weight, zero) : vec_max (weight, zero);
    }

    const Vec mixed = vec_mix (sides[0], sides[1], strip->fractions);

    strip->weights[y] = is_negative ? vec_negate (mixed) : mixed;
    rows |= strip->reach[y] & -(RowSet) vec_any (mixed);
  }
  return rows;
}

/* The first of the five input rows nearest to an output row. */
ALWAYS_INLINE int
first_near (const RowPlace *place)
{
  return place->top + (place->fraction[0] >> NIS_PHASE_SHIFT > NIS_PHASES / 2);
}

/* Output rows that are nearest to the same input row share this. */
ALWAYS_INLINE void
damp_down (Strip *strip, RowSet outputs, const NisFixedTuning *tuning)
{
  RowSet inputs = 0;

  EACH_ROW (y, outputs)
    inputs |= (RowSet) 1 << first_near (&strip->places[y]);
  EACH_ROW (y, inputs)
    strip->damping_down[y] =
        damping (contrasts_of (&strip->linear.value[y]), tuning);
}

ALWAYS_INLINE Response
respond_down (const Strip *strip, const RowPlace *place)
{
  const Filter smooth_filter = filter_for_row (place->factors->smooth);
  const Filter sharp_filter = filter_for_row (place->factors->sharp);
  const Vec centre = strip->linear.value[place->top + NIS_CENTRE_TAP];
  const Vec *steps = &strip->linear.step[place->top + 1];

  return (Response){
    .level = smooth (&smooth_filter, centre, steps),
    .high_pass = filter_steps (&sharp_filter, steps),
    .damping = strip->damping_down[first_near (place)],
  };
}

/* The filters are linear, so they were run on the rows before these mix. */
ALWAYS_INLINE Response
respond_across (
    const Strip *strip, const RowPlace *place, const NisFixedTuning *tuning)
{
  const int upper = place->top + NIS_CENTRE_TAP;
  const Vec fraction = vec_splat_pair (place->fraction);
  const Mask is_late = strip->across.is_late;
  Vec s[NIS_TAPS];

  for (int i = 0; i < NIS_TAPS; i++)
    s[i] = vec_mix (
        strip->samples[upper][i], strip->samples[upper + 1][i], fraction);

  const Vec *sharp = &strip->sharp[upper];
  const Vec rise = vec_mul_q15 (strip->smooth.step[upper + 1], fraction);
  /* Not vec_mix(): two high-passes may differ by more than a lane holds. */
  const Vec kept = vec_sub (sharp[0], vec_mul_q15 (sharp[0], fraction));
  const Contrasts sides = {
    contrast (s[1], s[2], vec_select (is_late, s[3], s[0])),
    contrast (s[3], s[4], vec_select (is_late, s[5], s[2])),
  };

  return (Response){
    .level = vec_add (strip->smooth.value[upper], rise),
    .high_pass = vec_add (kept, vec_mul_q15 (sharp[1], fraction)),
    .damping = damping (sides, tuning),
  };
}

/* 135 degrees is 45 degrees upside down. */
ALWAYS_INLINE Response
respond_aslant (Strip *strip, const RowPlace *place, bool flip,
    const NisFixedTuning *tuning)
{
  const Slant *slant = strip_get_slant (
      strip, flip ? NIS_FRACTION_ONE - place->fraction[0] : place->fraction[0]);
  const Vec *rows[NIS_TAPS];
  Vec t[NIS_TAPS + 1];

  for (int i = 0; i < NIS_TAPS; i++)
    rows[i] = strip->samples[place->top + (flip ? NIS_TAPS - 1 - i : i)];
  for (ptrdiff_t k = 0; k < 4; k++)
    t[2 * k] = vec_mix (rows[k + 1][k + 1],
        vec_select (slant->is_above, rows[k][k + 2], rows[k + 2][k]),
        slant->beside);
  for (ptrdiff_t k = 0; k < 3; k++)
    t[2 * k + 1] =
        vec_mix (rows[k + 2][k + 1], rows[k + 1][k + 2], slant->between);

  const Vec end = vec_select (slant->is_shifted, t[6], t[0]);
  const Vec steps[NIS_STEPS] = { vec_sub (t[2], t[1]), vec_sub (t[3], t[2]),
    vec_sub (t[4], t[3]), vec_sub (t[5], t[4]),
    vec_sub (end, vec_select (slant->is_shifted, t[5], t[1])) };
  /* Damping does not care which side is which. One is 1 to 3 or 2 to 4; the
   * other is then 3 to 5, or reaches the end. */
  const Contrasts sides = {
    contrast (t[2], t[3], vec_select (slant->is_central, t[1], t[4])),
    contrast (vec_select (slant->is_early, t[1], t[5]),
        vec_select (slant->is_early, t[2], t[4]),
        vec_select (slant->is_central, t[3], end)),
  };

  return (Response){
    .level = smooth (&slant->smooth, t[3], steps),
    .high_pass = filter_steps (&slant->sharp, steps),
    .damping = damping (sides, tuning),
  };
}

/* Moves @result from the base towards @response, by its weight. */
ALWAYS_INLINE void
blend (int16_t *result, const Strip *strip, int y, Response response,
    const NisFixedTuning *tuning)
{
  const RowPlace *place = &strip->places[y];
  const Vec *weights = &strip->weights[place->top + NIS_CENTRE_TAP];
  const Vec weight =
      vec_mix (weights[0], weights[1], vec_splat_pair (place->fraction));
  const Vec change = vec_add_saturate (vec_sub (response.level, strip->base[y]),
      detail (response.high_pass, response.level, response.damping, tuning));

  vec_store (result, vec_add (vec_load (result), vec_mul_q15 (weight, change)));
}

static void
scale (NisTile *out, const NisTile *luma, const NisEdgeMap *edges,
    const NisTileJob *job)
{
  const int n_inputs = job->y->in_count, n_outputs = job->y->count;
  const NisFixedTuning tuning = *job->tuning;
  Strip strip;

  strip_place_rows (&strip, job);
  for (int x = 0; x < job->x->count; x += LANES) {
    const Picker picker = picker_make (&job->x->first_tap[x]);
    const Vec fractions = vec_load (&job->x->fraction[x]);

    if (x == 0 || vec_any (vec_sub (fractions, strip.fractions)))
      strip_place_lanes (&strip, fractions);
    widen_samples (&strip, luma, picker, n_inputs);
    for (int y = 0; y < n_outputs; y++) {
      strip.base[y] = smooth_down (&strip.smooth, &strip.places[y]);
      vec_store (&out->rows[y][x], strip.base[y]);
      prefetch_destination (job, x, y);
    }

#pragma GCC unroll 4
    for (int direction = 0; direction < N_DIRECTIONS; direction++) {
      const RowSet rows =
          widen_weights (&strip, edges, direction, picker, n_inputs);

      if (direction == DIRECTION_0)
        damp_down (&strip, rows, &tuning);
      EACH_ROW (y, rows) {
        const RowPlace *place = &strip.places[y];

        const Response response = direction == DIRECTION_0
            ? respond_down (&strip, place)
            : direction == DIRECTION_90
            ? respond_across (&strip, place, &tuning)
            : respond_aslant (
                  &strip, place, direction == DIRECTION_135, &tuning);

        blend (&out->rows[y][x], &strip, (int) y, response, &tuning);
      }
    }
  }
}

void
TIERED (nis_scale_init) (NisKernels *kernels)
{
  kernels->find_edges = find_edges;
  kernels->scale = scale;
}
