/* SPDX-License-Identifier: MIT */

#include "core/denoise/denoiser.h"

#include <math.h>
#include <string.h>

/* A flash is two cuts. More in a row are a fade, or wild motion. */
#define MAX_CUTS 2
/* In codes. With less noise, a cut leaves too little behind to matter. */
#define HARMLESS_LEVEL 1

static void
empty_histories (NisDenoiser *denoiser)
{
  memset (denoiser->params.ages, 0, sizeof denoiser->params.ages);
}

void
nis_denoiser_forget (NisDenoiser *denoiser)
{
  empty_histories (denoiser);
  denoiser->estimate = NIS_ESTIMATE_NONE;
  denoiser->n_cuts = 0;
}

double
nis_denoiser_get_noise (const NisDenoiser *denoiser)
{
  return denoiser->estimate == NIS_ESTIMATE_NONE
      ? 0
      : denoiser->estimators[0].noise.level;
}

uint64_t
nis_denoiser_get_age (const NisDenoiser *denoiser)
{
  return denoiser->params.ages[denoiser->params.analysed];
}

/* A level that is given keeps the grain that was measured, if what was measured
 * can be that noise. */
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
tune (NisDenoiser *denoiser, int n_channels, NisDenoiseSettings settings)
{
  denoiser->params.amount = (float) fmin (settings.strength, 1);
  for (int i = 0; i < n_channels; i++) {
    const NisNoise noise =
        choose_noise (&denoiser->estimators[i].noise, (float) settings.level);

    denoiser->params.channels[i] =
        nis_denoise_tuning_make (&noise, (float) fmax (settings.strength, 1));
  }
}

/* Whether the frame's surveys would tell more than is known. */
static bool
needs_analysis (const NisDenoiser *denoiser)
{
  return denoiser->estimate == NIS_ESTIMATE_NONE ||
      (denoiser->estimate == NIS_ESTIMATE_SPATIAL &&
          nis_denoiser_get_age (denoiser) > 0);
}

/* Says whether the frame must be made again, without the histories. */
static bool
handle_cut (NisDenoiser *denoiser)
{
  if (nis_noise_estimator_sees_change (denoiser->estimators, denoiser->stats))
    denoiser->estimate = NIS_ESTIMATE_NONE;
  else if (denoiser->estimators[0].noise.level < HARMLESS_LEVEL)
    return false;
  empty_histories (denoiser);
  return true;
}

/* Likewise. */
static bool
update_estimate (NisDenoiser *denoiser, int n_channels)
{
  if (denoiser->estimate == NIS_ESTIMATE_NONE) {
    for (int i = 0; i < n_channels; i++)
      nis_noise_estimator_start (&denoiser->estimators[i], &denoiser->stats[i]);
    denoiser->estimate = NIS_ESTIMATE_SPATIAL;
    return false;
  }
  if (nis_denoiser_get_age (denoiser) == 0)
    return false;

  if (!nis_noise_stats_show_cut (denoiser->stats,
          denoiser->estimate == NIS_ESTIMATE_TEMPORAL
              ? &denoiser->estimators[0].noise
              : NULL)) {
    denoiser->n_cuts = 0;
  } else if (denoiser->n_cuts < MAX_CUTS) {
    denoiser->n_cuts++;
    return handle_cut (denoiser);
  }
  for (int i = 0; i < n_channels; i++)
    nis_noise_estimator_update (&denoiser->estimators[i], &denoiser->stats[i]);
  denoiser->estimate = NIS_ESTIMATE_TEMPORAL;
  return false;
}

static void
choose_history (NisDenoiser *denoiser, const NisPlan *plan, NisScan scan)
{
  NisDenoiseParams *params = &denoiser->params;

  /* In mixed video, what the other kind of frame left is stale. */
  if ((scan == NIS_SCAN_PROGRESSIVE) !=
      (denoiser->scan == NIS_SCAN_PROGRESSIVE))
    nis_denoiser_forget (denoiser);
  denoiser->scan = scan;
  params->stats = denoiser->stats;
  params->analysed = 0;
  while (plan->histories[params->analysed].scan != scan)
    params->analysed++;
}

/* A frame usually goes by the noise of those before it, and is run once. */
bool
nis_denoiser_process (NisDenoiser *denoiser, const NisPlan *plan, NisScan scan,
    NisDenoiseSettings settings, NisRunFunc run, void *data)
{
  const int n_channels = plan->histories[0].n_channels;
  NisDenoiseParams *params = &denoiser->params;
  bool is_analysed = false;

  choose_history (denoiser, plan, scan);
  do {
    params->is_analysis = !is_analysed && needs_analysis (denoiser);
    for (int i = 0; i < n_channels; i++) {
      denoiser->stats[i].count =
          nis_history_sample_blocks (&plan->histories[params->analysed], i,
              nis_denoiser_get_age (denoiser))
              .count;
    }
    tune (denoiser, n_channels, settings);
    if (!run (params, data))
      return false;
    is_analysed = is_analysed || !update_estimate (denoiser, n_channels);
  } while (!is_analysed || params->is_analysis);

  for (int i = 0; i < plan->n_histories; i++)
    params->ages[i] += plan->histories[i].scan == scan;
  return true;
}
