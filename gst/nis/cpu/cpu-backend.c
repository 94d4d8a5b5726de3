/* SPDX-License-Identifier: MIT */

#include "cpu/cpu-backend.h"

#include "cpu/cores.h"
#include "cpu/schedule.h"
#include "cpu/workers.h"
#include "gstnisdebug.h"

typedef struct {
  NisBackend parent;

  NisKernels kernels;
  NisWorkers *workers;
  int n_cores;
  NisSchedule *schedule;

  /* One for each thread, aligned inside scratch_memory. */
  int n_threads;
  NisScratch *scratch;
  void *scratch_memory;
} CpuBackend;

typedef struct {
  const CpuBackend *backend;
  NisFrameJob frame;
  NisStage stage;
} StageJob;

static gboolean
cpu_configure (NisBackend *backend, const NisPlan *plan, GError **error)
{
  CpuBackend *self = (CpuBackend *) backend;

  g_clear_pointer (&self->schedule, nis_schedule_free);
  self->schedule = nis_schedule_new (plan);
  return self->schedule ||
      NIS_FAIL (error, RESOURCE, NO_SPACE_LEFT,
          "Out of memory for a picture of this size");
}

static gboolean
ensure_scratch (
    CpuBackend *self, const NisFrameOptions *options, GError **error)
{
  const size_t alignment = _Alignof(NisScratch);
  int n_threads = 1;

  for (NisStage stage = 0; stage < NIS_N_STAGES; stage++)
    n_threads = MAX (n_threads,
        nis_schedule_count_bands (self->schedule, options->scan, stage));
  n_threads = MIN (
      n_threads, options->n_threads ? (int) options->n_threads : self->n_cores);
  if (n_threads == self->n_threads)
    return TRUE;

  g_free (self->scratch_memory);
  /* Unlike an aligned allocation, this leaves unused tiles untouched. */
  self->scratch_memory =
      g_try_malloc0 (n_threads * sizeof (NisScratch) + alignment);
  self->n_threads = self->scratch_memory ? n_threads : 0;
  if (!self->scratch_memory)
    return NIS_FAIL (error, RESOURCE, NO_SPACE_LEFT,
        "Out of memory for %d threads. Lower n-threads", n_threads);
  self->scratch = (NisScratch *) ((char *) self->scratch_memory +
      -(uintptr_t) self->scratch_memory % alignment);
  return TRUE;
}

static void
run_band (void *data, int band, int seat)
{
  const StageJob *job = data;

  nis_schedule_run_band (job->backend->schedule, &job->frame, job->stage, band,
      &job->backend->scratch[seat]);
}

static gboolean
cpu_process (NisBackend *backend, const NisFrameOptions *options,
    GstNisFrame *in, GstNisFrame *out, GError **error)
{
  CpuBackend *self = (CpuBackend *) backend;

  if (!gst_nis_frame_map (in, error) || !gst_nis_frame_map (out, error) ||
      !ensure_scratch (self, options, error))
    return FALSE;

  StageJob job = { self,
    nis_schedule_make_job (self->schedule, &self->kernels, &options->tuning,
        options->scan, &in->pixels, &out->pixels) };

  for (; job.stage < NIS_N_STAGES; job.stage++) {
    nis_workers_run (self->workers, self->n_threads,
        nis_schedule_count_bands (self->schedule, options->scan, job.stage),
        run_band, &job);
  }
  backend->status.memory =
      self->n_threads * sizeof (NisScratch) + self->schedule->memory;
  return TRUE;
}

static void
cpu_free (NisBackend *backend)
{
  CpuBackend *self = (CpuBackend *) backend;

  nis_workers_release (self->workers);
  g_clear_pointer (&self->schedule, nis_schedule_free);
  g_free (self->scratch_memory);
  g_free (self);
}

NisBackend *
nis_cpu_backend_new (GError **error)
{
  const char *cap = g_getenv ("GST_NIS_CPU");
  NisKernels kernels;

  if (!nis_kernels_init (&kernels, cap && *cap ? cap : NULL)) {
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
        "GST_NIS_CPU is \"%s\"; it must be c, avx2, avx512 or neon", cap);
    return NULL;
  }

  CpuBackend *self = g_new0 (CpuBackend, 1);

  self->kernels = kernels;
  self->workers = nis_workers_acquire ();
  self->n_cores = nis_cores_count_usable ();
  self->parent = (NisBackend){
    .configure = cpu_configure,
    .process = cpu_process,
    .free = cpu_free,
    .status = { .backend = "cpu", .device = "cpu", .kernel = kernels.name },
  };
  return &self->parent;
}
