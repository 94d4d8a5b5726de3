/* SPDX-License-Identifier: MIT */

/* The scaler, the sharpener and the edge view. */

#include "cpu/rows/family.h"
#include "common/minmax.h"
#include "cpu/nis/kernels/cells.h"
#include "cpu/rows/alpha-bleed.h"
#include "cpu/rows/luma-rows.h"

typedef struct {
  /* 2 or 3 where the scaler can work in cells, or else 0. */
  int cell_ratio;
} Tables;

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
  tables->band_height = tables->slice_height = NIS_STRIP_HEIGHT;
}

static uint8_t
weight_to_byte (int weight)
{
  return (uint8_t) ((nis_max (weight, 0) * UINT8_MAX + NIS_FULL_WEIGHT / 2) /
      NIS_FULL_WEIGHT);
}

static void
write_edges (const NisBand *band, const NisEdgeMap *map)
{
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
  const NisBand shown = nis_band_bleed_alpha (given), *band = &shown;
  const NisDirectionalKernels *kernels = &band->frame->kernels->nis;
  const NisTileJob job = nis_band_tile_job (band);
  const int ratio = ((const Tables *) band->tables->own)->cell_ratio;
  const NisScaleFunc scale = ratio == 2 ? kernels->scale_twice
      : ratio == 3                      ? kernels->scale_thrice
                                        : kernels->scale;
  NisEdgeMap *edges = (NisEdgeMap *) band->scratch->own;
  const NisTile *luma = nis_band_read_luma (band);
  NisTile *out = band->scratch->out;

  if (band->pass->filter == NIS_FILTER_SHARPEN) {
    kernels->sharpen (out, luma, &job);
  } else {
    kernels->find_edges (edges, luma, &job);
    if (band->pass->filter == NIS_FILTER_EDGES) {
      write_edges (band, edges);
      return;
    }
    scale (out, luma, edges, &job);
  }
  nis_band_write_luma (band);
}

const NisCpuFamily nis_cpu_family_nis = {
  .tables_size = tables_size,
  .prepare = prepare,
  .rows_read = nis_rows_under_taps,
  .run = run,
  .scratch_size = sizeof (NisEdgeMap),
};
