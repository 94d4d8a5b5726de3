/* SPDX-License-Identifier: MIT */

#include "cpu/reconstruct/history.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "common/minmax.h"

#define HUGE_PAGE (2 << 20)
#define WORDS_IN_LINE (NIS_CACHE_LINE / 4)

/* An odd number of cache lines, so that planes do not share the cache's sets.
 */
ptrdiff_t
nis_render_plane_length (int width)
{
  return (ptrdiff_t) WORDS_IN_LINE *
      (nis_divide_up (width + 2 * NIS_SWEEP_MARGIN, WORDS_IN_LINE) | 1);
}

static NisKept
measure_kept (int n_planes, int width, int height)
{
  const ptrdiff_t length = nis_render_plane_length (width);

  return (NisKept){ NULL, length, n_planes * length, width, height };
}

static size_t
count_words (const NisKept *kept)
{
  return (size_t) (kept->height + 2 * NIS_KEPT_BORDER) * kept->stride;
}

static NisKept
place_kept (NisKept kept, uint32_t **words)
{
  kept.origin = *words + NIS_KEPT_BORDER * kept.stride + NIS_SWEEP_MARGIN;
  *words += count_words (&kept);
  return kept;
}

/* Zeroed. Each row of a plane is in another page, unless those are huge. */
static void *
allocate (size_t size)
{
  char *bytes = calloc (1, size);
  const size_t lead = -(uintptr_t) bytes % HUGE_PAGE;

  if (bytes && size >= lead + HUGE_PAGE)
    madvise (
        bytes + lead, (size - lead) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
  return bytes;
}

NisRenderHistory *
nis_render_history_new (const NisReconstruction *reconstruction)
{
  const NisKept light = measure_kept (NIS_KEPT_LIGHT_PLANES,
      reconstruction->in.width, reconstruction->in.height);
  const NisKept picture = measure_kept (
      NIS_KEPT_PICTURE_PLANES, reconstruction->width, reconstruction->height);
  const int n_lights = nis_reconstruction_count_lights (reconstruction);
  const size_t size = sizeof (NisRenderHistory) + NIS_CACHE_LINE +
      2 * (count_words (&light) + count_words (&picture)) * sizeof (uint32_t) +
      n_lights * sizeof (float) + NIS_N_SHORTS * sizeof (uint16_t);
  NisRenderHistory *history = allocate (size);

  if (!history)
    return NULL;

  uint32_t *words = (uint32_t *) (history + 1);

  words += -(uintptr_t) words % NIS_CACHE_LINE / sizeof *words;
  for (int i = 0; i < 2; i++) {
    history->lights[i] = place_kept (light, &words);
    history->pictures[i] = place_kept (picture, &words);
  }
  history->input_lights = (float *) words;
  history->codes = (uint16_t *) (words + n_lights);
  history->size = size;
  return history;
}

void
nis_kept_extend_row (const NisKept *kept, int y)
{
  uint32_t *row = kept->origin + y * kept->stride;
  uint32_t *whole = row - NIS_SWEEP_MARGIN;
  const size_t size = kept->stride * sizeof *row;

  for (int i = 1; i <= NIS_KEPT_BORDER; i++) {
    for (uint32_t *plane = row; plane < whole + kept->stride;
         plane += kept->plane_length) {
      plane[-i] = plane[0];
      plane[kept->width - 1 + i] = plane[kept->width - 1];
    }
  }
  for (int i = 1; i <= NIS_KEPT_BORDER; i++) {
    if (y == 0)
      memcpy (whole - i * kept->stride, whole, size);
    if (y == kept->height - 1)
      memcpy (whole + i * kept->stride, whole, size);
  }
}

static void
read_picture (const NisRenderJob *job, float *plane, int channel,
    const uint8_t *pixels, int count)
{
  const NisGroup *group = &job->reconstruction->in.group;
  const float *lights = job->history->input_lights;
  const int shift = group->bit[channel] % 8, mask = (1 << group->depth) - 1;
  const uint8_t *code = pixels + group->bit[channel] / 8;

  for (int x = 0; x < count; x++, code += group->step) {
    plane[x] =
        lights[group->depth == 8 ? code[0]
                                 : (code[0] | code[1] << 8) >> shift & mask];
  }
}

void
nis_render_job_read_colour (const NisRenderJob *job, float *planes,
    ptrdiff_t plane_length, int x, int y, int count)
{
  const NisGuide *radiance = &job->guides[NIS_GUIDE_RADIANCE];

  if (radiance->channels > 0) {
    job->kernels->reconstruct.read_guide (
        planes, plane_length, radiance, 3, x, y, count);
    return;
  }
  for (int c = 0; c < 3; c++) {
    read_picture (job, planes + c * plane_length, c,
        nis_view_pixel (&job->reconstruction->in, job->planes, x, y), count);
  }
}
