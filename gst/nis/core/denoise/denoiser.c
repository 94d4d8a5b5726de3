/* SPDX-License-Identifier: MIT */

#include "core/denoise/denoiser.h"

#include <math.h>
#include <string.h>

#include "core/denoise/compression.h"

/* A flash is two cuts. More in a row are a fade, or wild motion. */
#define MAX_CUTS 2
/* In codes. With less noise, a cut leaves too little behind to matter. */
#define HARMLESS_LEVEL 1

/* One frame gives a spatial estimate of the noise, and two a temporal one. */
typedef enum {
  ESTIMATE_NONE,
  ESTIMATE_SPATIAL,
  ESTIMATE_TEMPORAL,
} EstimateKind;

typedef struct {
  NisDenoiseParams params;
  NisNoiseEstimator estimators[NIS_MAX_HISTORY_CHANNELS];
  NisNoiseStats stats[NIS_MAX_HISTORY_CHANNELS];
  EstimateKind estimate;
  NisCompression compression;
  /* Frames in a row that have shown a cut. */
  int n_cuts;
  /* Of the latest frame, and whether the estimate has taken it in. */
  NisScan scan;
  bool is_analysed;
} Denoiser;

static void
empty_histories (Denoiser *denoiser)
{
  memset (denoiser->params.ages, 0, sizeof denoiser->params.ages);
}

static uint64_t
get_age (const Denoiser *denoiser)
{
  return denoiser->params.ages[denoiser->params.analysed];
}

/* A level that the user gives keeps the measured spectrum, unless the measured
 * level is too low to be the same noise. */
static NisNoise
choose_noise (const NisNoise *measured, float level)
{
  NisNoise given = nis_noise_white (level);

  if (level == 0)
    return *measured;
  if (2 * measured->level > level)
    memcpy (given.subbands, measured->subbands, sizeof given.subbands);
  return given;
}

static void
tune (Denoiser *denoiser, int n_channels, const NisFrameInfo *frame)
{
  denoiser->params.amount = (float) fmin (frame->denoise, 1);
  for (int i = 0; i < n_channels; i++) {
    const NisNoise noise = choose_noise (
        &denoiser->estimators[i].noise, (float) frame->noise_level);

    denoiser->params.channels[i] =
        nis_denoise_tuning_make (&noise, (float) fmax (frame->denoise, 1));
  }
}

/* Whether this frame's statistics would give a better kind of estimate. */
static bool
needs_analysis (const Denoiser *denoiser)
{
  return denoiser->estimate == ESTIMATE_NONE ||
      (denoiser->estimate == ESTIMATE_SPATIAL && get_age (denoiser) > 0);
}

/* Returns whether the frame must be run again, without the histories. */
static bool
handle_cut (Denoiser *denoiser, const NisDenoiseConfig *config)
{
  if (nis_noise_estimator_sees_change (denoiser->estimators, denoiser->stats))
    denoiser->estimate = ESTIMATE_NONE;
  else if (!config->lends_motion &&
      denoiser->estimators[0].noise.level < HARMLESS_LEVEL)
    return false;
  empty_histories (denoiser);
  return true;
}

/* Frames that repeat show none, and the noise of the next must not pass for a
 * cut. Where nothing is filtered, such a mistake costs less than a missed cut.
 */
static bool
knows_noise (const Denoiser *denoiser, const NisDenoiseConfig *config)
{
  return denoiser->estimate == ESTIMATE_TEMPORAL &&
      (denoiser->estimators[0].noise.level >= HARMLESS_LEVEL ||
          !config->is_filtered);
}

/* Returns whether the frame must be run again. */
static bool
update_estimate (Denoiser *denoiser, const NisDenoiseConfig *config)
{
  const int n_channels = config->histories->n_channels;

  if (denoiser->estimate == ESTIMATE_NONE) {
    for (int i = 0; i < n_channels; i++)
      nis_noise_estimator_start (&denoiser->estimators[i], &denoiser->stats[i]);
    denoiser->estimate = ESTIMATE_SPATIAL;
    return false;
  }
  if (get_age (denoiser) == 0)
    return false;

  if (!nis_noise_stats_show_cut (denoiser->stats,
          knows_noise (denoiser, config) ? &denoiser->estimators[0].noise
                                         : NULL)) {
    denoiser->n_cuts = 0;
  } else if (denoiser->n_cuts < MAX_CUTS) {
    denoiser->n_cuts++;
    return handle_cut (denoiser, config);
  }
  for (int i = 0; i < n_channels; i++)
    nis_noise_estimator_update (&denoiser->estimators[i], &denoiser->stats[i]);
  denoiser->estimate = ESTIMATE_TEMPORAL;
  return false;
}

static bool
fits (const void *old, const void *config)
{
  const NisDenoiseConfig *a = old, *b = config;
  bool all_fit = a->n_histories == b->n_histories;

  for (int i = 0; all_fit && i < a->n_histories; i++)
    all_fit = nis_history_fits (&a->histories[i], &b->histories[i]);
  return all_fit;
}

static void
begin (void *state, const void *config, const NisFrameInfo *frame)
{
  const NisHistory *histories = ((const NisDenoiseConfig *) config)->histories;
  Denoiser *denoiser = state;
  NisDenoiseParams *params = &denoiser->params;

  /* In mixed video, what the other kind of frame left is stale. */
  if ((frame->scan == NIS_SCAN_PROGRESSIVE) !=
      (denoiser->scan == NIS_SCAN_PROGRESSIVE))
    memset (denoiser, 0, sizeof *denoiser);
  denoiser->scan = frame->scan;
  denoiser->is_analysed = false;
  params->stats = denoiser->stats;
  params->analysed = 0;
  while (histories[params->analysed].scan != frame->scan)
    params->analysed++;
}

/* A frame is usually filtered for the noise of those before it, and so needs
 * only one run. */
static const void *
prepare (void *state, const void *config, const NisFrameInfo *frame,
    bool *is_analysis)
{
  Denoiser *denoiser = state;
  NisDenoiseParams *params = &denoiser->params;
  const NisHistory *history =
      &((const NisDenoiseConfig *) config)->histories[params->analysed];

  params->is_analysis = !denoiser->is_analysed && needs_analysis (denoiser);
  for (int i = 0; i < history->n_channels; i++) {
    denoiser->stats[i].count =
        nis_history_sample_blocks (history, i, get_age (denoiser)).count;
  }
  tune (denoiser, history->n_channels, frame);
  params->is_compressed = nis_compression_is_found (&denoiser->compression);
  *is_analysis = params->is_analysis;
  return params;
}

static bool
review (void *state, const void *config)
{
  Denoiser *denoiser = state;

  if (!denoiser->is_analysed)
    denoiser->is_analysed = !update_estimate (denoiser, config);
  return !denoiser->is_analysed;
}

static void
commit (void *state, const void *config)
{
  const NisDenoiseConfig *own = config;
  Denoiser *denoiser = state;

  for (int i = 0; i < own->n_histories; i++)
    denoiser->params.ages[i] += own->histories[i].scan == denoiser->scan;
  if (own->lends_motion)
    nis_compression_update (&denoiser->compression, denoiser->stats);
}

static NisStateStats
report (const void *state)
{
  const Denoiser *denoiser = state;

  return (NisStateStats){ get_age (denoiser),
    denoiser->estimate == ESTIMATE_NONE ? 0
                                        : denoiser->estimators[0].noise.level };
}

const NisStateOps nis_denoise_state = {
  .size = sizeof (Denoiser),
  .fits = fits,
  .begin = begin,
  .prepare = prepare,
  .review = review,
  .commit = commit,
  .report = report,
};
