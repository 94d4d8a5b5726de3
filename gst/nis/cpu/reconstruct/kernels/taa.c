/* SPDX-License-Identifier: MIT */

/* Temporal anti-aliasing with upsampling (TAA): accumulates the jittered
 * samples of many frames in a colour history of the output's size. */

#include "common/minmax.h"
#include "cpu/reconstruct/kernels/history-buffer.h"
#include "cpu/reconstruct/kernels/planes.h"

static Pixels
remodulated_row (const NisSweep *sweep, int y)
{
  return ring_row (
      sweep, &sweep->remodulated, nis_clamp (y, 0, sweep->height - 1));
}

/* The neighbourhood clamp: the range that the history may have near each
 * sample. */
static void
find_clamp_box (const NisSweep *sweep, int y)
{
  const Pixels surfaces = ring_row (sweep, &sweep->gbuffer, y);
  const Pixels rows[] = { remodulated_row (sweep, y - 1),
    remodulated_row (sweep, y), remodulated_row (sweep, y + 1) };

  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Pixels own = along (rows[1], x);
    const Floats widening = by_gloss (along (surfaces, x), NIS_GLOSSY_MARGIN) *
        (NIS_BOX_MARGIN +
            NIS_STILL_MARGIN *
                (1 -
                    speed_factor_of (along (surfaces, x), NIS_DILATED_MOTION)));

    EACH_CHANNEL (c) {
      const Floats centre = get (own, NIS_TONEMAPPED + c);
      Floats low = centre, high = centre;

      UNROLLED
      for (int i = 0; i < 9; i++) {
        const Floats other =
            get (along (rows[i / 3], x + i % 3 - 1), NIS_TONEMAPPED + c);

        low = floats_min (low, other);
        high = floats_max (high, other);
      }

      const Floats margin = widening * (high - low);

      put (own, NIS_LOW + c, floats_at_least (low - margin, 0));
      put (own, NIS_HIGH + c,
          floats_at_most (high + margin, NIS_MAX_TONEMAPPED));
    }
  }
}

/* What a cubic adds to linear weights. With a sharpness of 1/2 and a skew of 1
 * it is Catmull and Rom's. Any keeps a ramp in its place. */
ALWAYS_INLINE void
weigh_curvature (Floats weights[4], Floats t)
{
  const Floats bend = NIS_FETCH_SHARPNESS * t * (1 - t);
  const Floats after = bend * (0.5f + NIS_FETCH_SKEW * (t - 0.5f)),
               before = bend - after;

  weights[0] = -before;
  weights[1] = 2 * before - after;
  weights[2] = 2 * after - before;
  weights[3] = -after;
}

typedef struct {
  Ints first, nearest;
  Floats fraction, splat[2];
} Taps;

ALWAYS_INLINE Taps
find_taps (Ints outputs, int n_inputs, int n_outputs, float jitter)
{
  const NisSampleAxis axis = nis_sample_axis (n_inputs, n_outputs, jitter);
  const float radius =
      fminf (axis.step * NIS_SPLAT_RADIUS, NIS_MAX_SPLAT_RADIUS);
  const Floats position =
      floats_at_most (floats_from_ints (outputs), (float) (n_outputs - 1)) *
          axis.step +
      (axis.start + 2);
  const Ints whole = ints_from_floats (position);
  Taps taps = { whole - 2,
    ints_from_floats (
        floats_clamp (position - 1.5f, 0, (float) (n_inputs - 1))),
    position - floats_from_ints (whole) };

  for (int i = 0; i < 2; i++) {
    const Floats distance = (taps.fraction - (float) i) / radius;
    const Floats root = floats_at_least (1 - distance * distance, 0);

    taps.splat[i] = root * root * root * root;
  }
  return taps;
}

ALWAYS_INLINE Floats *
column_at (const NisSweep *sweep, ptrdiff_t x)
{
  return (Floats *) (sweep->columns + NIS_COLUMN_PLANES * x);
}

static void
place_columns (const NisSweep *sweep)
{
  for (int x = 0; x < sweep->colour_history.width; x += FLOAT_LANES) {
    Floats *column = column_at (sweep, x);
    const Taps taps = find_taps (ints_count (x), sweep->width,
        sweep->colour_history.width, sweep->params->render.jitter[0]);

    column[NIS_FIRST_TAP] = floats_from_ints (taps.first);
    column[NIS_NEAREST_TAP] = floats_from_ints (taps.nearest);
    column[NIS_FRACTION] = taps.fraction;
    for (int i = 0; i < 2; i++)
      column[NIS_SPLAT_WEIGHTS + i] = taps.splat[i];
  }
}

ALWAYS_INLINE Floats
sum_of_four (const Floats values[4], const Floats weights[4])
{
  return (values[0] * weights[0] + values[1] * weights[1]) +
      (values[2] * weights[2] + values[3] * weights[3]);
}

/* The inputs of a vector of outputs, which lie within one vector. */
typedef struct {
  int first;
  Ints lanes;
} Inputs;

ALWAYS_INLINE Inputs
get_inputs (const Floats *column, int plane)
{
  const Ints inputs = ints_from_floats (column[plane]);

  return (Inputs){ inputs[0], inputs - inputs[0] };
}

ALWAYS_INLINE Floats
pick (Pixels row, int plane, Inputs inputs)
{
  return floats_pick (get (along (row, inputs.first), plane), inputs.lanes);
}

static void
find_footprints (const NisSweep *sweep, int y, Pixels surfaces)
{
  const NisHistoryBuffer previous = sweep->previous_colour;
  const float across = (float) previous.width / (float) sweep->width,
              down = (float) previous.height / (float) sweep->height;

  for (int x = 0; x < previous.width; x += FLOAT_LANES) {
    const Inputs nearest = get_inputs (column_at (sweep, x), NIS_NEAREST_TAP);
    Footprint footprint;

    find_footprint (&footprint, &previous, x, y,
        pick (surfaces, NIS_DILATED_MOTION, nearest) * across,
        pick (surfaces, NIS_DILATED_MOTION + 1, nearest) * down, 0.5f);
    put_footprint (sweep, x, &footprint);
  }
}

/* Adds @n pixels of a row to the colour, and leaves their words in @words. */
ALWAYS_INLINE void
add_taps (Triple *sum, Words words[], const Floats weights[], int n,
    const Runs *runs, const NisHistoryBuffer *previous, int row)
{
  fetch (words, NIS_COLOUR_HISTORY_PLANES, n, runs, previous,
      history_at (previous, 0, 1 - n / 2, row));
  UNROLLED
  for (int i = 0; i < n; i++) {
    const Triple colour = { { first_uf16 (words[i]), second_uf16 (words[i]),
        first_uf16 (words[n + i]) } };

    EACH_CHANNEL (c)
      sum->of[c] += weights[i] * colour.of[c];
  }
}

/* Bilinear, and the curvature along each axis. That needs no corners. */
static void
fetch_history (const NisSweep *sweep, int y)
{
  const NisHistoryBuffer previous = sweep->previous_colour;

  for (int x = 0; x < previous.width; x += FLOAT_LANES) {
    Floats *slots = footprint_at (sweep, x);
    Footprint footprint;
    Runs runs;

    get_footprint (sweep, x, &footprint, &runs);

    const Floats across[] = { 1 - footprint.across, footprint.across },
                 down[] = { 1 - footprint.down, footprint.down };
    Floats bend_across[4], bend_down[4], history_weight = { 0 };
    Triple sum = { 0 };

    prefetch_planes (&previous, history_at (&previous, 0, runs.offsets[0], 3),
        NIS_COLOUR_HISTORY_PLANES);
    prefetch_planes (&previous,
        history_at (&sweep->colour_history, 0, x, y + 1),
        NIS_COLOUR_HISTORY_PLANES);
    weigh_curvature (bend_across, across[1]);
    weigh_curvature (bend_down, down[1]);
    UNROLLED
    for (int row = 0; row < 2; row++) {
      const Floats inner = down[row] + bend_down[1 + row],
                   outer = bend_down[row ? 3 : 0];
      const Floats long_row[] = { down[row] * bend_across[0],
        down[row] * bend_across[1] + inner * across[0],
        down[row] * bend_across[2] + inner * across[1],
        down[row] * bend_across[3] };
      const Floats short_row[] = { outer * across[0], outer * across[1] };
      Words words[4 * NIS_COLOUR_HISTORY_PLANES];

      add_taps (&sum, words, short_row, 2, &runs, &previous, row ? 2 : -1);
      add_taps (&sum, words, long_row, 4, &runs, &previous, row);
      history_weight += down[row] *
          floats_mix (
              second_uf16 (words[5]), second_uf16 (words[6]), across[1]);
    }
    slots[NIS_FETCHED_WEIGHT] =
        floats_where (footprint.is_inside, NIS_UF16_RANGE * history_weight);
    EACH_CHANNEL (c)
      slots[NIS_FETCHED + c] = floats_clamp (sum.of[c], 0, NIS_MAX_TONEMAPPED);
  }
}

/* Relights the history, clamps it to the neighbourhood, and lowers its weight
 * by the rejection. */
static void
correct_history (const NisSweep *sweep, Pixels surfaces, Pixels remodulated)
{
  for (int x = 0; x < sweep->colour_history.width; x += FLOAT_LANES) {
    const Inputs nearest = get_inputs (column_at (sweep, x), NIS_NEAREST_TAP);
    const Floats gain = pick (remodulated, NIS_GAIN, nearest);
    Floats *slots = footprint_at (sweep, x);
    Floats excess = { 0 };

    EACH_CHANNEL (c) {
      const Floats old = slots[NIS_FETCHED + c];
      const Floats relit = gain * old / (1 - old + gain * old);

      slots[NIS_FETCHED + c] = floats_min (
          floats_max (relit, pick (remodulated, NIS_LOW + c, nearest)),
          pick (remodulated, NIS_HIGH + c, nearest));
      excess += floats_abs (relit - slots[NIS_FETCHED + c]);
    }
    slots[NIS_FETCHED_WEIGHT] *= NIS_TAA_FEEDBACK /
        (1 + pick (surfaces, NIS_REJECTION, nearest) +
            NIS_REJECT_CLAMP * excess);
  }
}

static void
reproject_row (const NisSweep *sweep, int y, int nearest)
{
  const Pixels surfaces = ring_row (sweep, &sweep->gbuffer, nearest);

  if (!sweep->params->has_history) {
    for (int x = 0; x < sweep->colour_history.width; x += FLOAT_LANES)
      memset (
          footprint_at (sweep, x), 0, NIS_FOOTPRINT_PLANES * sizeof (Floats));
    return;
  }
  find_footprints (sweep, y, surfaces);
  fetch_history (sweep, y);
  correct_history (sweep, surfaces, remodulated_row (sweep, nearest));
}

/* Each sample is splatted close to where it was taken. All four also count
 * bilinearly, the more so the less history there is. */
static void
taa (const NisSweep *sweep, int y)
{
  const NisHistoryBuffer *colour_history = &sweep->colour_history;
  const Taps down = find_taps ((Ints){ 0 } + y, sweep->height,
      colour_history->height, sweep->params->render.jitter[1]);

  const Pixels rows[] = { remodulated_row (sweep, down.first[0]),
    remodulated_row (sweep, down.first[0] + 1) };

  reproject_row (sweep, y, down.nearest[0]);
  for (int x = 0; x < colour_history->width; x += FLOAT_LANES) {
    Floats *column = column_at (sweep, x);
    const Inputs first = get_inputs (column, NIS_FIRST_TAP);
    const Floats across = column[NIS_FRACTION];
    const Floats *history = footprint_at (sweep, x);
    const Floats history_weight = history[NIS_FETCHED_WEIGHT];
    Triple colour;
    const Floats fresh =
        NIS_FRESH_WEIGHT / (1 + NIS_FRESH_FADE * history_weight);
    Floats weights[4];

    UNROLLED
    for (int i = 0; i < 4; i++) {
      weights[i] = column[NIS_SPLAT_WEIGHTS + i % 2] * down.splat[i / 2] +
          (NIS_BILINEAR_WEIGHT + fresh) * (i % 2 ? across : 1 - across) *
              (i / 2 ? down.fraction : 1 - down.fraction);
    }

    const Floats total =
        history_weight + (weights[0] + weights[1]) + (weights[2] + weights[3]);
    const Floats share = 1 / total;

    EACH_CHANNEL (c) {
      Floats samples[4];

      UNROLLED
      for (int i = 0; i < 4; i++)
        samples[i] =
            pick (along (rows[i / 2], i % 2), NIS_TONEMAPPED + c, first);
      colour.of[c] = share *
          (history_weight * history[NIS_FETCHED + c] +
              sum_of_four (samples, weights));
    }
    words_store (history_at (colour_history, NIS_HISTORY_RED_GREEN, x, y),
        pack_uf16 (colour.of[0], colour.of[1]));
    words_store (history_at (colour_history, NIS_HISTORY_BLUE, x, y),
        pack_uf16 (colour.of[2], (total - fresh) / NIS_UF16_RANGE));
  }
}

void
TIERED (nis_taa_init) (NisReconstructKernels *kernels)
{
  kernels->find_clamp_box = find_clamp_box;
  kernels->place_columns = place_columns;
  kernels->taa = taa;
}
