/* SPDX-License-Identifier: MIT */

#include "cpu/rows/alpha-bleed.h"

#include "common/minmax.h"

static NisRect
clip (NisRect part, const NisView *view)
{
  const int left = nis_clamp (part.x, 0, view->width - 1);
  const int top = nis_clamp (part.y, 0, view->height - 1);

  return (NisRect){ left, top,
    nis_clamp (part.x + part.width, left + 1, view->width) - left,
    nis_clamp (part.y + part.height, top + 1, view->height) - top };
}

bool
nis_band_alpha_varies (const NisBand *band, NisRect part)
{
  const NisView alpha = nis_pass_alpha_view (band->pass);
  const NisPlane *planes = band->planes;

  if (alpha.group.channels == 0)
    return false;
  part = clip (part, &alpha);
  return !band->frame->kernels->common.is_uniform (
      nis_view_pixel (&alpha, planes, part.x, part.y),
      planes[alpha.group.plane].stride * alpha.row_step, part.width,
      part.height, &alpha.group);
}

int
nis_band_read_with_alpha (
    const NisBand *band, NisFloatRow *row, int column, int x, int y, int count)
{
  const NisCommonKernels *kernels = &band->frame->kernels->common;
  const NisView *in = band->pass->in, alpha = nis_pass_alpha_view (band->pass);
  const NisPlane *planes = band->planes;

  kernels->read_floats (
      row, 0, column, nis_view_pixel (in, planes, x, y), count, &in->group);
  if (in->group.content == NIS_CONTENT_RGB)
    return NIS_ALPHA;
  kernels->read_floats (row, NIS_ALPHA, column,
      nis_view_pixel (&alpha, planes, x, y), count, &alpha.group);
  return in->group.channels;
}

static NisRect
widen (NisRect part)
{
  return (NisRect){ part.x - NIS_BLEED_REACH, part.y - NIS_BLEED_REACH,
    part.width + 2 * NIS_BLEED_REACH, part.height + 2 * NIS_BLEED_REACH };
}

static bool
is_filled (int channel, int n_colours)
{
  return channel < n_colours || channel == NIS_ALPHA;
}

/* Row @y of the widened @part, premultiplied by the square of alpha and blurred
 * across. */
static void
blur_row (const NisBand *band, NisRect part, int y)
{
  const NisCommonKernels *kernels = &band->frame->kernels->common;
  const NisRect wide = widen (part);
  const NisRect inside =
      clip ((NisRect){ wide.x, wide.y + y, wide.width, 1 }, band->pass->in);
  const int left = inside.x - wide.x, right = left + inside.width;
  NisFloatRow *row = &band->scratch->read;
  const int n_colours = nis_band_read_with_alpha (
      band, row, left, inside.x, inside.y, inside.width);

  kernels->square (row->channel[NIS_ALPHA] + left, inside.width);
  kernels->premultiply (row, n_colours, left, inside.width, 0);
  for (int c = 0; c < NIS_MAX_CHANNELS; c++) {
    float *samples = row->channel[c];
    const float *taps[NIS_BLEED_TAPS];

    if (!is_filled (c, n_colours))
      continue;
    for (int x = 0; x < left; x++)
      samples[x] = samples[left];
    for (int x = right; x < wide.width; x++)
      samples[x] = samples[right - 1];
    for (int i = 0; i < NIS_BLEED_TAPS; i++)
      taps[i] = samples + i;
    kernels->blur (
        band->scratch->blurred[y % NIS_BLEED_TAPS][c], taps, part.width);
  }
}

/* Row @y of @part, once the rows around it have been blurred. */
static void
patch_row (const NisBand *band, NisRect part, int y)
{
  const NisCommonKernels *kernels = &band->frame->kernels->common;
  NisScratch *scratch = band->scratch;
  const int n_colours = nis_band_read_with_alpha (
      band, &scratch->read, 0, part.x, part.y + y, part.width);

  for (int c = 0; c < NIS_MAX_CHANNELS; c++) {
    const float *taps[NIS_BLEED_TAPS];

    for (int i = 0; i < NIS_BLEED_TAPS; i++)
      taps[i] = scratch->blurred[(y + i) % NIS_BLEED_TAPS][c];
    if (is_filled (c, n_colours))
      kernels->blur (scratch->mixed.channel[c], taps, part.width);
  }
  kernels->bleed (&scratch->read, &scratch->mixed, n_colours, part.width,
      band->frame->tuning.bleed_threshold);
  kernels->write_floats (scratch->patch + nis_patch_offset (band->pass, y),
      &scratch->read, part.width, &band->pass->in->group);
}

NisBand
nis_band_bleed_alpha (const NisBand *band)
{
  const NisSegment *columns = band->columns, *rows = band->rows;
  const NisRect part = clip ((NisRect){ columns->in_start, rows->in_start,
                                 columns->axis.in_count, rows->axis.in_count },
      band->pass->in);
  NisBand patched = *band;

  patched.is_patched = band->frame->tuning.bleed_threshold > 0 &&
      nis_band_alpha_varies (band, widen (part));
  for (int y = 0; patched.is_patched && y < widen (part).height; y++) {
    blur_row (band, part, y);
    if (y >= 2 * NIS_BLEED_REACH)
      patch_row (band, part, y - 2 * NIS_BLEED_REACH);
  }
  return patched;
}
