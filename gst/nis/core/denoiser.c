/* SPDX-License-Identifier: MIT */

#include "core/denoiser.h"

#include <math.h>
#include <string.h>

/* One frame gives a guess, and two a measurement. Until then the frame is
 * surveyed first; later it goes by the frames before it. */
#define MEASURED_AGE 2

void
nis_denoiser_forget (NisDenoiser *denoiser)
{
  memset (denoiser->recall.ages, 0, sizeof denoiser->recall.ages);
  denoiser->meters[0].noise.level = 0;
}

double
nis_denoiser_get_noise (const NisDenoiser *denoiser)
{
  return denoiser->meters[0].noise.level;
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

/* Fails if the frame seems to be from another camera. */
static bool
take_surveys (NisDenoiser *denoiser, int n_tracks)
{
  const bool is_first = nis_denoiser_get_age (denoiser) == 0;

  if (!is_first && nis_survey_shows_cut (denoiser->surveys))
    return !nis_noise_meter_is_surprised (denoiser->meters, denoiser->surveys);

  for (int i = 0; i < n_tracks; i++) {
    if (is_first)
      nis_noise_meter_start (&denoiser->meters[i], &denoiser->surveys[i]);
    else
      nis_noise_meter_update (&denoiser->meters[i], &denoiser->surveys[i]);
  }
  return true;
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

bool
nis_denoiser_process (NisDenoiser *denoiser, const NisPlan *plan, NisScan scan,
    NisDenoiseWish wish, NisRunFunc run, void *data)
{
  const int n_tracks = plan->histories[0].n_tracks;
  NisRecall *recall = &denoiser->recall;
  bool is_surveyed = false;

  choose_history (denoiser, plan, scan);
  for (bool is_made = false; !is_made;) {
    recall->only_surveys =
        !is_surveyed && nis_denoiser_get_age (denoiser) < MEASURED_AGE;
    for (int i = 0; i < n_tracks; i++) {
      denoiser->surveys[i].count =
          nis_history_route (&plan->histories[recall->surveyed], i,
              nis_denoiser_get_age (denoiser))
              .count;
    }
    tune (denoiser, n_tracks, wish);
    if (!run (recall, data))
      return false;

    is_surveyed = is_surveyed || take_surveys (denoiser, n_tracks);
    is_made = is_surveyed && !recall->only_surveys;
    if (!is_surveyed)
      nis_denoiser_forget (denoiser);
  }

  for (int i = 0; i < plan->n_histories; i++)
    recall->ages[i] += plan->histories[i].scan == scan;
  return true;
}
