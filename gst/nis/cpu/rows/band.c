/* SPDX-License-Identifier: MIT */

#include "cpu/rows/band.h"

#include "common/minmax.h"

void
nis_segment_init (NisSegment *segment, const NisAxis *axis, int start, int end)
{
  const int count = end - start;
  const int first = nis_axis_position (axis, start).whole;
  NisTileAxis *tile = &segment->axis;

  for (int i = 0; i < count || i % NIS_MAX_LANES != 0; i++) {
    const NisPosition position =
        nis_axis_position (axis, start + nis_min (i, count - 1));

    tile->first_tap[i] = (int16_t) (position.whole - first);
    tile->fraction[i] = (int16_t) position.fraction;
  }
  tile->count = count;
  tile->in_count = tile->first_tap[count - 1] + NIS_TAPS;
  segment->out_start = start;
  segment->in_start = first - NIS_CENTRE_TAP;
}

NisSpan
nis_rows_under_taps (const NisPassTables *tables, NisSpan rows)
{
  const NisPass *pass = tables->pass;
  const int before =
      NIS_CENTRE_TAP + (pass->alpha.channels > 0 ? NIS_BLEED_REACH : 0);

  return (NisSpan){ nis_axis_position (&pass->y, rows.first).whole - before,
    nis_axis_position (&pass->y, rows.end - 1).whole + 2 + before };
}

NisInside
nis_band_inside (const NisBand *band)
{
  const NisSegment *columns = band->columns;

  return (NisInside){ nis_max (-columns->in_start, 0),
    nis_min (
        columns->axis.in_count, band->pass->in[0].width - columns->in_start) };
}

const uint8_t *
nis_band_input (const NisBand *band, int input, int y)
{
  const NisView *view = &band->pass->in[input];
  const int top = band->rows->in_start;
  const int row = nis_clamp (top + y, 0, view->height - 1);

  if (band->is_patched)
    return band->scratch->patch +
        nis_patch_offset (
            band->pass, row - nis_clamp (top, 0, view->height - 1));
  return nis_view_pixel (
      view, band->planes, nis_max (band->columns->in_start, 0), row);
}

const uint8_t *
nis_band_input_in_place (const NisBand *band, int input, int y)
{
  return nis_band_input (band, input, y + NIS_CENTRE_TAP) +
      (ptrdiff_t) (NIS_CENTRE_TAP - nis_band_inside (band).left) *
      band->pass->in[input].group.step;
}

uint8_t *
nis_band_output (const NisBand *band, int y)
{
  return nis_view_pixel (&band->pass->out, band->planes,
      band->columns->out_start, band->rows->out_start + y);
}

ptrdiff_t
nis_band_output_stride (const NisBand *band)
{
  const NisView *out = &band->pass->out;

  return band->planes[out->group.plane].stride * out->row_step;
}

NisTileJob
nis_band_tile_job (const NisBand *band)
{
  return (NisTileJob){ &band->columns->axis, &band->rows->axis,
    band->frame->banks, &band->frame->fixed_tuning,
    { nis_band_output (band, 0), nis_band_output_stride (band),
        band->pass->out.group.step } };
}
