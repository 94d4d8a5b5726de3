/* SPDX-License-Identifier: MIT */

#include "cpu/repair/state.h"

#include <stdlib.h>

#include "common/minmax.h"
#include "cpu/repair/area.h"

/* Each task has a share of the rows of cells, and of the patches. */
#define N_TASKS 8
#define CELLS_IN_TILE (NIS_TILE_WIDTH / NIS_CELL)

static bool
init (void *state, const void *config)
{
  NisCpuRepairer *self = state;

  self->cells =
      calloc (((const NisRepairConfig *) config)->n_cells, sizeof *self->cells);
  return self->cells != NULL;
}

static void
configure (void *state, const void *config)
{
  ((NisCpuRepairer *) state)->config = *(const NisRepairConfig *) config;
}

static void
clear (void *state)
{
  free (((NisCpuRepairer *) state)->cells);
}

static int
begin (void *state, const void *params, const NisFrameJob *frame, int n_threads)
{
  ((NisCpuRepairer *) state)->params = params;
  return N_TASKS;
}

/* For all the channels of the group that starts with @first. */
static void
measure_cells (const NisCpuRepairer *self, const NisBand *band,
    const NisRepairChannel *first, int task)
{
  const int across = first->cells_across, down = first->cells_down;

  for (int y = down * task / N_TASKS; y < down * (task + 1) / N_TASKS; y++) {
    for (int x = 0; x < across; x += CELLS_IN_TILE) {
      const int count = nis_min (across - x, CELLS_IN_TILE);

      nis_repair_read_area (band, &first->in,
          (NisRect){
              x * NIS_CELL, y * NIS_CELL, count * NIS_CELL + 1, NIS_CELL + 1 });
      for (int c = 0; c < nis_group_count_colours (&first->in.group); c++)
        band->frame->kernels->repair.measure_cells (
            &self->cells[first[c].first_cell + y * across + x],
            &band->scratch->in[c], count);
    }
  }
}

static void
narrow (NisPatch *restrict patch, const NisTile *tile)
{
  for (int y = 0; y < NIS_PATCH_SIDE; y++) {
    for (int x = 0; x < NIS_PATCH_SIDE; x++)
      patch->samples[y][x] =
          (int16_t) (tile->rows[y][x] >> (NIS_INPUT_BITS - NIS_REPAIR_BITS));
  }
}

static void
copy_patches (
    const NisCpuRepairer *self, const NisBand *band, int channel, int task)
{
  const NisRepairParams *params = self->params;
  const NisPatchSampling *sampling = &params->samplings[channel];
  const NisView *in =
      &self->config.pictures[params->sampled].channels[channel].in;

  for (int i = task; i < sampling->count; i += N_TASKS) {
    const int place = sampling->first + i * sampling->step;

    nis_repair_read_area (band, in,
        (NisRect){ place % sampling->across * NIS_PATCH_SIDE,
            place / sampling->across * NIS_PATCH_SIDE, NIS_PATCH_SIDE,
            NIS_PATCH_SIDE });
    for (int c = 0; c < nis_group_count_colours (&in->group); c++)
      narrow (&params->patches[channel + c][i], &band->scratch->in[c]);
  }
}

static void
run_task (void *state, const NisFrameJob *frame, int task, NisScratch *scratch)
{
  const NisCpuRepairer *self = state;
  const NisBand band = { frame, frame->planes, .scratch = scratch };

  for (int i = 0; i < self->config.n_pictures; i++) {
    const NisRepairPicture *picture = &self->config.pictures[i];

    for (int c = 0; c < self->config.n_channels; c++) {
      if (picture->scan != frame->scan || picture->channels[c].in_channel > 0)
        continue;
      measure_cells (self, &band, &picture->channels[c], task);
      if (i == self->params->sampled)
        copy_patches (self, &band, c, task);
    }
  }
}

static size_t
count_memory (const void *state)
{
  const NisCpuRepairer *self = state;

  return self->config.n_cells * sizeof *self->cells;
}

const NisCpuStateOps nis_cpu_repair_state = {
  .size = sizeof (NisCpuRepairer),
  .init = init,
  .configure = configure,
  .clear = clear,
  .begin = begin,
  .run_task = run_task,
  .count_memory = count_memory,
};
