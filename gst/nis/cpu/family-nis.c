/* SPDX-License-Identifier: MIT */

/* The scaler, the sharpener and the edge view. */

#include "core/minmax.h"
#include "cpu/family.h"
#include "cpu/fixed-rows.h"
#include "cpu/float-rows.h"
#include "cpu/hidden-colour.h"
#include "cpu/kernels/nis/cells.h"

typedef struct {
  /* 2 or 3 where the scaler can work in cells, or else 0. */
  int cell_ratio;
} Tables;

typedef struct {
  NisEdgeMap edges;
  NisColourRow colour[2];
} Scratch;

static size_t
tables_size (const NisPass *pass)
{
  return sizeof (Tables);
}

static bool
has_cells (const NisAxis *axis, int ratio)
{
  const int first = nis_axis_position (axis, 0).fraction;

  return axis->step * ratio == axis->divisor &&
      first == nis_cell_fraction (ratio, nis_cell_index (ratio, first));
}

static void
prepare (NisPassTables *tables)
{
  const NisPass *pass = tables->pass;
  Tables *own = tables->own;

  own->cell_ratio = 0;
  if (pass->filter != NIS_FILTER_SCALE)
    return;

  for (int ratio = 2; ratio <= 3; ratio++) {
    if (has_cells (&pass->x, ratio) && has_cells (&pass->y, ratio)) {
      own->cell_ratio = ratio;
      /* A row of cells split between two bands would be worked out twice. */
      tables->band_lead =
          nis_cell_index (ratio, nis_axis_position (&pass->y, 0).fraction);
      return;
    }
  }
  tables->band_height = NIS_STRIP_HEIGHT;
}

static Scratch *
scratch_of (const NisBand *band)
{
  return (Scratch *) band->scratch->own;
}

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
  NisColourRow *colour = scratch_of (band)->colour;
  NisGroup group = band->pass->out.group;
  int widened = NIS_CENTRE_TAP;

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

static uint8_t
weight_to_byte (int weight)
{
  return (uint8_t) ((nis_max (weight, 0) * UINT8_MAX + NIS_FULL_WEIGHT / 2) /
      NIS_FULL_WEIGHT);
}

static void
write_edges (const NisBand *band)
{
  const NisEdgeMap *map = &scratch_of (band)->edges;

  for (int y = 0; y < band->rows->axis.count; y++) {
    uint8_t *bytes = nis_band_output (band, y);

    for (int x = 0; x < band->columns->axis.count; x++) {
      const int axial = map->axial.weights.rows[y][x];
      const int diagonal = map->diagonal.weights.rows[y][x];

      *bytes++ = weight_to_byte (axial);
      *bytes++ = weight_to_byte (diagonal);
      *bytes++ = weight_to_byte (-axial);
      *bytes++ = weight_to_byte (-diagonal);
    }
  }
}

static void
run (const NisBand *given)
{
  const NisBand shown = nis_band_hide_colour (given), *band = &shown;
  const NisDirectionalKernels *kernels = &band->frame->kernels->nis;
  const NisTileJob job = nis_band_tile_job (band);
  const int ratio = ((const Tables *) band->tables->own)->cell_ratio;
  const NisScaleFunc scale = ratio == 2 ? kernels->scale_twice
      : ratio == 3                      ? kernels->scale_thrice
                                        : kernels->scale;
  NisEdgeMap *edges = &scratch_of (band)->edges;
  NisTile *luma = &band->scratch->in[is_rgb (band) ? NIS_RGB_LUMA : 0];
  NisTile *out = band->scratch->out;

  if (needs_floats (band))
    read_float_luma (band, luma);
  else
    nis_band_read_tiles (band);

  if (band->pass->filter == NIS_FILTER_SHARPEN) {
    kernels->sharpen (out, luma, &job);
  } else {
    kernels->find_edges (edges, luma, &job);
    if (band->pass->filter == NIS_FILTER_EDGES) {
      write_edges (band);
      return;
    }
    scale (out, luma, edges, &job);
  }

  if (needs_floats (band))
    write_float_luma (band, out);
  else if (is_rgb (band))
    write_rgb (band);
  else
    nis_band_write_tiles (band);
}

const NisCpuFamily nis_cpu_family_nis = {
  .tables_size = tables_size,
  .prepare = prepare,
  .rows_read = nis_rows_under_taps,
  .run = run,
  .scratch_size = sizeof (Scratch),
};
