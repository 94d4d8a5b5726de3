/* SPDX-License-Identifier: MIT */

#include "cpu/rows/fixed-rows.h"

void
nis_prefetch_row (const uint8_t *pixels, int n_bytes)
{
  for (int i = 0; i < n_bytes + NIS_CACHE_LINE - 1; i += NIS_CACHE_LINE)
    __builtin_prefetch (pixels + i);
}

void
nis_band_unpack (const NisBand *band, NisTile *tiles, int x, int y,
    const uint8_t *pixels, int count, const NisGroup *group)
{
  const NisCommonKernels *kernels = &band->frame->kernels->common;
  const float to_samples =
      (float) (1 << NIS_INPUT_BITS) / (float) (1 << group->depth);
  NisFloatRow *row = &band->scratch->read;

  if (nis_group_fits_lanes (group)) {
    kernels->unpack (tiles, x, y, pixels, count, group);
    return;
  }
  kernels->read_floats (row, 0, 0, pixels, count, group);
  for (int c = 0; c < group->channels; c++) {
    for (int i = 0; i < count; i++)
      tiles[c].rows[y][x + i] = (int16_t) (row->channel[c][i] * to_samples);
  }
}

void
nis_band_read_tiles (const NisBand *band)
{
  const NisGroup *group = &band->pass->in[0].group;
  const NisInside inside = nis_band_inside (band);
  const NisCommonKernels *kernels = &band->frame->kernels->common;
  const int count = inside.right - inside.left;
  const int n_tiles = group->channels + (group->content == NIS_CONTENT_RGB);
  NisTile *tiles = band->scratch->in;

  for (int y = 0; y < band->rows->axis.in_count; y++) {
    const uint8_t *pixels = nis_band_input (band, 0, y);

    if (y + NIS_ROWS_AHEAD < band->rows->axis.in_count)
      nis_prefetch_row (
          nis_band_input (band, 0, y + NIS_ROWS_AHEAD), count * group->step);
    if (group->content == NIS_CONTENT_RGB)
      kernels->unpack_rgb (tiles, inside.left, y, pixels, count, group,
          &band->frame->fixed_tuning);
    else
      kernels->unpack (tiles, inside.left, y, pixels, count, group);
    for (int i = 0; i < n_tiles; i++)
      nis_band_repeat_edges (band, tiles[i].rows[y], inside);
  }
}

void
nis_band_write_tiles (const NisBand *band)
{
  for (int y = 0; y < band->rows->axis.count; y++) {
    band->frame->kernels->common.pack (nis_band_output (band, y),
        band->scratch->out, y, band->columns->axis.count,
        &band->pass->out.group);
  }
}
