/* SPDX-License-Identifier: MIT */

/* Denoises the irradiance in the manner of SVGF (Schied et al., 2017): temporal
 * accumulation, then a variance-guided a-trous filter along each surface, and
 * then remodulation. */

#include "cpu/reconstruct/kernels/history-buffer.h"
#include "cpu/reconstruct/kernels/planes.h"

#define CHANGE_SIDE (2 * NIS_CHANGE_REACH + 1)

/* The horizontal half of the moments over a square: see find_means(). */
static void
sum_moments (const NisSweep *sweep, int y)
{
  const Pixels surfaces = ring_row (sweep, &sweep->gbuffer, y),
               reprojected = ring_row (sweep, &sweep->reprojected, y),
               moments = ring_row (sweep, &sweep->moments, y);

  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Surface own = get_surface (
        along (surfaces, x), NIS_DEPTH_TOLERANCE, NIS_CHANGE_REACH);
    Floats sums[NIS_MOMENT_PLANES] = { 0 };

    UNROLLED
    for (int i = -NIS_CHANGE_REACH; i <= NIS_CHANGE_REACH; i++) {
      const Pixels other = along (reprojected, x + i);
      const Floats weight = floats_at_least (
          depth_weight (own, get (along (surfaces, x + i), NIS_INVERSE_DEPTH)),
          0);
      const Floats residual = get (other, NIS_RESIDUAL),
                   albedo_change = get (other, NIS_ALBEDO_CHANGE);

      sums[NIS_SUM_COUNT] += weight;
      sums[NIS_SUM_LUMA] += weight * get (other, NIS_CLAMPED_LUMA);
      sums[NIS_SUM_RESIDUAL] += weight * residual;
      sums[NIS_SUM_RESIDUAL_SQUARED] += weight * residual * residual;
      sums[NIS_SUM_ALBEDO_CHANGE] += weight * albedo_change;
      sums[NIS_SUM_ALBEDO_CHANGE_SQUARED] +=
          weight * albedo_change * albedo_change;
    }
    UNROLLED
    for (int plane = 0; plane < NIS_MOMENT_PLANES; plane++)
      put (along (moments, x), plane, sums[plane]);
  }
}

/* Of the samples on one surface around a pixel. */
typedef struct {
  Floats count, luma, residual, residual_squared, albedo_change,
      albedo_change_squared;
} Means;

ALWAYS_INLINE Means
find_means (const Pixels surfaces[], const Pixels moments[], int x)
{
  const Surface own = get_surface (along (surfaces[NIS_CHANGE_REACH], x),
      NIS_DEPTH_TOLERANCE, NIS_CHANGE_REACH);
  Floats sums[NIS_MOMENT_PLANES] = { 0 };

  UNROLLED
  for (int row = 0; row < CHANGE_SIDE; row++) {
    const Floats weight = floats_at_least (
        depth_weight (own, get (along (surfaces[row], x), NIS_INVERSE_DEPTH)),
        0);

    UNROLLED
    for (int plane = 0; plane < NIS_MOMENT_PLANES; plane++)
      sums[plane] += weight * get (along (moments[row], x), plane);
  }

  const Floats share = 1 / sums[NIS_SUM_COUNT];

  return (Means){ sums[NIS_SUM_COUNT], sums[NIS_SUM_LUMA] * share,
    sums[NIS_SUM_RESIDUAL] * share, sums[NIS_SUM_RESIDUAL_SQUARED] * share,
    sums[NIS_SUM_ALBEDO_CHANGE] * share,
    sums[NIS_SUM_ALBEDO_CHANGE_SQUARED] * share };
}

/* Above 0 where the albedo has changed in one direction throughout, which
 * aliasing does not do. */
ALWAYS_INLINE Floats
find_albedo_change (const Means *means)
{
  return floats_at_least (means->albedo_change * means->albedo_change /
              (means->albedo_change_squared + NIS_MIN_ALBEDO_CHANGE) -
          NIS_CHANCE_ALBEDO_CHANGE,
      0);
}

ALWAYS_INLINE void
store_mean (
    const NisHistoryBuffer *buffer, int x, int y, Triple mean, Floats count)
{
  const float unit = 1 / NIS_UF16_RANGE;

  words_store (history_at (buffer, NIS_HISTORY_RED_GREEN, x, y),
      pack_uf16 (unit * mean.of[0], unit * mean.of[1]));
  words_store (history_at (buffer, NIS_HISTORY_BLUE, x, y),
      pack_uf16 (unit * mean.of[2], unit * count));
}

static bool
is_own (const NisSweep *sweep, int y)
{
  return y >= sweep->first_own && y < sweep->end_own;
}

/* Temporal accumulation, by a Kalman filter: the history counts for less as
 * process noise adds up, and where the samples around differ from it by more
 * than chance. */
static void
accumulate (const NisSweep *sweep, int y)
{
  const Pixels irradiances = ring_row (sweep, sweep->filtered, y),
               reprojections = ring_row (sweep, &sweep->reprojected, y);
  Pixels surfaces[CHANGE_SIDE], moments[CHANGE_SIDE];

  for (int i = 0; i < CHANGE_SIDE; i++) {
    surfaces[i] = ring_row (sweep, &sweep->gbuffer, y + i - NIS_CHANGE_REACH);
    moments[i] = ring_row (sweep, &sweep->moments, y + i - NIS_CHANGE_REACH);
  }
  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Pixels surface = along (surfaces[NIS_CHANGE_REACH], x),
                 reprojected = along (reprojections, x);
    const Means means = find_means (surfaces, moments, x);
    const Ints is_solid = get (surface, NIS_INVERSE_DEPTH) > 0;
    const Floats share = 1 / means.count;
    const Floats shift = means.residual * means.residual;
    const Floats count =
        floats_where (is_solid, get (reprojected, NIS_HISTORY_LENGTH));
    const Floats variance =
        floats_at_least (means.residual_squared - shift, 0) +
        NIS_FEW_SAMPLES * means.luma * means.luma * share * share;
    const Floats lag =
        floats_at_least (shift - NIS_CHANCE_CHANGE * variance * share, 0);
    const Floats change = floats_at_most (
        lag / (variance + NIS_MIN_CHANGE * means.luma * means.luma + NIS_TINY),
        NIS_MAX_CHANGE);
    const Floats total = count /
            (1 +
                count *
                    (get (reprojected, NIS_PROCESS_NOISE) +
                        NIS_DRIFT_BY_CHANGE *
                            by_gloss (surface, NIS_GLOSSY_DRIFT) * change)) +
        get (reprojected, NIS_SAMPLE_WEIGHT);
    const Floats each = 1 / (total + NIS_TINY);
    const Floats catching_up = floats_clamp (1 +
            NIS_CATCH_UP * lag * means.residual /
                (shift * floats_abs (means.luma - means.residual) + NIS_TINY),
        1 / NIS_MAX_GAIN, NIS_MAX_GAIN);

    Triple mean;

    EACH_CHANNEL (c) {
      mean.of[c] =
          floats_mix (get (reprojected, NIS_REPROJECTED + c) * catching_up,
              get (reprojected, NIS_CLAMPED + c),
              get (reprojected, NIS_SAMPLE_WEIGHT) * each);
    }
    put_triple (along (irradiances, x), NIS_IRRADIANCE, mean);
    put (along (irradiances, x), NIS_VARIANCE,
        floats_where (is_solid,
            variance * by_gloss (surface, NIS_GLOSSY_VARIANCE) *
                floats_at_most (each, NIS_MAX_VARIANCE_RATIO)));
    put (surface, NIS_REJECTION,
        get (surface, NIS_REJECTION) +
            NIS_REJECT_CHANGE * by_gloss (surface, NIS_GLOSSY_REJECTION) *
                change +
            NIS_REJECT_ALBEDO_CHANGE *
                by_gloss (surface, NIS_GLOSSY_ALBEDO_CHANGE) *
                find_albedo_change (&means));
    prefetch_planes (&sweep->irradiance,
        history_at (&sweep->irradiance, 0, x, y + 1),
        NIS_COLOUR_HISTORY_PLANES);
    if (is_own (sweep, y))
      store_mean (&sweep->irradiance, x, y, mean, total);
  }
}

ALWAYS_INLINE void
prefetch_guide (const NisGuideRow *row, ptrdiff_t x)
{
  for (int i = 0; i < FLOAT_LANES * row->pixel_bytes; i += NIS_CACHE_LINE)
    __builtin_prefetch (row->pixels + x * row->pixel_bytes + i, 0, 2);
}

/* One level of the a-trous filter. It stops at edges in depth, normal and
 * albedo, and at differences in irradiance that the variance does not
 * explain. */
ALWAYS_INLINE void
atrous_level (const NisSweep *sweep, int y, int level, bool has_corners)
{
  const float tolerances[NIS_ATROUS_LEVELS] = { NIS_ATROUS_TOLERANCE_0,
    NIS_ATROUS_TOLERANCE_1, NIS_ATROUS_TOLERANCE_2 };
  const int step = NIS_ATROUS_STEP (level);
  const Pixels filtered = ring_row (sweep, &sweep->filtered[level + 1], y);
  Pixels surfaces[3], irradiances[3];

  for (int i = 0; i < 3; i++) {
    surfaces[i] = ring_row (sweep, &sweep->gbuffer, y + (i - 1) * step);
    irradiances[i] =
        ring_row (sweep, &sweep->filtered[level], y + (i - 1) * step);
  }
  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Triple irradiance =
        get_triple (along (irradiances[1], x), NIS_IRRADIANCE);
    const Floats variance = get (along (irradiances[1], x), NIS_VARIANCE);
    const Floats albedo_luma = get (along (surfaces[1], x), NIS_ALBEDO_LUMA);
    const Surface own =
        get_surface (along (surfaces[1], x), NIS_DEPTH_TOLERANCE, (float) step);
    const Triple normal = get_triple (along (surfaces[1], x), NIS_NORMAL);
    Floats total = floats_splat (1), variances = variance;
    Triple sum = irradiance;

    prefetch_planes (&sweep->irradiance,
        history_at (
            &sweep->irradiance, NIS_COLOUR_HISTORY_PLANES + level, x, y),
        level + 1 < NIS_ATROUS_LEVELS ? 1 : 2);
    for (int i = level; i < sweep->n_next_rows; i += NIS_ATROUS_LEVELS)
      prefetch_guide (&sweep->next_rows[i], x);

    UNROLLED
    for (int i = 0; i < 9; i++) {
      if (i == 4 || (i % 2 == 0 && !has_corners))
        continue;

      const Pixels surface = along (surfaces[i / 3], x + (i % 3 - 1) * step),
                   other = along (irradiances[i / 3], x + (i % 3 - 1) * step);
      const Triple others = get_triple (other, NIS_IRRADIANCE);
      const Floats other_variance = get (other, NIS_VARIANCE);
      const Floats edge_weight = floats_at_least (
          depth_weight (own, get (surface, NIS_INVERSE_DEPTH)) -
              NIS_ATROUS_NORMAL_COST *
                  distance_squared (normal, get_triple (surface, NIS_NORMAL)) -
              NIS_ATROUS_ALBEDO_COST *
                  floats_abs (get (surface, NIS_ALBEDO_LUMA) - albedo_luma),
          0);
      const Floats room = tolerances[level] * (variance + other_variance);
      const Floats root = edge_weight * room /
          (room + distance_squared (irradiance, others) + NIS_TINY);
      const Floats weight = root * root *
          (i % 2 ? NIS_ATROUS_SIDE_WEIGHT
                 : NIS_ATROUS_SIDE_WEIGHT * NIS_ATROUS_SIDE_WEIGHT);

      total += weight;
      variances += weight * weight * other_variance;
      EACH_CHANNEL (c)
        sum.of[c] += weight * others.of[c];
    }

    const Floats share = 1 / total;

    EACH_CHANNEL (c)
      put (along (filtered, x), NIS_IRRADIANCE + c, sum.of[c] * share);
    put (along (filtered, x), NIS_VARIANCE, variances * share * share);
  }
}

static void
atrous (const NisSweep *sweep, int y, int level)
{
  if (NIS_ATROUS_HAS_CORNERS (level))
    atrous_level (sweep, y, level, true);
  else
    atrous_level (sweep, y, level, false);
}

ALWAYS_INLINE void
store_surface (
    const NisHistoryBuffer *buffer, int x, int y, Pixels surface, Floats luma)
{
  words_store (history_at (buffer, NIS_HISTORY_ALBEDO_AND_DEPTH, x, y),
      to_uf16 (get (surface, NIS_ALBEDO_LUMA) / NIS_UF16_RANGE) |
          pack_depth (get (surface, NIS_INVERSE_DEPTH)));
  words_store (history_at (buffer, NIS_HISTORY_LUMA_AND_NORMAL, x, y),
      to_uf16 (luma / NIS_UF16_RANGE) |
          pack_normal (get_triple (surface, NIS_NORMAL)));
  words_store (history_at (buffer, NIS_HISTORY_PEAK, x, y),
      to_uf16 (get (surface, NIS_PEAK) / NIS_UF16_RANGE));
  words_store (history_at (buffer, NIS_HISTORY_MOTION, x, y),
      pack_motion (get (surface, NIS_DILATED_MOTION)) >> 16 |
          pack_motion (get (surface, NIS_DILATED_MOTION + 1)));
}

/* The gain that takes the colour history towards the new irradiance, as far as
 * noise does not explain the difference. A history with no rejection is left
 * alone, as it would last long enough for small errors to show. */
ALWAYS_INLINE Floats
find_relighting (Floats earlier, Floats luma, Floats variance, Floats rejection)
{
  const Floats change = luma - earlier, square = change * change;
  const Floats rise = floats_where (earlier > 0,
      NIS_RELIGHTING * change * square * rejection * rejection /
          ((square + NIS_CHANCE_RELIGHTING * variance) *
                  (luma + earlier + NIS_RELIGHTING_FLOOR) *
                  (rejection * rejection + NIS_RELIGHTING_KNEE) +
              NIS_TINY));

  return (1 + rise) / (1 - rise);
}

/* The irradiance that the colour history will hold. Comparing the next frame
 * with that, and not with this frame, keeps the errors of the gains from adding
 * up. */
ALWAYS_INLINE Floats
predict_luma (Floats relit, Floats luma, Floats rejection)
{
  return floats_mix (luma, relit,
      floats_where (relit > 0, NIS_TAA_FEEDBACK / (1 + rejection)));
}

/* Multiplies by the albedo again. The colour is tonemapped to below 1, so that
 * a highlight does not outweigh all that TAA averages it with. */
static void
remodulate (const NisSweep *sweep, int y)
{
  const Pixels surfaces = ring_row (sweep, &sweep->gbuffer, y),
               irradiances =
                   ring_row (sweep, &sweep->filtered[NIS_ATROUS_LEVELS], y),
               remodulated = ring_row (sweep, &sweep->remodulated, y);

  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Pixels surface = along (surfaces, x);
    const Triple irradiance =
        get_triple (along (irradiances, x), NIS_IRRADIANCE);
    const Floats luma = luma_of (irradiance),
                 earlier = get (surface, NIS_PREVIOUS_LUMA);
    const Floats rejection = get (surface, NIS_REJECTION);
    const Floats gain = find_relighting (
        earlier, luma, get (along (irradiances, x), NIS_VARIANCE), rejection);

    EACH_CHANNEL (c) {
      const Floats colour =
          (irradiance.of[c] + get (surface, NIS_HIGHLIGHT + c)) *
          get (surface, NIS_ALBEDO + c);

      put (along (remodulated, x), NIS_TONEMAPPED + c,
          colour / (colour + NIS_TONEMAP_KNEE));
    }
    put (along (remodulated, x), NIS_GAIN,
        sweep->params->exposure_change * gain);
    if (is_own (sweep, y))
      store_surface (&sweep->irradiance, x, y, surface,
          predict_luma (gain * earlier, luma, rejection));
  }
  EACH_CHANNEL (c) {
    float *plane = plane_of (remodulated, NIS_TONEMAPPED + c);

    plane[-1] = plane[0];
    plane[sweep->width] = plane[sweep->width - 1];
  }
}

void
TIERED (nis_svgf_init) (NisReconstructKernels *kernels)
{
  kernels->sum_moments = sum_moments;
  kernels->accumulate = accumulate;
  kernels->atrous = atrous;
  kernels->remodulate = remodulate;
}
