/* SPDX-License-Identifier: MIT */

#include "core/noise.h"

#include <math.h>
#include <stdlib.h>

#include "core/minmax.h"

#define BLOCK_SAMPLES (NIS_BLOCK * NIS_BLOCK)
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
/* Noise is in all of a block, and an edge is not. */
#define MOST_OVER_CALMEST 3
/* The frame's own bands only limit those of the difference. */
#define LIMIT_SLACK 1.15f
#define SURPRISE 1.3f

static const struct {
  /* From its sum to the deviation of white noise that would give it: each
   * coefficient has a gain, and a mean size of sqrt (2 / pi) deviations. */
  float gain, n_coefficients;
  /* Of white noise's variance. */
  float share;
  /* How far chance puts the calmer blocks below the mean. */
  float bias;
} bands[NIS_BANDS] = {
  { 2, 64, 1 / 4.0f, 1.05f },
  { 2, 128, 1 / 2.0f, 1.04f },
  { 4, 48, 3 / 16.0f, 1.07f },
  { 8, 12, 1 / 16.0f, 1.16f },
};
#define LEVEL_BIAS 1.04f

static float
deviation_of (int32_t sum, int band)
{
  return (float) sum * 1.2533f /
      (bands[band].gain * bands[band].n_coefficients * NIS_SAMPLES_IN_CODE);
}

static float
level_of (const float deviations[NIS_BANDS])
{
  float variance = 0;

  for (int i = 0; i < NIS_BANDS; i++)
    variance += bands[i].share * deviations[i] * deviations[i];
  return sqrtf (variance);
}

static float
tone_of (const NisReading *reading)
{
  return (float) reading->sum / (BLOCK_SAMPLES << NIS_SAMPLE_BITS);
}

/* 1, or less if part of the block is too calm for the rest to be noise. */
static float
evenness (const NisReading *reading)
{
  const int most = 4 * MOST_OVER_CALMEST * reading->calmest;

  return reading->bands[1] > most ? (float) most / (float) reading->bands[1]
                                  : 1;
}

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

static float
guess_level (const NisSurvey *survey)
{
  float histogram[NIS_METER_BINS] = { 0 };

  for (int i = 0; i < survey->count; i++) {
    const NisReading *reading = &survey->readings[i];

    count (histogram, evenness (reading) * deviation_of (reading->bands[0], 0),
        LOWEST_LEVEL);
  }
  return bands[0].bias * quantile (histogram, CALM_SHARE, LOWEST_LEVEL);
}

void
nis_noise_meter_start (NisNoiseMeter *meter, const NisSurvey *survey)
{
  const float guess = guess_level (survey);

  *meter = (NisNoiseMeter){ nis_noise_white (guess), guess };
}

/* Fails for a flat block: bars and blown highlights say nothing of the rest. */
static bool
measure (const NisReading *reading, float deviations[NIS_BANDS])
{
  /* The difference has the history's noise too. */
  const float both =
      sqrtf (1 + (float) reading->doubt * 4 / (BLOCK_SAMPLES * NIS_FULL_DOUBT));

  for (int i = 0; i < NIS_BANDS; i++) {
    deviations[i] = evenness (reading) *
        fminf (deviation_of (reading->difference_bands[i], i) / both,
            deviation_of (reading->bands[i], i) * LIMIT_SLACK);
  }
  return reading->bands[1] > 0;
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
        bands[i].bias * quantile (meter->shapes[i], CALM_SHARE, LOWEST_SHAPE);

  const float level = level_of (shape);

  for (int i = 0; i < NIS_BANDS; i++)
    meter->noise.bands[i] = level > 0 ? shape[i] / level : 1;
}

void
nis_noise_meter_update (NisNoiseMeter *meter, const NisSurvey *survey)
{
  float deviations[NIS_MOST_READINGS][NIS_BANDS], tones[NIS_MOST_READINGS];
  int n_blocks = 0;

  meter->guess = guess_level (survey);
  fade (meter->levels, NIS_METER_TONES);
  for (int i = 0; i < survey->count; i++) {
    if (!measure (&survey->readings[i], deviations[n_blocks]))
      continue;
    tones[n_blocks] = tone_of (&survey->readings[i]);
    count (meter->levels[nis_clamp ((int) (tones[n_blocks] * NIS_METER_TONES),
               0, NIS_METER_TONES - 1)],
        level_of (deviations[n_blocks]), LOWEST_LEVEL);
    n_blocks++;
  }
  settle_tones (meter);

  fade (meter->shapes, NIS_BANDS);
  for (int i = 0; i < n_blocks; i++) {
    const float level = nis_noise_at (&meter->noise, tones[i]);

    for (int j = 0; level > 0 && j < NIS_BANDS; j++)
      count (meter->shapes[j], deviations[i][j] / level, LOWEST_SHAPE);
  }
  settle_bands (meter);
}

/* In codes. Noise moves a block's mean by a tenth of its coarsest band. The
 * search often finds some place as bright, but then not one of the same shape.
 */
static bool
has_changed (const NisReading *reading, const NisNoise *noise)
{
  const int coarsest = NIS_BANDS - 1;
  const float shape = deviation_of (reading->bands[coarsest], coarsest);
  const float change = (float) abs (reading->difference_sum) /
      (BLOCK_SAMPLES * NIS_SAMPLES_IN_CODE);

  return change > 2 + shape / 4 ||
      (noise &&
          deviation_of (reading->difference_bands[coarsest], coarsest) > 4 +
                  shape / 5 +
                  1.5f * noise->bands[coarsest] *
                      nis_noise_at (noise, tone_of (reading)));
}

bool
nis_survey_shows_cut (const NisSurvey *survey, const NisNoise *noise)
{
  int n_changed = 0, n_flat = 0;

  for (int i = 0; i < survey->count; i++) {
    if (has_changed (&survey->readings[i], noise))
      n_changed++;
    else if (survey->readings[i].bands[1] == 0)
      n_flat++;
  }
  return 2 * n_changed > survey->count - n_flat;
}

bool
nis_noise_meter_is_surprised (
    const NisNoiseMeter *meter, const NisSurvey *survey)
{
  const float guess = guess_level (survey);

  return fmaxf (guess, meter->guess) >
      SURPRISE * fminf (guess, meter->guess) + LOWEST_LEVEL;
}
