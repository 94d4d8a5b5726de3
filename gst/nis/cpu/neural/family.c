/* SPDX-License-Identifier: MIT */

/* Doubles luma with a network.
 *
 * A tile's samples are read and measured first. Then each input row goes
 * through the layers and the plain filter, and leaves as two output rows. */

#include "cpu/rows/family.h"

#include <string.h>

#include "common/minmax.h"
#include "cpu/neural/history.h"
#include "cpu/neural/past.h"
#include "cpu/neural/pieces.h"
#include "cpu/neural/plain.h"
#include "cpu/rows/fixed-rows.h"
#include "cpu/rows/luma-rows.h"

/* In input rows. Fewer slices waste less, and more keep more threads busy. */
#define WANTED_SLICES 12
#define LOWEST_SLICE 24
#define HIGHEST_SLICE 96

/* In output rows. */
#define PREFETCH_DISTANCE 4

typedef struct {
  NisLayers layers;
  NisPlainRows plain;
  /* A tile may have only one of a pixel's two rows. The other goes here. */
  NisDoubledRow unwanted;
  /* Where the latest two rows of the history were made. */
  uint8_t *history_rows[2], spare_rows[2][NIS_TILE_WIDTH];
  NisSamples samples;
  NisPieces pieces;
  /* The one that runs on this frame. */
  const NisFixedNetwork *fixed;
  /* The output has the same bytes as the history. */
  bool copies_history;
} Scratch;

/* One for each NisVariant. */
static size_t
tables_size (const NisPass *pass)
{
  return sizeof (NisFixedNetwork) * nis_network_count_variants (pass->network);
}

static void
prepare (NisPassTables *tables)
{
  const NisPass *pass = tables->pass;
  NisFixedNetwork *fixed = tables->own;

  for (int i = 0; i < nis_network_count_variants (pass->network); i++)
    nis_fixed_network_init (
        fixed + i, nis_network_get_variant (pass->network, i));
  /* A band that starts on an odd row touches one more input row. */
  tables->band_height = 2 * (NIS_MAX_DOUBLED_HEIGHT - 1);
  tables->slice_height = 2 *
      nis_clamp (nis_divide_up (pass->in->height, WANTED_SLICES), LOWEST_SLICE,
          HIGHEST_SLICE);
}

static NisSpan
inputs_of (NisSpan outputs)
{
  return (NisSpan){ outputs.first / 2, nis_divide_up (outputs.end, 2) };
}

/* The plain filter reaches no further than any network. */
static NisSpan
rows_read (const NisPassTables *tables, NisSpan rows)
{
  const NisPass *pass = tables->pass;

  return nis_samples_rows_read (
      pass, inputs_of (rows), pass->network->n_layers);
}

/* The residual comes in at the second layer. */
static NisSpan
ref_rows_read (const NisPassTables *tables, int ref, NisSpan rows)
{
  const int reach = tables->pass->network->n_layers - 1;
  const NisSpan inputs = inputs_of (rows);

  return (NisSpan){ inputs.first - reach, inputs.end + reach };
}

static bool
has_row (const NisBand *band, int row)
{
  return row >= 0 && row < band->rows->axis.count;
}

/* Under input row @y. Two slices must not write the same row, and the kernel
 * needs some width, so a row may be made in the scratch. */
static void
write_history (const NisBand *band, int y)
{
  Scratch *own = (Scratch *) band->scratch->own;
  const NisPlane history = nis_band_next_history (band);
  const int count = band->columns->axis.count;
  const NisDoublingJob job = nis_plain_rows_make_job (&own->plain, y,
      own->layers.corrections[1], nis_max (count, 2 * NIS_MAX_LANES));
  uint8_t *rows[2], *next[2];

  for (int i = 0; i < 2; i++) {
    const int row = 2 * y + i;
    const bool is_own = has_row (band, row - band->rows->out_start) &&
        row < band->first_shared_row;
    const int ahead = row + PREFETCH_DISTANCE < band->pass->out.height
        ? PREFETCH_DISTANCE
        : 0;
    uint8_t *place =
        history.data + row * history.stride + band->columns->out_start;

    rows[i] = is_own ? place : NULL;
    next[i] = place + ahead * history.stride;
    own->history_rows[i] =
        is_own && count == job.count ? place : own->spare_rows[i];
  }
  band->frame->kernels->neural.double_down_to_bytes (
      own->history_rows, next, &job, own->fixed);
  for (int i = 0; i < 2; i++) {
    if (rows[i] && rows[i] != own->history_rows[i])
      memcpy (rows[i], own->history_rows[i], count);
  }
}

/* Works on the rows that lie as far below @y as each filter reaches. Once @y is
 * a row of the tile, all that it needs is ready. */
static void
advance (const NisBand *band, int y)
{
  const NisNeuralKernels *kernels = &band->frame->kernels->neural;
  Scratch *own = (Scratch *) band->scratch->own;
  const NisSamples *samples = &own->samples;
  const NisLevels *levels = &band->frame->levels;
  const int reach = band->pass->network->n_layers;
  const int first = samples->rows.first;
  const NisPieceMask *masks = nis_pieces_masks (&own->pieces, y);
  NisLayersJob job = {
    .index = y + 2 * reach,
    .width = nis_span_length (samples->columns),
    .has_bytes = levels->depth == 8 && levels->hdr_mode != NIS_HDR_LINEAR,
    .writes_history = nis_network_is_temporal (band->pass->network),
    .copies_history = own->copies_history,
    .samples = nis_samples_row (samples, y + reach) - reach,
    .gains = nis_pieces_gains (&own->pieces, nis_max (y, first)),
  };

  /* Each layer needs a row more above and below than it makes. */
  job.masks[reach] = masks[0];
  for (ptrdiff_t i = 1; i <= reach; i++)
    job.masks[reach - i] =
        job.masks[reach - i + 1] | masks[2 * i - 1] | masks[2 * i];
  /* No layer overwrites the corrections of a piece that is now skipped. */
  if (y == first || (y > first && masks[-1] & ~masks[0]))
    memset (own->layers.corrections, 0, sizeof own->layers.corrections);
  if (nis_network_is_temporal (own->fixed->network))
    nis_past_read (&own->layers, band, &job, y, y == first - 2 * reach);
  kernels->run_first_layer (&own->layers, own->fixed, &job);
  kernels->run_later_layers (&own->layers, own->fixed, &job);
  if (y >= first - 2 * NIS_PLAIN_REACH)
    nis_plain_rows_advance (&own->plain, samples, band, y);
  if (job.writes_history && y >= first) {
    kernels->finish_corrections (&own->layers, own->fixed, &job);
    write_history (band, y);
  }
}

static NisDoublingJob
make_doubling_job (const NisBand *band, int y)
{
  const Scratch *own = (const Scratch *) band->scratch->own;

  return nis_plain_rows_make_job (
      &own->plain, y, own->layers.corrections[0], band->columns->axis.count);
}

static void
make_bytes (const NisBand *band)
{
  Scratch *own = (Scratch *) band->scratch->own;
  const ptrdiff_t stride = nis_band_output_stride (band);
  uint8_t *pixels = nis_band_output (band, 0);

  for (int y = own->samples.rows.first; y < own->samples.rows.end; y++) {
    const NisDoublingJob job = make_doubling_job (band, y);
    uint8_t *out[2], *next[2];

    for (int i = 0; i < 2; i++) {
      const int row = 2 * y + i - band->rows->out_start;

      out[i] = has_row (band, row) ? pixels + row * stride
                                   : (uint8_t *) own->unwanted;
      next[i] = has_row (band, row + PREFETCH_DISTANCE)
          ? pixels + (row + PREFETCH_DISTANCE) * stride
          : out[i];
    }
    advance (band, y);
    for (int i = 0; own->copies_history && i < 2; i++) {
      nis_prefetch_row (next[i], job.count);
      memcpy (out[i], own->history_rows[i], job.count);
    }
    if (!own->copies_history)
      band->frame->kernels->neural.double_down_to_bytes (
          out, next, &job, band->tables->own);
  }
}

/* For a part of the band that fits a NisTile. */
static void
make_samples (const NisBand *part)
{
  Scratch *own = (Scratch *) part->scratch->own;
  const NisSpan outputs = nis_segment_outputs (part->rows);

  for (int y = outputs.first / 2; 2 * y < outputs.end; y++) {
    const NisDoublingJob job = make_doubling_job (part, y);
    int16_t *out[2];

    for (int i = 0; i < 2; i++) {
      const int row = 2 * y + i - outputs.first;

      out[i] =
          has_row (part, row) ? part->scratch->out->rows[row] : own->unwanted;
    }
    advance (part, y);
    part->frame->kernels->neural.double_down (out, &job, part->tables->own);
  }
  nis_band_write_unread_luma (part);
}

static void
make_parts (const NisBand *band)
{
  const NisSpan outputs = nis_segment_outputs (band->rows);
  NisBand part = *band;
  NisSegment rows;

  part.rows = &rows;
  for (int top = outputs.first; top < outputs.end; top += rows.axis.count) {
    nis_segment_init (&rows, &band->pass->y, top,
        nis_min (top - top % 2 + NIS_TILE_HEIGHT, outputs.end));
    make_samples (&part);
  }
}

static void
run (const NisBand *band)
{
  Scratch *own = (Scratch *) band->scratch->own;
  const NisNetwork *network = band->pass->network;
  const bool makes_bytes =
      nis_samples_are_bytes (band, &band->pass->out.group) &&
      band->columns->axis.count >= 2 * NIS_MAX_LANES;

  own->copies_history = makes_bytes && nis_network_is_temporal (network) &&
      band->frame->fixed_tuning.correction == 1 << NIS_GAIN_BITS;
  own->fixed = (const NisFixedNetwork *) band->tables->own;
  if (nis_network_is_temporal (network))
    own->fixed += nis_band_choose_variant (band);
  nis_samples_read (&own->samples, band,
      inputs_of (nis_segment_outputs (band->columns)),
      inputs_of (nis_segment_outputs (band->rows)), network->n_layers);
  nis_pieces_measure (&own->pieces, &own->samples, band, own->fixed->network);
  for (int y = -2 * network->n_layers; y < 0; y++)
    advance (band, own->samples.rows.first + y);
  if (makes_bytes)
    make_bytes (band);
  else
    make_parts (band);
}

const NisCpuFamily nis_cpu_family_neural = {
  .tables_size = tables_size,
  .prepare = prepare,
  .rows_read = rows_read,
  .ref_rows_read = ref_rows_read,
  .run = run,
  .scratch_size = sizeof (Scratch),
  .state = &nis_cpu_neural_state,
};
