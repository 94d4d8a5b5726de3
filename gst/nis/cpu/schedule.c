/* SPDX-License-Identifier: MIT */

#include "cpu/schedule.h"

#include <stdlib.h>

#include "core/minmax.h"
#include "cpu/kernels/nis/cells.h"

static void *
allocate (NisSchedule *schedule, size_t size)
{
  schedule->memory += size;
  return malloc (size);
}

static bool
has_cells (const NisAxis *axis, int ratio)
{
  const int first = nis_axis_position (axis, 0).fraction;

  return axis->step * ratio == axis->divisor &&
      first == nis_cell_fraction (ratio, nis_cell_index (ratio, first));
}

static void
choose_bands (NisPassTables *tables)
{
  const NisPass *pass = tables->pass;

  tables->band_height = NIS_TILE_HEIGHT;
  if (pass->filter != NIS_FILTER_SCALE)
    return;

  for (int ratio = 2; ratio <= 3; ratio++) {
    if (has_cells (&pass->x, ratio) && has_cells (&pass->y, ratio)) {
      tables->cell_ratio = ratio;
      /* A row of cells split between two bands would be worked out twice. */
      tables->band_lead =
          nis_cell_index (ratio, nis_axis_position (&pass->y, 0).fraction);
      return;
    }
  }
  tables->band_height = NIS_STRIP_HEIGHT;
}

static bool
init_tables (NisSchedule *schedule, NisPassTables *tables, const NisPass *pass)
{
  tables->pass = pass;
  choose_bands (tables);
  tables->n_columns = nis_divide_up (pass->out.width, NIS_TILE_WIDTH);
  tables->columns =
      allocate (schedule, tables->n_columns * sizeof (NisSegment));
  if (!tables->columns)
    return false;
  for (int i = 0; i < tables->n_columns; i++)
    nis_segment_init (&tables->columns[i], &pass->x, i * NIS_TILE_WIDTH,
        nis_min ((i + 1) * NIS_TILE_WIDTH, pass->out.width));

  if (nis_pass_reduces (pass)) {
    tables->reduction = nis_pass_reduction (pass);
    tables->reduction_table =
        allocate (schedule, nis_reduction_size (&tables->reduction));
    if (!tables->reduction_table)
      return false;
    nis_reduction_write (&tables->reduction, tables->reduction_table);
  }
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
    free (schedule->tables[i].reduction_table);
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

/* Bands are numbered through the passes in order. Luma comes first, so that the
 * cheap chroma bands even out the threads at the end. */
void
nis_schedule_run_band (const NisSchedule *schedule, const NisFrameJob *job,
    NisStage stage, int band, NisScratch *scratch)
{
  const NisPassTables *tables = schedule->tables;

  for (; band >= count_bands (tables, job->scan, stage); tables++)
    band -= count_bands (tables, job->scan, stage);
  nis_band_run (job, tables, band, scratch);
}
