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

static void
start_smoothing (NisSmoothRows *smooth)
{
  smooth->next = 0;
  for (int phase = 0; phase < NIS_PHASES; phase++) {
    const NisFilterTaps taps = nis_banks_get (phase);

    for (int i = 0; i < NIS_TAPS; i++)
      smooth->bank[phase][i] = (float) taps.smooth[i] / NIS_BANK_ONE;
  }
}

NisFloatRow *
nis_band_smooth_floats (const NisBand *band, int y, NisSmoothRows *smooth)
{
  const NisCommonKernels *kernels = &band->frame->kernels->common;
  const NisTileAxis *columns = &band->columns->axis, *rows = &band->rows->axis;
  const int channels = nis_group_count_colours (&band->pass->out.group);
  const float *taps = smooth->bank[rows->fraction[y] >> NIS_PHASE_SHIFT];
  const int top = rows->first_tap[y];
  NisFloatRow *sum = &band->scratch->mixed;

  if (y == 0)
    start_smoothing (smooth);
  for (; smooth->next < top + NIS_TAPS; smooth->next++) {
    nis_band_read_floats (band, smooth->next);
    for (int c = 0; c < channels; c++)
      kernels->smooth_floats (smooth->widened[c][smooth->next % NIS_TAPS],
          band->scratch->read.channel[c], columns, smooth->bank);
  }
  for (int c = 0; c < channels; c++) {
    const float *centre = smooth->widened[c][(top + NIS_CENTRE_TAP) % NIS_TAPS];

    memcpy (sum->channel[c], centre, columns->count * sizeof (float));
    for (int i = 0; i < NIS_TAPS; i++)
      kernels->accumulate (sum->channel[c],
          smooth->widened[c][(top + i) % NIS_TAPS], centre, taps[i],
          columns->count);
  }
  return sum;
}
