/* SPDX-License-Identifier: MIT */

/* Gathers the jittered samples of many frames into a picture of the output's
 * size. */

#include "common/minmax.h"
#include "cpu/reconstruct/kernels/history-buffer.h"
#include "cpu/reconstruct/kernels/planes.h"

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
      put (own, NIS_HIGH + c, floats_at_most (high + margin, NIS_MAX_SQUEEZED));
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

ALWAYS_INLINE Floats *
column_at (const NisSweep *sweep, ptrdiff_t x)
{
  return (Floats *) (sweep->columns + NIS_COLUMN_PLANES * x);
}

static void
place_columns (const NisSweep *sweep)
{
  for (int x = 0; x < sweep->picture.width; x += FLOAT_LANES) {
    Floats *column = column_at (sweep, x);
    const Taps taps = find_taps (ints_count (x), sweep->width,
        sweep->picture.width, sweep->shot->jitter[0]);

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
pick (Place row, int plane, Inputs inputs)
{
  return floats_pick (get (along (row, inputs.first), plane), inputs.lanes);
}

static void
find_tracks (const NisSweep *sweep, int y, Place surfaces)
{
  const NisKept past = sweep->past_picture;
  const float across = (float) past.width / (float) sweep->width,
              down = (float) past.height / (float) sweep->height;

  for (int x = 0; x < past.width; x += FLOAT_LANES) {
    const Inputs nearest = get_inputs (column_at (sweep, x), NIS_NEAREST_TAP);
    Track track;

    find_track (&track, &past, x, y,
        pick (surfaces, NIS_FOLLOWED, nearest) * across,
        pick (surfaces, NIS_FOLLOWED + 1, nearest) * down, 0.5f);
    put_track (sweep, x, &track);
  }
}

/* Adds @n pixels of a row to the colour, and leaves their words in @words. */
ALWAYS_INLINE void
add_taps (Triple *sum, Words words[], const Floats weights[], int n,
    const Runs *runs, const NisKept *past, int row)
{
  fetch (words, NIS_KEPT_PICTURE_PLANES, n, runs, past,
      kept_at (past, 0, 1 - n / 2, row));
  UNROLLED
  for (int i = 0; i < n; i++) {
    const Triple colour = { { first_short (words[i]), second_short (words[i]),
        first_short (words[n + i]) } };

    EACH_CHANNEL (c)
      sum->of[c] += weights[i] * colour.of[c];
  }
}

/* Bilinear, and the curvature along each axis. That needs no corners. */
static void
fetch_history (const NisSweep *sweep, int y)
{
  const NisKept past = sweep->past_picture;

  for (int x = 0; x < past.width; x += FLOAT_LANES) {
    Floats *kept = track_at (sweep, x);
    Track track;
    Runs runs;

    get_track (sweep, x, &track, &runs);

    const Floats across[] = { 1 - track.across, track.across },
                 down[] = { 1 - track.down, track.down };
    Floats bend_across[4], bend_down[4], trust = { 0 };
    Triple sum = { 0 };

    prefetch_planes (
        &past, kept_at (&past, 0, runs.offsets[0], 3), NIS_KEPT_PICTURE_PLANES);
    prefetch_planes (
        &past, kept_at (&sweep->picture, 0, x, y + 1), NIS_KEPT_PICTURE_PLANES);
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
      Words words[4 * NIS_KEPT_PICTURE_PLANES];

      add_taps (&sum, words, short_row, 2, &runs, &past, row ? 2 : -1);
      add_taps (&sum, words, long_row, 4, &runs, &past, row);
      trust += down[row] *
          floats_mix (
              second_short (words[5]), second_short (words[6]), across[1]);
    }
    kept[NIS_FETCHED_WEIGHT] =
        floats_where (track.is_inside, NIS_SHORT_RANGE * trust);
    EACH_CHANNEL (c)
      kept[NIS_FETCHED + c] = floats_clamp (sum.of[c], 0, NIS_MAX_SQUEEZED);
  }
}

/* Shows it in the present light, and within the samples' range. */
static void
correct_history (const NisSweep *sweep, Place surfaces, Place shaded)
{
  for (int x = 0; x < sweep->picture.width; x += FLOAT_LANES) {
    const Inputs nearest = get_inputs (column_at (sweep, x), NIS_NEAREST_TAP);
    const Floats gain = pick (shaded, NIS_GAIN, nearest);
    Floats *kept = track_at (sweep, x);
    Floats excess = { 0 };

    EACH_CHANNEL (c) {
      const Floats old = kept[NIS_FETCHED + c];
      const Floats relit = gain * old / (1 - old + gain * old);

      kept[NIS_FETCHED + c] =
          floats_min (floats_max (relit, pick (shaded, NIS_LOW + c, nearest)),
              pick (shaded, NIS_HIGH + c, nearest));
      excess += floats_abs (relit - kept[NIS_FETCHED + c]);
    }
    kept[NIS_FETCHED_WEIGHT] *= NIS_KEEP /
        (1 + pick (surfaces, NIS_DISTRUST, nearest) +
            NIS_DISTRUST_CLAMP * excess);
  }
}

static void
recall_row (const NisSweep *sweep, int y, int nearest)
{
  const Place surfaces = place_row (sweep, &sweep->surface, nearest);

  if (!sweep->shot->has_past) {
    for (int x = 0; x < sweep->picture.width; x += FLOAT_LANES)
      memset (track_at (sweep, x), 0, NIS_TRACK_PLANES * sizeof (Floats));
    return;
  }
  find_tracks (sweep, y, surfaces);
  fetch_history (sweep, y);
  correct_history (sweep, surfaces, shaded_row (sweep, nearest));
}

/* A sample counts for much only close to where it was taken. All four also
 * count bilinearly, the more so the less history there is. */
static void
accumulate (const NisSweep *sweep, int y)
{
  const NisKept *picture = &sweep->picture;
  const Taps down = find_taps (
      (Ints){ 0 } + y, sweep->height, picture->height, sweep->shot->jitter[1]);

  const Place rows[] = { shaded_row (sweep, down.first[0]),
    shaded_row (sweep, down.first[0] + 1) };

  recall_row (sweep, y, down.nearest[0]);
  for (int x = 0; x < picture->width; x += FLOAT_LANES) {
    Floats *column = column_at (sweep, x);
    const Inputs first = get_inputs (column, NIS_FIRST_TAP);
    const Floats across = column[NIS_FRACTION];
    const Floats *history = track_at (sweep, x);
    const Floats trust = history[NIS_FETCHED_WEIGHT];
    Triple colour;
    const Floats fresh = NIS_FRESH_WEIGHT / (1 + NIS_FRESH_FADE * trust);
    Floats weights[4];

    UNROLLED
    for (int i = 0; i < 4; i++) {
      weights[i] = column[NIS_SPLAT_WEIGHTS + i % 2] * down.splat[i / 2] +
          (NIS_BROAD_WEIGHT + fresh) * (i % 2 ? across : 1 - across) *
              (i / 2 ? down.fraction : 1 - down.fraction);
    }

    const Floats total =
        trust + (weights[0] + weights[1]) + (weights[2] + weights[3]);
    const Floats share = 1 / total;

    EACH_CHANNEL (c) {
      Floats samples[4];

      UNROLLED
      for (int i = 0; i < 4; i++)
        samples[i] = pick (along (rows[i / 2], i % 2), NIS_SQUEEZED + c, first);
      colour.of[c] = share *
          (trust * history[NIS_FETCHED + c] + sum_of_four (samples, weights));
    }
    words_store (kept_at (picture, NIS_KEPT_RED_GREEN, x, y),
        pack_shorts (colour.of[0], colour.of[1]));
    words_store (kept_at (picture, NIS_KEPT_BLUE, x, y),
        pack_shorts (colour.of[2], (total - fresh) / NIS_SHORT_RANGE));
  }
}

void
TIERED (nis_accumulate_init) (NisReconstructKernels *kernels)
{
  kernels->bound = bound;
  kernels->place_columns = place_columns;
  kernels->accumulate = accumulate;
}
