/* SPDX-License-Identifier: MIT */

#include "cpu/band.h"

#include <string.h>

static int
smaller (int a, int b)
{
  return a < b ? a : b;
}

static int
clamp (int value, int low, int high)
{
  return value < low ? low : smaller (value, high);
}

int
nis_pass_count_columns (const NisPass *pass)
{
  return (pass->x.out_length + NIS_TILE_WIDTH - 1) / NIS_TILE_WIDTH;
}

int
nis_pass_count_bands (const NisPass *pass)
{
  return (pass->y.out_length + NIS_TILE_HEIGHT - 1) / NIS_TILE_HEIGHT;
}

void
nis_segment_init (
    NisSegment *segment, const NisAxis *axis, int index, int length)
{
  const int start = index * length;
  const int count = smaller (length, axis->out_length - start);
  const int first = nis_axis_position (axis, start).whole;
  NisTileAxis *tile = &segment->axis;

  for (int i = 0; i < count || i % NIS_MAX_LANES != 0; i++) {
    const NisPosition position =
        nis_axis_position (axis, start + smaller (i, count - 1));

    tile->first_tap[i] = (int16_t) (position.whole - first);
    tile->fraction[i] = (int16_t) position.fraction;
  }
  tile->count = count;
  tile->in_count = tile->first_tap[count - 1] + NIS_TAPS;
  segment->out_start = start;
  segment->in_start = first - NIS_CENTRE_TAP;
}

/* Outside the viewport, the nearest sample inside it is repeated. */
static void
read_tiles (const NisPlaneJob *job, const NisSegment *columns,
    const NisSegment *rows, NisTile *tiles)
{
  const NisPass *pass = job->pass;
  const int n_tiles = pass->channels + (pass->kind == NIS_PLANE_RGBA);
  const int width = columns->axis.in_count;
  const int left = clamp (-columns->in_start, 0, width);
  const int right = smaller (width, pass->x.in_length - columns->in_start);

  for (int y = 0; y < rows->axis.in_count; y++) {
    const int source_y = clamp (rows->in_start + y, 0, pass->y.in_length - 1);

    job->kernels->unpack[pass->kind](tiles, left, y,
        nis_pass_input_at (
            job->pass, job->in, columns->in_start + left, source_y)
            .data,
        right - left, job->tuning);
    for (int i = 0; i < n_tiles; i++) {
      int16_t *row = tiles[i].rows[y];

      for (int x = 0; x < left; x++)
        row[x] = row[left];
      for (int x = right; x < width; x++)
        row[x] = row[right - 1];
    }
  }
}

static void
filter_tiles (
    const NisPlaneJob *job, const NisTileJob *tile, NisScratch *scratch)
{
  const NisKernels *kernels = job->kernels;
  const NisPass *pass = job->pass;
  const NisTile *in = scratch->in;
  NisTile *out = scratch->out;
  int luma = 0;

  if (pass->filter == NIS_FILTER_INTERPOLATE) {
    for (int i = 0; i < pass->channels; i++)
      kernels->interpolate (&out[i], &in[i], tile);
    return;
  }

  if (pass->kind == NIS_PLANE_RGBA) {
    for (int i = 0; i < pass->channels; i++)
      kernels->bilinear (&out[i], &in[i], tile);
    luma = NIS_RGBA_LUMA;
  }

  if (pass->filter == NIS_FILTER_SHARPEN) {
    kernels->sharpen (&out[luma], &in[luma], tile);
  } else {
    kernels->find_edges (&scratch->edges, &in[luma], tile);
    kernels->scale (&out[luma], &in[luma], &scratch->edges, tile);
  }
}

static void
run_tile (const NisPlaneJob *job, const NisSegment *columns,
    const NisSegment *rows, NisScratch *scratch)
{
  const NisTileJob tile = { &columns->axis, &rows->axis, job->banks,
    job->tuning };

  read_tiles (job, columns, rows, scratch->in);
  filter_tiles (job, &tile, scratch);
  for (int y = 0; y < rows->axis.count; y++) {
    job->kernels->pack[job->pass->kind](
        nis_pass_output_at (
            job->pass, job->out, columns->out_start, rows->out_start + y)
            .data,
        scratch->out, y, columns->axis.count, job->tuning);
  }
}

/* @rect counts from the corner of the viewport. */
static void
fill_black (const NisPlaneJob *job, NisRect rect)
{
  const NisPass *pass = job->pass;

  if (rect.width == 0 || rect.height == 0)
    return;

  const NisPlane corner = nis_pass_output_at (pass, job->out, rect.x, rect.y);
  const size_t row_bytes = (size_t) rect.width * pass->channels;

  for (size_t i = 0; i < row_bytes; i++)
    corner.data[i] = pass->black[i % pass->channels];
  for (int y = 1; y < rect.height; y++)
    memcpy (corner.data + y * corner.stride, corner.data, row_bytes);
}

static void
fill_borders (const NisPlaneJob *job, const NisSegment *rows)
{
  const NisAxis *x = &job->pass->x, *y = &job->pass->y;
  const int top = rows->out_start, height = rows->axis.count;
  const int left = -x->out_origin;
  const int to_right = x->out_size - x->out_origin - x->out_length;
  const int below = y->out_size - y->out_origin - y->out_length;

  fill_black (job, (NisRect){ left, top, x->out_origin, height });
  fill_black (job, (NisRect){ x->out_length, top, to_right, height });
  if (top == 0)
    fill_black (
        job, (NisRect){ left, -y->out_origin, x->out_size, y->out_origin });
  if (top + height == y->out_length)
    fill_black (job, (NisRect){ left, y->out_length, x->out_size, below });
}

void
nis_band_run (const NisPlaneJob *job, int index, NisScratch *scratch)
{
  const NisPass *pass = job->pass;
  NisSegment rows;

  nis_segment_init (&rows, &pass->y, index, NIS_TILE_HEIGHT);
  fill_borders (job, &rows);

  if (pass->filter == NIS_FILTER_COPY) {
    nis_plane_copy (nis_pass_output_at (job->pass, job->out, 0, rows.out_start),
        nis_pass_input_at (job->pass, job->in, 0, rows.out_start),
        (size_t) pass->x.out_length * pass->channels, rows.axis.count);
    return;
  }
  for (int i = 0; i < nis_pass_count_columns (pass); i++)
    run_tile (job, &job->columns[i], &rows, scratch);
}
