/* SPDX-License-Identifier: MIT */

#include "core/denoise/block-stats.h"

#include <math.h>
#include <stdlib.h>

#define BLOCK_SAMPLES (NIS_BLOCK * NIS_BLOCK)
/* Noise is in all of a block, and an edge is not. */
#define MOST_OVER_CALMEST 3
/* The frame's own bands only limit those of the difference. */
#define LIMIT_SLACK 1.15f
/* Once a block is moved, up to this share of its detail may fail to fit. */
#define MISFIT 0.33f
/* Noise's deviation over its mean size: sqrt (pi / 2). */
#define DEVIATION_OVER_SIZE 1.2533f

static const struct {
  float gain, n_coefficients;
  /* Of white noise's variance. */
  float share;
} bands[NIS_BANDS] = {
  { 2, 64, 1 / 4.0f },
  { 2, 128, 1 / 2.0f },
  { 4, 48, 3 / 16.0f },
  { 8, 12, 1 / 16.0f },
};

static float
deviation_of (const int32_t sums[NIS_BANDS], int band)
{
  return (float) sums[band] * DEVIATION_OVER_SIZE /
      (bands[band].gain * bands[band].n_coefficients * NIS_SAMPLES_IN_CODE);
}

float
nis_bands_level (const float deviations[NIS_BANDS])
{
  float variance = 0;

  for (int i = 0; i < NIS_BANDS; i++)
    variance += bands[i].share * deviations[i] * deviations[i];
  return sqrtf (variance);
}

float
nis_reading_tone (const NisReading *reading)
{
  return (float) reading->sum / (BLOCK_SAMPLES << NIS_SAMPLE_BITS);
}

bool
nis_reading_is_flat (const NisReading *reading)
{
  return reading->bands[1] == 0;
}

/* 1, or less if part of the block is too calm for the rest to be noise. */
static float
evenness (const NisReading *reading)
{
  const int most = 4 * MOST_OVER_CALMEST * reading->calmest;

  return reading->bands[1] > most ? (float) most / (float) reading->bands[1]
                                  : 1;
}

float
nis_reading_room (const NisReading *reading, int band)
{
  return evenness (reading) * deviation_of (reading->bands, band);
}

/* The share of the difference that moving the history does not explain. */
static float
unexplained (const NisReading *reading)
{
  const float misfit = MISFIT * (float) reading->bands[1] /
      (float) (reading->difference_bands[1] + 1);
  const float square = reading->has_moved ? misfit * misfit : 0;

  return sqrtf (fmaxf (1 - square * square, 0));
}

void
nis_reading_measure (const NisReading *reading, float deviations[NIS_BANDS])
{
  /* The difference has the history's noise too. */
  const float both =
      sqrtf (1 + (float) reading->doubt * 4 / (BLOCK_SAMPLES * NIS_FULL_DOUBT));
  const float share = evenness (reading) * unexplained (reading) / both;

  for (int i = 0; i < NIS_BANDS; i++)
    deviations[i] = fminf (share * deviation_of (reading->difference_bands, i),
        LIMIT_SLACK * nis_reading_room (reading, i));
}

/* Noise moves a block's mean by a tenth of its coarsest band. The search often
 * finds some place as bright, but then not one of the same shape. */
bool
nis_reading_has_changed (const NisReading *reading, float noise)
{
  const int coarsest = NIS_BANDS - 1;
  const float shape = deviation_of (reading->bands, coarsest);
  const float change = (float) abs (reading->difference_sum) /
      (BLOCK_SAMPLES * NIS_SAMPLES_IN_CODE);

  return change > 2 + shape / 4 ||
      deviation_of (reading->difference_bands, coarsest) >
      4 + shape / 5 + 1.5f * noise;
}
