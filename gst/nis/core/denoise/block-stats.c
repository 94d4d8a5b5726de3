/* SPDX-License-Identifier: MIT */

#include "core/denoise/block-stats.h"

#include <math.h>
#include <stdlib.h>

#define BLOCK_SAMPLES (NIS_BLOCK * NIS_BLOCK)
/* Noise fills a whole block, while an edge leaves some quadrant flat. */
#define MAX_OVER_FLATTEST 3
/* The spatial estimate is only an upper limit for the temporal one. */
#define LIMIT_SLACK 1.15f
/* Interpolating the history may leave up to this share of a block's detail in
 * the residual. */
#define MISFIT 0.33f
/* For find_robust_deviation(). It fits to the first limit that has this share
 * of the samples below it, and takes those beyond a limit of this many
 * deviations for outliers. */
#define LEAST_SMALL_SHARE 0.25f
#define OUTLIER_DEVIATIONS 1.5f
/* A residual is mostly outliers if it has under this share of its deviation
 * without them. Pure noise comes near that by chance, so the judgement fades in
 * over the second. */
#define SPARSE_SHARE 0.75f
#define SPARSE_FADE 0.2f
/* Likewise a block is mostly flat ground. */
#define GROUND_SHARE 0.5f
/* Noise on that ground gives a residual of at least this share of its steps. */
#define GROUND_AGREEMENT 0.6f
/* In codes. Clean video has as much from its rounding. */
#define MIN_GROUND_NOISE 1.0f
/* The deviation of Gaussian noise over its mean absolute value: sqrt (pi /
 * 2). */
#define DEVIATION_OVER_SIZE 1.2533f

static const struct {
  float gain, n_coefficients;
  /* Its share of the variance of white noise. */
  float share;
} subbands[NIS_SUBBANDS] = {
  { 2, 64, 1 / 4.0f },
  { 2, 128, 1 / 2.0f },
  { 4, 48, 3 / 16.0f },
  { 8, 12, 1 / 16.0f },
};

static float
deviation_of (const int32_t sums[NIS_SUBBANDS], int subband)
{
  return (float) sums[subband] * DEVIATION_OVER_SIZE /
      (subbands[subband].gain * subbands[subband].n_coefficients *
          NIS_SAMPLES_IN_CODE);
}

float
nis_subbands_level (const float deviations[NIS_SUBBANDS])
{
  float variance = 0;

  for (int i = 0; i < NIS_SUBBANDS; i++)
    variance += subbands[i].share * deviations[i] * deviations[i];
  return sqrtf (variance);
}

float
nis_block_tone (const NisBlockStats *block)
{
  return (float) block->sum / (BLOCK_SAMPLES << NIS_SAMPLE_BITS);
}

bool
nis_block_is_flat (const NisBlockStats *block)
{
  return block->subbands[1] == 0;
}

/* 1, or less if one quadrant is too flat for the rest of the block to be
 * noise. */
static float
evenness (const NisBlockStats *block)
{
  const int most = 4 * MAX_OVER_FLATTEST * block->flattest;

  return block->subbands[1] > most ? (float) most / (float) block->subbands[1]
                                   : 1;
}

float
nis_block_spatial_noise (const NisBlockStats *block, int subband)
{
  return evenness (block) * deviation_of (block->subbands, subband);
}

/* Of Gaussian noise that has as many small values among @n_samples. */
static float
fit_gaussian (const int32_t counts[NIS_RESIDUAL_BINS], int n_samples)
{
  int bin = 0;

  while (bin < NIS_RESIDUAL_BINS - 1 &&
      (float) counts[bin] < LEAST_SMALL_SHARE * (float) n_samples)
    bin++;

  const float share = ((float) counts[bin] + 0.5f) / (float) (n_samples + 1);

  /* By Polya's approximation of the normal distribution. */
  return (float) NIS_RESIDUAL_LIMIT (bin) / NIS_SAMPLES_IN_CODE /
      sqrtf ((float) -M_PI_2 * logf (1 - share * share));
}

/* The deviation without the outliers, such as rain, or an edge that is a little
 * out of place. */
static float
find_robust_deviation (const int32_t counts[NIS_RESIDUAL_BINS])
{
  const float first = fit_gaussian (counts, BLOCK_SAMPLES);

  for (int bin = 0; bin < NIS_RESIDUAL_BINS; bin++) {
    if ((float) NIS_RESIDUAL_LIMIT (bin) >
        OUTLIER_DEVIATIONS * NIS_SAMPLES_IN_CODE * first)
      return fit_gaussian (counts, counts[bin]);
  }
  return first;
}

/* The share of the residual that imperfect motion compensation does not
 * explain. */
static float
unexplained (const NisBlockStats *block, float deviation)
{
  const float misfit =
      MISFIT * deviation_of (block->subbands, 1) / (deviation + 1e-3f);
  const float square = block->is_subpel ? misfit * misfit : 0;

  return sqrtf (fmaxf (1 - square * square, 0));
}

/* The noise on the flat ground between a block's details, as behind text, or 0.
 * Those details say nothing about the misfit there. */
static float
find_ground_noise (const NisBlockStats *block, float temporal)
{
  const float spatial =
      find_robust_deviation (block->small_steps) / (float) M_SQRT2;

  if (spatial < MIN_GROUND_NOISE ||
      spatial > GROUND_SHARE * deviation_of (block->subbands, 1) ||
      temporal < GROUND_AGREEMENT * spatial)
    return 0;
  return fminf (temporal, LIMIT_SLACK * spatial);
}

void
nis_block_temporal_noise (
    const NisBlockStats *block, float deviations[NIS_SUBBANDS])
{
  /* The residual also holds the noise that is left in the history. */
  const float both = sqrtf (
      1 + (float) block->variance * 4 / (BLOCK_SAMPLES * NIS_FULL_VARIANCE));

  for (int i = 0; i < NIS_SUBBANDS; i++)
    deviations[i] = deviation_of (block->difference_subbands, i);

  const float robust = fminf (find_robust_deviation (block->small_residuals[0]),
      find_robust_deviation (block->small_residuals[1]));
  const float kept = robust / (nis_subbands_level (deviations) + 1e-3f);
  const float sparseness = fminf ((SPARSE_SHARE - kept) / SPARSE_FADE, 1);

  /* The outliers hide the noise's spectrum, so it is taken to be white. */
  for (int i = 0; sparseness > 0 && i < NIS_SUBBANDS; i++)
    deviations[i] += sparseness * (robust - deviations[i]);

  const float share =
      evenness (block) * unexplained (block, deviations[1]) / both;

  for (int i = 0; i < NIS_SUBBANDS; i++)
    deviations[i] = fminf (share * deviations[i],
        LIMIT_SLACK * nis_block_spatial_noise (block, i));

  const float ground = find_ground_noise (block, robust / both);
  const bool is_hidden = ground > nis_subbands_level (deviations);

  for (int i = 0; is_hidden && i < NIS_SUBBANDS; i++)
    deviations[i] = ground;
}

/* Noise moves a block's mean by only a tenth of its coarsest subband. After a
 * cut the motion search often finds a block of the same brightness, but seldom
 * one of the same shape, so both are compared. */
bool
nis_block_has_changed (const NisBlockStats *block, float noise)
{
  const int coarsest = NIS_SUBBANDS - 1;
  const float shape = deviation_of (block->subbands, coarsest);
  const float change = (float) abs (block->difference_sum) /
      (BLOCK_SAMPLES * NIS_SAMPLES_IN_CODE);

  return change > 2 + shape / 4 ||
      deviation_of (block->difference_subbands, coarsest) >
      4 + shape / 5 + 1.5f * noise;
}
