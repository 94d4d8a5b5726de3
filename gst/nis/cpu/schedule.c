/* SPDX-License-Identifier: MIT */

#include "cpu/schedule.h"

#include <stdlib.h>

#include "core/minmax.h"
#include "cpu/family.h"

static const NisCpuFamily *const families[NIS_N_FAMILIES] = {
  [NIS_FAMILY_NIS] = &nis_cpu_family_nis,
  [NIS_FAMILY_INTERPOLATE] = &nis_cpu_family_interpolate,
  [NIS_FAMILY_REDUCE] = &nis_cpu_family_reduce,
  [NIS_FAMILY_MIX] = &nis_cpu_family_mix,
};

size_t
nis_schedule_scratch_size (void)
{
  size_t most = 0;

  for (NisFamily i = 0; i < NIS_N_FAMILIES; i++) {
    if (families[i]->scratch_size > most)
      most = families[i]->scratch_size;
  }
  return sizeof (NisScratch) + most;
}

static void *
allocate (NisSchedule *schedule, size_t size)
{
  schedule->memory += size;
  return malloc (size);
}

static bool
init_tables (NisSchedule *schedule, NisPassTables *tables, const NisPass *pass)
{
  const NisCpuFamily *family = families[nis_pass_family (pass)];

  tables->pass = pass;
  tables->band_height = NIS_TILE_HEIGHT;
  tables->n_columns = nis_divide_up (pass->out.width, NIS_TILE_WIDTH);
  tables->columns =
      allocate (schedule, tables->n_columns * sizeof (NisSegment));
  if (!tables->columns)
    return false;
  for (int i = 0; i < tables->n_columns; i++)
    nis_segment_init (&tables->columns[i], &pass->x, i * NIS_TILE_WIDTH,
        nis_min ((i + 1) * NIS_TILE_WIDTH, pass->out.width));

  if (family->tables_size &&
      !(tables->own = allocate (schedule, family->tables_size (pass))))
    return false;
  if (family->prepare)
    family->prepare (tables);
  return true;
}

NisSchedule *
nis_schedule_new (const NisPlan *plan)
{
  NisSchedule *schedule = calloc (1, sizeof *schedule);
  bool complete = true;

  if (!schedule)
    return NULL;

  schedule->plan = *plan;
  nis_fixed_banks_init (&schedule->banks);
  for (int i = 0; complete && i < plan->n_passes; i++)
    complete =
        init_tables (schedule, &schedule->tables[i], &schedule->plan.passes[i]);
  for (int i = NIS_FIRST_INTERNAL; complete && i < plan->n_planes; i++) {
    const NisShape shape = plan->planes[i];

    if (shape.rows > 0) {
      schedule->internal[i] = (NisPlane){
        allocate (schedule, (size_t) shape.row_bytes * shape.rows),
        shape.row_bytes
      };
      complete = schedule->internal[i].data != NULL;
    }
  }

  if (complete)
    return schedule;
  nis_schedule_free (schedule);
  return NULL;
}

void
nis_schedule_free (NisSchedule *schedule)
{
  for (int i = 0; i < schedule->plan.n_passes; i++) {
    free (schedule->tables[i].columns);
    free (schedule->tables[i].own);
  }
  for (int i = 0; i < schedule->plan.n_planes; i++)
    free (schedule->internal[i].data);
  free (schedule);
}

NisFrameJob
nis_schedule_make_job (const NisSchedule *schedule, const NisKernels *kernels,
    const NisTuning *tuning, NisScan scan, const NisFrame *in,
    const NisFrame *out)
{
  NisFrameJob job = {
    .kernels = kernels,
    .banks = &schedule->banks,
    .levels = schedule->plan.levels,
    .tuning = *tuning,
    .fixed_tuning = nis_fixed_tuning_make (tuning, schedule->plan.levels.depth),
    .scan = scan,
  };

  for (int i = 0; i < NIS_MAX_PLANES; i++) {
    job.planes[NIS_FIRST_INPUT + i] = in->planes[i];
    job.planes[NIS_FIRST_OUTPUT + i] = out->planes[i];
  }
  for (int i = NIS_FIRST_INTERNAL; i < schedule->plan.n_planes; i++)
    job.planes[i] = schedule->internal[i];
  return job;
}

static int
count_bands (const NisPassTables *tables, NisScan scan, NisStage stage)
{
  const NisPass *pass = tables->pass;

  return pass->scan == scan && pass->stage == stage
      ? nis_divide_up (
            tables->band_lead + pass->out.height, tables->band_height)
      : 0;
}

int
nis_schedule_count_bands (
    const NisSchedule *schedule, NisScan scan, NisStage stage)
{
  int bands = 0;

  for (int i = 0; i < schedule->plan.n_passes; i++)
    bands += count_bands (&schedule->tables[i], scan, stage);
  return bands;
}

static void
run_band (const NisFrameJob *frame, const NisPassTables *tables, int index,
    NisScratch *scratch)
{
  const NisPass *pass = tables->pass;
  const int top = index * tables->band_height - tables->band_lead;
  NisSegment rows;
  NisBand band = { frame, tables, pass, tables->columns, &rows, scratch };

  nis_segment_init (&rows, &pass->y, nis_max (top, 0),
      nis_min (top + tables->band_height, pass->out.height));
  for (; band.columns < tables->columns + tables->n_columns; band.columns++)
    families[nis_pass_family (pass)]->run (&band);
}

/* Bands are numbered through the passes in order. Luma comes first, so that the
 * cheap chroma bands even out the threads at the end. */
void
nis_schedule_run_band (const NisSchedule *schedule, const NisFrameJob *job,
    NisStage stage, int band, NisScratch *scratch)
{
  const NisPassTables *tables = schedule->tables;

  for (; band >= count_bands (tables, job->scan, stage); tables++)
    band -= count_bands (tables, job->scan, stage);
  run_band (job, tables, band, scratch);
}
