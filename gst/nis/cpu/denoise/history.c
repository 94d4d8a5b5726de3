/* SPDX-License-Identifier: MIT */

#include "cpu/denoise/history.h"

#include <stdlib.h>
#include <string.h>

/* The most that a kernel reads past the end of a margin, in bytes. */
#define OVERRUN ((size_t) 8 * NIS_MAX_LANES)

/* Hands out pieces of a block, or only counts them if that is NULL. */
typedef struct {
  char *block;
  size_t used;
} Carver;

static void *
carve (Carver *carver, size_t size, size_t lead)
{
  const size_t start =
      (carver->used + NIS_CACHE_LINE - 1) / NIS_CACHE_LINE * NIS_CACHE_LINE;

  carver->used = start + size + OVERRUN;
  return carver->block ? carver->block + start + lead : NULL;
}

static void *
carve_plane (Carver *carver, const NisHistoryChannel *channel, int shrink,
    int margin, size_t element, ptrdiff_t *stride)
{
  *stride = channel->width / shrink + 2 * margin;
  return carve (carver,
      element * *stride * (channel->height / shrink + 2 * margin),
      element * (*stride + 1) * margin);
}

static NisHistoryPlanes
carve_channel (
    Carver *carver, const NisHistoryChannel *channel, bool has_vectors)
{
  NisHistoryPlanes planes = { channel->width, channel->height };

  planes.samples = carve_plane (carver, channel, 1, NIS_SAMPLE_MARGIN,
      sizeof (int16_t), &planes.sample_stride);
  planes.variances = carve_plane (
      carver, channel, 2, NIS_VARIANCE_MARGIN, 1, &planes.variance_stride);
  planes.lowres = carve_plane (carver, channel, 4, NIS_LOWRES_MARGIN,
      sizeof (int16_t), &planes.lowres_stride);
  if (has_vectors)
    planes.vectors = carve (carver,
        sizeof (NisMotionVector) * (channel->width / NIS_BLOCK) *
            (channel->height / NIS_BLOCK),
        0);
  return planes;
}

static void
lay_out (NisHistories *histories, const NisDenoiseConfig *config, char *block)
{
  Carver carver = { block, sizeof *histories };

  for (int i = 0; i < 2 * config->n_histories; i++) {
    const NisHistory *history = &config->histories[i / 2];

    for (int j = 0; j < history->n_channels; j++)
      histories->planes[i / 2][i % 2][j] =
          carve_channel (&carver, &history->channels[j], j == 0);
  }
  histories->size = carver.used;
}

NisHistories *
nis_histories_new (const NisDenoiseConfig *config)
{
  NisHistories draft;
  void *block;

  lay_out (&draft, config, NULL);
  if (posix_memalign (&block, NIS_CACHE_LINE, draft.size) != 0)
    return NULL;
  lay_out (block, config, block);
  return block;
}

/* All in elements of @size bytes, which is a constant once this is inlined. */
static inline __attribute__ ((always_inline)) void
store (char *plane, ptrdiff_t stride, const NisHistoryPlanes *planes,
    int shrink, int margin, NisRect area, const char *rows,
    ptrdiff_t rows_stride, ptrdiff_t size)
{
  const int width = area.width / shrink, height = area.height / shrink;
  const int left = area.x == 0 ? margin : 0, top = area.y == 0 ? margin : 0;
  const int right = area.x + area.width == planes->width ? margin : 0;
  const int bottom = area.y + area.height == planes->height ? margin : 0;

  plane += (area.y / shrink * stride + area.x / shrink) * size;
  for (int y = -top; y < height + bottom; y++) {
    const char *from = rows +
        (y < 0               ? 0
                : y < height ? y
                             : height - 1) *
            rows_stride * size;
    char *to = plane + y * stride * size;

    for (int x = -left; x < 0; x++)
      memcpy (to + x * size, from, size);
    memcpy (to, from, width * size);
    for (int x = width; x < width + right; x++)
      memcpy (to + x * size, from + (width - 1) * size, size);
  }
}

void
nis_history_store_samples (
    const NisHistoryPlanes *planes, NisRect area, NisRows rows)
{
  store ((char *) planes->samples, planes->sample_stride, planes, 1,
      NIS_SAMPLE_MARGIN, area, (const char *) rows.first, rows.stride,
      sizeof (int16_t));
}

void
nis_history_store_lowres (
    const NisHistoryPlanes *planes, NisRect area, NisRows rows)
{
  store ((char *) planes->lowres, planes->lowres_stride, planes, 4,
      NIS_LOWRES_MARGIN, area, (const char *) rows.first, rows.stride,
      sizeof (int16_t));
}

void
nis_history_store_variances (const NisHistoryPlanes *planes, NisRect area,
    const uint8_t *rows, ptrdiff_t stride)
{
  store ((char *) planes->variances, planes->variance_stride, planes, 2,
      NIS_VARIANCE_MARGIN, area, (const char *) rows, stride, 1);
}
