/* SPDX-License-Identifier: MIT */

/* Gathers the jittered samples of many frames into a picture of the output's
 * size. */

#include "core/minmax.h"
#include "cpu/kernels/reconstruct/kept.h"
#include "cpu/kernels/reconstruct/planes.h"

static Place
shaded_row (const NisSweep *sweep, int y)
{
  return place_row (sweep, &sweep->shaded, nis_clamp (y, 0, sweep->height - 1));
}

/* The range that the history may have near each sample. */
static void
bound (const NisSweep *sweep, int y)
{
  const Place surfaces = place_row (sweep, &sweep->surface, y);
  const Place rows[] = { shaded_row (sweep, y - 1), shaded_row (sweep, y),
    shaded_row (sweep, y + 1) };

  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Place own = along (rows[1], x);
    const Floats widening = NIS_BOX_MARGIN +
        NIS_STILL_MARGIN * (1 - haste_of (along (surfaces, x), NIS_FOLLOWED));

    EACH_CHANNEL (c) {
      const Floats centre = get (own, NIS_SQUEEZED + c);
      Floats low = centre, high = centre;

      UNROLLED
      for (int i = 0; i < 9; i++) {
        const Floats other =
            get (along (rows[i / 3], x + i % 3 - 1), NIS_SQUEEZED + c);

        low = floats_min (low, other);
        high = floats_max (high, other);
      }

      const Floats margin = widening * (high - low);

      put (own, NIS_LOW + c, floats_at_least (low - margin, 0));
      put (
          own, NIS_HIGH + c, floats_at_most (high + margin, NIS_MOST_SQUEEZED));
    }
  }
}

/* Linear, less the curvature. With a sharpness of 1/2 and a skew of 1 it is
 * Catmull and Rom's. Any keeps a ramp in its place. */
ALWAYS_INLINE void
weigh_cubic (Floats weights[4], Floats t)
{
  const Floats bend = NIS_FETCH_SHARPNESS * t * (1 - t);
  const Floats after = bend * (0.5f + NIS_FETCH_SKEW * (t - 0.5f)),
               before = bend - after;

  weights[0] = -before;
  weights[1] = 1 - t + 2 * before - after;
  weights[2] = t + 2 * after - before;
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
  const float radius = fminf (axis.step * NIS_SPLAT_RADIUS, NIS_WIDEST_SPLAT);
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

static void
place_columns (const NisSweep *sweep)
{
  for (int x = 0; x < sweep->picture.width; x += FLOAT_LANES) {
    const Place column = { sweep->columns + x, sweep->column_length };
    const Taps taps = find_taps (ints_count (x), sweep->width,
        sweep->picture.width, sweep->shot->jitter[0]);

    put (column, NIS_FIRST_TAP, floats_from_ints (taps.first));
    put (column, NIS_NEAREST_TAP, floats_from_ints (taps.nearest));
    put (column, NIS_FRACTION, taps.fraction);
    for (int i = 0; i < 2; i++)
      put (column, NIS_SPLAT_WEIGHTS + i, taps.splat[i]);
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
get_inputs (Place column, int plane)
{
  const Ints inputs = ints_from_floats (get (column, plane));

  return (Inputs){ inputs[0], inputs - inputs[0] };
}

ALWAYS_INLINE Floats
pick (Place row, int plane, Inputs inputs)
{
  return floats_pick (get (along (row, inputs.first), plane), inputs.lanes);
}

typedef struct {
  Triple colour;
  Floats weight;
} Gathered;

ALWAYS_INLINE Gathered
fetch_history (const NisKept *past, int x, int y, Floats dx, Floats dy)
{
  Floats across[4], down[4];
  Gathered sum = { 0 };
  Track track;

  find_track (&track, past, x, y, dx, dy, 0.5f);
  weigh_cubic (across, track.across);
  weigh_cubic (down, track.down);
  UNROLLED
  for (int row = 0; row < 4; row++) {
    Words first[4], second[4];
    Floats values[3][4];

    fetch (first, 4, &track.runs, past, NIS_KEPT_RED_GREEN, -1, row - 1);
    fetch (second, 4, &track.runs, past, NIS_KEPT_BLUE, -1, row - 1);
    UNROLLED
    for (int i = 0; i < 4; i++) {
      values[0][i] = first_short (first[i]);
      values[1][i] = second_short (first[i]);
      values[2][i] = first_short (second[i]);
    }
    EACH_CHANNEL (c)
      sum.colour.of[c] += down[row] * sum_of_four (values[c], across);
    if (row == 1 || row == 2) {
      sum.weight += (row == 1 ? 1 - track.down : track.down) *
          floats_mix (
              second_short (second[1]), second_short (second[2]), track.across);
    }
  }
  sum.weight = floats_where (track.is_inside, sum.weight * NIS_SHORT_RANGE);
  return sum;
}

/* The history as today's light would show it, within the samples' range. */
ALWAYS_INLINE Gathered
recall_picture (const NisSweep *sweep, int x, int y, Place surfaces,
    Place shaded, Inputs nearest)
{
  const NisKept *past = &sweep->past_picture;
  Gathered history = fetch_history (past, x, y,
      pick (surfaces, NIS_FOLLOWED, nearest) *
          ((float) past->width / (float) sweep->width),
      pick (surfaces, NIS_FOLLOWED + 1, nearest) *
          ((float) past->height / (float) sweep->height));
  const Floats gain = pick (shaded, NIS_GAIN, nearest);
  Floats excess = { 0 };

  EACH_CHANNEL (c) {
    const Floats old =
        floats_clamp (history.colour.of[c], 0, NIS_MOST_SQUEEZED);
    const Floats relit = gain * old / (1 - old + gain * old);

    history.colour.of[c] =
        floats_min (floats_max (relit, pick (shaded, NIS_LOW + c, nearest)),
            pick (shaded, NIS_HIGH + c, nearest));
    excess += floats_abs (relit - history.colour.of[c]);
  }
  history.weight *= NIS_KEEP /
      (1 + pick (surfaces, NIS_DISTRUST, nearest) +
          NIS_DISTRUST_CLAMP * excess);
  return history;
}

/* A sample counts for much only close to where it was taken. All four also
 * count bilinearly, the more so the less history there is. */
static void
accumulate (const NisSweep *sweep, int y)
{
  const NisKept *picture = &sweep->picture;
  const Taps down = find_taps (
      (Ints){ 0 } + y, sweep->height, picture->height, sweep->shot->jitter[1]);
  const Place surfaces = place_row (sweep, &sweep->surface, down.nearest[0]),
              shaded = shaded_row (sweep, down.nearest[0]);
  const Place rows[] = { shaded_row (sweep, down.first[0]),
    shaded_row (sweep, down.first[0] + 1) };

  for (int x = 0; x < picture->width; x += FLOAT_LANES) {
    const Place column = { sweep->columns + x, sweep->column_length };
    const Inputs first = get_inputs (column, NIS_FIRST_TAP);
    const Floats across = get (column, NIS_FRACTION);
    Gathered sum = sweep->shot->has_past
        ? recall_picture (sweep, x, y, surfaces, shaded,
              get_inputs (column, NIS_NEAREST_TAP))
        : (Gathered){ 0 };
    const Floats fresh = NIS_FRESH_WEIGHT / (1 + NIS_FRESH_FADE * sum.weight);
    Floats weights[4];

    UNROLLED
    for (int i = 0; i < 4; i++) {
      weights[i] = get (column, NIS_SPLAT_WEIGHTS + i % 2) * down.splat[i / 2] +
          (NIS_BROAD_WEIGHT + fresh) * (i % 2 ? across : 1 - across) *
              (i / 2 ? down.fraction : 1 - down.fraction);
    }

    const Floats total =
        sum.weight + (weights[0] + weights[1]) + (weights[2] + weights[3]);
    const Floats share = 1 / total;

    EACH_CHANNEL (c) {
      Floats samples[4];

      UNROLLED
      for (int i = 0; i < 4; i++)
        samples[i] = pick (along (rows[i / 2], i % 2), NIS_SQUEEZED + c, first);
      sum.colour.of[c] = share *
          (sum.weight * sum.colour.of[c] + sum_of_four (samples, weights));
    }
    words_store (kept_at (picture, NIS_KEPT_RED_GREEN, x, y),
        pack_shorts (sum.colour.of[0], sum.colour.of[1]));
    words_store (kept_at (picture, NIS_KEPT_BLUE, x, y),
        pack_shorts (sum.colour.of[2], (total - fresh) / NIS_SHORT_RANGE));
  }
}

void
TIERED (nis_accumulate_init) (NisReconstructKernels *kernels)
{
  kernels->bound = bound;
  kernels->place_columns = place_columns;
  kernels->accumulate = accumulate;
}
