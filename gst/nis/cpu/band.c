/* SPDX-License-Identifier: MIT */

#include "cpu/band.h"

#include <string.h>

#include "core/minmax.h"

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

  return nis_view_pixel (view, band->frame->planes,
      nis_max (band->columns->in_start, 0),
      nis_clamp (band->rows->in_start + y, 0, view->height - 1));
}

uint8_t *
nis_band_output (const NisBand *band, int y)
{
  return nis_view_pixel (&band->pass->out, band->frame->planes,
      band->columns->out_start, band->rows->out_start + y);
}

static void
copy_rows (const NisBand *band)
{
  const NisPass *pass = band->pass;

  for (int y = 0; y < band->rows->axis.count; y++) {
    memcpy (nis_band_output (band, y),
        nis_band_input (band, 0, y + NIS_CENTRE_TAP),
        (size_t) pass->out.width * pass->out.group.step);
  }
}

void
nis_band_run (const NisFrameJob *frame, const NisPassTables *tables, int index,
    NisScratch *scratch)
{
  const NisPass *pass = tables->pass;
  const int top = index * tables->band_height - tables->band_lead;
  NisSegment rows;
  NisBand band = { frame, tables, pass, tables->columns, &rows, scratch };

  nis_segment_init (&rows, &pass->y, nis_max (top, 0),
      nis_min (top + tables->band_height, pass->out.height));
  if (pass->filter == NIS_FILTER_COPY &&
      pass->out.group.texel != NIS_TEXEL_BYTE) {
    copy_rows (&band);
    return;
  }

  for (; band.columns < tables->columns + tables->n_columns; band.columns++) {
    if (pass->filter == NIS_FILTER_MIX || nis_pass_reduces (pass))
      nis_band_run_floats (&band);
    else
      nis_band_run_tiles (&band);
  }
}
