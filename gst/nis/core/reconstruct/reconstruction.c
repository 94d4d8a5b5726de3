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
nis_reconstruction_count_input_codes (const NisReconstruction *reconstruction)
{
  return 1 << reconstruction->in.group.depth;
}

double
nis_uf16_value (int bits)
{
  return bits ? ldexp (1 + (bits & 0x7ff) / 2048.0, (bits >> 11) - 31) : 0;
}

void
nis_reconstruction_fill_tables (
    const NisReconstruction *reconstruction, float *to_linear, uint16_t *codes)
{
  const NisCodedColour *from = &reconstruction->from, *to = &reconstruction->to;

  for (int i = 0; i < nis_reconstruction_count_input_codes (reconstruction);
       i++) {
    const double signal =
        fmin (fmax (i - from->black, 0) / (from->white - from->black), 1);

    to_linear[i] = (float) (from->space.decode (from->space.transfer, signal) /
        from->space.white);
  }
  for (int i = 0; i < NIS_UF16_VALUES; i++) {
    const double linear =
        fmin (nis_uf16_value (i) / NIS_LOOKUP_SHARE * to->space.white, 1);
    const double signal = to->space.encode (to->space.transfer, linear);

    codes[i] = (uint16_t) lround (
        to->black + fmin (fmax (signal, 0), 1) * (to->white - to->black));
  }
}

void
nis_reconstructor_prepare (const NisReconstructor *reconstructor,
    NisReconstructParams *params, NisReconstructSettings settings)
{
  const NisReconstructParams *latest = &reconstructor->latest;

  params->has_history =
      reconstructor->age > 0 && abs (settings.frames) <= MAX_FRAMES_BRIDGED;
  params->copy = !latest->copy;
  params->exposure_change =
      params->has_history ? params->exposure / latest->exposure : 1;
  params->sharpening = (float) (SHARPENING_PER_SHARPNESS *
      (settings.sharpness - NIS_DEFAULT_SHARPNESS));
  for (int i = 0; i < 2; i++) {
    params->jitter[i] =
        roundf (params->jitter[i] * JITTER_STEPS) / JITTER_STEPS;
    params->previous_jitter[i] = latest->jitter[i];
    if (params->has_history)
      params->motion_scale[i] *= (float) settings.frames;
  }
}

void
nis_reconstructor_advance (
    NisReconstructor *reconstructor, const NisReconstructParams *params)
{
  reconstructor->age = params->has_history ? reconstructor->age + 1 : 1;
  reconstructor->latest = *params;
}
