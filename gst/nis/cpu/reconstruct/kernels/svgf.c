/* SPDX-License-Identifier: MIT */

/* Takes the noise out of the light: over time, and then over each surface. */

#include "cpu/reconstruct/kernels/history-buffer.h"
#include "cpu/reconstruct/kernels/planes.h"

#define CHANGE_SIDE (2 * NIS_CHANGE_REACH + 1)

/* The first half of a mean over a square: see find_means(). */
static void
sum_across (const NisSweep *sweep, int y)
{
  const Place surfaces = place_row (sweep, &sweep->surface, y),
              recalled = place_row (sweep, &sweep->recalled, y),
              summed = place_row (sweep, &sweep->summed, y);

  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Surface own =
        get_surface (along (surfaces, x), NIS_DEPTH_SLACK, NIS_CHANGE_REACH);
    Floats sums[NIS_SUMMED_PLANES] = { 0 };

    UNROLLED
    for (int i = -NIS_CHANGE_REACH; i <= NIS_CHANGE_REACH; i++) {
      const Place other = along (recalled, x + i);
      const Floats weight = floats_at_least (
          likeness (own, get (along (surfaces, x + i), NIS_NEARNESS)), 0);
      const Floats surprise = get (other, NIS_SURPRISE),
                   repainting = get (other, NIS_REPAINTING);

      sums[NIS_SUM_COUNT] += weight;
      sums[NIS_SUM_LUMA] += weight * get (other, NIS_TAMED_LUMA);
      sums[NIS_SUM_SURPRISE] += weight * surprise;
      sums[NIS_SUM_SURPRISE_SQUARED] += weight * surprise * surprise;
      sums[NIS_SUM_REPAINTING] += weight * repainting;
      sums[NIS_SUM_REPAINTING_SQUARED] += weight * repainting * repainting;
    }
    UNROLLED
    for (int plane = 0; plane < NIS_SUMMED_PLANES; plane++)
      put (along (summed, x), plane, sums[plane]);
  }
}

/* Of the samples on one surface around a pixel. */
typedef struct {
  Floats count, luma, surprise, surprise_squared, repainting,
      repainting_squared;
} Means;

ALWAYS_INLINE Means
find_means (const Place surfaces[], const Place summed[], int x)
{
  const Surface own = get_surface (
      along (surfaces[NIS_CHANGE_REACH], x), NIS_DEPTH_SLACK, NIS_CHANGE_REACH);
  Floats sums[NIS_SUMMED_PLANES] = { 0 };

  UNROLLED
  for (int row = 0; row < CHANGE_SIDE; row++) {
    const Floats weight = floats_at_least (
        likeness (own, get (along (surfaces[row], x), NIS_NEARNESS)), 0);

    UNROLLED
    for (int plane = 0; plane < NIS_SUMMED_PLANES; plane++)
      sums[plane] += weight * get (along (summed[row], x), plane);
  }

  const Floats share = 1 / sums[NIS_SUM_COUNT];

  return (Means){ sums[NIS_SUM_COUNT], sums[NIS_SUM_LUMA] * share,
    sums[NIS_SUM_SURPRISE] * share, sums[NIS_SUM_SURPRISE_SQUARED] * share,
    sums[NIS_SUM_REPAINTING] * share,
    sums[NIS_SUM_REPAINTING_SQUARED] * share };
}

/* Above 0 where the albedo has changed all one way, which aliasing does not
 * do. */
ALWAYS_INLINE Floats
find_repainting (const Means *means)
{
  return floats_at_least (means->repainting * means->repainting /
              (means->repainting_squared + NIS_MIN_REPAINTING) -
          NIS_CHANCE_REPAINTING,
      0);
}

ALWAYS_INLINE void
keep_mean (const NisKept *kept, int x, int y, Triple mean, Floats count)
{
  const float unit = 1 / NIS_SHORT_RANGE;

  words_store (kept_at (kept, NIS_KEPT_RED_GREEN, x, y),
      pack_shorts (unit * mean.of[0], unit * mean.of[1]));
  words_store (kept_at (kept, NIS_KEPT_BLUE, x, y),
      pack_shorts (unit * mean.of[2], unit * count));
}

static bool
is_own (const NisSweep *sweep, int y)
{
  return y >= sweep->first_own && y < sweep->end_own;
}

/* A Kalman filter: the history counts for less as the light drifts, and where
 * the samples around differ from it by more than chance. */
static void
blend (const NisSweep *sweep, int y)
{
  const Place lights = place_row (sweep, sweep->smoothed, y),
              memories = place_row (sweep, &sweep->recalled, y);
  Place surfaces[CHANGE_SIDE], summed[CHANGE_SIDE];

  for (int i = 0; i < CHANGE_SIDE; i++) {
    surfaces[i] = place_row (sweep, &sweep->surface, y + i - NIS_CHANGE_REACH);
    summed[i] = place_row (sweep, &sweep->summed, y + i - NIS_CHANGE_REACH);
  }
  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Place surface = along (surfaces[NIS_CHANGE_REACH], x),
                recalled = along (memories, x);
    const Means means = find_means (surfaces, summed, x);
    const Ints is_solid = get (surface, NIS_NEARNESS) > 0;
    const Floats share = 1 / means.count;
    const Floats shift = means.surprise * means.surprise;
    const Floats count = floats_where (is_solid, get (recalled, NIS_COUNT));
    const Floats variance =
        floats_at_least (means.surprise_squared - shift, 0) +
        NIS_FEW_SAMPLES * means.luma * means.luma * share * share;
    const Floats lag =
        floats_at_least (shift - NIS_CHANCE_CHANGE * variance * share, 0);
    const Floats change = floats_at_most (
        lag / (variance + NIS_MIN_CHANGE * means.luma * means.luma + NIS_TINY),
        NIS_MAX_CHANGE);
    const Floats total = count /
            (1 +
                count *
                    (get (recalled, NIS_DRIFTING) +
                        NIS_DRIFT_BY_CHANGE * change)) +
        get (recalled, NIS_WORTH);
    const Floats each = 1 / (total + NIS_TINY);
    const Floats catching_up = floats_clamp (1 +
            NIS_CATCH_UP * lag * means.surprise /
                (shift * floats_abs (means.luma - means.surprise) + NIS_TINY),
        1 / NIS_MAX_GAIN, NIS_MAX_GAIN);

    Triple mean;

    EACH_CHANNEL (c) {
      mean.of[c] = floats_mix (get (recalled, NIS_REMEMBERED + c) * catching_up,
          get (recalled, NIS_TAMED + c), get (recalled, NIS_WORTH) * each);
    }
    put_triple (along (lights, x), NIS_LIGHT, mean);
    put (along (lights, x), NIS_VARIANCE,
        floats_where (
            is_solid, variance * floats_at_most (each, NIS_MAX_DOUBT)));
    put (surface, NIS_DISTRUST,
        get (surface, NIS_DISTRUST) + NIS_DISTRUST_CHANGE * change +
            NIS_DISTRUST_REPAINTING * find_repainting (&means));
    prefetch_planes (&sweep->light, kept_at (&sweep->light, 0, x, y + 1),
        NIS_KEPT_PICTURE_PLANES);
    if (is_own (sweep, y))
      keep_mean (&sweep->light, x, y, mean, total);
  }
}

ALWAYS_INLINE void
prefetch_guide (const NisComingRow *row, ptrdiff_t x)
{
  for (int i = 0; i < FLOAT_LANES * row->pixel_bytes; i += NIS_CACHE_LINE)
    __builtin_prefetch (row->pixels + x * row->pixel_bytes + i, 0, 2);
}

/* One level of an a-trous filter. Light that differs by more than its noise
 * explains is kept apart. */
ALWAYS_INLINE void
smooth_level (const NisSweep *sweep, int y, int level, bool has_corners)
{
  const float tolerances[NIS_SMOOTHING_LEVELS] = { NIS_TOLERANCE_0,
    NIS_TOLERANCE_1, NIS_TOLERANCE_2 };
  const int step = NIS_SMOOTHING_STEP (level);
  const Place smoothed = place_row (sweep, &sweep->smoothed[level + 1], y);
  Place surfaces[3], lights[3];

  for (int i = 0; i < 3; i++) {
    surfaces[i] = place_row (sweep, &sweep->surface, y + (i - 1) * step);
    lights[i] = place_row (sweep, &sweep->smoothed[level], y + (i - 1) * step);
  }
  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Triple light = get_triple (along (lights[1], x), NIS_LIGHT);
    const Floats variance = get (along (lights[1], x), NIS_VARIANCE);
    const Floats shade = get (along (surfaces[1], x), NIS_SHADE);
    const Surface own =
        get_surface (along (surfaces[1], x), NIS_DEPTH_SLACK, (float) step);
    const Triple normal = get_triple (along (surfaces[1], x), NIS_NORMAL);
    Floats total = floats_splat (1), variances = variance;
    Triple sum = light;

    prefetch_planes (&sweep->light,
        kept_at (&sweep->light, NIS_KEPT_PICTURE_PLANES + level, x, y), 1);
    for (int i = level; i < sweep->n_coming; i += NIS_SMOOTHING_LEVELS)
      prefetch_guide (&sweep->coming[i], x);

    UNROLLED
    for (int i = 0; i < 9; i++) {
      if (i == 4 || (i % 2 == 0 && !has_corners))
        continue;

      const Place surface = along (surfaces[i / 3], x + (i % 3 - 1) * step),
                  other = along (lights[i / 3], x + (i % 3 - 1) * step);
      const Triple others = get_triple (other, NIS_LIGHT);
      const Floats other_variance = get (other, NIS_VARIANCE);
      const Floats like = floats_at_least (
          likeness (own, get (surface, NIS_NEARNESS)) -
              NIS_SMOOTH_NORMAL *
                  distance_squared (normal, get_triple (surface, NIS_NORMAL)) -
              NIS_SMOOTH_ALBEDO * floats_abs (get (surface, NIS_SHADE) - shade),
          0);
      const Floats room = tolerances[level] * (variance + other_variance);
      const Floats root =
          like * room / (room + distance_squared (light, others) + NIS_TINY);
      const Floats weight = root * root *
          (i % 2 ? NIS_SIDE_WEIGHT : NIS_SIDE_WEIGHT * NIS_SIDE_WEIGHT);

      total += weight;
      variances += weight * weight * other_variance;
      EACH_CHANNEL (c)
        sum.of[c] += weight * others.of[c];
    }

    const Floats share = 1 / total;

    EACH_CHANNEL (c)
      put (along (smoothed, x), NIS_LIGHT + c, sum.of[c] * share);
    put (along (smoothed, x), NIS_VARIANCE, variances * share * share);
  }
}

static void
smooth (const NisSweep *sweep, int y, int level)
{
  if (NIS_SMOOTHING_HAS_CORNERS (level))
    smooth_level (sweep, y, level, true);
  else
    smooth_level (sweep, y, level, false);
}

ALWAYS_INLINE void
keep_surface (const NisKept *kept, int x, int y, Place surface, Floats luma)
{
  words_store (kept_at (kept, NIS_KEPT_SHADE_AND_NEARNESS, x, y),
      to_short (get (surface, NIS_SHADE) / NIS_SHORT_RANGE) |
          pack_nearness (get (surface, NIS_NEARNESS)));
  words_store (kept_at (kept, NIS_KEPT_LUMA_AND_NORMAL, x, y),
      to_short (luma / NIS_SHORT_RANGE) |
          pack_normal (get_triple (surface, NIS_NORMAL)));
  words_store (kept_at (kept, NIS_KEPT_MOTION, x, y),
      pack_motion (get (surface, NIS_FOLLOWED)) >> 16 |
          pack_motion (get (surface, NIS_FOLLOWED + 1)));
}

/* The gain that takes the picture's history towards the new light, as far as
 * noise does not explain the difference. A history that is wholly trusted is
 * left alone, as it would last long enough for small errors to show. */
ALWAYS_INLINE Floats
find_relighting (Floats earlier, Floats luma, Floats variance, Floats distrust)
{
  const Floats change = luma - earlier, square = change * change;
  const Floats rise = floats_where (earlier > 0,
      NIS_RELIGHTING * change * square * distrust * distrust /
          ((square + NIS_CHANCE_RELIGHTING * variance) *
                  (luma + earlier + NIS_RELIGHTING_FLOOR) *
                  (distrust * distrust + NIS_RELIGHTING_KNEE) +
              NIS_TINY));

  return (1 + rise) / (1 - rise);
}

/* The light that the picture's history will have in it. Going by that, and not
 * by the last frame's, keeps the gains' errors from adding up. */
ALWAYS_INLINE Floats
follow_luma (Floats relit, Floats luma, Floats distrust)
{
  return floats_mix (
      luma, relit, floats_where (relit > 0, NIS_KEEP / (1 + distrust)));
}

/* Puts the albedo back. The colour is squeezed below 1, so that a highlight
 * does not outweigh all that is averaged with it. */
static void
shade (const NisSweep *sweep, int y)
{
  const Place surfaces = place_row (sweep, &sweep->surface, y),
              lights =
                  place_row (sweep, &sweep->smoothed[NIS_SMOOTHING_LEVELS], y),
              shaded = place_row (sweep, &sweep->shaded, y);

  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Place surface = along (surfaces, x);
    const Triple light = get_triple (along (lights, x), NIS_LIGHT);
    const Floats luma = luma_of (light),
                 earlier = get (surface, NIS_EARLIER_LUMA);
    const Floats distrust = get (surface, NIS_DISTRUST);
    const Floats gain = find_relighting (
        earlier, luma, get (along (lights, x), NIS_VARIANCE), distrust);

    EACH_CHANNEL (c) {
      const Floats colour = light.of[c] * get (surface, NIS_ALBEDO + c);

      put (along (shaded, x), NIS_SQUEEZED + c, colour / (colour + NIS_KNEE));
    }
    put (along (shaded, x), NIS_GAIN, sweep->shot->exposure_change * gain);
    if (is_own (sweep, y))
      keep_surface (&sweep->light, x, y, surface,
          follow_luma (gain * earlier, luma, distrust));
  }
  EACH_CHANNEL (c) {
    float *plane = plane_of (shaded, NIS_SQUEEZED + c);

    plane[-1] = plane[0];
    plane[sweep->width] = plane[sweep->width - 1];
  }
}

void
TIERED (nis_light_init) (NisReconstructKernels *kernels)
{
  kernels->sum_across = sum_across;
  kernels->blend = blend;
  kernels->smooth = smooth;
  kernels->shade = shade;
}
