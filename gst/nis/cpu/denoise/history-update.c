/* SPDX-License-Identifier: MIT */

#include "cpu/denoise/history-update.h"

#include <string.h>

#include "common/minmax.h"
#include "cpu/rows/fixed-rows.h"

/* In samples of the first channel. It is whole blocks of any other. */
#define TASK_UNIT 64

typedef struct {
  const NisCpuDenoiser *denoiser;
  const NisFrameJob *job;
  const NisHistory *history;
  int index;
  NisScratch *scratch;
} Update;

static int
count_columns (const NisHistory *history)
{
  return nis_divide_up (history->channels->width, NIS_SBROW_WIDTH);
}

static int
count_tasks (const NisCpuDenoiser *denoiser, NisScan scan, int index)
{
  const NisHistory *history = &denoiser->config.histories[index];

  if (history->scan != scan ||
      (denoiser->params->is_analysis && index != denoiser->params->analysed))
    return 0;
  return count_columns (history) *
      nis_divide_up (history->channels->height, TASK_UNIT);
}

int
nis_history_update_count_tasks (const NisCpuDenoiser *denoiser, NisScan scan)
{
  int count = 0;

  for (int i = 0; i < denoiser->config.n_histories; i++)
    count += count_tasks (denoiser, scan, i);
  return count;
}

void
nis_history_read_input_row (const NisFrameJob *job, NisScratch *scratch,
    int row, const NisView *view, int x, int y, int count)
{
  const NisGroup *group = &view->group;
  const int first = nis_clamp (x, 0, view->width - 1);
  const int left = nis_max (first - x, 0);
  const int inside = nis_min (count - left, view->width - first);
  const uint8_t *pixels = nis_view_pixel (
      view, job->planes, first, nis_clamp (y, 0, view->height - 1));
  const bool fits_lanes = nis_group_fits_lanes (group);
  const int n_read =
      fits_lanes ? group->channels : nis_group_count_colours (group);
  const float to_samples =
      (float) (1 << NIS_SAMPLE_BITS) / (float) (1 << group->depth);

  if (fits_lanes)
    job->kernels->common.unpack (scratch->in, left, row, pixels, inside, group);
  else
    job->kernels->common.read_floats (
        &scratch->read, 0, 0, pixels, inside, group);

  for (int c = 0; c < n_read; c++) {
    int16_t *samples = scratch->in[c].rows[row];

    if (fits_lanes)
      job->kernels->denoise.narrow (samples + left, inside);
    for (int i = 0; !fits_lanes && i < inside; i++)
      samples[left + i] = (int16_t) (scratch->read.channel[c][i] * to_samples);
    for (int i = 0; i < left; i++)
      samples[i] = samples[left];
  }
}

/* Where a sample of the padded channel comes from. Repeating the picture's edge
 * to fill the last blocks would repeat its noise, which would then pass for a
 * change. */
static int
mirror (int at, int length, int padded_length)
{
  const int inside = nis_min (at, padded_length - 1);

  return nis_max (inside < length ? inside : 2 * length - 1 - inside, 0);
}

static void
read_sbrow (
    const Update *update, const NisHistoryChannel *channel, NisRect area)
{
  const NisView *view = &channel->in;
  const int left = area.x - NIS_APRON_COLUMNS;
  const int right = area.x + area.width + NIS_APRON_COLUMNS;
  const int first = nis_clamp (left, 0, view->width - 1);

  for (int row = 0; row < area.height + 2 * NIS_APRON_ROWS; row++) {
    const int y = area.y - NIS_APRON_ROWS + row;

    if (y + NIS_ROWS_AHEAD < view->height)
      nis_prefetch_row (
          nis_view_pixel (view, update->job->planes, first, y + NIS_ROWS_AHEAD),
          (nis_min (right, view->width) - first) * view->group.step);
    nis_history_read_input_row (update->job, update->scratch, row, view, left,
        mirror (y, view->height, channel->height), right - left);
    for (int c = 0; c < nis_group_count_colours (&view->group); c++) {
      int16_t *samples = update->scratch->in[c].rows[row];

      for (int x = nis_max (view->width, left + 1); x < right; x++)
        samples[x - left] = samples[nis_max (
            mirror (x, view->width, channel->width) - left, 0)];
    }
  }
}

static void
measure_sbrow (const Update *update, int channel, const NisSbRow *sbrow)
{
  const NisDenoiseParams *params = update->denoiser->params;
  const NisBlockSampling sampling = nis_history_sample_blocks (
      update->history, channel, params->ages[update->index]);
  const NisDenoiseKernels *kernels = &update->job->kernels->denoise;
  const NisRect *area = &sbrow->area;

  for (int y = 0; y < area->height; y += NIS_BLOCK) {
    const int row = (area->y + y) / NIS_BLOCK * sampling.blocks_across;
    const int start = row + area->x / NIS_BLOCK;
    const int end =
        nis_min (start + area->width / NIS_BLOCK, row + sampling.blocks_across);

    for (int i = nis_divide_up (start - sampling.first, sampling.step);
         i < sampling.count && sampling.first + i * sampling.step < end; i++) {
      NisBlockStats *stats = &params->stats[channel].blocks[i];
      const int x = (sampling.first + i * sampling.step - start) * NIS_BLOCK;

      kernels->measure_block (stats, sbrow, x, y);
      if (channel == 0 && update->denoiser->config.lends_motion)
        kernels->measure_detail (stats, sbrow, x, y);
    }
  }
}

/* From the frame, or from the new history in its place, with the apron. */
static void
make_lowres (const Update *update, const NisSbRow *sbrow)
{
  update->job->kernels->denoise.downsample (
      (NisRows){ sbrow->quads->lowres[0], NIS_LOWRES_STRIDE },
      (NisRows){ sbrow->frame - NIS_APRON_COLUMNS, NIS_TILE_STRIDE },
      (sbrow->area.width + 2 * NIS_APRON_COLUMNS) / 4, sbrow->area.height / 4);
}

static void
start_history (const NisSbRow *sbrow, bool clears_vectors)
{
  const NisRect *area = &sbrow->area;
  const NisHistoryPlanes *searched = sbrow->searched;

  memset (sbrow->quads->new_variances, NIS_FULL_VARIANCE,
      sizeof sbrow->quads->new_variances);
  for (int y = area->y; clears_vectors && y < area->y + area->height;
       y += NIS_BLOCK)
    memset (&searched->vectors[y / NIS_BLOCK * (searched->width / NIS_BLOCK) +
                area->x / NIS_BLOCK],
        0, area->width / NIS_BLOCK * sizeof (NisMotionVector));
}

static void
predict (const Update *update, const NisSbRow *sbrow, bool searches)
{
  const NisDenoiseKernels *kernels = &update->job->kernels->denoise;
  const NisDenoiseConfig *config = &update->denoiser->config;

  make_lowres (update, sbrow);
  if (searches)
    kernels->search_motion (sbrow);
  kernels->compensate (sbrow);
  if (!searches || !config->lends_motion)
    return;
  kernels->refine_motion (sbrow);
  if (config->is_filtered)
    kernels->compensate (sbrow);
}

static void
update_sbrow (const Update *update, int channel, NisRect area)
{
  const NisCpuDenoiser *denoiser = update->denoiser;
  const NisDenoiseKernels *kernels = &update->job->kernels->denoise;
  const uint64_t age = denoiser->params->ages[update->index];
  const bool is_filtered = age > 0 && denoiser->config.is_filtered;
  const NisHistoryPlanes (*copies)[NIS_MAX_HISTORY_CHANNELS] =
      denoiser->histories->planes[update->index];
  const NisHistoryPlanes *next = &copies[age % 2][channel];
  const NisHistoryChannel *own = &update->history->channels[channel];
  NisScratch *scratch = update->scratch;
  NisSbRowScratch *quads = (NisSbRowScratch *) scratch->own;
  const NisSbRow sbrow = { area, own, &denoiser->tunings[channel],
    age > 0 ? &copies[(age + 1) % 2][channel] : NULL, next, copies[age % 2],
    &scratch->in[own->in_channel].rows[NIS_APRON_ROWS][NIS_APRON_COLUMNS],
    &scratch->out->rows[NIS_APRON_ROWS][NIS_APRON_COLUMNS], quads };

  if (age > 0)
    predict (update, &sbrow, channel == 0);
  if (update->index == denoiser->params->analysed)
    measure_sbrow (update, channel, &sbrow);
  if (denoiser->params->is_analysis)
    return;

  if (is_filtered)
    kernels->filter_temporally (&sbrow);
  else
    start_history (&sbrow, channel == 0 && age == 0);
  if (is_filtered || age == 0)
    make_lowres (update, &sbrow);
  nis_history_store_samples (
      next, area, (NisRows){ sbrow.frame, NIS_TILE_STRIDE });
  nis_history_store_lowres (next, area,
      (NisRows){ &quads->lowres[0][NIS_APRON_COLUMNS / 4], NIS_LOWRES_STRIDE });
  nis_history_store_variances (
      next, area, quads->new_variances[0], NIS_QUAD_STRIDE);
}

/* The channels of one group, from @first on. @part is in samples of the first
 * channel. */
static void
update_group (const Update *update, int first, NisRect part)
{
  const NisHistoryChannel *channel = &update->history->channels[first];
  const int end = nis_min (first + nis_group_count_colours (&channel->in.group),
      update->history->n_channels);
  const int left = part.x / channel->subsample_x;
  const int right =
      nis_min ((part.x + part.width) / channel->subsample_x, channel->width);
  const int bottom =
      nis_min ((part.y + part.height) / channel->subsample_y, channel->height);

  for (int y = part.y / channel->subsample_y; left < right && y < bottom;
       y += NIS_SBROW_HEIGHT) {
    const NisRect area = { left, y, right - left,
      nis_min (NIS_SBROW_HEIGHT, bottom - y) };

    read_sbrow (update, channel, area);
    for (int i = first; i < end; i++)
      update_sbrow (update, i, area);
  }
}

void
nis_history_update_run_task (const NisCpuDenoiser *denoiser,
    const NisFrameJob *job, int task, NisScratch *scratch)
{
  int index = 0;

  for (; task >= count_tasks (denoiser, job->scan, index); index++)
    task -= count_tasks (denoiser, job->scan, index);

  const Update update = { denoiser, job, &denoiser->config.histories[index],
    index, scratch };
  const int n_columns = count_columns (update.history);
  const int width = TASK_UNIT *
      nis_divide_up (update.history->channels->width, n_columns * TASK_UNIT);
  const NisRect area = { task % n_columns * width, task / n_columns * TASK_UNIT,
    width, TASK_UNIT };

  for (int i = 0; i < update.history->n_channels; i++) {
    if (update.history->channels[i].in_channel == 0)
      update_group (&update, i, area);
  }
}
