/* SPDX-License-Identifier: MIT */

/* What a temporal network gets of its history: the plain doubling of this
 * frame, less the last output after motion compensation. */

#include <string.h>

#include "common/minmax.h"
#include "cpu/denoise/denoiser.h"
#include "cpu/neural/history.h"
#include "cpu/neural/plain.h"

/* In pixels of the history: all that the taps of a block reach. */
#define WINDOW (2 * NIS_BLOCK + 3)

_Static_assert(NIS_DOUBLED_WIDTH % NIS_BLOCK == 0, "A tile is whole blocks");
_Static_assert(NIS_HISTORY_PHASE_BITS == NIS_MOTION_BITS - 1,
    "The history has twice the size");

typedef struct {
  /* For a row of blocks. */
  _Alignas(NIS_CACHE_LINE) NisPredictedRow predicted[NIS_BLOCK];
  NisPlainRows plain;
  NisDoubledRow doubled[2];
  uint32_t residuals[NIS_FEATURE_STRIDE];
  uint8_t window[WINDOW][NIS_HISTORY_OVERRUN];
  NisSamples samples;
} Scratch;

static size_t
tables_size (const NisPass *pass)
{
  return sizeof (NisFixedNetwork);
}

static void
prepare (NisPassTables *tables)
{
  nis_fixed_network_init (tables->own, tables->pass->network);
  tables->tile_width = NIS_DOUBLED_WIDTH;
  tables->band_height = NIS_MAX_DOUBLED_HEIGHT;
}

static NisSpan
rows_read (const NisPassTables *tables, NisSpan rows)
{
  return nis_samples_rows_read (tables->pass, rows, NIS_PLAIN_REACH);
}

/* For a block whose taps reach beyond the history, which has @size. */
static void
repeat_edges (Scratch *own, NisPlane history, NisRect size, NisRect area)
{
  for (int y = 0; y < area.height; y++) {
    const uint8_t *row = history.data +
        nis_clamp (area.y + y, 0, size.height - 1) * history.stride;

    for (int x = 0; x < area.width; x++)
      own->window[y][x] = row[nis_clamp (area.x + x, 0, size.width - 1)];
  }
}

/* Some @rows of the block that starts at column @x. */
static void
predict_block (const NisBand *band, NisPlane history, int x, NisSpan rows)
{
  Scratch *own = (Scratch *) band->scratch->own;
  const NisView *in = band->pass->in;
  const NisMotionVector motion = nis_cpu_denoiser_get_motion (
      band->frame, band->pass->history, x, rows.first);
  const int last_phase = (1 << NIS_HISTORY_PHASE_BITS) - 1;
  const NisRect size = { 0, 0, 2 * in->width, 2 * in->height };
  const NisRect area = { 2 * x + (motion.x >> NIS_HISTORY_PHASE_BITS) - 1,
    2 * rows.first + (motion.y >> NIS_HISTORY_PHASE_BITS) - 1, WINDOW,
    2 * nis_span_length (rows) + 3 };
  NisPredictionJob job = { own->window[0], sizeof own->window[0],
    motion.x & last_phase, motion.y & last_phase, x - band->columns->out_start,
    nis_span_length (rows) };

  if (area.x < 0 || area.y < 0 || area.x + area.width > size.width ||
      area.y + area.height > size.height) {
    repeat_edges (own, history, size, area);
  } else {
    job.window = history.data + area.y * history.stride + area.x;
    job.stride = history.stride;
  }
  band->frame->kernels->neural.predict (own->predicted, &job);
}

/* @rows lie in one row of blocks. */
static void
make_rows (const NisBand *band, NisSpan rows)
{
  const NisNeuralKernels *kernels = &band->frame->kernels->neural;
  Scratch *own = (Scratch *) band->scratch->own;
  const NisSpan columns = own->samples.columns;
  const int count = nis_span_length (columns);
  const NisPlane history = nis_band_previous_history (band);
  /* For whole vectors. The next tile comes later, and overwrites the excess. */
  const bool has_room = columns.end + NIS_MAX_LANES <= band->pass->out.width ||
      count % NIS_MAX_LANES == 0;
  static const NisDoubledRow no_corrections[2];

  for (int x = columns.first; x < columns.end; x += NIS_BLOCK)
    predict_block (band, history, x, rows);
  for (int y = rows.first; y < rows.end; y++) {
    uint32_t *out =
        (uint32_t *) nis_band_output (band, y - band->rows->out_start);
    const NisDoublingJob job =
        nis_plain_rows_make_job (&own->plain, y, no_corrections, 2 * count);

    nis_plain_rows_advance (&own->plain, &own->samples, band, y);
    kernels->double_down ((int16_t *[]){ own->doubled[0], own->doubled[1] },
        &job, band->tables->own);
    kernels->subtract (has_room ? out : own->residuals, own->doubled,
        own->predicted[y - rows.first], count);
    if (!has_room)
      memcpy (out, own->residuals, count * sizeof *out);
  }
}

static void
run (const NisBand *band)
{
  Scratch *own = (Scratch *) band->scratch->own;
  const NisSpan rows = nis_segment_outputs (band->rows);

  /* The single-frame network reads no residual. */
  if (nis_band_choose_variant (band) == NIS_VARIANT_SINGLE_FRAME)
    return;

  nis_samples_read (&own->samples, band, nis_segment_outputs (band->columns),
      rows, NIS_PLAIN_REACH);
  for (int y = rows.first - 2 * NIS_PLAIN_REACH; y < rows.first; y++)
    nis_plain_rows_advance (&own->plain, &own->samples, band, y);
  for (int top = rows.first, end; top < rows.end; top = end) {
    end = nis_min (top - top % NIS_BLOCK + NIS_BLOCK, rows.end);
    make_rows (band, (NisSpan){ top, end });
  }
}

const NisCpuFamily nis_cpu_family_residual = {
  .tables_size = tables_size,
  .prepare = prepare,
  .rows_read = rows_read,
  .run = run,
  .scratch_size = sizeof (Scratch),
};
