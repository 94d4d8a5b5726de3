/* SPDX-License-Identifier: MIT */

/* The pass that resolves the reconstruction's history to pixels, or draws a
 * debug view. */

#include <math.h>

#include "common/minmax.h"
#include "cpu/reconstruct/debug-views.h"
#include "cpu/reconstruct/state.h"
#include "cpu/rows/fixed-rows.h"

typedef struct {
  NisFloatRow colour, overlay, ends[2];
} Rows;

static const NisRenderJob *
job_of (const NisBand *band)
{
  const NisCpuReconstructor *state =
      band->frame->states[NIS_FAMILY_RECONSTRUCT];

  return &state->job;
}

/* Inputs @first to @last of row @y, with the nearest for those outside. */
static void
read_end (const NisRenderJob *job, NisFloatRow *row, bool is_overlay, int first,
    int last, int y)
{
  const NisView *in = &job->reconstruction->in;
  const int left = nis_max (first, 0), right = nis_min (last, in->width - 1);
  float *planes = row->channel[0] + left - first;

  y = nis_clamp (y, 0, in->height - 1);
  if (is_overlay)
    job->kernels->reconstruct.read_guide (planes, NIS_TILE_STRIDE,
        &job->guides[NIS_GUIDE_OVERLAY], NIS_MAX_CHANNELS, left, y,
        right - left + 1);
  else
    nis_render_job_read_colour (
        job, planes, NIS_TILE_STRIDE, left, y, right - left + 1);
  for (int c = 0; c < NIS_MAX_CHANNELS; c++) {
    for (int x = first; x < left; x++)
      row->channel[c][x - first] = row->channel[c][left - first];
    for (int x = right + 1; x <= last; x++)
      row->channel[c][x - first] = row->channel[c][right - first];
  }
}

/* The overlay or the noisy colour, bilinear, and with the jitter undone. */
static void
upsample (const NisRenderJob *job, Rows *rows, bool is_overlay, int x, int y,
    int count)
{
  const NisReconstruction *sizes = job->reconstruction;
  const NisSampleAxis across = nis_sample_axis (
      sizes->in.width, sizes->width, job->params->render.jitter[0]);
  const NisSampleAxis down = nis_sample_axis (
      sizes->in.height, sizes->height, job->params->render.jitter[1]);
  const float position = (float) y * down.step + down.start;
  const int first = (int) floorf ((float) x * across.step + across.start) - 1;
  const int last = first + (int) ((float) count * across.step) + 4;

  for (int i = 0; i < 2; i++)
    read_end (job, &rows->ends[i], is_overlay, first, last,
        (int) floorf (position) + i);
  job->kernels->reconstruct.upsample (
      is_overlay ? &rows->overlay : &rows->colour, rows->ends, first,
      position - floorf (position), across, x, count);
}

static void
draw_noisy (const NisRenderJob *job, Rows *rows, int x, int y, int count)
{
  upsample (job, rows, false, x, y, count);
  for (int c = 0; c < 3; c++) {
    for (int i = 0; i < count; i++)
      rows->colour.channel[c][i] *= job->params->render.exposure;
  }
}

static void
draw_picture (const NisRenderJob *job, Rows *rows, int x, int y, int count)
{
  const NisReconstructKernels *kernels = &job->kernels->reconstruct;

  kernels->resolve (&rows->colour, &job->history->colours[job->params->copy], x,
      y, count, job->params->sharpening);
  if (job->guides[NIS_GUIDE_OVERLAY].channels > 0) {
    upsample (job, rows, true, x, y, count);
    kernels->composite (
        &rows->colour, &rows->overlay, job->params->render.exposure, count);
  }
}

static void
draw (const NisRenderJob *job, Rows *rows, int shown, int x, int y, int count)
{
  if (shown == NIS_SHOW_PICTURE)
    draw_picture (job, rows, x, y, count);
  else if (shown == NIS_SHOW_HISTORY)
    nis_render_view_history (job, &rows->colour, x, y, count);
  else if (shown < NIS_N_GUIDES)
    nis_render_view_guide (job, &rows->colour, x, y, count);
  else
    draw_noisy (job, rows, x, y, count);
  if (shown == NIS_SHOW_JITTER)
    nis_render_view_jitter (job, &rows->colour, x, y, count);
}

/* The band's columns from @first up to @end. */
static void
paint (const NisBand *band, int shown, int first, int end)
{
  const NisRenderJob *job = job_of (band);
  const NisReconstruction *reconstruction = job->reconstruction;
  const NisGroup *group = &band->pass->out.group;
  const bool shows_scene = nis_reconstruction_shows_scene (reconstruction);
  Rows *rows = (Rows *) band->scratch->own;

  for (int y = 0; first < end && y < band->rows->axis.count; y++) {
    if (y + 1 < band->rows->axis.count)
      nis_prefetch_row (nis_band_output (band, y + 1),
          band->columns->axis.count * group->step);
    draw (job, rows, shown, band->columns->out_start + first,
        band->rows->out_start + y, end - first);
    job->kernels->reconstruct.encode (
        nis_band_output (band, y) + (ptrdiff_t) first * group->step,
        &rows->colour, end - first, group,
        reconstruction->converts_primaries ? reconstruction->primaries : NULL,
        shows_scene ? job->params->render.tone_curve : NIS_TONE_CURVE_CLIP,
        shows_scene ? job->params->render.output_gain : 1, job->history->codes);
  }
}

static void
run (const NisBand *band)
{
  const int shown = job_of (band)->reconstruction->shown;
  const int count = band->columns->axis.count;
  const int middle = nis_clamp (
      band->pass->out.width / 2 - band->columns->out_start, 0, count);

  if (shown == NIS_SHOW_SPLIT) {
    paint (band, shown, 0, middle);
    paint (band, NIS_SHOW_PICTURE, middle, count);
  } else {
    paint (band, shown, 0, count);
  }
}

/* Its input is whole in memory. */
static NisSpan
rows_read (const NisPassTables *tables, NisSpan rows)
{
  return (NisSpan){ 0, tables->pass->in->height };
}

const NisCpuFamily nis_cpu_family_reconstruct = {
  .rows_read = rows_read,
  .run = run,
  .scratch_size = sizeof (Rows),
  .state = &nis_cpu_reconstruct_state,
};
