/* SPDX-License-Identifier: MIT */

#include "core/denoise/noise.h"

#include <math.h>
#include <string.h>

#include "common/minmax.h"

#define BINS_IN_OCTAVE 8
#define LOWEST_LEVEL (1.0f / 16)
#define LOWEST_SHAPE (1.0f / 128)

/* Detail and wrong vectors can only add to a residual, so the noise level is
 * taken from the blocks with the smallest ones. */
#define NOISE_QUANTILE 0.3f
/* What is left of the histograms after a frame. */
#define DECAY 0.7f
/* A rare tone has too few blocks of its own, so its histogram gets this many
 * blocks' worth of the whole picture's. */
#define PRIOR_BLOCKS 8
/* It may also belong to a single moving object, so its level is limited to this
 * many times the median. */
#define MAX_OVER_MEDIAN 2
/* For estimate_spatially(), whose blocks vary more by chance. */
#define SPATIAL_QUANTILE 0.45f
#define DETAIL_SHARE 0.55f
/* The ratio between the spatial estimates of two frames that means different
 * noise. */
#define CHANGE_RATIO 1.3f

/* A frame whose residual is below this share of the last one's is a repeat. 12
 * frames a second are repeated four times in 60. */
#define REPEAT_SHARE 0.88f
#define MAX_REPEATS 5

/* For allow_for_encoding(). Chance alone spreads the blocks' levels a little.
 */
#define ENCODED_SPREAD_QUANTILE 0.75f
#define ENCODED_SPATIAL_QUANTILE 0.4f
#define ENCODED_CHANCE 1.08f
#define ENCODED_POWER 2.0f
#define ENCODED_MAX_GAIN 3.0f
/* In codes. The levels of clean video in motion are spread too, but its
 * quietest blocks have less than this. */
#define ENCODED_MIN_LEVEL 1.0f

/* The quantile lies this far below the mean, even in pure noise. */
#define LEVEL_BIAS 1.04f
static const float subband_biases[NIS_SUBBANDS] = { 1.05f, 1.04f, 1.07f,
  1.16f };

/* The lowest bin holds all that is below it too. */
static void
count (float histogram[NIS_HISTOGRAM_BINS], float value, float lowest)
{
  const float bin = BINS_IN_OCTAVE * log2f (fmaxf (value / lowest, 1));

  histogram[nis_min ((int) bin, NIS_HISTOGRAM_BINS - 1)]++;
}

static float
total_of (const float histogram[NIS_HISTOGRAM_BINS])
{
  float total = 0;

  for (int i = 0; i < NIS_HISTOGRAM_BINS; i++)
    total += histogram[i];
  return total;
}

/* 0 if it lies in the lowest bin, or there is nothing. */
static float
quantile (const float histogram[NIS_HISTOGRAM_BINS], float share, float lowest)
{
  float rest = share * total_of (histogram);
  int bin = 0;

  for (; bin < NIS_HISTOGRAM_BINS - 1 && rest > histogram[bin]; bin++)
    rest -= histogram[bin];
  return bin == 0
      ? 0
      : lowest * exp2f (((float) bin + rest / histogram[bin]) / BINS_IN_OCTAVE);
}

NisNoise
nis_noise_white (float level)
{
  NisNoise noise = { level };

  for (int i = 0; i < NIS_NOISE_TONES; i++)
    noise.tones[i] = level;
  for (int i = 0; i < NIS_SUBBANDS; i++)
    noise.subbands[i] = 1;
  return noise;
}

float
nis_noise_at (const NisNoise *noise, float tone)
{
  const float place =
      fminf (fmaxf (tone * NIS_NOISE_TONES - 0.5f, 0), NIS_NOISE_TONES - 1);
  const int below = nis_min ((int) place, NIS_NOISE_TONES - 2);
  const float *ends = &noise->tones[below];

  return ends[0] + (place - (float) below) * (ends[1] - ends[0]);
}

/* White noise is as strong in the finest subband as in the next, while detail
 * is weaker in the finest. So @detail_share of the difference between them is
 * subtracted as detail. */
static float
estimate_spatially (const NisNoiseStats *stats, float detail_share)
{
  float histogram[NIS_HISTOGRAM_BINS] = { 0 };

  for (int i = 0; i < stats->count; i++) {
    const NisBlockStats *block = &stats->blocks[i];
    const float finest = nis_block_spatial_noise (block, 0),
                next = nis_block_spatial_noise (block, 1);
    const float variance =
        finest * finest - detail_share * (next * next - finest * finest);

    count (histogram, sqrtf (fmaxf (variance, 0)), LOWEST_LEVEL);
  }
  return quantile (histogram, SPATIAL_QUANTILE, LOWEST_LEVEL);
}

void
nis_noise_estimator_start (
    NisNoiseEstimator *estimator, const NisNoiseStats *stats)
{
  *estimator = (NisNoiseEstimator){ nis_noise_white (estimate_spatially (
                                        stats, DETAIL_SHARE)),
    estimate_spatially (stats, 0) };
}

static void
decay (float histograms[][NIS_HISTOGRAM_BINS], int n_histograms)
{
  for (int i = 0; i < n_histograms; i++) {
    for (int j = 0; j < NIS_HISTOGRAM_BINS; j++) {
      /* Otherwise it would decay into denormal numbers, which are slow. */
      histograms[i][j] =
          histograms[i][j] > 1e-3f ? histograms[i][j] * DECAY : 0;
    }
  }
}

static void
estimate_tones (NisNoiseEstimator *estimator)
{
  float all[NIS_HISTOGRAM_BINS] = { 0 };

  for (int i = 0; i < NIS_NOISE_TONES * NIS_HISTOGRAM_BINS; i++)
    all[i % NIS_HISTOGRAM_BINS] +=
        estimator->levels[i / NIS_HISTOGRAM_BINS][i % NIS_HISTOGRAM_BINS];

  const float total = fmaxf (total_of (all), 1e-3f);
  const float most = MAX_OVER_MEDIAN * quantile (all, 0.5f, LOWEST_LEVEL);

  estimator->noise.level = 0;
  for (int i = 0; i < NIS_NOISE_TONES; i++) {
    float own[NIS_HISTOGRAM_BINS];

    for (int j = 0; j < NIS_HISTOGRAM_BINS; j++)
      own[j] = estimator->levels[i][j] + all[j] * PRIOR_BLOCKS / total;
    estimator->noise.tones[i] =
        fminf (LEVEL_BIAS * quantile (own, NOISE_QUANTILE, LOWEST_LEVEL), most);
    estimator->noise.level +=
        estimator->noise.tones[i] * total_of (estimator->levels[i]) / total;
  }
}

static void
estimate_subbands (NisNoiseEstimator *estimator)
{
  float shape[NIS_SUBBANDS];

  for (int i = 0; i < NIS_SUBBANDS; i++)
    shape[i] = subband_biases[i] *
        quantile (estimator->shapes[i], NOISE_QUANTILE, LOWEST_SHAPE);

  const float level = nis_subbands_level (shape);

  for (int i = 0; i < NIS_SUBBANDS; i++)
    estimator->noise.subbands[i] = level > 0 ? shape[i] / level : 1;
}

/* An encoder copies the noise of some blocks from frame to frame and renews
 * that of others, so the smallest residuals understate it. The level is raised
 * where the residuals differ widely, as far as the spatial estimate allows. */
static void
allow_for_encoding (NisNoiseEstimator *estimator)
{
  NisNoise *noise = &estimator->noise;
  const float spread =
      quantile (estimator->spread, ENCODED_SPREAD_QUANTILE, LOWEST_SHAPE) /
      ENCODED_CHANCE;
  const float spatial =
      quantile (estimator->spatial, ENCODED_SPATIAL_QUANTILE, LOWEST_SHAPE) /
      fmaxf (noise->subbands[1], LOWEST_SHAPE);
  const float most = fminf (noise->level / ENCODED_MIN_LEVEL, ENCODED_MAX_GAIN);
  const float gain =
      fmaxf (fminf (fminf (powf (spread, ENCODED_POWER), spatial), most), 1);

  noise->level *= gain;
  for (int i = 0; i < NIS_NOISE_TONES; i++)
    noise->tones[i] *= gain;
}

static void
count_shape (NisNoiseEstimator *estimator, const NisBlockStats *block,
    const float deviations[NIS_SUBBANDS])
{
  const float level = nis_noise_at (&estimator->noise, nis_block_tone (block));

  if (level == 0)
    return;
  for (int i = 0; i < NIS_SUBBANDS; i++)
    count (estimator->shapes[i], deviations[i] / level, LOWEST_SHAPE);
  count (
      estimator->spread, nis_subbands_level (deviations) / level, LOWEST_SHAPE);
  count (estimator->spatial, nis_block_spatial_noise (block, 1) / level,
      LOWEST_SHAPE);
}

/* Video whose rate was raised repeats its frames, noise and all, and a repeat
 * has little residual. So has a clean still, which is why this gives up in the
 * end. */
static bool
is_repeat (NisNoiseEstimator *estimator, const NisNoiseStats *stats,
    const float deviations[][NIS_SUBBANDS])
{
  float histogram[NIS_HISTOGRAM_BINS] = { 0 };

  for (int i = 0; i < stats->count; i++) {
    if (!nis_block_is_flat (&stats->blocks[i]))
      count (histogram, nis_subbands_level (deviations[i]), LOWEST_LEVEL);
  }

  const float level = quantile (histogram, NOISE_QUANTILE, LOWEST_LEVEL);

  if (level < REPEAT_SHARE * estimator->fresh_level &&
      estimator->n_repeats < MAX_REPEATS) {
    estimator->n_repeats++;
    return true;
  }
  estimator->fresh_level = level;
  estimator->n_repeats = 0;
  return false;
}

void
nis_noise_estimator_update (
    NisNoiseEstimator *estimator, const NisNoiseStats *stats)
{
  const NisBlockStats *blocks = stats->blocks;
  /* The frames so far may have been repeats, so their blocks must not outvote
   * those of the first that differs. */
  const bool was_still = estimator->fresh_level == 0;
  float deviations[NIS_MAX_SAMPLED_BLOCKS][NIS_SUBBANDS];

  estimator->spatial_level = estimate_spatially (stats, 0);
  for (int i = 0; i < stats->count; i++)
    nis_block_temporal_noise (&blocks[i], deviations[i]);
  if (is_repeat (estimator, stats, deviations))
    return;

  if (was_still)
    memset (estimator->levels, 0, sizeof estimator->levels);
  decay (estimator->levels, NIS_NOISE_TONES);
  for (int i = 0; i < stats->count; i++) {
    const int tone = (int) (nis_block_tone (&blocks[i]) * NIS_NOISE_TONES);

    if (!nis_block_is_flat (&blocks[i]))
      count (estimator->levels[nis_clamp (tone, 0, NIS_NOISE_TONES - 1)],
          nis_subbands_level (deviations[i]), LOWEST_LEVEL);
  }
  estimate_tones (estimator);

  decay (estimator->shapes, NIS_SUBBANDS);
  decay (&estimator->spread, 1);
  decay (&estimator->spatial, 1);
  for (int i = 0; i < stats->count; i++) {
    if (!nis_block_is_flat (&blocks[i]))
      count_shape (estimator, &blocks[i], deviations[i]);
  }
  estimate_subbands (estimator);
  allow_for_encoding (estimator);
}

bool
nis_noise_stats_show_cut (const NisNoiseStats *stats, const NisNoise *noise)
{
  int n_changed = 0, n_flat = 0;

  for (int i = 0; i < stats->count; i++) {
    const NisBlockStats *block = &stats->blocks[i];
    const float coarse = noise ? noise->subbands[NIS_SUBBANDS - 1] *
            nis_noise_at (noise, nis_block_tone (block))
                               : INFINITY;

    if (nis_block_has_changed (block, coarse))
      n_changed++;
    else if (nis_block_is_flat (block))
      n_flat++;
  }
  return 2 * n_changed > stats->count - n_flat;
}

bool
nis_noise_estimator_sees_change (
    const NisNoiseEstimator *estimator, const NisNoiseStats *stats)
{
  const float spatial_level = estimate_spatially (stats, 0);

  return fmaxf (spatial_level, estimator->spatial_level) >
      CHANGE_RATIO * fminf (spatial_level, estimator->spatial_level) +
      LOWEST_LEVEL;
}
