/* SPDX-License-Identifier: MIT */

/* The scaler.
 *
 * It goes down a tile in strips one vector wide. Each input row is widened once
 * for a strip: its samples are shuffled into the lanes that need them and kept
 * in a ring. From there on every operand is a whole, aligned vector, whatever
 * the ratio, and all that depends on the column alone is set up once. */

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

/* An input row, as the lanes of a strip see it. */
typedef struct {
  Vec sample[NIS_TAPS];
  /* These are at the lane's position between the two middle samples. */
  Vec smooth, linear;
  Vec weight[N_DIRECTIONS];
  /* A bit for each direction with weight in any lane. */
  unsigned directions;
} WideRow;

/* The filters along a line of six samples. */
typedef struct {
  Taps smooth, sharp;
  /* The position is nearer to the sample after the centre tap. */
  Mask is_late;
} Line;

/* How the lanes of an output row sample a diagonal. */
typedef struct {
  Line line;
  /* Mixing factors for the samples between pixels, and for those near one. */
  Vec between, beside;
  /* The position lies above the diagonal through the centre tap. */
  Mask is_above;
  /* The line starts at the second of the seven samples. */
  Mask is_shifted;
  /* The row's fraction that all this is for. */
  int fraction;
} Slant;

/* Slants are dear to set up, but usual ratios have only a few row fractions. */
#define SLANT_SLOT_SHIFT (NIS_FRACTION_BITS - 4)
#define N_SLANT_SLOTS ((NIS_FRACTION_ONE >> SLANT_SLOT_SHIFT) + 1)

typedef struct {
  Picker picker;
  Vec fractions;
  Line across;
  WideRow ring[RING_SIZE];
  Slant slants[N_SLANT_SLOTS];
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

ALWAYS_INLINE Mask
is_late (Vec phases)
{
  return vec_greater (phases, vec_splat (NIS_PHASES / 2));
}

ALWAYS_INLINE void
line_init (Line *line, const NisFixedBanks *banks, Vec fractions)
{
  const Vec phases = vec_shift_right (fractions, NIS_PHASE_SHIFT);

  line->smooth = taps_for_lanes (banks->smooth, phases);
  line->sharp = taps_for_lanes (banks->sharp, phases);
  line->is_late = is_late (phases);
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

  line_init (
      &slant->line, banks, vec_and (along, vec_splat (NIS_FRACTION_ONE - 1)));
  slant->between = vec_add (aside, vec_splat (NIS_FRACTION_ONE / 2));
  slant->beside = vec_abs (aside);
  slant->is_above = vec_greater (aside, vec_splat (-1));
  slant->is_shifted = vec_greater (along, vec_splat (-1));
  slant->fraction = fraction;
}

ALWAYS_INLINE const Slant *
strip_get_slant (Strip *strip, const NisFixedBanks *banks, int fraction)
{
  Slant *slant = &strip->slants[fraction >> SLANT_SLOT_SHIFT];

  if (slant->fraction != fraction)
    slant_init (slant, banks, strip->fractions, fraction);
  return slant;
}

static void
strip_init (Strip *strip, const NisTileJob *job, int x)
{
  strip->picker = picker_make (&job->x->first_tap[x]);
  strip->fractions = vec_load (&job->x->fraction[x]);
  line_init (&strip->across, job->banks, strip->fractions);
  for (int i = 0; i < N_SLANT_SLOTS; i++)
    strip->slants[i].fraction = -1;
}

ALWAYS_INLINE void
widen_samples (Strip *strip, const NisTile *luma, int y)
{
  WideRow *row = &strip->ring[RING_SLOT (y)];
  Vec samples[NIS_TAPS];

  for (int i = 0; i < NIS_TAPS; i++)
    row->sample[i] = samples[i] = vec_pick (&luma->rows[y][i], strip->picker);
  row->smooth = smooth_inputs (&strip->across.smooth, samples);
  row->linear = vec_mix (samples[2], samples[3], strip->fractions);
}

/* Splits signed weights into @direction and the one after it. */
ALWAYS_INLINE void
widen_weight_pair (
    const Strip *strip, WideRow *row, const int16_t *weights, int direction)
{
  const Vec zero = vec_splat (0);
  Vec left = vec_pick (weights + NIS_CENTRE_TAP, strip->picker);
  Vec right = vec_pick (weights + NIS_CENTRE_TAP + 1, strip->picker);

  for (int i = direction; i < direction + 2; i++) {
    const Vec weight =
        vec_mix (vec_max (left, zero), vec_max (right, zero), strip->fractions);

    row->weight[i] = weight;
    row->directions |= (unsigned) vec_any (weight) << i;
    left = vec_negate (left);
    right = vec_negate (right);
  }
}

ALWAYS_INLINE void
widen_weights (Strip *strip, const NisEdgeMap *edges, int y)
{
  WideRow *row = &strip->ring[RING_SLOT (y)];

  row->directions = 0;
  widen_weight_pair (strip, row, edges->axial.rows[y], DIRECTION_0);
  widen_weight_pair (strip, row, edges->diagonal.rows[y], DIRECTION_45);
}

ALWAYS_INLINE Vec
filter_line (
    const Line *line, const Vec samples[NIS_TAPS], const NisFixedTuning *tuning)
{
  const Vec level = smooth_inputs (&line->smooth, samples);
  const Vec high_pass = filter_differences (&line->sharp, samples);
  Vec nearest[5];

  for (int i = 0; i < 5; i++)
    nearest[i] = vec_select (line->is_late, samples[i + 1], samples[i]);
  return vec_add (level, detail (high_pass, level, nearest, tuning));
}

ALWAYS_INLINE Vec
filter_down (const WideRow *const rows[NIS_TAPS], const NisFixedBanks *banks,
    int phase, const NisFixedTuning *tuning)
{
  const Line line = {
    taps_for_row (banks->smooth, phase),
    taps_for_row (banks->sharp, phase),
    is_late (vec_splat ((int16_t) phase)),
  };
  Vec samples[NIS_TAPS];

  for (int i = 0; i < NIS_TAPS; i++)
    samples[i] = rows[i]->linear;
  return filter_line (&line, samples, tuning);
}

ALWAYS_INLINE Vec
filter_across (const WideRow *const rows[NIS_TAPS], const Line *line,
    Vec row_fraction, const NisFixedTuning *tuning)
{
  Vec samples[NIS_TAPS];

  for (int i = 0; i < NIS_TAPS; i++)
    samples[i] = vec_mix (rows[2]->sample[i], rows[3]->sample[i], row_fraction);
  return filter_line (line, samples, tuning);
}

/* Along the diagonal that runs from the first of @rows to the last. */
ALWAYS_INLINE Vec
filter_slant (const WideRow *const rows[NIS_TAPS], const Slant *slant,
    const NisFixedTuning *tuning)
{
  Vec diagonal[NIS_TAPS + 1], samples[NIS_TAPS];

  for (ptrdiff_t k = 0; k < 4; k++) {
    const Vec neighbour = vec_select (
        slant->is_above, rows[k]->sample[k + 2], rows[k + 2]->sample[k]);

    diagonal[2 * k] =
        vec_mix (rows[k + 1]->sample[k + 1], neighbour, slant->beside);
  }
  for (ptrdiff_t k = 0; k < 3; k++) {
    diagonal[2 * k + 1] = vec_mix (
        rows[k + 2]->sample[k + 1], rows[k + 1]->sample[k + 2], slant->between);
  }
  for (int i = 0; i < NIS_TAPS; i++)
    samples[i] = vec_select (slant->is_shifted, diagonal[i + 1], diagonal[i]);
  return filter_line (&slant->line, samples, tuning);
}

ALWAYS_INLINE Vec
filter_direction (Strip *strip, int direction, int top, int fraction,
    const NisFixedBanks *banks, const NisFixedTuning *tuning)
{
  /* 135 degrees is 45 degrees upside down. */
  const bool flip = direction == DIRECTION_135;
  const WideRow *rows[NIS_TAPS];

  for (int i = 0; i < NIS_TAPS; i++)
    rows[i] = &strip->ring[RING_SLOT (top + (flip ? NIS_TAPS - 1 - i : i))];

  if (direction == DIRECTION_0)
    return filter_down (rows, banks, fraction >> NIS_PHASE_SHIFT, tuning);
  if (direction == DIRECTION_90) {
    return filter_across (
        rows, &strip->across, vec_splat ((int16_t) fraction), tuning);
  }
  return filter_slant (rows,
      strip_get_slant (
          strip, banks, flip ? NIS_FRACTION_ONE - fraction : fraction),
      tuning);
}

/* One vector of output, from the six rows of the ring that start at @top. */
ALWAYS_INLINE Vec
scale_vector (Strip *strip, int top, int fraction, const NisFixedBanks *banks,
    const NisFixedTuning *tuning)
{
  const WideRow *upper = &strip->ring[RING_SLOT (top + NIS_CENTRE_TAP)];
  const WideRow *lower = &strip->ring[RING_SLOT (top + NIS_CENTRE_TAP + 1)];
  const unsigned directions = upper->directions | lower->directions;
  const Taps down = taps_for_row (banks->smooth, fraction >> NIS_PHASE_SHIFT);
  Vec smooth[NIS_TAPS];

  for (int i = 0; i < NIS_TAPS; i++)
    smooth[i] = strip->ring[RING_SLOT (top + i)].smooth;

  const Vec base = smooth_outputs (&down, smooth);
  Vec result = base;

#pragma GCC unroll 4
  for (int i = 0; i < N_DIRECTIONS; i++) {
    if (directions & (1u << i)) {
      const Vec weight = vec_mix (
          upper->weight[i], lower->weight[i], vec_splat ((int16_t) fraction));
      const Vec filtered =
          filter_direction (strip, i, top, fraction, banks, tuning);

      result = vec_add (
          result, vec_mul_q15 (weight, vec_sub_saturate (filtered, base)));
    }
  }
  return result;
}

static void
scale (NisTile *out, const NisTile *luma, const NisEdgeMap *edges,
    const NisTileJob *job)
{
  const NisFixedTuning tuning = *job->tuning;
  const NisTileAxis *rows = job->y;
  Strip strip;

  for (int x = 0; x < job->x->count; x += LANES) {
    int widened = 0, weighted = NIS_CENTRE_TAP;

    strip_init (&strip, job, x);
    for (int y = 0; y < rows->count; y++) {
      const int top = rows->first_tap[y];

      for (; widened < top + NIS_TAPS; widened++)
        widen_samples (&strip, luma, widened);
      for (; weighted < top + NIS_CENTRE_TAP + 2; weighted++)
        widen_weights (&strip, edges, weighted);
      vec_store (&out->rows[y][x],
          scale_vector (&strip, top, rows->fraction[y], job->banks, &tuning));
    }
  }
}

void
TIERED (nis_scale_init) (NisKernels *kernels)
{
  kernels->find_edges = find_edges;
  kernels->scale = scale;
}
