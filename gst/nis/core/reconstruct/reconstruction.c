/* SPDX-License-Identifier: MIT */

#include "core/reconstruct/reconstruction.h"

#include <math.h>
#include <stdlib.h>

#include "core/nis/tuning.h"

/* Over more frames than this, one frame's vectors say too little. */
#define MAX_FRAMES_BRIDGED 3
/* With so few bits, positions at a ratio of 1 are exact. */
#define JITTER_STEPS 256
#define SHARPENING_PER_SHARPNESS 0.3

bool
nis_reconstruction_is_like (
    const NisReconstruction *reconstruction, const NisReconstruction *other)
{
  return reconstruction->width == other->width &&
      reconstruction->height == other->height &&
      reconstruction->in.width == other->in.width &&
      reconstruction->in.height == other->in.height &&
      reconstruction->in.group.depth == other->in.group.depth;
}

bool
nis_reconstruction_shows_scene (const NisReconstruction *reconstruction)
{
  const int shown = reconstruction->shown;

  return shown == NIS_GUIDE_RADIANCE ||
      (shown >= NIS_SHOW_PICTURE && shown != NIS_SHOW_HISTORY);
}

int
nis_reconstruction_count_lights (const NisReconstruction *reconstruction)
{
  return 1 << reconstruction->in.group.depth;
}

double
nis_value_of_short (int bits)
{
  return bits ? ldexp (1 + (bits & 0x7ff) / 2048.0, (bits >> 11) - 31) : 0;
}

void
nis_reconstruction_fill_tables (
    const NisReconstruction *reconstruction, float *lights, uint16_t *codes)
{
  const NisLightLevels *from = &reconstruction->from, *to = &reconstruction->to;

  for (int i = 0; i < nis_reconstruction_count_lights (reconstruction); i++) {
    const double signal =
        fmin (fmax (i - from->black, 0) / (from->white - from->black), 1);

    lights[i] = (float) (from->coding.decode (from->coding.transfer, signal) /
        from->coding.white);
  }
  for (int i = 0; i < NIS_N_SHORTS; i++) {
    const double light =
        fmin (nis_value_of_short (i) / NIS_LOOKUP_SHARE * to->coding.white, 1);
    const double signal = to->coding.encode (to->coding.transfer, light);

    codes[i] = (uint16_t) lround (
        to->black + fmin (fmax (signal, 0), 1) * (to->white - to->black));
  }
}

void
nis_reconstructor_prepare (const NisReconstructor *reconstructor, NisShot *shot,
    NisReconstructWish wish)
{
  const NisShot *latest = &reconstructor->latest;

  shot->has_past =
      reconstructor->age > 0 && abs (wish.frames) <= MAX_FRAMES_BRIDGED;
  shot->copy = !latest->copy;
  shot->exposure_change =
      shot->has_past ? shot->exposure / latest->exposure : 1;
  shot->sharpening = (float) (SHARPENING_PER_SHARPNESS *
      (wish.sharpness - NIS_DEFAULT_SHARPNESS));
  for (int i = 0; i < 2; i++) {
    shot->jitter[i] = roundf (shot->jitter[i] * JITTER_STEPS) / JITTER_STEPS;
    shot->earlier_jitter[i] = latest->jitter[i];
    if (shot->has_past)
      shot->motion_scale[i] *= (float) wish.frames;
  }
}

void
nis_reconstructor_advance (NisReconstructor *reconstructor, const NisShot *shot)
{
  reconstructor->age = shot->has_past ? reconstructor->age + 1 : 1;
  reconstructor->latest = *shot;
}
