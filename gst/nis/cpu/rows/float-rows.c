/* SPDX-License-Identifier: MIT */

#include "cpu/rows/float-rows.h"

#include <string.h>

#include "common/minmax.h"

void
nis_band_read_floats (const NisBand *band, int y)
{
  const NisInside inside = nis_band_inside (band);
  NisFloatRow *row = &band->scratch->read;
  int channels = 0;

  for (int i = 0; i < band->pass->n_inputs; i++) {
    const NisGroup *group = &band->pass->in[i].group;

    band->frame->kernels->common.read_floats (row, channels, inside.left,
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

void
nis_band_write_floats (const NisBand *band, int y, const NisFloatRow *row)
{
  band->frame->kernels->common.write_floats (nis_band_output (band, y), row,
      band->columns->axis.count, &band->pass->out.group);
}

/* Where input and output pixels coincide. */
static void
read_unsampled (const NisBand *band, int y)
{
  for (int i = 0, channels = 0; i < band->pass->n_inputs; i++) {
    const NisView *view = &band->pass->in[i];
    const uint8_t *pixels = nis_band_input_in_place (band, i, y);

    band->frame->kernels->common.read_floats (&band->scratch->sampled, channels,
        0, pixels, band->columns->axis.count, &view->group);
    channels += view->group.channels;
  }
}

NisFloatRow *
nis_band_sample_floats (const NisBand *band, int y, int *widened)
{
  const NisCommonKernels *kernels = &band->frame->kernels->common;
  const NisTileAxis *columns = &band->columns->axis, *rows = &band->rows->axis;
  const int channels = nis_pass_count_channels (band->pass);
  const int top = rows->first_tap[y] + NIS_CENTRE_TAP;
  NisScratch *scratch = band->scratch;

  if (!nis_pass_resamples (band->pass)) {
    read_unsampled (band, y);
    return &scratch->sampled;
  }

  for (*widened = nis_max (*widened, top); *widened <= top + 1; ++*widened) {
    nis_band_read_floats (band, *widened);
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
