/* SPDX-License-Identifier: MIT */

#include "cpu/cpu-backend.h"

#include "cpu/families.h"
#include "cpu/schedule.h"
#include "cpu/states.h"
#include "cpu/threads/cores.h"
#include "cpu/threads/workers.h"
#include "video/debug.h"

typedef struct {
  NisBackend parent;

  NisKernels kernels;
  NisWorkers *workers;
  int n_cores;
  NisSchedule *schedule;
  NisCpuStates states;
} CpuBackend;

typedef struct {
  const NisSchedule *schedule;
  NisFrameJob frame;
  /* The state that is being updated. */
  const NisCpuStateOps *ops;
  void *state;
} Job;

static gboolean
cpu_configure (NisBackend *backend, const NisPlan *plan, GError **error)
{
  CpuBackend *self = (CpuBackend *) backend;
  const gboolean has_states = nis_cpu_states_configure (
      &self->states, self->schedule ? &self->schedule->plan : NULL, plan);

  g_clear_pointer (&self->schedule, nis_schedule_free);
  return (has_states && (self->schedule = nis_schedule_new (plan)) &&
             nis_workers_reserve (
                 self->workers, self->schedule->scratch_size)) ||
      NIS_FAIL (error, RESOURCE, NO_SPACE_LEFT,
          "Out of memory for a picture of this size");
}

static void
run_task (void *data, int task, NisScratch *scratch)
{
  const Job *job = data;

  job->ops->run_task (job->state, &job->frame, task, scratch);
}

static void
update_states (CpuBackend *self, Job *job, const NisRun *run, int n_threads)
{
  const NisPlan *plan = &self->schedule->plan;

  for (int i = 0; i < plan->n_states; i++) {
    const NisFamily family = plan->states[i].family;

    job->ops = nis_cpu_family_get (family)->state;
    job->state = self->states.of[family];
    nis_workers_run (self->workers, n_threads,
        job->ops->begin (
            job->state, run->params[family], &job->frame, n_threads),
        run_task, job);
  }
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
  const int n_threads = nis_cpu_states_limit_threads (&self->states,
      options->n_threads ? (int) options->n_threads : self->n_cores);

  if (!gst_nis_frame_map (in, error) || !gst_nis_frame_map (out, error))
    return FALSE;
  for (int i = 0; options->guides && i < NIS_N_GUIDES; i++) {
    if (!gst_nis_guides_map (options->guides, i, error))
      return FALSE;
  }

  Job job = { self->schedule,
    nis_schedule_make_job (self->schedule, &self->kernels, &options->tuning,
        options->scan, &in->pixels, &out->pixels) };

  job.frame.guides = options->guides ? options->guides->of : NULL;
  job.frame.states = self->states.of;
  nis_workers_use_pool (self->workers, options->task_pool);
  update_states (self, &job, &options->run, n_threads);
  if (options->run.is_analysis)
    return TRUE;
  nis_workers_run (self->workers, n_threads,
      nis_schedule_count_slices (self->schedule, options->scan), run_slice,
      &job);
  backend->status.memory = n_threads * self->schedule->scratch_size +
      self->schedule->memory + nis_cpu_states_count_memory (&self->states);
  return TRUE;
}

static void
cpu_free (NisBackend *backend)
{
  CpuBackend *self = (CpuBackend *) backend;

  nis_workers_free (self->workers);
  g_clear_pointer (&self->schedule, nis_schedule_free);
  nis_cpu_states_clear (&self->states);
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
