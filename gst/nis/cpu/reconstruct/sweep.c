/* SPDX-License-Identifier: MIT */

#include "cpu/reconstruct/sweep.h"

#include <math.h>
#include <string.h>

#include "common/minmax.h"

/* How many rows each stage runs behind the guides. */
enum {
  REPROJECT_LAG = 1,
  ACCUMULATE_LAG = REPROJECT_LAG + NIS_CHANGE_REACH,
  REMODULATE_LAG = ACCUMULATE_LAG + NIS_ATROUS_REACH (NIS_ATROUS_LEVELS - 1),
  GBUFFER_ROWS = REMODULATE_LAG + NIS_ATROUS_STEP (NIS_ATROUS_LEVELS - 1) + 1,
};

_Static_assert(GBUFFER_ROWS < NIS_MAX_RING_ROWS &&
        (int) NIS_GBUFFER_PLANES >= NIS_SAMPLE_PLANES &&
        (int) NIS_GBUFFER_PLANES >= NIS_MOMENT_PLANES,
    "One more row of the surfaces is the outside of the other rings");

/* The rows around an output that are kept ready: those in the clamp box of its
 * nearest sample, and one more each way in case the kernel rounds otherwise. */
#define ROWS_ABOVE 2
#define ROWS_BELOW 3

typedef struct {
  /* NULL to measure only. */
  float *floats;
  ptrdiff_t used, row_length;
} Arena;

static float *
take (Arena *arena, ptrdiff_t count)
{
  arena->used += count;
  return arena->floats ? arena->floats + arena->used - count : NULL;
}

/* What lies in the margins has no weight, but must be finite. */
static void
take_ring (Arena *arena, NisRing *ring, int n_planes, int n_rows)
{
  const int side_by_side = (int) (NIS_PLANE_LENGTH / arena->row_length);
  float *planes = NULL;

  ring->n_rows = n_rows;
  for (int i = 0; i < n_rows; i++) {
    if (i % side_by_side == 0)
      planes = take (arena, n_planes * NIS_PLANE_LENGTH);
    if (!planes)
      continue;

    float *row = planes + i % side_by_side * arena->row_length;

    for (int plane = 0; plane < n_planes; plane++)
      memset (
          row + plane * NIS_PLANE_LENGTH, 0, arena->row_length * sizeof *row);
    ring->rows[i] = row + NIS_SWEEP_MARGIN;
  }
}

/* Returns the bytes that it takes. */
static size_t
lay_out (
    NisSweep *sweep, const NisReconstruction *reconstruction, float *floats)
{
  const int last = NIS_ATROUS_LEVELS;
  const ptrdiff_t n_outputs = nis_render_plane_length (reconstruction->width);
  Arena arena = { floats, 0,
    nis_render_plane_length (reconstruction->in.width) };

  take_ring (&arena, &sweep->gbuffer, NIS_GBUFFER_PLANES, GBUFFER_ROWS + 1);
  sweep->outside = sweep->gbuffer.rows[--sweep->gbuffer.n_rows];
  take_ring (&arena, &sweep->samples, NIS_SAMPLE_PLANES, 3);
  take_ring (&arena, &sweep->reprojected, NIS_REPROJECTED_PLANES,
      NIS_CHANGE_REACH + 1);
  take_ring (
      &arena, &sweep->moments, NIS_MOMENT_PLANES, 2 * NIS_CHANGE_REACH + 1);
  for (int i = 0; i <= last; i++)
    take_ring (&arena, &sweep->filtered[i], NIS_IRRADIANCE_PLANES,
        i < last ? 2 * NIS_ATROUS_STEP (i) + 1 : 1);
  take_ring (&arena, &sweep->remodulated, NIS_REMODULATED_PLANES,
      ROWS_ABOVE + 1 + ROWS_BELOW);
  sweep->columns = take (&arena, NIS_COLUMN_PLANES * n_outputs);
  sweep->footprints = take (&arena, NIS_FOOTPRINT_PLANES * n_outputs);
  return arena.used * sizeof (float);
}

size_t
nis_sweep_count_scratch (const NisReconstruction *reconstruction)
{
  return lay_out (&(NisSweep){ 0 }, reconstruction, NULL);
}

static void
mark_outside (const NisSweep *sweep, float *row)
{
  for (ptrdiff_t x = 0; x < nis_render_plane_length (sweep->width); x++)
    row[x - NIS_SWEEP_MARGIN] = NIS_OUTSIDE;
}

static void
init_sweep (NisSweep *sweep, const NisRenderJob *job, void *scratch)
{
  const NisRenderHistory *history = job->history;
  const int copy = job->params->copy;

  *sweep = (NisSweep){ job->params, job->guides, job->reconstruction->in.width,
    job->reconstruction->in.height, history->irradiances[!copy],
    history->irradiances[copy], history->colours[!copy],
    history->colours[copy] };
  lay_out (sweep, job->reconstruction, scratch);
  for (int i = 0; i <= GBUFFER_ROWS; i++)
    mark_outside (sweep, sweep->gbuffer.rows[i]);
  job->kernels->reconstruct.place_columns (sweep);
}

/* Whether a stage has a row to make, where the guides began at row @start. */
static bool
is_due (const NisSweep *sweep, int y, int start, int lag)
{
  return y - lag >= nis_max (start + lag, 0) && y - lag < sweep->height;
}

static void
list_next_rows (NisSweep *sweep, int y)
{
  sweep->n_next_rows = 0;
  for (int i = 0; y >= 0 && y < sweep->height && i < NIS_N_GUIDES; i++) {
    const NisGuide *guide = &sweep->guides[i];

    if (guide->channels > 0 && i != NIS_GUIDE_OVERLAY)
      sweep->next_rows[sweep->n_next_rows++] =
          (NisGuideRow){ guide->data + y * guide->stride,
            nis_guide_pixel_bytes (guide) };
  }
}

/* Reads row @y of the guides, and moves every stage on by a row. */
static void
advance (const NisRenderJob *job, NisSweep *sweep, int y, int start)
{
  const NisReconstructKernels *kernels = &job->kernels->reconstruct;
  const int remodulated = y - REMODULATE_LAG;

  list_next_rows (sweep, y + 1);
  if (is_due (sweep, y, start, 0)) {
    nis_render_job_read_colour (job, nis_sweep_row (sweep, &sweep->samples, y),
        NIS_PLANE_LENGTH, 0, y, sweep->width);
    kernels->load_gbuffer (sweep, y);
  }
  if (is_due (sweep, y, start, REPROJECT_LAG)) {
    kernels->reproject (sweep, y - REPROJECT_LAG);
    kernels->sum_moments (sweep, y - REPROJECT_LAG);
  }
  if (is_due (sweep, y, start, ACCUMULATE_LAG))
    kernels->accumulate (sweep, y - ACCUMULATE_LAG);
  for (int level = 0; level < NIS_ATROUS_LEVELS; level++) {
    const int lag = ACCUMULATE_LAG + NIS_ATROUS_REACH (level);

    if (is_due (sweep, y, start, lag))
      kernels->atrous (sweep, y - lag, level);
  }
  if (is_due (sweep, y, start, REMODULATE_LAG))
    kernels->remodulate (sweep, remodulated);
  if (remodulated >= sweep->first_own && remodulated < sweep->end_own)
    nis_history_buffer_extend_row (&sweep->irradiance, remodulated);
  if (is_due (sweep, y, start, REMODULATE_LAG + 1))
    kernels->find_clamp_box (sweep, remodulated - 1);
}

static int
find_row_above (const NisSweep *sweep, int output)
{
  const NisSampleAxis axis = nis_sample_axis (sweep->height,
      sweep->colour_history.height, sweep->params->render.jitter[1]);

  return (int) floorf ((float) output * axis.step + axis.start);
}

void
nis_sweep_run (const NisRenderJob *job, int first, int end, void *scratch)
{
  const int height = job->reconstruction->height;

  NisSweep sweep;

  init_sweep (&sweep, job, scratch);
  sweep.first_own = first * sweep.height / height;
  sweep.end_own = end * sweep.height / height;

  const int start =
      find_row_above (&sweep, first) - ROWS_ABOVE - REMODULATE_LAG;

  for (int output = first, y = start; output < end; output++) {
    while (y - REMODULATE_LAG <= find_row_above (&sweep, output) + ROWS_BELOW)
      advance (job, &sweep, y++, start);
    job->kernels->reconstruct.taa (&sweep, output);
    nis_history_buffer_extend_row (&sweep.colour_history, output);
  }
}
