/* SPDX-License-Identifier: MIT */

#include "cpu/neural/samples.h"

#include <string.h>

#include "common/minmax.h"
#include "cpu/rows/alpha-bleed.h"
#include "cpu/rows/fixed-rows.h"
#include "cpu/rows/luma-rows.h"

static NisSpan
widen (NisSpan inputs, int reach, int piece_length)
{
  const int margin = NIS_PIECE_MARGIN + 1;

  return (NisSpan){
    nis_min (inputs.first - reach,
        inputs.first / piece_length * piece_length - margin),
    nis_max (inputs.end + reach,
        nis_divide_up (inputs.end, piece_length) * piece_length + margin),
  };
}

NisSpan
nis_samples_rows_read (const NisPass *pass, NisSpan rows, int reach)
{
  const NisSpan needed = widen (rows, reach, NIS_PIECE_HEIGHT);
  const int more = pass->alpha.channels > 0 ? NIS_BLEED_REACH : 0;

  return (NisSpan){ needed.first - more, needed.end + more };
}

bool
nis_samples_are_bytes (const NisBand *band, const NisGroup *group)
{
  return group->step == 1 && band->frame->levels.hdr_mode != NIS_HDR_LINEAR;
}

/* Where row @y of @tile's input goes. */
static int16_t *
place_of (NisSamples *samples, const NisBand *tile, int y)
{
  return (int16_t *) nis_samples_row (samples, tile->rows->in_start + y) +
      (tile->columns->in_start - samples->columns.first);
}

static void
read_bytes (NisSamples *samples, const NisBand *tile)
{
  const NisInside inside = nis_band_inside (tile);
  const int count = inside.right - inside.left;
  const int height = tile->rows->axis.in_count;

  for (int y = 0; y < height; y++) {
    int16_t *row = place_of (samples, tile, y);

    if (y + NIS_ROWS_AHEAD < height)
      nis_prefetch_row (nis_band_input (tile, 0, y + NIS_ROWS_AHEAD), count);
    tile->frame->kernels->neural.widen_bytes (
        row + inside.left, nis_band_input (tile, 0, y), count);
    nis_band_repeat_edges (tile, row, inside);
  }
}

static void
read_unpacked (NisSamples *samples, const NisBand *tile)
{
  const NisBand shown = nis_band_bleed_alpha (tile);
  const NisTile *luma = nis_band_read_luma (&shown);

  for (int y = 0; y < tile->rows->axis.in_count; y++)
    memcpy (place_of (samples, tile, y), luma->rows[y],
        tile->columns->axis.in_count * sizeof (int16_t));
}

/* Reading looks at nothing else in a segment. */
static void
set_inputs (NisSegment *segment, NisSpan inputs)
{
  segment->in_start = inputs.first;
  segment->axis.in_count = nis_span_length (inputs);
}

void
nis_samples_read (NisSamples *samples, const NisBand *band, NisSpan columns,
    NisSpan rows, int reach)
{
  const NisPass *pass = band->pass;
  const NisSpan needed = widen (rows, reach, NIS_PIECE_HEIGHT);
  NisSegment across, down;
  NisBand tile = *band;

  samples->columns = columns;
  samples->rows = rows;
  samples->top = needed.first;

  tile.columns = &across;
  tile.rows = &down;
  set_inputs (&across, widen (columns, reach, NIS_PIECE_WIDTH));
  if (nis_samples_are_bytes (band, &pass->in->group) &&
      pass->alpha.channels == 0 && nis_span_length (columns) >= NIS_MAX_LANES) {
    set_inputs (&down, needed);
    read_bytes (samples, &tile);
    return;
  }
  for (int top = needed.first; top < needed.end; top += NIS_TILE_ROWS) {
    set_inputs (
        &down, (NisSpan){ top, nis_min (top + NIS_TILE_ROWS, needed.end) });
    read_unpacked (samples, &tile);
  }
}
