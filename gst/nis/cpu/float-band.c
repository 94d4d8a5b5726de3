/* SPDX-License-Identifier: MIT */

/* One tile, row by row, through the kernels for floats. */

#include <string.h>

#include "core/minmax.h"
#include "cpu/band.h"

static int
count_channels (const NisPass *pass)
{
  int channels = 0;

  for (int i = 0; i < pass->n_inputs; i++)
    channels += pass->in[i].group.channels;
  return channels;
}

/* Reads all that is under the taps of the tile's input row @y. */
static void
read_row (const NisBand *band, int y)
{
  const NisInside inside = nis_band_inside (band);
  NisFloatRow *row = &band->scratch->read;
  int channels = 0;

  for (int i = 0; i < band->pass->n_inputs; i++) {
    const NisGroup *group = &band->pass->in[i].group;

    band->frame->kernels->read_floats (row, channels, inside.left,
        nis_band_input (band, i, y), inside.right - inside.left, group);
    channels += group->channels;
  }
  for (int c = 0; c < channels; c++) {
    for (int x = 0; x < inside.left; x++)
      row->channel[c][x] = row->channel[c][inside.left];
    for (int x = inside.right; x < band->columns->axis.in_count; x++)
      row->channel[c][x] = row->channel[c][inside.right - 1];
  }
}

static void
write_row (const NisBand *band, int y, const NisFloatRow *row)
{
  band->frame->kernels->write_floats (nis_band_output (band, y), row,
      band->columns->axis.count, &band->pass->out.group);
}

/* Where input and output pixels coincide. */
static void
read_unsampled (const NisBand *band, int y)
{
  for (int i = 0, channels = 0; i < band->pass->n_inputs; i++) {
    const NisView *view = &band->pass->in[i];
    const uint8_t *pixels =
        nis_view_pixel (view, band->frame->planes, band->columns->out_start,
            nis_min (band->rows->out_start + y, view->height - 1));

    band->frame->kernels->read_floats (&band->scratch->sampled, channels, 0,
        pixels, band->columns->axis.count, &view->group);
    channels += view->group.channels;
  }
}

/* Interpolates the inputs bilinearly for output row @y. *@widened is the next
 * input row to widen: it starts at 0 and lasts from row to row. */
static NisFloatRow *
sample_row (const NisBand *band, int y, int *widened)
{
  const NisKernels *kernels = band->frame->kernels;
  const NisTileAxis *columns = &band->columns->axis, *rows = &band->rows->axis;
  const int channels = count_channels (band->pass);
  const int top = rows->first_tap[y] + NIS_CENTRE_TAP;
  NisScratch *scratch = band->scratch;

  if (nis_axis_is_identity (&band->pass->x) &&
      nis_axis_is_identity (&band->pass->y)) {
    read_unsampled (band, y);
    return &scratch->sampled;
  }

  for (*widened = nis_max (*widened, top); *widened <= top + 1; ++*widened) {
    read_row (band, *widened);
    for (int c = 0; c < channels; c++)
      kernels->widen_floats (scratch->widened[*widened % 2].channel[c],
          scratch->read.channel[c], columns);
  }
  for (int c = 0; c < channels; c++) {
    const float *upper = scratch->widened[top % 2].channel[c];
    float *sampled = scratch->sampled.channel[c];

    memcpy (sampled, upper, columns->count * sizeof (float));
    kernels->accumulate (sampled, scratch->widened[(top + 1) % 2].channel[c],
        upper, (float) rows->fraction[y] / NIS_FRACTION_ONE, columns->count);
  }
  return &scratch->sampled;
}

static void
mix (const NisBand *band)
{
  const NisPass *pass = band->pass;
  NisFloatRow *mixed = &band->scratch->mixed;
  int widened = 0;

  for (int y = 0; y < band->rows->axis.count; y++) {
    /* A channel that no input fills has a stale value and a factor of 0. */
    if (y == 0 || pass->n_inputs > 0) {
      band->frame->kernels->mix (mixed, sample_row (band, y, &widened),
          &pass->matrix, pass->out.group.channels, band->columns->axis.count);
    }
    write_row (band, y, mixed);
  }
}

static const float *
record_of (const NisBand *band, int index)
{
  return band->tables->reduction_table +
      (ptrdiff_t) index * band->tables->reduction.record_length;
}

static void
reduce_down (const NisBand *band, int y)
{
  const NisKernels *kernels = band->frame->kernels;
  const NisView *in = &band->pass->in[0];
  const int count = band->columns->axis.count;
  const float *record = record_of (band, band->rows->out_start + y);
  NisFloatRow *first = &band->scratch->sampled, *row = &band->scratch->read,
              *sum = &band->scratch->mixed;

  /* Differences from the first row leave flat areas exact. */
  for (int tap = 0; tap < band->tables->reduction.n_taps; tap++) {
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
  write_row (band, y, sum);
}

static void
reduce_across (const NisBand *band, int y)
{
  const NisKernels *kernels = band->frame->kernels;
  const NisReduction *reduction = &band->tables->reduction;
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
  write_row (band, y, sum);
}

void
nis_band_run_floats (const NisBand *band)
{
  if (band->pass->filter == NIS_FILTER_MIX) {
    mix (band);
    return;
  }
  for (int y = 0; y < band->rows->axis.count; y++) {
    if (band->pass->filter == NIS_FILTER_REDUCE_DOWN)
      reduce_down (band, y);
    else
      reduce_across (band, y);
  }
}

void
nis_band_read_float_luma (const NisBand *band, NisTile *luma)
{
  const NisFrameJob *frame = band->frame;

  for (int y = 0; y < band->rows->axis.in_count; y++) {
    read_row (band, y);
    frame->kernels->luma_from_floats (luma->rows[y], &band->scratch->read,
        band->columns->axis.in_count, &frame->levels, &frame->tuning,
        band->pass->in[0].group.content == NIS_CONTENT_RGB);
  }
}

void
nis_band_write_float_luma (const NisBand *band, const NisTile *luma)
{
  const NisFrameJob *frame = band->frame;
  int widened = 0;

  for (int y = 0; y < band->rows->axis.count; y++) {
    NisFloatRow *row = sample_row (band, y, &widened);

    frame->kernels->luma_to_floats (row, luma->rows[y],
        band->columns->axis.count, &frame->levels, &frame->tuning,
        band->pass->in[0].group.content == NIS_CONTENT_RGB);
    write_row (band, y, row);
  }
}
