/* SPDX-License-Identifier: MIT */

/* Enlarges chroma, or the colours of RGB, with luma's help. */

#include <math.h>
#include <string.h>

#include "common/minmax.h"
#include "cpu/rows/alpha-bleed.h"
#include "cpu/rows/family.h"
#include "cpu/rows/fixed-rows.h"
#include "cpu/rows/float-rows.h"

typedef struct {
  NisTile large_luma;
  int16_t are_sloped[NIS_TILE_STRIDE];
  NisSmoothRows smooth;
} Scratch;

static NisSpan
ref_rows_read (const NisPassTables *tables, int ref, NisSpan rows)
{
  return ref == NIS_SMALL_LUMA ? nis_rows_under_taps (tables, rows) : rows;
}

/* All that is under the taps of @view, which lies as the input does. */
static void
read_samples (const NisBand *band, NisTile *tiles, const NisView *view)
{
  const NisView *in = band->pass->in;
  const NisInside inside = nis_band_inside (band);
  const int left = nis_max (band->columns->in_start, 0);

  for (int y = 0; y < band->rows->axis.in_count; y++) {
    const int row = nis_clamp (band->rows->in_start + y, 0, in->height - 1);

    nis_band_unpack (band, tiles, inside.left, y,
        view == in ? nis_band_input (band, 0, y)
                   : nis_view_pixel (view, band->planes, left, row),
        inside.right - inside.left, &view->group);
    for (int c = 0; c < view->group.channels; c++)
      nis_band_repeat_edges (band, tiles[c].rows[y], inside);
  }
}

static void
read_large_luma (const NisBand *band, NisTile *tile)
{
  const NisView *view = &band->pass->refs[NIS_LARGE_LUMA];

  for (int y = 0; y < band->rows->axis.count; y++)
    nis_band_unpack (band, tile, 0, y,
        nis_view_pixel (view, band->planes, band->columns->out_start,
            band->rows->out_start + y),
        band->columns->axis.count, &view->group);
}

/* Bleeding has already looked whether alpha varies, unless it is off. */
static bool
is_opaque (const NisBand *band)
{
  return !band->is_patched && band->frame->tuning.bleed_threshold > 0 &&
      band->scratch->in[NIS_ALPHA].rows[0][0] ==
      UINT8_MAX << (NIS_INPUT_BITS - 8);
}

static void
write_fixed (const NisBand *band, const NisTileJob *job)
{
  const NisKernels *kernels = band->frame->kernels;
  NisScratch *scratch = band->scratch;
  NisGroup out = band->pass->out.group;

  out.has_alpha &= band->pass->in->group.has_alpha && !is_opaque (band);
  if (out.has_alpha)
    kernels->chroma.interpolate_bilinearly (
        &scratch->out[NIS_ALPHA], &scratch->in[NIS_ALPHA], job);
  for (int y = 0; y < job->y->count; y++)
    kernels->common.pack (
        nis_band_output (band, y), scratch->out, y, job->x->count, &out);
}

/* The output tiles hold only what is added to the plain filter. */
static void
write_floats (const NisBand *band)
{
  const NisGroup *group = &band->pass->out.group;
  const float to_codes = ldexpf (1, group->depth - NIS_OUTPUT_BITS);
  const int count = band->columns->axis.count;
  Scratch *own = (Scratch *) band->scratch->own;

  for (int y = 0, widened = 0; y < band->rows->axis.count; y++) {
    NisFloatRow *row = nis_band_smooth_floats (band, y, &own->smooth);

    for (int c = 0; c < nis_group_count_colours (group); c++) {
      for (int x = 0; x < count; x++)
        row->channel[c][x] +=
            to_codes * (float) band->scratch->out[c].rows[y][x];
    }
    if (group->content == NIS_CONTENT_RGB)
      memcpy (row->channel[NIS_ALPHA],
          nis_band_sample_floats (band, y, &widened)->channel[NIS_ALPHA],
          count * sizeof (float));
    nis_band_write_floats (band, y, row);
  }
}

static void
run (const NisBand *given)
{
  const NisBand shown = nis_band_bleed_alpha (given), *band = &shown;
  const NisKernels *kernels = band->frame->kernels;
  const NisGroup *group = &band->pass->out.group;
  const int n_colours = nis_group_count_colours (group);
  const NisTileJob job = nis_band_tile_job (band);
  NisScratch *scratch = band->scratch;
  Scratch *own = (Scratch *) scratch->own;
  NisTile *luma = &scratch->in[NIS_RGB_LUMA];
  const NisChromaTiles tiles = { n_colours, scratch->in, luma, &own->large_luma,
    own->are_sloped };

  read_samples (band, scratch->in, band->pass->in);
  read_samples (band, luma, &band->pass->refs[NIS_SMALL_LUMA]);
  for (int c = 0; c < n_colours; c++) {
    if (nis_group_fits_lanes (group))
      kernels->resample.interpolate (&scratch->out[c], &scratch->in[c], &job);
    else
      memset (&scratch->out[c], 0, sizeof (NisTile));
  }
  kernels->chroma.find_slopes (&tiles, &job);
  read_large_luma (band, tiles.large_luma);
  kernels->chroma.add_detail (scratch->out, &tiles, &job);
  if (nis_group_fits_lanes (group))
    write_fixed (band, &job);
  else
    write_floats (band);
}

const NisCpuFamily nis_cpu_family_chroma = {
  .rows_read = nis_rows_under_taps,
  .ref_rows_read = ref_rows_read,
  .run = run,
  .scratch_size = sizeof (Scratch),
};
