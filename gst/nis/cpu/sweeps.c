/* SPDX-License-Identifier: MIT */

#include "cpu/sweeps.h"

#include <math.h>
#include <string.h>

#include "core/minmax.h"

/* Each sweep also works through the rows that its filters reach. */
#define LEAST_SWEEP_ROWS 32

/* How many rows each stage runs behind the guides. */
enum {
  RECALL_LAG = 1,
  BLEND_LAG = RECALL_LAG + NIS_CHANGE_REACH,
  SHADE_LAG = BLEND_LAG + (1 << NIS_SMOOTHING_LEVELS) - 1,
};

/* The rows around an output that are kept ready: those that bound its nearest
 * sample, and one more each way in case the kernel rounds otherwise. */
#define ROWS_ABOVE 2
#define ROWS_BELOW 3

typedef struct {
  /* NULL to measure only. */
  float *floats;
  size_t used;
} Arena;

static float *
take (Arena *arena, size_t count)
{
  arena->used += count;
  return arena->floats ? arena->floats + arena->used - count + NIS_SWEEP_MARGIN
                       : NULL;
}

static NisRing
take_ring (Arena *arena, const NisSweep *sweep, int n_planes, int n_rows)
{
  const ptrdiff_t length = n_planes * sweep->plane_length;

  return (NisRing){ take (arena, n_rows * length), length, n_rows };
}

/* Returns the bytes that it takes. */
static size_t
lay_out (
    NisSweep *sweep, const NisReconstruction *reconstruction, float *floats)
{
  const int last = NIS_SMOOTHING_LEVELS;
  Arena arena = { floats };

  sweep->plane_length = nis_render_plane_length (reconstruction->in.width);
  sweep->column_length = nis_render_plane_length (reconstruction->width);
  sweep->surface = take_ring (
      &arena, sweep, NIS_SURFACE_PLANES, SHADE_LAG + (1 << (last - 1)) + 1);
  sweep->read = take_ring (&arena, sweep, NIS_READ_PLANES, 3);
  sweep->recalled =
      take_ring (&arena, sweep, NIS_RECALLED_PLANES, 2 * NIS_CHANGE_REACH + 1);
  for (int i = 0; i <= last; i++) {
    sweep->smoothed[i] = take_ring (
        &arena, sweep, NIS_LIGHT_PLANES, i < last ? (2 << i) + 1 : 1);
  }
  sweep->shaded =
      take_ring (&arena, sweep, NIS_SHADED_PLANES, ROWS_ABOVE + 1 + ROWS_BELOW);
  sweep->outside = take (&arena, NIS_SURFACE_PLANES * sweep->plane_length);
  sweep->columns = take (&arena, NIS_COLUMN_PLANES * sweep->column_length);
  return arena.used * sizeof (float);
}

size_t
nis_sweeps_count_scratch (const NisReconstruction *reconstruction)
{
  return lay_out (&(NisSweep){ 0 }, reconstruction, NULL);
}

int
nis_sweeps_count (const NisReconstruction *reconstruction, int n_threads)
{
  return nis_clamp (reconstruction->in.height / LEAST_SWEEP_ROWS, 1, n_threads);
}

static void
mark_outside (const NisSweep *sweep, float *row)
{
  for (ptrdiff_t x = 0; x < sweep->plane_length; x++)
    row[x - NIS_SWEEP_MARGIN] = NIS_OUTSIDE;
}

static void
init_sweep (NisSweep *sweep, const NisRenderJob *job, void *scratch)
{
  const NisRenderHistory *history = job->history;
  const int copy = job->shot->copy;

  *sweep = (NisSweep){ job->shot, job->guides, job->reconstruction->in.width,
    job->reconstruction->in.height, history->lights[!copy],
    history->lights[copy], history->pictures[!copy], history->pictures[copy] };
  /* What lies in the margins has no weight, but must be finite. */
  memset (scratch, 0, lay_out (sweep, job->reconstruction, scratch));
  mark_outside (sweep, sweep->outside);
  for (int i = 0; i < sweep->surface.n_rows; i++)
    mark_outside (sweep, sweep->surface.rows + i * sweep->surface.row_length);
  job->kernels->reconstruct.place_columns (sweep);
}

/* Whether a stage has a row to make, where the guides began at row @start. */
static bool
is_due (const NisSweep *sweep, int y, int start, int lag)
{
  return y - lag >= nis_max (start + lag, 0) && y - lag < sweep->height;
}

/* Reads row @y of the guides, and moves every stage on by a row. */
static void
advance (const NisRenderJob *job, const NisSweep *sweep, int y, int start)
{
  const NisReconstructKernels *kernels = &job->kernels->reconstruct;
  const int shaded = y - SHADE_LAG;

  if (is_due (sweep, y, start, 0)) {
    nis_render_job_read_colour (job, nis_sweep_row (sweep, &sweep->read, y),
        sweep->plane_length, 0, y, sweep->width);
    kernels->describe (sweep, y);
  }
  if (is_due (sweep, y, start, RECALL_LAG))
    kernels->recall (sweep, y - RECALL_LAG);
  if (is_due (sweep, y, start, BLEND_LAG))
    kernels->blend (sweep, y - BLEND_LAG);
  for (int level = 0; level < NIS_SMOOTHING_LEVELS; level++) {
    const int lag = BLEND_LAG + (2 << level) - 1;

    if (is_due (sweep, y, start, lag))
      kernels->smooth (sweep, y - lag, level);
  }
  if (is_due (sweep, y, start, SHADE_LAG))
    kernels->shade (sweep, shaded);
  if (shaded >= sweep->first_own && shaded < sweep->end_own)
    nis_kept_extend_row (&sweep->light, shaded);
  if (is_due (sweep, y, start, SHADE_LAG + 1))
    kernels->bound (sweep, shaded - 1);
}

static int
find_row_above (const NisSweep *sweep, int output)
{
  const NisSampleAxis axis = nis_sample_axis (
      sweep->height, sweep->picture.height, sweep->shot->jitter[1]);

  return (int) floorf ((float) output * axis.step + axis.start);
}

void
nis_sweeps_run (const NisRenderJob *job, int index, int n_sweeps, void *scratch)
{
  const int height = job->reconstruction->height;
  const int first = index * height / n_sweeps,
            end = (index + 1) * height / n_sweeps;
  NisSweep sweep;

  init_sweep (&sweep, job, scratch);
  sweep.first_own = first * sweep.height / height;
  sweep.end_own = end * sweep.height / height;

  const int start = find_row_above (&sweep, first) - ROWS_ABOVE - SHADE_LAG;

  for (int output = first, y = start; output < end; output++) {
    while (y - SHADE_LAG <= find_row_above (&sweep, output) + ROWS_BELOW)
      advance (job, &sweep, y++, start);
    job->kernels->reconstruct.accumulate (&sweep, output);
    nis_kept_extend_row (&sweep.picture, output);
  }
}
