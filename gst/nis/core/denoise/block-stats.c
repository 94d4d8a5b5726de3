/* SPDX-License-Identifier: MIT */

#include "core/denoise/block-stats.h"

#include <math.h>
#include <stdlib.h>

#define BLOCK_SAMPLES (NIS_BLOCK * NIS_BLOCK)
/* Noise fills a whole block, while an edge leaves some quadrant flat. */
#define MAX_OVER_FLATTEST 3
/* The spatial estimate is only an upper limit for the temporal one. */
#define LIMIT_SLACK 1.15f
/* Motion compensation may leave up to this share of a block's detail in the
 * residual. */
#define MISFIT 0.33f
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

/* The share of the residual that imperfect motion compensation does not
 * explain. */
static float
unexplained (const NisBlockStats *block)
{
  const float misfit = MISFIT * (float) block->subbands[1] /
      (float) (block->difference_subbands[1] + 1);
  const float square = block->has_moved ? misfit * misfit : 0;

  return sqrtf (fmaxf (1 - square * square, 0));
}

void
nis_block_temporal_noise (
    const NisBlockStats *block, float deviations[NIS_SUBBANDS])
{
  /* The residual also holds the noise that is left in the history. */
  const float both = sqrtf (
      1 + (float) block->variance * 4 / (BLOCK_SAMPLES * NIS_FULL_VARIANCE));
  const float share = evenness (block) * unexplained (block) / both;

  for (int i = 0; i < NIS_SUBBANDS; i++)
    deviations[i] = fminf (share * deviation_of (block->difference_subbands, i),
        LIMIT_SLACK * nis_block_spatial_noise (block, i));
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
