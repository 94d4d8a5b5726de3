/* SPDX-License-Identifier: MIT */

#include "cpu/cpu-backend.h"

#include <stdlib.h>

#include "cpu/denoise/history-update.h"
#include "cpu/reconstruct/partition.h"
#include "cpu/reconstruct/sweep.h"
#include "cpu/schedule.h"
#include "cpu/threads/cores.h"
#include "cpu/threads/workers.h"
#include "video/debug.h"

typedef struct {
  NisBackend parent;

  NisKernels kernels;
  NisWorkers *workers;
  int n_cores;
  NisSchedule *schedule;
  NisHistories *histories;
  NisRenderHistory *render_history;
  NisPartition sweeps;
} CpuBackend;

typedef struct {
  const NisSchedule *schedule;
  NisFrameJob frame;
  NisRenderJob render;
  NisPartition *sweeps;
} Job;

static gboolean
ensure_histories (CpuBackend *self, const NisPlan *plan)
{
  const NisReconstruction *reconstruction = &plan->reconstruction;

  if (plan->n_histories > 0 && !self->histories)
    return (self->histories = nis_histories_new (plan)) != NULL;
  if (reconstruction->width == 0)
    return TRUE;
  if (!self->render_history &&
      !(self->render_history = nis_render_history_new (reconstruction)))
    return FALSE;
  nis_reconstruction_fill_tables (reconstruction,
      self->render_history->to_linear, self->render_history->codes);
  return TRUE;
}

static gboolean
cpu_configure (NisBackend *backend, const NisPlan *plan, GError **error)
{
  CpuBackend *self = (CpuBackend *) backend;

  if (!self->schedule ||
      !nis_plan_has_like_histories (plan, &self->schedule->plan)) {
    g_clear_pointer (&self->histories, free);
    g_clear_pointer (&self->render_history, free);
  }
  g_clear_pointer (&self->schedule, nis_schedule_free);
  self->schedule = nis_schedule_new (plan);
  return (self->schedule && ensure_histories (self, plan) &&
             nis_workers_reserve (
                 self->workers, self->schedule->scratch_size)) ||
      NIS_FAIL (error, RESOURCE, NO_SPACE_LEFT,
          "Out of memory for a picture of this size");
}

static void
run_piece (void *data, int piece, NisScratch *scratch)
{
  const Job *job = data;

  nis_history_update_run_task (
      &job->schedule->plan, &job->frame, piece, scratch);
}

static void
run_sweep (void *data, int sweep, NisScratch *scratch)
{
  const Job *job = data;
  const int *cuts = &job->sweeps->cuts[sweep];
  const GstClockTime start = gst_util_get_timestamp ();

  nis_sweep_run (&job->render, cuts[0], cuts[1], scratch->own);
  job->sweeps->times[sweep] = (double) (gst_util_get_timestamp () - start);
}

static void
reconstruct (
    CpuBackend *self, Job *job, const GstNisGuides *guides, int n_threads)
{
  job->render =
      (NisRenderJob){ &self->kernels, &self->schedule->plan.reconstruction,
        self->render_history, &guides->params, guides->of, job->frame.planes };
  job->frame.render = &job->render;
  job->sweeps = &self->sweeps;
  nis_partition_update (
      job->sweeps, job->render.reconstruction->height, n_threads);
  nis_workers_run (
      self->workers, n_threads, job->sweeps->count, run_sweep, job);
}

static void
run_slice (void *data, int slice, NisScratch *scratch)
{
  const Job *job = data;

  nis_schedule_run_slice (job->schedule, &job->frame, slice, scratch);
}

static gboolean
cpu_process (NisBackend *backend, const NisFrameOptions *options,
    GstNisFrame *in, GstNisFrame *out, GError **error)
{
  CpuBackend *self = (CpuBackend *) backend;
  const int n_threads =
      MIN (options->n_threads ? (int) options->n_threads : self->n_cores,
          options->guides ? NIS_MAX_PARTS : G_MAXINT);

  if (!gst_nis_frame_map (in, error) || !gst_nis_frame_map (out, error))
    return FALSE;
  for (int i = 0; options->guides && i < NIS_N_GUIDES; i++) {
    if (!gst_nis_guides_map (options->guides, i, error))
      return FALSE;
  }

  Job job = { self->schedule,
    nis_schedule_make_job (self->schedule, &self->kernels, &options->tuning,
        options->scan, &in->pixels, &out->pixels) };

  nis_workers_use_pool (self->workers, options->task_pool);
  if (options->guides)
    reconstruct (self, &job, options->guides, n_threads);
  if (options->recall) {
    nis_schedule_add_recall (
        self->schedule, &job.frame, self->histories, options->recall);
    nis_workers_run (self->workers, n_threads,
        nis_history_update_count_tasks (&self->schedule->plan, &job.frame),
        run_piece, &job);
    if (options->recall->is_analysis)
      return TRUE;
  }
  nis_workers_run (self->workers, n_threads,
      nis_schedule_count_slices (self->schedule, options->scan), run_slice,
      &job);
  backend->status.memory = n_threads * self->schedule->scratch_size +
      self->schedule->memory + (self->histories ? self->histories->size : 0) +
      (self->render_history ? self->render_history->size : 0);
  return TRUE;
}

static void
cpu_free (NisBackend *backend)
{
  CpuBackend *self = (CpuBackend *) backend;

  nis_workers_free (self->workers);
  g_clear_pointer (&self->schedule, nis_schedule_free);
  free (self->histories);
  free (self->render_history);
  g_free (self);
}

NisBackend *
nis_cpu_backend_new (GError **error)
{
  const char *cap = g_getenv ("GST_NIS_CPU");
  NisKernels kernels;

  if (!nis_kernels_init (&kernels, cap && *cap ? cap : NULL)) {
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
        "GST_NIS_CPU is \"%s\"; it must be c, sse4.1, avx2, avx2-vnni, "
        "avx512, avx512-vnni, neon or neon-dot",
        cap);
    return NULL;
  }

  CpuBackend *self = g_new0 (CpuBackend, 1);

  self->kernels = kernels;
  self->workers = nis_workers_new ();
  self->n_cores = nis_cores_count_usable ();
  self->parent = (NisBackend){
    .configure = cpu_configure,
    .process = cpu_process,
    .free = cpu_free,
    .status = { .backend = "cpu",
        .device = "cpu",
        .kernel = kernels.base_name },
  };
  return &self->parent;
}
