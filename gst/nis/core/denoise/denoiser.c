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
  memset (denoiser->recall.ages, 0, sizeof denoiser->recall.ages);
}

void
nis_denoiser_forget (NisDenoiser *denoiser)
{
  empty_histories (denoiser);
  denoiser->knowledge = NIS_NOISE_UNKNOWN;
  denoiser->n_cuts = 0;
}

double
nis_denoiser_get_noise (const NisDenoiser *denoiser)
{
  return denoiser->knowledge == NIS_NOISE_UNKNOWN
      ? 0
      : denoiser->meters[0].noise.level;
}

uint64_t
nis_denoiser_get_age (const NisDenoiser *denoiser)
{
  return denoiser->recall.ages[denoiser->recall.surveyed];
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
    memcpy (given.bands, measured->bands, sizeof given.bands);
  return given;
}

static void
tune (NisDenoiser *denoiser, int n_tracks, NisDenoiseWish wish)
{
  denoiser->recall.amount = (float) fmin (wish.strength, 1);
  for (int i = 0; i < n_tracks; i++) {
    const NisNoise noise =
        choose_noise (&denoiser->meters[i].noise, (float) wish.level);

    denoiser->recall.tracks[i] =
        nis_denoise_tuning_make (&noise, (float) fmax (wish.strength, 1));
  }
}

/* Whether the frame's surveys would tell more than is known. */
static bool
has_to_learn (const NisDenoiser *denoiser)
{
  return denoiser->knowledge == NIS_NOISE_UNKNOWN ||
      (denoiser->knowledge == NIS_NOISE_GUESSED &&
          nis_denoiser_get_age (denoiser) > 0);
}

/* Says whether the frame must be made again, without the histories. */
static bool
take_cut (NisDenoiser *denoiser)
{
  if (nis_noise_meter_is_surprised (denoiser->meters, denoiser->surveys))
    denoiser->knowledge = NIS_NOISE_UNKNOWN;
  else if (denoiser->meters[0].noise.level < HARMLESS_LEVEL)
    return false;
  empty_histories (denoiser);
  return true;
}

/* Likewise. */
static bool
take_surveys (NisDenoiser *denoiser, int n_tracks)
{
  if (denoiser->knowledge == NIS_NOISE_UNKNOWN) {
    for (int i = 0; i < n_tracks; i++)
      nis_noise_meter_start (&denoiser->meters[i], &denoiser->surveys[i]);
    denoiser->knowledge = NIS_NOISE_GUESSED;
    return false;
  }
  if (nis_denoiser_get_age (denoiser) == 0)
    return false;

  if (!nis_survey_shows_cut (denoiser->surveys,
          denoiser->knowledge == NIS_NOISE_MEASURED ? &denoiser->meters[0].noise
                                                    : NULL)) {
    denoiser->n_cuts = 0;
  } else if (denoiser->n_cuts < MAX_CUTS) {
    denoiser->n_cuts++;
    return take_cut (denoiser);
  }
  for (int i = 0; i < n_tracks; i++)
    nis_noise_meter_update (&denoiser->meters[i], &denoiser->surveys[i]);
  denoiser->knowledge = NIS_NOISE_MEASURED;
  return false;
}

static void
choose_history (NisDenoiser *denoiser, const NisPlan *plan, NisScan scan)
{
  NisRecall *recall = &denoiser->recall;

  /* In mixed video, what the other kind of frame left is stale. */
  if ((scan == NIS_SCAN_PROGRESSIVE) !=
      (denoiser->scan == NIS_SCAN_PROGRESSIVE))
    nis_denoiser_forget (denoiser);
  denoiser->scan = scan;
  recall->surveys = denoiser->surveys;
  recall->surveyed = 0;
  while (plan->histories[recall->surveyed].scan != scan)
    recall->surveyed++;
}

/* A frame usually goes by the noise of those before it, and is run once. */
bool
nis_denoiser_process (NisDenoiser *denoiser, const NisPlan *plan, NisScan scan,
    NisDenoiseWish wish, NisRunFunc run, void *data)
{
  const int n_tracks = plan->histories[0].n_tracks;
  NisRecall *recall = &denoiser->recall;
  bool is_surveyed = false;

  choose_history (denoiser, plan, scan);
  do {
    recall->only_surveys = !is_surveyed && has_to_learn (denoiser);
    for (int i = 0; i < n_tracks; i++) {
      denoiser->surveys[i].count =
          nis_history_route (&plan->histories[recall->surveyed], i,
              nis_denoiser_get_age (denoiser))
              .count;
    }
    tune (denoiser, n_tracks, wish);
    if (!run (recall, data))
      return false;
    is_surveyed = is_surveyed || !take_surveys (denoiser, n_tracks);
  } while (!is_surveyed || recall->only_surveys);

  for (int i = 0; i < plan->n_histories; i++)
    recall->ages[i] += plan->histories[i].scan == scan;
  return true;
}
