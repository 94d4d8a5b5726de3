/* SPDX-License-Identifier: MIT */

#include "cpu/neural/past.h"

#include <stdlib.h>
#include <string.h>

#include "common/minmax.h"
#include "cpu/denoise/denoiser.h"

/* Here and below, the picture's edges are repeated. */
static void
read_residuals (uint32_t *to, const NisBand *band, NisSpan columns, int y)
{
  const NisView *view = band->pass->refs;
  const int first = nis_max (columns.first, 0);
  const int left = first - columns.first;
  const int right = nis_min (columns.end, view->width) - columns.first;

  memcpy (to + left,
      nis_view_pixel (
          view, band->planes, first, nis_clamp (y, 0, view->height - 1)),
      (right - left) * sizeof *to);
  for (int x = 0; x < left; x++)
    to[x] = to[left];
  for (int x = right; x < nis_span_length (columns); x++)
    to[x] = to[right - 1];
}

static uint32_t
hint_distance (int motion)
{
  const int half = NIS_MOTION_ONE / 2;

  return abs (((motion + half) & (NIS_MOTION_ONE - 1)) - half) * NIS_FULL_HINT /
      half;
}

static uint32_t
hint_motion (NisMotionVector motion)
{
  const uint32_t distances =
      hint_distance (motion.x) | hint_distance (motion.y) << 8;

  return distances | (distances == 0) * NIS_FULL_HINT << 16;
}

static void
read_hints (uint32_t *to, const NisBand *band, NisSpan columns, int y)
{
  const NisView *in = band->pass->in;

  for (int x = columns.first; x < columns.end;) {
    const int end = nis_min ((x | (NIS_BLOCK - 1)) + 1, columns.end);
    const uint32_t hints = hint_motion (
        nis_cpu_denoiser_get_motion (band->frame, band->pass->history,
            nis_clamp (x, 0, in->width - 1), nis_clamp (y, 0, in->height - 1)));

    for (; x < end; x++)
      *to++ = hints;
  }
}

void
nis_past_read (NisLayers *layers, const NisBand *band, const NisLayersJob *job,
    int y, bool is_first_job)
{
  /* How far ahead the second layer's output lies, and how far around. */
  const int reach = band->pass->network->n_layers - 2;
  const int left = band->columns->out_start / 2, right = left + job->width;

  if (job->masks[1])
    read_residuals (nis_layers_residuals (layers, job->index, 0), band,
        (NisSpan){ left - reach - 1, right + reach + 1 }, y + reach + 1);
  if (is_first_job || (y + reach) % NIS_BLOCK == 0)
    read_hints (layers->hints, band, (NisSpan){ left - reach, right + reach },
        y + reach);
}
