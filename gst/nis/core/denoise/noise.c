/* SPDX-License-Identifier: MIT */

#include "core/denoise/noise.h"

#include <math.h>

#include "common/minmax.h"

#define BINS_IN_OCTAVE 8
#define LOWEST_LEVEL (1.0f / 16)
#define LOWEST_SHAPE (1.0f / 128)

/* Detail and bad motion only ever add, so the calmer blocks are believed. */
#define CALM_SHARE 0.3f
/* What is left of the histograms after a frame. */
#define MEMORY 0.7f
/* A rare tone leans on this many blocks' worth of all the others, */
#define BORROWED_BLOCKS 8
/* and since it may be that of one restless thing, stays this near the median.
 */
#define MOST_OVER_MEDIAN 2
/* For guess_level(), whose blocks vary more by chance. */
#define GUESS_SHARE 0.45f
#define DETAIL_SHARE 0.55f
/* The ratio between two frames' guesses that means other noise. */
#define SURPRISE 1.3f

/* For allow_for_encoding(). Chance alone spreads the blocks' levels a little.
 */
#define ENCODED_BUSY_SHARE 0.75f
#define ENCODED_ROOM_SHARE 0.4f
#define ENCODED_CHANCE 1.08f
#define ENCODED_POWER 2.0f
#define ENCODED_MOST 3.0f
/* In codes. Clean video in motion spreads too, but its calm blocks have less
 * than this. */
#define ENCODED_MIN_LEVEL 1.0f

/* How far chance puts the calmer blocks below the mean. */
#define LEVEL_BIAS 1.04f
static const float band_biases[NIS_BANDS] = { 1.05f, 1.04f, 1.07f, 1.16f };

/* The lowest bin holds all that is below it too. */
static void
count (float histogram[NIS_METER_BINS], float value, float lowest)
{
  const float bin = BINS_IN_OCTAVE * log2f (fmaxf (value / lowest, 1));

  histogram[nis_min ((int) bin, NIS_METER_BINS - 1)]++;
}

static float
total_of (const float histogram[NIS_METER_BINS])
{
  float total = 0;

  for (int i = 0; i < NIS_METER_BINS; i++)
    total += histogram[i];
  return total;
}

/* 0 if it lies in the lowest bin, or there is nothing. */
static float
quantile (const float histogram[NIS_METER_BINS], float share, float lowest)
{
  float rest = share * total_of (histogram);
  int bin = 0;

  for (; bin < NIS_METER_BINS - 1 && rest > histogram[bin]; bin++)
    rest -= histogram[bin];
  return bin == 0
      ? 0
      : lowest * exp2f (((float) bin + rest / histogram[bin]) / BINS_IN_OCTAVE);
}

NisNoise
nis_noise_white (float level)
{
  NisNoise noise = { level };

  for (int i = 0; i < NIS_METER_TONES; i++)
    noise.tones[i] = level;
  for (int i = 0; i < NIS_BANDS; i++)
    noise.bands[i] = 1;
  return noise;
}

float
nis_noise_at (const NisNoise *noise, float tone)
{
  const float place =
      fminf (fmaxf (tone * NIS_METER_TONES - 0.5f, 0), NIS_METER_TONES - 1);
  const int below = nis_min ((int) place, NIS_METER_TONES - 2);
  const float *ends = &noise->tones[below];

  return ends[0] + (place - (float) below) * (ends[1] - ends[0]);
}

/* White noise is as strong in the finest band as in the next. Detail is
 * weaker there, so @detail_share of what the next has more is taken for it. */
static float
guess_level (const NisSurvey *survey, float detail_share)
{
  float histogram[NIS_METER_BINS] = { 0 };

  for (int i = 0; i < survey->count; i++) {
    const NisReading *reading = &survey->readings[i];
    const float finest = nis_reading_room (reading, 0),
                next = nis_reading_room (reading, 1);
    const float variance =
        finest * finest - detail_share * (next * next - finest * finest);

    count (histogram, sqrtf (fmaxf (variance, 0)), LOWEST_LEVEL);
  }
  return quantile (histogram, GUESS_SHARE, LOWEST_LEVEL);
}

void
nis_noise_meter_start (NisNoiseMeter *meter, const NisSurvey *survey)
{
  *meter =
      (NisNoiseMeter){ nis_noise_white (guess_level (survey, DETAIL_SHARE)),
        guess_level (survey, 0) };
}

static void
fade (float histograms[][NIS_METER_BINS], int n_histograms)
{
  for (int i = 0; i < n_histograms; i++) {
    for (int j = 0; j < NIS_METER_BINS; j++) {
      /* Or it would end among the slow denormal numbers. */
      histograms[i][j] =
          histograms[i][j] > 1e-3f ? histograms[i][j] * MEMORY : 0;
    }
  }
}

static void
settle_tones (NisNoiseMeter *meter)
{
  float all[NIS_METER_BINS] = { 0 };

  for (int i = 0; i < NIS_METER_TONES * NIS_METER_BINS; i++)
    all[i % NIS_METER_BINS] +=
        meter->levels[i / NIS_METER_BINS][i % NIS_METER_BINS];

  const float total = fmaxf (total_of (all), 1e-3f);
  const float most = MOST_OVER_MEDIAN * quantile (all, 0.5f, LOWEST_LEVEL);

  meter->noise.level = 0;
  for (int i = 0; i < NIS_METER_TONES; i++) {
    float own[NIS_METER_BINS];

    for (int j = 0; j < NIS_METER_BINS; j++)
      own[j] = meter->levels[i][j] + all[j] * BORROWED_BLOCKS / total;
    meter->noise.tones[i] =
        fminf (LEVEL_BIAS * quantile (own, CALM_SHARE, LOWEST_LEVEL), most);
    meter->noise.level +=
        meter->noise.tones[i] * total_of (meter->levels[i]) / total;
  }
}

static void
settle_bands (NisNoiseMeter *meter)
{
  float shape[NIS_BANDS];

  for (int i = 0; i < NIS_BANDS; i++)
    shape[i] =
        band_biases[i] * quantile (meter->shapes[i], CALM_SHARE, LOWEST_SHAPE);

  const float level = nis_bands_level (shape);

  for (int i = 0; i < NIS_BANDS; i++)
    meter->noise.bands[i] = level > 0 ? shape[i] / level : 1;
}

/* An encoder copies some blocks' noise from frame to frame, and renews that of
 * others. So where the blocks differ widely the calm ones say too little, if
 * each frame by itself has room for more. */
static void
allow_for_encoding (NisNoiseMeter *meter)
{
  NisNoise *noise = &meter->noise;
  const float spread =
      quantile (meter->spread, ENCODED_BUSY_SHARE, LOWEST_SHAPE) /
      ENCODED_CHANCE;
  const float room = quantile (meter->room, ENCODED_ROOM_SHARE, LOWEST_SHAPE) /
      fmaxf (noise->bands[1], LOWEST_SHAPE);
  const float most = fminf (noise->level / ENCODED_MIN_LEVEL, ENCODED_MOST);
  const float gain =
      fmaxf (fminf (fminf (powf (spread, ENCODED_POWER), room), most), 1);

  noise->level *= gain;
  for (int i = 0; i < NIS_METER_TONES; i++)
    noise->tones[i] *= gain;
}

static void
count_shape (NisNoiseMeter *meter, const NisReading *reading,
    const float deviations[NIS_BANDS])
{
  const float level = nis_noise_at (&meter->noise, nis_reading_tone (reading));

  if (level == 0)
    return;
  for (int i = 0; i < NIS_BANDS; i++)
    count (meter->shapes[i], deviations[i] / level, LOWEST_SHAPE);
  count (meter->spread, nis_bands_level (deviations) / level, LOWEST_SHAPE);
  count (meter->room, nis_reading_room (reading, 1) / level, LOWEST_SHAPE);
}

void
nis_noise_meter_update (NisNoiseMeter *meter, const NisSurvey *survey)
{
  const NisReading *readings = survey->readings;
  float deviations[NIS_MAX_READINGS][NIS_BANDS];

  meter->guess = guess_level (survey, 0);
  fade (meter->levels, NIS_METER_TONES);
  for (int i = 0; i < survey->count; i++) {
    const int tone = (int) (nis_reading_tone (&readings[i]) * NIS_METER_TONES);

    nis_reading_measure (&readings[i], deviations[i]);
    if (!nis_reading_is_flat (&readings[i]))
      count (meter->levels[nis_clamp (tone, 0, NIS_METER_TONES - 1)],
          nis_bands_level (deviations[i]), LOWEST_LEVEL);
  }
  settle_tones (meter);

  fade (meter->shapes, NIS_BANDS);
  fade (&meter->spread, 1);
  fade (&meter->room, 1);
  for (int i = 0; i < survey->count; i++) {
    if (!nis_reading_is_flat (&readings[i]))
      count_shape (meter, &readings[i], deviations[i]);
  }
  settle_bands (meter);
  allow_for_encoding (meter);
}

bool
nis_survey_shows_cut (const NisSurvey *survey, const NisNoise *noise)
{
  int n_changed = 0, n_flat = 0;

  for (int i = 0; i < survey->count; i++) {
    const NisReading *reading = &survey->readings[i];
    const float coarse = noise ? noise->bands[NIS_BANDS - 1] *
            nis_noise_at (noise, nis_reading_tone (reading))
                               : INFINITY;

    if (nis_reading_has_changed (reading, coarse))
      n_changed++;
    else if (nis_reading_is_flat (reading))
      n_flat++;
  }
  return 2 * n_changed > survey->count - n_flat;
}

bool
nis_noise_meter_is_surprised (
    const NisNoiseMeter *meter, const NisSurvey *survey)
{
  const float guess = guess_level (survey, 0);

  return fmaxf (guess, meter->guess) >
      SURPRISE * fminf (guess, meter->guess) + LOWEST_LEVEL;
}
