/* SPDX-License-Identifier: MIT */

/* Shrinks one axis, in rows of floats. */

#include <string.h>

#include "cpu/family.h"
#include "cpu/float-rows.h"
#include "cpu/hidden-colour.h"

typedef struct {
  NisReduction reduction;
  float records[];
} Tables;

static size_t
tables_size (const NisPass *pass)
{
  const NisReduction reduction = nis_pass_reduction (pass);

  return sizeof (Tables) + nis_reduction_size (&reduction);
}

static void
prepare (NisPassTables *tables)
{
  Tables *own = tables->own;

  own->reduction = nis_pass_reduction (tables->pass);
  nis_reduction_write (&own->reduction, own->records);
}

static const NisReduction *
reduction_of (const NisBand *band)
{
  return &((const Tables *) band->tables->own)->reduction;
}

static const float *
record_of (const NisBand *band, int index)
{
  const Tables *own = band->tables->own;

  return own->records + (ptrdiff_t) index * own->reduction.record_length;
}

typedef struct {
  const NisBand *band;
  const NisCommonKernels *kernels;
  /* The input under all the taps. */
  NisRect part;
  /* Each pixel counts by its alpha, which is then summed too. */
  bool is_weighed;
  int n_colours;
} Tile;

static bool
is_summed (const Tile *tile, int channel)
{
  return channel < tile->band->pass->in->group.channels ||
      (tile->is_weighed && channel == NIS_ALPHA);
}

static void
read_row (Tile *tile, NisFloatRow *row, int column, int y)
{
  const NisView *in = tile->band->pass->in;
  const NisRect part = tile->part;

  if (!tile->is_weighed) {
    tile->kernels->read_floats (row, 0, column,
        nis_view_pixel (in, tile->band->planes, part.x, y), part.width,
        &in->group);
    return;
  }
  tile->n_colours =
      nis_band_read_covered (tile->band, row, column, part.x, y, part.width);
  tile->kernels->weigh (
      row, tile->n_colours, column, part.width, (float) NIS_COVER_FLOOR);
}

static void
reduce_down (Tile *tile, NisFloatRow *sum, int y)
{
  const NisBand *band = tile->band;
  const int count = band->columns->axis.count;
  const float *record = record_of (band, band->rows->out_start + y);
  NisFloatRow *first = &band->scratch->sampled, *row = &band->scratch->read;

  /* Differences from the first row leave flat areas exact. */
  for (int tap = 0; tap < reduction_of (band)->n_taps; tap++) {
    read_row (tile, tap == 0 ? first : row, 0, (int) record[0] + tap);
    for (int c = 0; c < NIS_MAX_CHANNELS; c++) {
      if (!is_summed (tile, c))
        continue;
      if (tap == 0)
        memcpy (sum->channel[c], first->channel[c], count * sizeof (float));
      else
        tile->kernels->accumulate (sum->channel[c], row->channel[c],
            first->channel[c], record[1 + tap], count);
    }
  }
}

static void
reduce_across (Tile *tile, NisFloatRow *sum, int y)
{
  const NisBand *band = tile->band;
  NisFloatRow *row = &band->scratch->read;

  read_row (tile, row, tile->part.x, tile->part.y + y);
  for (int c = 0; c < NIS_MAX_CHANNELS; c++) {
    if (is_summed (tile, c))
      tile->kernels->reduce (sum->channel[c], row->channel[c],
          record_of (band, band->columns->out_start),
          reduction_of (band)->record_length, band->columns->axis.count);
  }
}

/* From a run of outputs to the inputs under their taps. */
static void
find_inputs (const NisBand *band, int *start, int *count)
{
  const int last = (int) *record_of (band, *start + *count - 1);

  *start = (int) *record_of (band, *start);
  *count = last + reduction_of (band)->n_taps - *start;
}

static void
run (const NisBand *band)
{
  const bool is_down = band->pass->filter == NIS_FILTER_REDUCE_DOWN;
  NisFloatRow *sum = &band->scratch->mixed;
  Tile tile = { band, &band->frame->kernels->common,
    { band->columns->out_start, band->rows->out_start,
        band->columns->axis.count, band->rows->axis.count } };

  if (is_down)
    find_inputs (band, &tile.part.y, &tile.part.height);
  else
    find_inputs (band, &tile.part.x, &tile.part.width);
  tile.is_weighed = nis_band_cover_varies (band, tile.part);

  for (int y = 0; y < band->rows->axis.count; y++) {
    (is_down ? reduce_down : reduce_across) (&tile, sum, y);
    if (tile.is_weighed)
      tile.kernels->unweigh (sum, tile.n_colours, band->columns->axis.count);
    nis_band_write_floats (band, y, sum);
  }
}

static NisSpan
rows_read (const NisPassTables *tables, NisSpan rows)
{
  int count = nis_span_length (rows);

  if (tables->pass->filter == NIS_FILTER_REDUCE_DOWN)
    find_inputs (&(NisBand){ .tables = tables }, &rows.first, &count);
  return (NisSpan){ rows.first, rows.first + count };
}

const NisCpuFamily nis_cpu_family_reduce = {
  .tables_size = tables_size,
  .prepare = prepare,
  .rows_read = rows_read,
  .run = run,
};
