/* SPDX-License-Identifier: MIT */

#include "cpu/neural/history.h"

#include <stdlib.h>

#include "cpu/denoise/denoiser.h"

typedef struct {
  NisPlane copies[NIS_MAX_HISTORIES][2];
  /* In bytes. */
  size_t size;
  /* Of the run at hand. */
  const NisNeuralParams *params;
} State;

static bool
init (void *state, const void *config)
{
  const NisNeuralConfig *own = config;
  State *self = state;

  for (int i = 0; i < 2 * own->n_histories; i++) {
    NisPlane *copy = &self->copies[i / 2][i % 2];

    copy->stride = 2 * own->histories[i / 2].width;

    const size_t size = copy->stride * 2 * own->histories[i / 2].height;

    if (!(copy->data = calloc (1, size + NIS_HISTORY_OVERRUN)))
      return false;
    self->size += size;
  }
  return true;
}

static void
clear (void *state)
{
  for (int i = 0; i < 2 * NIS_MAX_HISTORIES; i++)
    free (((State *) state)->copies[i / 2][i % 2].data);
}

/* The passes do all the work. */
static int
begin (void *state, const void *params, const NisFrameJob *frame, int n_threads)
{
  ((State *) state)->params = params;
  return 0;
}

static size_t
count_memory (const void *state)
{
  return ((const State *) state)->size;
}

const NisCpuStateOps nis_cpu_neural_state = {
  .size = sizeof (State),
  .init = init,
  .clear = clear,
  .begin = begin,
  .count_memory = count_memory,
};

static const State *
state_of (const NisBand *band)
{
  return band->frame->states[NIS_FAMILY_NEURAL];
}

NisVariant
nis_band_choose_variant (const NisBand *band)
{
  return nis_neural_choose_variant (state_of (band)->params,
      nis_cpu_denoiser_of (band->frame)->params, band->pass->history);
}

static NisPlane
get_copy (const NisBand *band, int offset)
{
  const State *self = state_of (band);
  const int index = band->pass->history;

  return self->copies[index][(self->params->ages[index] + offset) % 2];
}

NisPlane
nis_band_previous_history (const NisBand *band)
{
  return get_copy (band, 1);
}

NisPlane
nis_band_next_history (const NisBand *band)
{
  return get_copy (band, 0);
}
