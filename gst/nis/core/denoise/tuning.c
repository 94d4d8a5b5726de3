/* SPDX-License-Identifier: MIT */

#include "core/denoise/tuning.h"

#include <math.h>

/* In codes. What is below the first is lost in the rounding of 8 bits. */
#define MIN_DEVIATION 0.25f
#define MAX_DEVIATION 64
#define MIN_COARSENESS 0.7f
#define MEAN_SIZE 0.8f

#define FINE_THRESHOLD 6.0f
#define COARSE_THRESHOLD 5.0f

/* The subband that each DCT coefficient lies in, or between which two. */
static const float subband_places[NIS_WINDOW_AREA] = {
  /* clang-format off */
  3,    2.4f, 1.5f, 1,
  2.4f, 2,    1.5f, 1,
  1.5f, 1.5f, 1,    0.5f,
  1,    1,    0.5f, 0,
  /* clang-format on */
};

static void
set_deviations (NisDenoiseTuning *tuning, const NisNoise *noise, float gain)
{
  float least = MIN_DEVIATION;

  for (int i = 0; i < NIS_NOISE_TONES; i++)
    least = fmaxf (least, gain * noise->tones[i] / 8);
  for (int i = 0; i < NIS_TONES; i++) {
    const float own =
        gain * nis_noise_at (noise, ((float) i + 0.5f) / NIS_TONES);

    tuning->deviations[i] =
        fminf (fmaxf (own, least), MAX_DEVIATION) * NIS_SAMPLES_IN_CODE;
  }
}

/* For white noise. A static area seldom changes, so it has less. */
static NisProcessNoise
get_process_noise (bool is_moving)
{
  const NisProcessNoise still = {
    .mean_gain = 0.75f,
    .mean_floor = 0.165f,
    .energy_gain = 0.56f,
    .energy_floor = 1.45f,
    .block_gain = 6.0f,
    .block_floor = 0.04f,
  };
  const NisProcessNoise moving = {
    .mean_gain = 3.0f,
    .mean_floor = 0.035f,
    .energy_gain = 1.5f,
    .energy_floor = 1.3f,
    .block_gain = 6.25f,
    .block_floor = 0.008f,
    .drift = 0.03f,
    .slope_gain = 0.064f,
  };

  return is_moving ? moving : still;
}

/* Coarse noise has fewer independent samples, so a residual of the same size is
 * weaker evidence of a change. */
static NisProcessNoise
adapt (NisProcessNoise white, float coarseness)
{
  white.mean_gain /= coarseness * coarseness;
  white.energy_gain /= coarseness;
  white.energy_floor *= powf (coarseness, 0.4f);
  return white;
}

static void
set_thresholds (float thresholds[NIS_WINDOW_AREA],
    const float deviations[NIS_WINDOW_AREA], float gain)
{
  float sum = 1e-3f;

  for (int i = 1; i < NIS_WINDOW_AREA; i++) {
    thresholds[i] = gain * deviations[i];
    sum += MEAN_SIZE * deviations[i];
  }
  thresholds[0] = 1 / sum;
}

NisDenoiseTuning
nis_denoise_tuning_make (const NisNoise *noise, float strength)
{
  const float *subbands = noise->subbands,
              coarsest = subbands[NIS_SUBBANDS - 1];
  /* The temporal and the spatial filter each take a part of the strength. */
  const float gain = sqrtf (strength);
  const float smoothing = gain * fminf (noise->level / MIN_DEVIATION, 1);
  NisDenoiseTuning tuning = { .coarseness = fmaxf (coarsest, MIN_COARSENESS) };
  float fine[NIS_WINDOW_AREA], coarse[NIS_WINDOW_AREA];

  set_deviations (&tuning, noise, gain);
  for (int i = 0; i < 2; i++)
    tuning.process_noise[i] = adapt (get_process_noise (i), tuning.coarseness);

  for (int i = 1; i < NIS_WINDOW_AREA; i++) {
    const int below = (int) subband_places[i];

    fine[i] = subbands[below] +
        (subband_places[i] - (float) below) *
            (subbands[below + 1] - subbands[below]);
    coarse[i] = coarsest / 4;
  }
  set_thresholds (tuning.thresholds[0], fine, smoothing * FINE_THRESHOLD);
  set_thresholds (tuning.thresholds[1], coarse, smoothing * COARSE_THRESHOLD);
  return tuning;
}
