/* SPDX-License-Identifier: MIT */

#include "core/neural/history.h"

#include <string.h>

typedef struct {
  NisNeuralParams params;
  /* Of the latest frame. */
  NisScan scan;
} State;

/* All the networks have the same history, so method=auto loses none. */
static bool
fits (const void *old, const void *config)
{
  return memcmp (old, config, sizeof (NisNeuralConfig)) == 0;
}

static const void *
prepare (void *state, const void *config, const NisFrameInfo *frame,
    bool *is_analysis)
{
  State *self = state;

  self->scan = frame->scan;
  return &self->params;
}

static void
commit (void *state, const void *config)
{
  const NisNeuralConfig *own = config;
  State *self = state;

  for (int i = 0; i < own->n_histories; i++)
    self->params.ages[i] += own->histories[i].scan == self->scan;
}

/* It has no report: only the denoiser's state knows of cuts, and so the age. */
const NisStateOps nis_neural_state = {
  .size = sizeof (State),
  .fits = fits,
  .prepare = prepare,
  .commit = commit,
};
