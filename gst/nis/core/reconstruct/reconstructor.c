/* SPDX-License-Identifier: MIT */

#include "core/reconstruct/reconstructor.h"

#include <math.h>
#include <stdlib.h>

#include "core/nis/tuning.h"

/* Over more frames than this, one frame's vectors say too little. */
#define MAX_FRAMES_BRIDGED 3
/* With so few bits, positions at a ratio of 1 are exact. */
#define JITTER_STEPS 256
#define SHARPENING_PER_SHARPNESS 0.3

typedef struct {
  /* The frames in the history. */
  uint64_t age;
  /* Of the latest of those, and of the frame at hand. */
  NisReconstructParams previous, current;
  NisCamera previous_camera, camera;
} Reconstructor;

static bool
fits (const void *old, const void *config)
{
  const NisReconstruction *a = old, *b = config;

  return a->width == b->width && a->height == b->height &&
      a->in.width == b->in.width && a->in.height == b->in.height &&
      a->in.group.depth == b->in.group.depth;
}

static const void *
prepare (void *state, const void *config, const NisFrameInfo *frame,
    bool *is_analysis)
{
  Reconstructor *self = state;
  NisReconstructParams *params = &self->current;
  NisRenderInfo *render = &params->render;

  *render = *frame->render;
  params->has_history =
      self->age > 0 && abs (frame->elapsed) <= MAX_FRAMES_BRIDGED;
  self->camera = *frame->camera;
  params->parallax = nis_camera_find_parallax (
      &self->camera, &self->previous_camera, render->depth_kind);
  params->copy = !self->previous.copy;
  params->exposure_change = params->has_history
      ? render->exposure / self->previous.render.exposure
      : 1;
  params->sharpening = (float) (SHARPENING_PER_SHARPNESS *
      (frame->sharpness - NIS_DEFAULT_SHARPNESS));
  for (int i = 0; i < 2; i++) {
    render->jitter[i] =
        roundf (render->jitter[i] * JITTER_STEPS) / JITTER_STEPS;
    params->previous_jitter[i] = self->previous.render.jitter[i];
    if (params->has_history)
      render->motion_scale[i] *= (float) frame->elapsed;
  }
  return params;
}

static void
commit (void *state, const void *config)
{
  Reconstructor *self = state;

  self->age = self->current.has_history ? self->age + 1 : 1;
  self->previous = self->current;
  self->previous_camera = self->camera;
}

static NisStateStats
report (const void *state)
{
  return (NisStateStats){ ((const Reconstructor *) state)->age };
}

const NisStateOps nis_reconstruct_state = {
  .size = sizeof (Reconstructor),
  .fits = fits,
  .prepare = prepare,
  .commit = commit,
  .report = report,
};
