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

static NisHistoryBuffer
measure_buffer (int n_planes, int width, int height)
{
  const ptrdiff_t length = nis_render_plane_length (width);

  return (NisHistoryBuffer){ NULL, length, n_planes * length, width, height };
}

static size_t
count_words (const NisHistoryBuffer *buffer)
{
  return (size_t) (buffer->height + 2 * NIS_HISTORY_BORDER) * buffer->stride;
}

static NisHistoryBuffer
place_buffer (NisHistoryBuffer buffer, uint32_t **words)
{
  buffer.origin =
      *words + NIS_HISTORY_BORDER * buffer.stride + NIS_SWEEP_MARGIN;
  *words += count_words (&buffer);
  return buffer;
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
  const NisHistoryBuffer irradiance =
      measure_buffer (NIS_IRRADIANCE_HISTORY_PLANES, reconstruction->in.width,
          reconstruction->in.height);
  const NisHistoryBuffer colour_history = measure_buffer (
      NIS_COLOUR_HISTORY_PLANES, reconstruction->width, reconstruction->height);
  const int n_input_codes =
      nis_reconstruction_count_input_codes (reconstruction);
  const size_t size = sizeof (NisRenderHistory) + NIS_CACHE_LINE +
      2 * (count_words (&irradiance) + count_words (&colour_history)) *
          sizeof (uint32_t) +
      n_input_codes * sizeof (float) + NIS_UF16_VALUES * sizeof (uint16_t);
  NisRenderHistory *history = allocate (size);

  if (!history)
    return NULL;

  uint32_t *words = (uint32_t *) (history + 1);

  words += -(uintptr_t) words % NIS_CACHE_LINE / sizeof *words;
  for (int i = 0; i < 2; i++) {
    history->irradiances[i] = place_buffer (irradiance, &words);
    history->colours[i] = place_buffer (colour_history, &words);
  }
  history->to_linear = (float *) words;
  history->codes = (uint16_t *) (words + n_input_codes);
  history->size = size;
  return history;
}

void
nis_history_buffer_extend_row (const NisHistoryBuffer *buffer, int y)
{
  uint32_t *row = buffer->origin + y * buffer->stride;
  uint32_t *whole = row - NIS_SWEEP_MARGIN;
  const size_t size = buffer->stride * sizeof *row;

  for (int i = 1; i <= NIS_HISTORY_BORDER; i++) {
    for (uint32_t *plane = row; plane < whole + buffer->stride;
         plane += buffer->plane_length) {
      plane[-i] = plane[0];
      plane[buffer->width - 1 + i] = plane[buffer->width - 1];
    }
  }
  for (int i = 1; i <= NIS_HISTORY_BORDER; i++) {
    if (y == 0)
      memcpy (whole - i * buffer->stride, whole, size);
    if (y == buffer->height - 1)
      memcpy (whole + i * buffer->stride, whole, size);
  }
}

static void
read_picture (const NisRenderJob *job, float *plane, int channel,
    const uint8_t *pixels, int count)
{
  const NisGroup *group = &job->reconstruction->in.group;
  const float *to_linear = job->history->to_linear;
  const int shift = group->bit[channel] % 8, mask = (1 << group->depth) - 1;
  const uint8_t *code = pixels + group->bit[channel] / 8;

  for (int x = 0; x < count; x++, code += group->step) {
    plane[x] =
        to_linear[group->depth == 8 ? code[0]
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
