/* SPDX-License-Identifier: MIT */

/* Shrinks one axis. */

#include <assert.h>

#include "common/minmax.h"
#include "core/resample/reduction.h"
#include "cpu/resample/float-reduction.h"
#include "cpu/rows/alpha-bleed.h"
#include "cpu/rows/family.h"
#include "cpu/rows/fixed-rows.h"

#define MAX_FIXED_TAPS (4 * NIS_TILE_ROWS)
/* The kernel that goes down makes up to this many at a time. */
#define WIDTH_UNIT (2 * NIS_MAX_LANES)

typedef struct {
  NisReduction reduction;
  /* No pairs if the pass needs floats. */
  NisFixedReduction fixed;
  /* The fixed table follows. */
  float records[];
} Tables;

static bool
goes_down (const NisPass *pass)
{
  return pass->filter == NIS_FILTER_REDUCE_DOWN;
}

static size_t
tables_size (const NisPass *pass)
{
  const NisReduction reduction = nis_reduction_of_pass (pass);

  return sizeof (Tables) + nis_reduction_size (&reduction) +
      nis_fixed_reduction_size (&reduction);
}

/* Going down, the input tiles are a ring with a slot for each tap. Where there
 * are more taps than rows, a row holds several slots. */
static int
slot_width (const NisReduction *reduction)
{
  return NIS_TILE_STRIDE / nis_divide_up (reduction->n_taps, NIS_TILE_ROWS) /
      WIDTH_UNIT * WIDTH_UNIT;
}

/* Going across, the input of a tile must fit one too. */
static int
most_outputs_across (const NisReduction *reduction)
{
  const int64_t outputs = (NIS_TILE_WIDTH + NIS_MAX_LANES - reduction->n_taps) *
      reduction->axis.divisor / reduction->axis.step;

  return (int) outputs / NIS_REDUCTION_BLOCK * NIS_REDUCTION_BLOCK;
}

static void
prepare (NisPassTables *tables)
{
  const NisPass *pass = tables->pass;
  const NisReduction reduction = nis_reduction_of_pass (pass);
  Tables *own = tables->own;

  *own = (Tables){ reduction };
  nis_reduction_write (&reduction, own->records);
  if (reduction.n_taps > MAX_FIXED_TAPS ||
      !nis_group_fits_lanes (&pass->in->group))
    return;

  own->fixed = nis_fixed_reduction_make (&reduction, own->records,
      goes_down (pass) ? 1 : 2,
      (char *) own->records + nis_reduction_size (&reduction));
  tables->tile_width =
      nis_clamp (goes_down (pass) ? slot_width (&reduction)
                                  : most_outputs_across (&reduction),
          NIS_REDUCTION_BLOCK, NIS_TILE_WIDTH);
}

/* From a run of outputs to the inputs under their taps. */
static NisSpan
find_inputs (const Tables *own, NisSpan outputs)
{
  const NisReduction *reduction = &own->reduction;
  const float *first =
      nis_reduction_record (reduction, own->records, outputs.first);
  const float *last =
      nis_reduction_record (reduction, own->records, outputs.end - 1);

  return (NisSpan){ (int) *first, (int) *last + reduction->n_taps };
}

static NisSpan
rows_read (const NisPassTables *tables, NisSpan rows)
{
  return goes_down (tables->pass) ? find_inputs (tables->own, rows) : rows;
}

static NisRect
find_part (const NisBand *band)
{
  const NisSpan outputs = nis_segment_outputs (band->columns);
  const NisSpan columns = goes_down (band->pass)
      ? outputs
      : find_inputs (band->tables->own, outputs);
  const NisSpan rows =
      rows_read (band->tables, nis_segment_outputs (band->rows));

  return (NisRect){ columns.first, rows.first, nis_span_length (columns),
    nis_span_length (rows) };
}

/* Row @y of @part, to @x and @row of the input tiles. */
static void
unpack_row (const NisBand *band, NisRect part, int y, int x, int row)
{
  const NisView *in = band->pass->in;

  if (y + NIS_ROWS_AHEAD < part.height && in->group.plane < NIS_FIRST_OUTPUT)
    nis_prefetch_row (
        nis_view_pixel (in, band->planes, part.x, part.y + y + NIS_ROWS_AHEAD),
        part.width * in->group.step);
  band->frame->kernels->common.unpack (band->scratch->in, x, row,
      nis_view_pixel (in, band->planes, part.x, part.y + y), part.width,
      &in->group);
}

static void
reduce_down (const NisBand *band, const Tables *own, NisRect part)
{
  const NisCommonKernels *kernels = &band->frame->kernels->common;
  const NisGroup *group = &band->pass->out.group;
  const int n_taps = own->reduction.n_taps,
            width = slot_width (&own->reduction);
  NisScratch *scratch = band->scratch;

  assert (n_taps > 0);
  for (int y = 0, next = 0; y < band->rows->axis.count; y++) {
    const int output = band->rows->out_start + y;
    const int top = own->fixed.firsts[output] - part.y;

    for (; next < top + n_taps; next++)
      unpack_row (band, part, next, next % n_taps / NIS_TILE_ROWS * width,
          next % n_taps % NIS_TILE_ROWS);
    for (int c = 0; c < group->channels; c++) {
      const int16_t *rows[MAX_FIXED_TAPS + 1];

      for (int i = 0, slot = top % n_taps; i <= n_taps; i++) {
        rows[i] = &scratch->in[c].rows[slot %
            NIS_TILE_ROWS][(ptrdiff_t) (slot / NIS_TILE_ROWS) * width];
        slot = slot + 1 < n_taps ? slot + 1 : 0;
      }
      band->frame->kernels->resample.reduce_down (
          scratch->out[c].rows[0], rows, part.width, &own->fixed, output);
    }
    kernels->pack (
        nis_band_output (band, y), scratch->out, 0, part.width, group);
  }
}

static void
reduce_across (const NisBand *band, const Tables *own, NisRect part)
{
  const int first = band->columns->out_start;

  for (int y = 0; y < part.height; y++)
    unpack_row (band, part, y, part.x - own->fixed.firsts[first], y);
  for (int c = 0; c < band->pass->out.group.channels; c++)
    band->frame->kernels->resample.reduce_across (&band->scratch->out[c],
        &band->scratch->in[c], part.height, &own->fixed, first,
        band->columns->axis.count);
  nis_band_write_tiles (band);
}

static void
run (const NisBand *band)
{
  const Tables *own = band->tables->own;
  const NisRect part = find_part (band);
  const bool is_premultiplied = nis_band_alpha_varies (band, part);

  if (is_premultiplied || own->fixed.n_pairs == 0)
    nis_tile_reduce_floats (
        &(NisReducedTile){ band, &own->reduction, own->records, part,
            is_premultiplied, (NisLongRow *) band->scratch->own });
  else if (goes_down (band->pass))
    reduce_down (band, own, part);
  else
    reduce_across (band, own, part);
}

const NisCpuFamily nis_cpu_family_reduce = {
  .tables_size = tables_size,
  .prepare = prepare,
  .rows_read = rows_read,
  .run = run,
  .scratch_size = sizeof (NisLongRow),
};
