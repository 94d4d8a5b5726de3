/* SPDX-License-Identifier: MIT */

#include "cpu/rows/luma-rows.h"

#include "cpu/rows/alpha-bleed.h"
#include "cpu/rows/fixed-rows.h"
#include "cpu/rows/float-rows.h"

static bool
is_rgb (const NisBand *band)
{
  return band->pass->in[0].group.content == NIS_CONTENT_RGB;
}

/* Lanes of 16 bits do not hold linear light. */
static bool
needs_floats (const NisBand *band)
{
  return band->frame->levels.hdr_mode == NIS_HDR_LINEAR ||
      !nis_group_fits_lanes (&band->pass->in[0].group);
}

static void
read_float_luma (const NisBand *band, NisTile *luma)
{
  const NisFrameJob *frame = band->frame;

  for (int y = 0; y < band->rows->axis.in_count; y++) {
    nis_band_read_floats (band, y);
    frame->kernels->common.luma_from_floats (luma->rows[y],
        &band->scratch->read, band->columns->axis.in_count, &frame->levels,
        &frame->tuning, is_rgb (band));
  }
}

static void
write_float_luma (const NisBand *band, const NisTile *luma)
{
  const NisFrameJob *frame = band->frame;
  int widened = 0;

  for (int y = 0; y < band->rows->axis.count; y++) {
    NisFloatRow *row = nis_band_sample_floats (band, y, &widened);

    frame->kernels->common.luma_to_floats (row, luma->rows[y],
        band->columns->axis.count, &frame->levels, &frame->tuning,
        is_rgb (band));
    nis_band_write_floats (band, y, row);
  }
}

static void
write_rgb (const NisBand *band)
{
  const NisCommonKernels *kernels = &band->frame->kernels->common;
  const NisTileAxis *columns = &band->columns->axis, *rows = &band->rows->axis;
  NisScratch *scratch = band->scratch;
  NisColourRow *colour = scratch->colour;
  NisGroup group = band->pass->out.group;
  int widened = rows->first_tap[0] + NIS_CENTRE_TAP;

  group.has_alpha &= band->pass->in[0].group.has_alpha;
  for (int y = 0; y < rows->count; y++) {
    const int upper = rows->first_tap[y] + NIS_CENTRE_TAP;

    for (; widened <= upper + 1; widened++)
      kernels->widen_colour (
          &colour[widened % 2], scratch->in, widened, columns);
    kernels->pack_rgb (nis_band_output (band, y), &colour[upper % 2],
        &colour[(upper + 1) % 2], rows->fraction[y], scratch->out->rows[y],
        columns->count, &group);
  }
}

const NisTile *
nis_band_read_luma (const NisBand *band)
{
  NisTile *luma = &band->scratch->in[is_rgb (band) ? NIS_RGB_LUMA : 0];

  if (needs_floats (band))
    read_float_luma (band, luma);
  else
    nis_band_read_tiles (band);
  return luma;
}

void
nis_band_write_luma (const NisBand *band)
{
  if (needs_floats (band))
    write_float_luma (band, band->scratch->out);
  else if (is_rgb (band))
    write_rgb (band);
  else
    nis_band_write_tiles (band);
}

void
nis_band_write_unread_luma (const NisBand *band)
{
  const NisBand shown =
      needs_floats (band) ? nis_band_bleed_alpha (band) : *band;

  nis_band_write_luma (&shown);
}
