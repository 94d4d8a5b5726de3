/* SPDX-License-Identifier: MIT */

/* The core's half of the denoiser's state: the age of its histories, its
 * estimate of the noise, and the detection of cuts. */

#pragma once

#include "core/denoise/history.h"
#include "core/denoise/tuning.h"
#include "core/plan/state.h"

#define NIS_MAX_DENOISE 2
#define NIS_MAX_NOISE_LEVEL 64

/* What a back end is told for one run over a frame. */
typedef struct {
  /* The frames in each history. This frame goes into the copy whose number is
   * the lowest bit, and the other copy has those before. */
  uint64_t ages[NIS_MAX_HISTORIES];
  NisDenoiseTuning channels[NIS_MAX_HISTORY_CHANNELS];
  /* How far the output goes from the input to the denoised picture: 0 to 1. */
  float amount;
  /* If the motion is lent, nis_compression_is_found() in the frames before. */
  bool is_compressed;
  /* The run is only for the statistics, and leaves the histories alone. */
  bool is_analysis;
  /* The back end fills @stats, one for each channel, from this history. */
  int analysed;
  NisNoiseStats *stats;
} NisDenoiseParams;

/* Its config is a NisDenoiseConfig. */
extern const NisStateOps nis_denoise_state;
