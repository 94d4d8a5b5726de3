/* SPDX-License-Identifier: MIT */

/* Shrinks one axis, in rows of floats. */

#include <string.h>

#include "cpu/family.h"
#include "cpu/float-rows.h"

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

static void
reduce_down (const NisBand *band, int y)
{
  const NisCommonKernels *kernels = &band->frame->kernels->common;
  const NisView *in = &band->pass->in[0];
  const int count = band->columns->axis.count;
  const float *record = record_of (band, band->rows->out_start + y);
  NisFloatRow *first = &band->scratch->sampled, *row = &band->scratch->read,
              *sum = &band->scratch->mixed;

  /* Differences from the first row leave flat areas exact. */
  for (int tap = 0; tap < reduction_of (band)->n_taps; tap++) {
    kernels->read_floats (tap == 0 ? first : row, 0, 0,
        nis_view_pixel (in, band->frame->planes, band->columns->out_start,
            (int) record[0] + tap),
        count, &in->group);
    for (int c = 0; c < in->group.channels; c++) {
      if (tap == 0)
        memcpy (sum->channel[c], first->channel[c], count * sizeof (float));
      else
        kernels->accumulate (sum->channel[c], row->channel[c],
            first->channel[c], record[1 + tap], count);
    }
  }
  nis_band_write_floats (band, y, sum);
}

static void
reduce_across (const NisBand *band, int y)
{
  const NisCommonKernels *kernels = &band->frame->kernels->common;
  const NisReduction *reduction = reduction_of (band);
  const NisView *in = &band->pass->in[0];
  const int count = band->columns->axis.count;
  const float *records = record_of (band, band->columns->out_start);
  const int left = (int) records[0];
  const int right =
      (int) *record_of (band, band->columns->out_start + count - 1) +
      reduction->n_taps;
  NisFloatRow *row = &band->scratch->read, *sum = &band->scratch->mixed;

  kernels->read_floats (row, 0, left,
      nis_view_pixel (in, band->frame->planes, left, band->rows->out_start + y),
      right - left, &in->group);
  for (int c = 0; c < in->group.channels; c++)
    kernels->reduce (sum->channel[c], row->channel[c], records,
        reduction->record_length, count);
  nis_band_write_floats (band, y, sum);
}

static void
run (const NisBand *band)
{
  for (int y = 0; y < band->rows->axis.count; y++) {
    if (band->pass->filter == NIS_FILTER_REDUCE_DOWN)
      reduce_down (band, y);
    else
      reduce_across (band, y);
  }
}

const NisCpuFamily nis_cpu_family_reduce = {
  .tables_size = tables_size,
  .prepare = prepare,
  .run = run,
};
