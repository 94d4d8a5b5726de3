/* SPDX-License-Identifier: MIT */

#include "cpu/cpu-backend.h"

#include <gst/gst.h>

#include "cpu/band.h"
#include "cpu/workers.h"

typedef struct {
  NisBackend parent;

  NisKernels kernels;
  NisFixedBanks banks;

  NisPlan plan;
  NisSegment *columns[NIS_MAX_PLANES];
  int n_columns, n_bands;

  int n_threads;
  NisWorkers *workers;
  /* One for each thread, aligned inside scratch_memory. */
  NisScratch *scratch;
  void *scratch_memory;
} CpuBackend;

typedef struct {
  NisPlaneJob planes[NIS_MAX_PLANES];
  NisScratch *scratch;
} FrameJob;

static void
clear_plan (CpuBackend *self)
{
  for (int i = 0; i < NIS_MAX_PLANES; i++)
    g_clear_pointer (&self->columns[i], g_free);
  self->n_columns = self->n_bands = 0;
}

static void
clear_threads (CpuBackend *self)
{
  g_clear_pointer (&self->workers, nis_workers_free);
  g_clear_pointer (&self->scratch_memory, g_free);
  self->n_threads = 0;
}

static gboolean
cpu_configure (NisBackend *backend, const NisPlan *plan, GError **error)
{
  CpuBackend *self = (CpuBackend *) backend;

  clear_plan (self);
  self->plan = *plan;
  for (int i = 0; i < plan->n_passes; i++) {
    const NisPass *pass = &plan->passes[i];
    const int n_columns = nis_pass_count_columns (pass);

    self->columns[i] = g_new (NisSegment, n_columns);
    for (int j = 0; j < n_columns; j++)
      nis_segment_init (&self->columns[i][j], &pass->x, j, NIS_TILE_WIDTH);
    self->n_columns += n_columns;
    self->n_bands += nis_pass_count_bands (pass);
  }
  return TRUE;
}

static gboolean
ensure_threads (CpuBackend *self, unsigned requested, GError **error)
{
  const unsigned wanted =
      requested ? requested : (unsigned) nis_workers_count_cores ();
  const int n_threads = (int) MIN (wanted, (unsigned) self->n_bands);
  const size_t alignment = _Alignof(NisScratch);

  if (n_threads == self->n_threads)
    return TRUE;

  clear_threads (self);
  /* Unlike an aligned allocation, this leaves unused tiles untouched. */
  self->scratch_memory =
      g_try_malloc0 (n_threads * sizeof (NisScratch) + alignment);
  if (!self->scratch_memory) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
        "Out of memory for %d threads; lower n-threads", n_threads);
    return FALSE;
  }
  self->scratch = (NisScratch *) ((char *) self->scratch_memory +
      -(uintptr_t) self->scratch_memory % alignment);

  self->workers = nis_workers_new (n_threads, error);
  if (!self->workers)
    return FALSE;
  self->n_threads = n_threads;
  return TRUE;
}

/* Bands are numbered through all the planes. Luma comes first, so that the
 * cheap chroma bands even out the threads at the end. */
static void
run_band (void *data, int band, int worker)
{
  const FrameJob *job = data;
  const NisPlaneJob *plane = job->planes;

  for (; band >= nis_pass_count_bands (plane->pass); plane++)
    band -= nis_pass_count_bands (plane->pass);
  nis_band_run (plane, band, &job->scratch[worker]);
}

static gboolean
cpu_process (NisBackend *backend, const NisFrameOptions *options,
    const NisFrame *in, const NisFrame *out, GError **error)
{
  CpuBackend *self = (CpuBackend *) backend;
  const NisFixedTuning tuning = nis_fixed_tuning_make (&options->tuning);

  if (!ensure_threads (self, options->n_threads, error))
    return FALSE;

  FrameJob job = { .scratch = self->scratch };

  for (int i = 0; i < self->plan.n_passes; i++) {
    job.planes[i] = (NisPlaneJob){
      .kernels = &self->kernels,
      .banks = &self->banks,
      .tuning = &tuning,
      .pass = &self->plan.passes[i],
      .columns = self->columns[i],
      .in = in->planes[i],
      .out = out->planes[i],
    };
  }
  nis_workers_run (self->workers, self->n_bands, run_band, &job);

  backend->status.memory = self->n_threads * sizeof (NisScratch) +
      self->n_columns * sizeof (NisSegment);
  return TRUE;
}

static void
cpu_free (NisBackend *backend)
{
  CpuBackend *self = (CpuBackend *) backend;

  clear_threads (self);
  clear_plan (self);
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
  nis_fixed_banks_init (&self->banks);
  self->parent = (NisBackend) {
    .configure = cpu_configure,
    .process = cpu_process,
    .free = cpu_free,
    .status = {
      .backend = "cpu",
      .device = "cpu",
      .kernel = kernels.name,
      .input_path = NIS_PATH_MAPPED,
      .output_path = NIS_PATH_MAPPED,
    },
  };
  return &self->parent;
}
