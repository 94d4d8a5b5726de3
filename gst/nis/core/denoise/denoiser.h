/* SPDX-License-Identifier: MIT */

/* The denoiser from frame to frame: how old its histories are, and what it has
 * measured. The back ends hold the pixels, and decide nothing. */

#pragma once

#include "core/denoise/tuning.h"
#include "core/plan/plan.h"

#define NIS_MAX_DENOISE 2
#define NIS_MAX_NOISE_LEVEL 64

/* The properties. */
typedef struct {
  double strength;
  /* In 8-bit codes, or 0 to go by what is measured. */
  double level;
} NisDenoiseSettings;

/* What a back end is told for one run over a frame. */
typedef struct {
  /* The frames in each of the plan's histories. This one goes into the copy
   * whose number is the lowest bit, and the other copy has those before. */
  uint64_t ages[NIS_MAX_HISTORIES];
  NisDenoiseTuning channels[NIS_MAX_HISTORY_CHANNELS];
  /* How far the output goes from the input to the denoised picture: 0 to 1. */
  float amount;
  /* The run is for the surveys alone, and another will follow. */
  bool is_analysis;
  /* One for each track. The back end fills their readings from this history. */
  int analysed;
  NisNoiseStats *stats;
} NisDenoiseParams;

/* Of the noise. One frame gives a guess, and two a measurement. */
typedef enum {
  NIS_ESTIMATE_NONE,
  NIS_ESTIMATE_SPATIAL,
  NIS_ESTIMATE_TEMPORAL,
} NisEstimateKind;

/* Starts zeroed. */
typedef struct {
  NisDenoiseParams params;
  NisNoiseEstimator estimators[NIS_MAX_HISTORY_CHANNELS];
  NisNoiseStats stats[NIS_MAX_HISTORY_CHANNELS];
  /* Of the latest frame. */
  NisScan scan;
  NisEstimateKind estimate;
  /* Frames in a row that have shown a cut. */
  int n_cuts;
} NisDenoiser;

/* Runs @plan over the frame, and says whether that worked. */
typedef bool (*NisRunFunc) (const NisDenoiseParams *params, void *data);

void nis_denoiser_forget (NisDenoiser *denoiser);

/* Takes one frame through @run: more than once if the noise is not yet known,
 * or at a cut.
 * After a failure the histories are as they were, or empty. */
bool nis_denoiser_process (NisDenoiser *denoiser, const NisPlan *plan,
    NisScan scan, NisDenoiseSettings settings, NisRunFunc run, void *data);

/* As of the latest frame, and 0 once they are forgotten. The noise is the first
 * track's, in 8-bit codes. */
double nis_denoiser_get_noise (const NisDenoiser *denoiser);
uint64_t nis_denoiser_get_age (const NisDenoiser *denoiser);
