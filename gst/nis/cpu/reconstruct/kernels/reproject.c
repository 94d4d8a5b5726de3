/* SPDX-License-Identifier: MIT */

/* Reprojects the irradiance history, clamps fireflies, and finds
 * disocclusions. */

#include "cpu/reconstruct/kernels/history-buffer.h"
#include "cpu/reconstruct/kernels/planes.h"

/* A row, and the two beside it. */
typedef struct {
  Pixels surfaces[3], samples[3], reprojected;
} Rows;

typedef struct {
  Triple irradiance;
  Floats count, luma, albedo_luma, peak;
} History;

/* The slope of the depth, from the gentler side, as the other may be an
 * edge. */
ALWAYS_INLINE void
find_slope (const Rows *rows, int x)
{
  const Pixels surface = along (rows->surfaces[1], x);
  const Floats own = get (surface, NIS_INVERSE_DEPTH);
  const Floats across = floats_min (
      floats_abs (get (along (surface, -1), NIS_INVERSE_DEPTH) - own),
      floats_abs (get (along (surface, 1), NIS_INVERSE_DEPTH) - own));
  const Floats down = floats_min (
      floats_abs (get (along (rows->surfaces[0], x), NIS_INVERSE_DEPTH) - own),
      floats_abs (get (along (rows->surfaces[2], x), NIS_INVERSE_DEPTH) - own));

  put (surface, NIS_DEPTH_SLOPE,
      floats_min (across + down, NIS_MAX_DEPTH_SLOPE * floats_abs (own)));
}

/* Each bilinear fetch blurs a little, so only a share of the jitter is
 * compensated: enough to find the right side of an edge. */
ALWAYS_INLINE void
locate_irradiance (const NisSweep *sweep, Pixels sample, int x, int y)
{
  const NisReconstructParams *params = sweep->params;
  Footprint footprint;

  find_footprint (&footprint, &sweep->previous_irradiance, x, y,
      get (sample, NIS_MOTION) +
          NIS_JITTER_SHARE *
              (params->render.jitter[0] - params->previous_jitter[0]),
      get (sample, NIS_MOTION + 1) +
          NIS_JITTER_SHARE *
              (params->render.jitter[1] - params->previous_jitter[1]),
      1);
  put_footprint (sweep, x, &footprint);
}

/* Bilinear, among the pixels whose depth and normal show the same surface. */
ALWAYS_INLINE History
fetch_irradiance (const NisSweep *sweep, Pixels own, int x)
{
  const NisReconstructParams *params = sweep->params;
  const NisHistoryBuffer *previous = &sweep->previous_irradiance;
  const Surface surface = get_surface (own, NIS_REPROJECT_DEPTH_TOLERANCE, 1);
  const Triple normal = get_triple (own, NIS_NORMAL);
  Floats total = { 0 };
  History history = { 0 };
  Footprint footprint;
  Runs runs;

  get_footprint (sweep, x, &footprint, &runs);
  prefetch_planes (previous, history_at (previous, 0, runs.offsets[0], 2),
      NIS_IRRADIANCE_HISTORY_PLANES);
  for (int row = 0; row < 2; row++) {
    Words words[2 * NIS_HISTORY_MOTION];

    fetch (words, NIS_HISTORY_MOTION, 2, &runs, previous,
        history_at (previous, 0, 0, row));
    UNROLLED
    for (int i = 0; i < 2; i++) {
      const Floats weight = floats_where (footprint.is_inside,
          (i ? footprint.across : 1 - footprint.across) *
              (row ? footprint.down : 1 - footprint.down) *
              floats_at_least (
                  depth_weight (surface,
                      unpack_depth (
                          words[2 * NIS_HISTORY_ALBEDO_AND_DEPTH + i])) -
                      NIS_REPROJECT_NORMAL_COST *
                          distance_squared (normal,
                              unpack_normal (
                                  words[2 * NIS_HISTORY_LUMA_AND_NORMAL + i])),
                  0));

      total += weight;
      history.irradiance.of[0] +=
          weight * first_uf16 (words[2 * NIS_HISTORY_RED_GREEN + i]);
      history.irradiance.of[1] +=
          weight * second_uf16 (words[2 * NIS_HISTORY_RED_GREEN + i]);
      history.irradiance.of[2] +=
          weight * first_uf16 (words[2 * NIS_HISTORY_BLUE + i]);
      history.count += weight * second_uf16 (words[2 * NIS_HISTORY_BLUE + i]);
      history.luma +=
          weight * first_uf16 (words[2 * NIS_HISTORY_LUMA_AND_NORMAL + i]);
      history.peak += weight * first_uf16 (words[2 * NIS_HISTORY_PEAK + i]);
      history.albedo_luma +=
          weight * first_uf16 (words[2 * NIS_HISTORY_ALBEDO_AND_DEPTH + i]);
    }
  }

  const Floats share = 1 / (total + NIS_TINY);
  const Floats to_irradiance =
      share * (NIS_UF16_RANGE * params->exposure_change);

  EACH_CHANNEL (c)
    history.irradiance.of[c] = floats_at_most (
        history.irradiance.of[c] * to_irradiance, NIS_MAX_IRRADIANCE);
  history.luma =
      floats_at_most (history.luma * to_irradiance, NIS_MAX_IRRADIANCE);
  history.peak = floats_at_most (
      history.peak * to_irradiance * NIS_PEAK_DECAY, NIS_MAX_IRRADIANCE);
  history.albedo_luma *= share * NIS_UF16_RANGE;
  history.count *=
      floats_at_most (share, NIS_REPROJECT_MAX_GAIN) * NIS_UF16_RANGE;
  return history;
}

/* Takes the vector of the nearest surface in 3x3, so that an edge moves with
 * the object in front. */
ALWAYS_INLINE void
dilate_motion (const NisSweep *sweep, const Rows *rows, int x, int y)
{
  const Pixels surface = along (rows->surfaces[1], x);
  Floats nearest = get (surface, NIS_INVERSE_DEPTH) * NIS_DILATION_RATIO;
  Floats dx = get (along (rows->samples[1], x), NIS_MOTION),
         dy = get (along (rows->samples[1], x), NIS_MOTION + 1);
  Footprint footprint;

  UNROLLED
  for (int i = 0; i < 9; i++) {
    const Floats other =
        get (along (rows->surfaces[i / 3], x + i % 3 - 1), NIS_INVERSE_DEPTH);
    const Pixels sample = along (rows->samples[i / 3], x + i % 3 - 1);

    if (i == 4)
      continue;
    dx = floats_select (other > nearest, get (sample, NIS_MOTION), dx);
    dy = floats_select (other > nearest, get (sample, NIS_MOTION + 1), dy);
    nearest = floats_max (other, nearest);
  }
  put (surface, NIS_DILATED_MOTION, dx);
  put (surface, NIS_DILATED_MOTION + 1, dy);
  find_footprint (&footprint, &sweep->previous_irradiance, x, y, dx, dy, 1);
  put_footprint (sweep, x, &footprint);
}

/* How much the dilated vector differs from the one that the previous frame had
 * there. Where it does, something else was in front. */
ALWAYS_INLINE Floats
find_disocclusion (const NisSweep *sweep, Pixels surface, int x)
{
  const Floats dx = get (surface, NIS_DILATED_MOTION),
               dy = get (surface, NIS_DILATED_MOTION + 1);
  const Floats tolerance = NIS_DISOCCLUSION_FLOOR +
      NIS_DISOCCLUSION_SHARE * (floats_abs (dx) + floats_abs (dy));
  Floats change = { 0 };
  Footprint footprint;
  Runs runs;

  get_footprint (sweep, x, &footprint, &runs);
  for (int row = 0; row < 2; row++) {
    Words earlier[2];
    Floats misses[2];

    fetch (earlier, 1, 2, &runs, &sweep->previous_irradiance,
        history_at (&sweep->previous_irradiance, NIS_HISTORY_MOTION, 0, row));
    for (int i = 0; i < 2; i++) {
      misses[i] = floats_abs (dx - unpack_motion (earlier[i] << 16)) +
          floats_abs (dy - unpack_motion (earlier[i]));
    }
    change += (row ? footprint.down : 1 - footprint.down) *
        floats_mix (misses[0], misses[1], footprint.across);
  }
  return floats_where (
      footprint.is_inside, floats_at_least (change - tolerance, 0));
}

/* From 0 up to the level, and towards 1 above it. */
ALWAYS_INLINE Floats
share_above (Floats luma, Floats level)
{
  return floats_at_least (luma - level, 0) / (luma + NIS_TINY);
}

/* Also takes out the highlight, starts the rejection, and finds the residual:
 * how the sample's luma differs from the prediction. */
ALWAYS_INLINE void
clamp_firefly (const Rows *rows, int x, const History *history)
{
  const Pixels sample = along (rows->samples[1], x),
               surface = along (rows->surfaces[1], x),
               reprojected = along (rows->reprojected, x);
  Floats brightest = floats_max (history->luma, NIS_PEAK_GAIN * history->peak),
         sum = { 0 };

  UNROLLED
  for (int i = 0; i < 9; i++) {
    const Floats other =
        get (along (rows->samples[i / 3], x + i % 3 - 1), NIS_SAMPLE_LUMA);

    if (i == 4)
      continue;
    brightest = floats_max (brightest, other);
    sum += other;
  }

  const Floats luma = get (sample, NIS_SAMPLE_LUMA);
  const Floats kept =
      floats_min (luma, NIS_FIREFLY_RATIO * brightest + NIS_FIREFLY_FLOOR);
  const Floats root = get (surface, NIS_ALBEDO_LUMA);
  const Floats level =
      NIS_HIGHLIGHT_LEVEL / (root * root * get (surface, NIS_GLOSS) + NIS_TINY);
  const Floats clamped = floats_min (kept, level), each = 1 / (luma + NIS_TINY);
  const Floats expected = floats_mix (sum / 8, luma_of (history->irradiance),
      floats_at_most (history->count, 1));

  EACH_CHANNEL (c) {
    const Floats hue = each * get (sample, NIS_SAMPLE + c);

    put (reprojected, NIS_CLAMPED + c, clamped * hue);
    put (surface, NIS_HIGHLIGHT + c, (kept - clamped) * hue);
  }
  put (surface, NIS_PEAK, floats_max (luma, history->peak));
  put (surface, NIS_REJECTION,
      NIS_REJECT_HIGHLIGHT * share_above (kept, level) +
          NIS_REJECT_PEAK * share_above (history->peak, level));
  put (reprojected, NIS_CLAMPED_LUMA, clamped);
  put (reprojected, NIS_RESIDUAL,
      (clamped - expected) * get (sample, NIS_IS_VALID));
  put (reprojected, NIS_SAMPLE_WEIGHT, get (sample, NIS_IS_VALID));
}

static void
reproject_irradiance (const NisSweep *sweep, const Rows *rows, int y)
{
  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    find_slope (rows, x);
    locate_irradiance (sweep, along (rows->samples[1], x), x, y);
  }
  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Pixels surface = along (rows->surfaces[1], x),
                 reprojected = along (rows->reprojected, x);
    const History history = sweep->params->has_history
        ? fetch_irradiance (sweep, surface, x)
        : (History){ 0 };

    clamp_firefly (rows, x, &history);
    put_triple (reprojected, NIS_REPROJECTED, history.irradiance);
    put (reprojected, NIS_HISTORY_LENGTH, history.count);
    put (reprojected, NIS_ALBEDO_CHANGE,
        floats_where (history.count > 0.5f,
            get (surface, NIS_ALBEDO_LUMA) - history.albedo_luma));
    put (surface, NIS_PREVIOUS_LUMA,
        floats_where (history.count > 0.5f, history.luma));
  }
}

static void
weigh_motion (const NisSweep *sweep, const Rows *rows, int y)
{
  for (int x = 0; x < sweep->width; x += FLOAT_LANES)
    dilate_motion (sweep, rows, x, y);
  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Pixels surface = along (rows->surfaces[1], x),
                 sample = along (rows->samples[1], x);
    const Floats disocclusion = sweep->params->has_history
        ? find_disocclusion (sweep, surface, x)
        : (Floats){ 0 };
    const Floats speed_factor = speed_factor_of (sample, NIS_MOTION);
    /* A reflection does not move as its mirror does. */
    const Floats slip = get (sample, NIS_SLIP) * speed_factor;
    const Floats reactive = get (sample, NIS_REACTIVE);
    const Floats unguided = reactive / (NIS_REACTIVE_LIMIT - reactive);

    put (along (rows->reprojected, x), NIS_PROCESS_NOISE,
        NIS_DRIFT + NIS_DRIFT_BY_SPEED * speed_factor +
            NIS_DRIFT_BY_REFLECTION * slip + unguided);
    put (surface, NIS_REJECTION,
        get (surface, NIS_REJECTION) + NIS_REJECT_DISOCCLUSION * disocclusion +
            NIS_REJECT_SPEED * speed_factor + NIS_REJECT_REFLECTION * slip +
            NIS_REJECT_REACTIVE * unguided);
  }
}

static void
reproject (const NisSweep *sweep, int y)
{
  Rows rows = { .reprojected = ring_row (sweep, &sweep->reprojected, y) };

  for (int i = 0; i < 3; i++) {
    rows.surfaces[i] = ring_row (sweep, &sweep->gbuffer, y + i - 1);
    rows.samples[i] = ring_row (sweep, &sweep->samples, y + i - 1);
  }
  reproject_irradiance (sweep, &rows, y);
  weigh_motion (sweep, &rows, y);
}

void
TIERED (nis_reproject_init) (NisReconstructKernels *kernels)
{
  kernels->reproject = reproject;
}
