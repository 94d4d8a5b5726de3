/* SPDX-License-Identifier: MIT */

/* Doubles luma with a network.
 *
 * Starting the layers costs as many rows as they reach, so a band is several
 * tiles high, and the layers carry on from each tile to the one below. */

#include "cpu/rows/family.h"
#include "common/minmax.h"
#include "cpu/rows/alpha-bleed.h"
#include "cpu/rows/luma-rows.h"

/* In input rows. Fewer slices waste less, and more keep more threads busy. */
#define WANTED_SLICES 12
#define LOWEST_SLICE 24
#define HIGHEST_SLICE 96

static size_t
tables_size (const NisPass *pass)
{
  return sizeof (NisFixedNetwork);
}

static void
prepare (NisPassTables *tables)
{
  const NisPass *pass = tables->pass;

  nis_fixed_network_init (tables->own, pass->network);
  /* The most that a segment holds. */
  tables->band_height = NIS_TILE_WIDTH;
  tables->slice_height = 2 *
      nis_clamp (nis_divide_up (pass->in->height, WANTED_SLICES), LOWEST_SLICE,
          HIGHEST_SLICE);
}

static NisSpan
inputs_around (NisSpan outputs, int reach)
{
  return (NisSpan){ outputs.first / 2 - reach,
    nis_divide_up (outputs.end, 2) + reach };
}

static NisSpan
rows_read (const NisPassTables *tables, NisSpan rows)
{
  const NisPass *pass = tables->pass;

  return inputs_around (rows,
      pass->network->n_layers +
          (pass->alpha.channels > 0 ? NIS_BLEED_REACH : 0));
}

/* Feeds the layers from the input row @next of the view on. */
static void
run_tile (const NisBand *given, int next)
{
  const NisBand shown = nis_band_bleed_alpha (given), *band = &shown;
  const NisFrameJob *frame = band->frame;
  const NisSegment *rows = band->rows;
  const NisTileJob job = nis_band_tile_job (band);
  const NisTile *luma = nis_band_read_luma (band);
  NisTile *out = band->scratch->out;

  frame->kernels->resample.interpolate (out, luma, &job);
  for (; next < rows->in_start + rows->axis.in_count; next++) {
    const int top =
        2 * (next - band->pass->network->n_layers) - rows->out_start;
    /* A tile may have only one of a pixel's two rows. */
    int16_t *const corrected[] = { top < 0 ? out[1].rows[0] : out->rows[top],
      out->rows[nis_max (top + 1, 0)] };

    frame->kernels->neural.feed ((NisLayers *) band->scratch->own,
        band->tables->own, luma->rows[next - rows->in_start], corrected,
        frame->fixed_tuning.correction);
  }
  nis_band_write_luma (band);
}

static void
run (const NisBand *band)
{
  const int reach = band->pass->network->n_layers;
  const NisSpan outputs = nis_segment_outputs (band->rows);
  NisLayers *layers = (NisLayers *) band->scratch->own;
  NisSegment columns = *band->columns, rows;
  NisBand tile = *band;
  int next = inputs_around (outputs, reach).first;

  tile.columns = &columns;
  tile.rows = &rows;
  nis_segment_widen (
      &columns, inputs_around (nis_segment_outputs (&columns), reach));
  layers->width = columns.axis.in_count;
  layers->n_rows = 0;

  for (int top = outputs.first; top < outputs.end; top += rows.axis.count) {
    const NisSpan part = { top,
      nis_min (top - top % 2 + NIS_TILE_HEIGHT, outputs.end) };
    const int end = inputs_around (part, reach).end;

    nis_segment_init (&rows, &band->pass->y, part.first, part.end);
    nis_segment_widen (&rows, (NisSpan){ nis_min (next, rows.in_start), end });
    run_tile (&tile, next);
    next = end;
  }
}

const NisCpuFamily nis_cpu_family_neural = {
  .tables_size = tables_size,
  .prepare = prepare,
  .rows_read = rows_read,
  .run = run,
  .scratch_size = sizeof (NisLayers),
};
