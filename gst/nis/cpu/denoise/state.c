/* SPDX-License-Identifier: MIT */

#include <stdlib.h>

#include "cpu/denoise/denoiser.h"
#include "cpu/denoise/history-update.h"

static bool
init (void *state, const void *config)
{
  NisCpuDenoiser *self = state;

  self->histories = nis_histories_new (config);
  return self->histories != NULL;
}

static void
configure (void *state, const void *config)
{
  ((NisCpuDenoiser *) state)->config = *(const NisDenoiseConfig *) config;
}

static void
clear (void *state)
{
  free (((NisCpuDenoiser *) state)->histories);
}

static int
begin (void *state, const void *params, const NisFrameJob *frame, int n_threads)
{
  NisCpuDenoiser *denoiser = state;

  denoiser->params = params;
  for (int i = 0; i < denoiser->config.histories->n_channels; i++)
    nis_fixed_denoise_init (
        &denoiser->tunings[i], &denoiser->params->channels[i]);
  return nis_history_update_count_tasks (denoiser, frame->scan);
}

static void
run_task (void *state, const NisFrameJob *frame, int task, NisScratch *scratch)
{
  nis_history_update_run_task (state, frame, task, scratch);
}

static size_t
count_memory (const void *state)
{
  return ((const NisCpuDenoiser *) state)->histories->size;
}

static size_t
count_scratch (const void *config)
{
  return sizeof (NisSbRowScratch);
}

const NisCpuStateOps nis_cpu_denoise_state = {
  .size = sizeof (NisCpuDenoiser),
  .init = init,
  .configure = configure,
  .clear = clear,
  .begin = begin,
  .run_task = run_task,
  .count_memory = count_memory,
  .count_scratch = count_scratch,
};
