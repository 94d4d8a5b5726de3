/* SPDX-License-Identifier: MIT */

#include "cpu/reconstruct/state.h"

#include <stdlib.h>
#include <time.h>

#include "cpu/reconstruct/sweep.h"

static bool
init (void *state, const void *config)
{
  NisCpuReconstructor *self = state;

  self->history = nis_render_history_new (config);
  return self->history != NULL;
}

static void
configure (void *state, const void *config)
{
  NisCpuReconstructor *self = state;

  self->config = *(const NisReconstruction *) config;
  nis_reconstruction_fill_tables (
      config, self->history->to_linear, self->history->codes);
}

static void
clear (void *state)
{
  free (((NisCpuReconstructor *) state)->history);
}

static int
begin (void *state, const void *params, const NisFrameJob *frame, int n_threads)
{
  NisCpuReconstructor *self = state;

  self->job = (NisRenderJob){ frame->kernels, &self->config, self->history,
    params, frame->guides, frame->planes };
  nis_partition_update (&self->partition, self->config.height, n_threads);
  return self->partition.count;
}

static double
get_seconds (void)
{
  struct timespec now;

  clock_gettime (CLOCK_MONOTONIC, &now);
  return (double) now.tv_sec + (double) now.tv_nsec * 1e-9;
}

static void
run_task (void *state, const NisFrameJob *frame, int task, NisScratch *scratch)
{
  NisCpuReconstructor *self = state;
  const int *cuts = &self->partition.cuts[task];
  const double start = get_seconds ();

  nis_sweep_run (&self->job, cuts[0], cuts[1], scratch->own);
  self->partition.times[task] = get_seconds () - start;
}

static size_t
count_memory (const void *state)
{
  return ((const NisCpuReconstructor *) state)->history->size;
}

static size_t
count_scratch (const void *config)
{
  return nis_sweep_count_scratch (config);
}

const NisCpuStateOps nis_cpu_reconstruct_state = {
  .size = sizeof (NisCpuReconstructor),
  .init = init,
  .configure = configure,
  .clear = clear,
  .begin = begin,
  .run_task = run_task,
  .count_memory = count_memory,
  .count_scratch = count_scratch,
  .max_threads = NIS_MAX_PARTS,
};
