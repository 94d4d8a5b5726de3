/* SPDX-License-Identifier: MIT */

/* Resamples bytes with the cubic filter, across and then down. */

#include <string.h>

#include "common/minmax.h"
#include "cpu/rows/family.h"
#include "cpu/rows/fixed-rows.h"

/* In output rows. */
#define SLICE_HEIGHT 128
/* Room for the rows under the taps, and for as many again that are made
 * together. */
#define WIDENED_ROWS (2 * NIS_CUBIC_TAPS)
/* In bytes: the least that the kernels read of a row, and write of one. */
#define LEAST_INPUT (NIS_GATHER_BYTES + 2 * NIS_MAX_CHANNELS)
#define LEAST_OUTPUT (2 * NIS_MAX_LANES)

typedef struct {
  NisCubicTaps bank[NIS_PHASES];
  /* For each tile across. */
  NisCubicColumns columns[];
} Tables;

typedef struct {
  NisCubicRow widened[WIDENED_ROWS];
  /* Stand-ins for rows that are too short. */
  uint8_t inputs[NIS_CUBIC_TAPS][LEAST_INPUT], output[LEAST_OUTPUT];
} Scratch;

static int
count_tiles (const NisPass *pass)
{
  return nis_divide_up (pass->out.width * pass->out.group.step, NIS_TILE_WIDTH);
}

static size_t
tables_size (const NisPass *pass)
{
  return sizeof (Tables) + count_tiles (pass) * sizeof (NisCubicColumns);
}

/* The weights of the output @pixel, for four inputs from the one returned.
 * Those that would lie outside the view are added to the one at that end. */
static int
find_weights (int8_t weights[NIS_CUBIC_TAPS], const NisPass *pass,
    const Tables *own, int pixel)
{
  const NisPosition position = nis_axis_position (&pass->x, pixel);
  const NisCubicTaps *taps = &own->bank[position.fraction >> NIS_PHASE_SHIFT];
  const int width = pass->in->width;
  const int first =
      nis_clamp (position.whole - 1, 0, nis_max (width - NIS_CUBIC_TAPS, 0));

  memset (weights, 0, NIS_CUBIC_TAPS);
  for (int i = 0; i < NIS_CUBIC_TAPS; i++) {
    int8_t *weight =
        &weights[nis_clamp (position.whole - 1 + i, 0, width - 1) - first];

    *weight = (int8_t) (*weight + taps->of[i]);
  }
  return first;
}

static void
init_columns (Tables *own, const NisPass *pass, int tile)
{
  NisCubicColumns *columns = &own->columns[tile];
  const int step = pass->out.group.step, left = tile * NIS_TILE_WIDTH;
  const int last_start =
      nis_max ((pass->in->width - 2) * step - NIS_GATHER_BYTES, 0);

  columns->count = nis_min (pass->out.width * step - left, NIS_TILE_WIDTH);
  columns->to_second_pair = 2 * step;
  for (int x = 0; x < NIS_TILE_WIDTH; x++) {
    int8_t weights[NIS_CUBIC_TAPS];
    const int first = step *
        find_weights (weights, pass, own,
            (left + nis_min (x, columns->count - 1)) / step);
    int32_t *start = &columns->starts[x / NIS_GATHER_LANES];

    if (x % NIS_GATHER_LANES == 0)
      *start = nis_min (first, last_start);
    for (int i = 0; i < 2; i++) {
      columns->indices[x][i] = (uint8_t) (first - *start + i * step + x % step);
      columns->weights[0][x][i] = weights[i];
      columns->weights[1][x][i] = weights[2 + i];
    }
  }
}

static void
prepare (NisPassTables *tables)
{
  const NisPass *pass = tables->pass;
  Tables *own = tables->own;

  for (int phase = 0; phase < NIS_PHASES; phase++)
    own->bank[phase] = nis_cubic_get (phase);
  for (int i = 0; i < count_tiles (pass); i++)
    init_columns (own, pass, i);
  tables->tile_width = NIS_TILE_WIDTH / pass->out.group.step;
  /* The most that a segment holds. */
  tables->band_height = NIS_TILE_WIDTH;
  tables->slice_height = SLICE_HEIGHT;
}

static NisSpan
rows_read (const NisPassTables *tables, NisSpan rows)
{
  const NisAxis *axis = &tables->pass->y;

  return (NisSpan){ nis_axis_position (axis, rows.first).whole - 1,
    nis_axis_position (axis, rows.end - 1).whole + NIS_CUBIC_TAPS - 1 };
}

/* The start of the row that is @index rows below the band's first tap. */
static const uint8_t *
input_row (const NisBand *band, int index)
{
  const NisSegment *rows = band->rows;
  const NisView *in = band->pass->in;
  const int last =
      rows->axis.first_tap[rows->axis.count - 1] + NIS_CUBIC_TAPS - 1;
  const int y = rows->in_start + NIS_CENTRE_TAP - 1 + nis_min (index, last);

  return nis_view_pixel (in, band->planes, 0, nis_clamp (y, 0, in->height - 1));
}

static void
widen_rows (const NisBand *band, const NisCubicColumns *columns, int first)
{
  Scratch *own = (Scratch *) band->scratch->own;
  const int row_bytes = band->pass->in->width * band->pass->in->group.step;
  const int left = columns->starts[0];
  const int right = columns->starts[(columns->count - 1) / NIS_GATHER_LANES];
  const uint8_t *rows[NIS_CUBIC_TAPS];

  for (int i = 0; i < NIS_CUBIC_TAPS; i++) {
    rows[i] = input_row (band, first + i);
    if (row_bytes < LEAST_INPUT)
      rows[i] = memcpy (own->inputs[i], rows[i], row_bytes);
    /* A window is in the cache already. */
    if (band->pass->in->group.plane < NIS_FIRST_INTERNAL)
      nis_prefetch_row (
          input_row (band, first + NIS_CUBIC_TAPS + i) + left, right - left);
  }
  band->frame->kernels->resample.cubic_across (
      &own->widened[first % WIDENED_ROWS], rows, columns);
}

static void
run (const NisBand *band)
{
  const NisResampleKernels *kernels = &band->frame->kernels->resample;
  const Tables *tables = band->tables->own;
  const NisCubicColumns *columns =
      &tables->columns[band->columns - band->tables->columns];
  const NisTileAxis *rows = &band->rows->axis;
  const ptrdiff_t stride = nis_band_output_stride (band);
  Scratch *own = (Scratch *) band->scratch->own;
  uint8_t *pixels = nis_band_output (band, 0);

  for (int y = 0, n_widened = 0; y < rows->count; y++) {
    const int top = rows->first_tap[y];
    const NisCubicTaps taps =
        tables->bank[rows->fraction[y] >> NIS_PHASE_SHIFT];
    uint8_t *out = pixels + y * stride;
    const int16_t *in[NIS_CUBIC_TAPS];

    for (; n_widened < top + NIS_CUBIC_TAPS; n_widened += NIS_CUBIC_TAPS)
      widen_rows (band, columns, n_widened);
    for (int i = 0; i < NIS_CUBIC_TAPS; i++)
      in[i] = own->widened[(top + i) % WIDENED_ROWS];
    if (columns->count < LEAST_OUTPUT) {
      kernels->cubic_down (own->output, own->output, in, taps, LEAST_OUTPUT);
      memcpy (out, own->output, columns->count);
    } else {
      kernels->cubic_down (out,
          pixels + nis_min (y + NIS_ROWS_AHEAD, rows->count - 1) * stride, in,
          taps, columns->count);
    }
  }
}

const NisCpuFamily nis_cpu_family_cubic = {
  .tables_size = tables_size,
  .prepare = prepare,
  .rows_read = rows_read,
  .run = run,
  .scratch_size = sizeof (Scratch),
};
