/* SPDX-License-Identifier: MIT */

/* One tile through the fixed-point kernels: unpack, filter, pack. */

#include "core/minmax.h"
#include "cpu/band.h"

#define ROWS_AHEAD 4

static bool
is_rgb (const NisBand *band)
{
  return band->pass->in[0].group.content == NIS_CONTENT_RGB;
}

/* Lanes of 16 bits hold neither deep colour beside its luma nor linear light.
 */
static bool
needs_floats (const NisBand *band)
{
  const NisGroup *group = &band->pass->in[0].group;

  return group->content != NIS_CONTENT_CHROMA &&
      (band->frame->levels.hdr_mode == NIS_HDR_LINEAR ||
          (is_rgb (band) && group->depth > 8));
}

/* A tile's rows are too short for the processor to see them coming. */
static void
prefetch_row (const uint8_t *pixels, int n_bytes)
{
  for (int i = 0; i < n_bytes + NIS_CACHE_LINE - 1; i += NIS_CACHE_LINE)
    __builtin_prefetch (pixels + i);
}

static void
read_tiles (const NisBand *band)
{
  const NisGroup *group = &band->pass->in[0].group;
  const NisInside inside = nis_band_inside (band);
  NisTile *tiles = band->scratch->in;

  for (int y = 0; y < band->rows->axis.in_count; y++) {
    if (y + ROWS_AHEAD < band->rows->axis.in_count)
      prefetch_row (nis_band_input (band, 0, y + ROWS_AHEAD),
          (inside.right - inside.left) * group->step);
    band->frame->kernels->unpack (tiles, inside.left, y,
        nis_band_input (band, 0, y), inside.right - inside.left, group,
        &band->frame->fixed_tuning);
    for (int i = 0; i < group->channels + is_rgb (band); i++) {
      int16_t *row = tiles[i].rows[y];

      for (int x = 0; x < inside.left; x++)
        row[x] = row[inside.left];
      for (int x = inside.right; x < band->columns->axis.in_count; x++)
        row[x] = row[inside.right - 1];
    }
  }
}

static void
write_tiles (const NisBand *band)
{
  for (int y = 0; y < band->rows->axis.count; y++) {
    band->frame->kernels->pack (nis_band_output (band, y), band->scratch->out,
        y, band->columns->axis.count, &band->pass->out.group);
  }
}

static void
write_rgb (const NisBand *band)
{
  const NisKernels *kernels = band->frame->kernels;
  const NisTileAxis *columns = &band->columns->axis, *rows = &band->rows->axis;
  NisScratch *scratch = band->scratch;
  NisGroup group = band->pass->out.group;
  int widened = NIS_CENTRE_TAP;

  group.has_alpha &= band->pass->in[0].group.has_alpha;
  for (int y = 0; y < rows->count; y++) {
    const int upper = rows->first_tap[y] + NIS_CENTRE_TAP;

    for (; widened <= upper + 1; widened++)
      kernels->widen_colour (
          &scratch->colour[widened % 2], scratch->in, widened, columns);
    kernels->pack_rgb (nis_band_output (band, y), &scratch->colour[upper % 2],
        &scratch->colour[(upper + 1) % 2], rows->fraction[y],
        scratch->out->rows[y], columns->count, &group);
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
  const NisEdgeMap *map = &band->scratch->edges;

  for (int y = 0; y < band->rows->axis.count; y++) {
    uint8_t *bytes = nis_band_output (band, y);

    for (int x = 0; x < band->columns->axis.count; x++) {
      const int axial = map->axial.rows[y][x];
      const int diagonal = map->diagonal.rows[y][x];

      *bytes++ = weight_to_byte (axial);
      *bytes++ = weight_to_byte (diagonal);
      *bytes++ = weight_to_byte (-axial);
      *bytes++ = weight_to_byte (-diagonal);
    }
  }
}

void
nis_band_run_tiles (const NisBand *band)
{
  const NisKernels *kernels = band->frame->kernels;
  const NisFilter filter = band->pass->filter;
  const NisView *out = &band->pass->out;
  const NisTileJob job = { &band->columns->axis, &band->rows->axis,
    band->frame->banks, &band->frame->fixed_tuning,
    { nis_band_output (band, 0),
        band->frame->planes[out->group.plane].stride * out->row_step,
        out->group.step } };
  NisScratch *scratch = band->scratch;
  NisTile *luma = &scratch->in[is_rgb (band) ? NIS_RGB_LUMA : 0];

  if (needs_floats (band))
    nis_band_read_float_luma (band, luma);
  else
    read_tiles (band);

  if (filter == NIS_FILTER_EDGES) {
    kernels->find_edges (&scratch->edges, luma, &job);
    write_edges (band);
    return;
  }

  if (filter == NIS_FILTER_SCALE) {
    const int ratio = band->tables->cell_ratio;
    const NisScaleFunc scale = ratio == 2 ? kernels->scale_twice
        : ratio == 3                      ? kernels->scale_thrice
                                          : kernels->scale;

    kernels->find_edges (&scratch->edges, luma, &job);
    scale (scratch->out, luma, &scratch->edges, &job);
  } else if (filter == NIS_FILTER_SHARPEN) {
    kernels->sharpen (scratch->out, luma, &job);
  } else {
    for (int i = 0; i < band->pass->out.group.channels; i++)
      kernels->interpolate (&scratch->out[i], &scratch->in[i], &job);
  }

  if (needs_floats (band))
    nis_band_write_float_luma (band, scratch->out);
  else if (is_rgb (band))
    write_rgb (band);
  else
    write_tiles (band);
}
