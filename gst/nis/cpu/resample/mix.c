/* SPDX-License-Identifier: MIT */

/* Colour conversion, copies, borders and debug views. */

#include <string.h>

#include "cpu/rows/alpha-bleed.h"
#include "cpu/rows/family.h"
#include "cpu/rows/fixed-rows.h"
#include "cpu/rows/float-rows.h"

typedef struct {
  bool is_fixed;
  NisFixedMatrix matrix;
} Tables;

static size_t
tables_size (const NisPass *pass)
{
  return sizeof (Tables);
}

static void
prepare (NisPassTables *tables)
{
  const NisPass *pass = tables->pass;
  Tables *own = tables->own;

  /* The input of a tile must fit a row too. */
  if (nis_axis_shrinks (&pass->x))
    tables->tile_width =
        (int) (NIS_TILE_WIDTH * pass->x.divisor / pass->x.step);

  own->is_fixed =
      !nis_pass_resamples (pass) && nis_group_fits_lanes (&pass->out.group);
  for (int i = 0; i < pass->n_inputs; i++)
    own->is_fixed &= nis_group_fits_lanes (&pass->in[i].group);
  if (own->is_fixed)
    own->matrix = nis_fixed_matrix_make (pass);
}

static void
mix_fixed (const NisBand *band, const NisFixedMatrix *matrix)
{
  const NisCommonKernels *kernels = &band->frame->kernels->common;
  const NisPass *pass = band->pass;
  const int count = band->columns->axis.count, height = band->rows->axis.count;
  NisScratch *scratch = band->scratch;
  NisGroup out = pass->out.group;

  out.has_alpha &= matrix->n_outputs > NIS_ALPHA;
  for (int y = 0; y < height; y++) {
    NisTile *tiles = scratch->in;

    for (int i = 0; i < pass->n_inputs; i++) {
      const NisGroup *group = &pass->in[i].group;

      if (group->plane < NIS_FIRST_OUTPUT && y + 1 < height)
        nis_prefetch_row (
            nis_band_input_in_place (band, i, y + 1), count * group->step);
      kernels->unpack (
          tiles, 0, 0, nis_band_input_in_place (band, i, y), count, group);
      tiles += group->channels;
    }
    if (out.plane < NIS_FIRST_INTERNAL && y + 1 < height)
      nis_prefetch_row (nis_band_output (band, y + 1), count * out.step);
    if (y == 0 || pass->n_inputs > 0)
      band->frame->kernels->resample.convert (
          scratch->out, scratch->in, count, matrix);
    kernels->pack (nis_band_output (band, y), scratch->out, 0, count, &out);
  }
}

static void
mix_floats (const NisBand *band)
{
  const NisPass *pass = band->pass;
  NisFloatRow *mixed = &band->scratch->mixed;
  int widened = 0;

  for (int y = 0; y < band->rows->axis.count; y++) {
    /* A channel that no input fills has a stale value and a factor of 0. */
    if (y == 0 || pass->n_inputs > 0) {
      band->frame->kernels->common.mix (mixed,
          nis_band_sample_floats (band, y, &widened), &pass->matrix,
          pass->out.group.channels, band->columns->axis.count);
    }
    nis_band_write_floats (band, y, mixed);
  }
}

static void
copy (const NisBand *band)
{
  for (int y = 0; y < band->rows->axis.count; y++) {
    memcpy (nis_band_output (band, y), nis_band_input_in_place (band, 0, y),
        (size_t) band->columns->axis.count * band->pass->out.group.step);
  }
}

static void
run (const NisBand *given)
{
  const NisBand shown = given->pass->filter == NIS_FILTER_BLEED_AND_MIX
      ? nis_band_bleed_alpha (given)
      : *given,
                *band = &shown;
  const Tables *own = band->tables->own;

  if (band->pass->filter == NIS_FILTER_COPY &&
      !nis_texel_is_loose (band->pass->out.group.texel))
    copy (band);
  else if (own->is_fixed)
    mix_fixed (band, &own->matrix);
  else
    mix_floats (band);
}

static NisSpan
rows_read (const NisPassTables *tables, NisSpan rows)
{
  const NisPass *pass = tables->pass;
  const bool bleeds =
      pass->filter == NIS_FILTER_BLEED_AND_MIX && pass->alpha.channels > 0;

  return bleeds || nis_pass_resamples (pass)
      ? nis_rows_under_taps (tables, rows)
      : rows;
}

const NisCpuFamily nis_cpu_family_mix = {
  .tables_size = tables_size,
  .prepare = prepare,
  .rows_read = rows_read,
  .run = run,
};
