/* SPDX-License-Identifier: MIT */

#include "cpu/resample/float-reduction.h"

#include <string.h>

#include "common/minmax.h"
#include "cpu/rows/alpha-bleed.h"
#include "cpu/rows/float-rows.h"

static const NisCommonKernels *
kernels_of (const NisReducedTile *tile)
{
  return &tile->band->frame->kernels->common;
}

static const float *
record_of (const NisReducedTile *tile, int index)
{
  return nis_reduction_record (tile->reduction, tile->records, index);
}

static bool
is_summed (const NisReducedTile *tile, int channel)
{
  return channel < tile->band->pass->in->group.channels ||
      (tile->is_premultiplied && channel == NIS_ALPHA);
}

static void
read_row (const NisReducedTile *tile, NisFloatRow *row, int x, int y, int count)
{
  const NisView *in = tile->band->pass->in;

  if (!tile->is_premultiplied) {
    kernels_of (tile)->read_floats (row, 0, 0,
        nis_view_pixel (in, tile->band->planes, x, y), count, &in->group);
    return;
  }
  nis_band_read_with_alpha (tile->band, row, 0, x, y, count);
  kernels_of (tile)->premultiply (row,
      nis_group_count_colours (&tile->band->pass->in->group), 0, count,
      (float) NIS_ALPHA_FLOOR);
}

static void
reduce_down (const NisReducedTile *tile, NisFloatRow *sum, int y)
{
  const NisBand *band = tile->band;
  const int count = tile->part.width;
  const float *record = record_of (tile, band->rows->out_start + y);
  NisFloatRow *first = &band->scratch->sampled, *row = &band->scratch->read;

  /* Differences from the first row leave flat areas exact. */
  for (int tap = 0; tap < tile->reduction->n_taps; tap++) {
    read_row (tile, tap == 0 ? first : row, tile->part.x, (int) record[0] + tap,
        count);
    for (int c = 0; c < NIS_MAX_CHANNELS; c++) {
      if (!is_summed (tile, c))
        continue;
      if (tap == 0)
        memcpy (sum->channel[c], first->channel[c], count * sizeof (float));
      else
        kernels_of (tile)->accumulate (sum->channel[c], row->channel[c],
            first->channel[c], record[1 + tap], count);
    }
  }
}

static void
reduce_across (const NisReducedTile *tile, NisFloatRow *sum, int y)
{
  const NisBand *band = tile->band;
  const int end = tile->part.x + tile->part.width;
  NisFloatRow *piece = &band->scratch->read;

  for (int x = tile->part.x; x < end; x += NIS_TILE_WIDTH) {
    const int count = nis_min (end - x, NIS_TILE_WIDTH);

    read_row (tile, piece, x, tile->part.y + y, count);
    for (int c = 0; c < NIS_MAX_CHANNELS; c++) {
      if (is_summed (tile, c))
        memcpy (&tile->scratch->channel[c][x], piece->channel[c],
            count * sizeof (float));
    }
  }
  for (int c = 0; c < NIS_MAX_CHANNELS; c++) {
    if (!is_summed (tile, c))
      continue;
    /* These have no weight, but must be finite. */
    memset (&tile->scratch->channel[c][end], 0,
        NIS_REDUCTION_LANES * sizeof (float));
    kernels_of (tile)->reduce_floats (sum->channel[c],
        tile->scratch->channel[c], record_of (tile, band->columns->out_start),
        tile->reduction->record_length, band->columns->axis.count);
  }
}

void
nis_tile_reduce_floats (const NisReducedTile *tile)
{
  const NisBand *band = tile->band;
  NisFloatRow *sum = &band->scratch->mixed;

  for (int y = 0; y < band->rows->axis.count; y++) {
    if (band->pass->filter == NIS_FILTER_REDUCE_DOWN)
      reduce_down (tile, sum, y);
    else
      reduce_across (tile, sum, y);
    if (tile->is_premultiplied)
      kernels_of (tile)->unpremultiply (sum,
          nis_group_count_colours (&tile->band->pass->in->group),
          band->columns->axis.count);
    nis_band_write_floats (band, y, sum);
  }
}
