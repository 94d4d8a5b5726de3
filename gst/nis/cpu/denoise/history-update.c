/* SPDX-License-Identifier: MIT */

#include "cpu/denoise/history-update.h"

#include <string.h>

#include "common/minmax.h"
#include "cpu/rows/fixed-rows.h"

/* In samples of the first track: whole blocks of any other. */
#define PIECE_UNIT 64

typedef struct {
  const NisFrameJob *job;
  const NisHistory *history;
  int index;
  NisScratch *scratch;
} Intake;

static int
count_columns (const NisHistory *history)
{
  return nis_divide_up (history->tracks->width, NIS_STRIP_COLUMNS);
}

static int
count_pieces (const NisPlan *plan, const NisFrameJob *job, int index)
{
  const NisHistory *history = &plan->histories[index];

  if (history->scan != job->scan ||
      (job->recall->only_surveys && index != job->recall->surveyed))
    return 0;
  return count_columns (history) *
      nis_divide_up (history->tracks->height, PIECE_UNIT);
}

int
nis_intake_count_pieces (const NisPlan *plan, const NisFrameJob *job)
{
  int count = 0;

  for (int i = 0; i < plan->n_histories; i++)
    count += count_pieces (plan, job, i);
  return count;
}

void
nis_intake_read_row (const NisFrameJob *job, NisScratch *scratch, int row,
    const NisView *view, int x, int y, int count)
{
  const NisGroup *group = &view->group;
  const int first = nis_clamp (x, 0, view->width - 1);
  const int left = nis_max (first - x, 0);
  const int inside = nis_min (count - left, view->width - first);
  const uint8_t *pixels = nis_view_pixel (
      view, job->planes, first, nis_clamp (y, 0, view->height - 1));
  const bool fits_lanes = nis_group_fits_lanes (group);
  const int channels =
      fits_lanes ? group->channels : nis_group_count_colours (group);
  const float to_samples =
      (float) (1 << NIS_SAMPLE_BITS) / (float) (1 << group->depth);

  if (fits_lanes)
    job->kernels->common.unpack (scratch->in, left, row, pixels, inside, group);
  else
    job->kernels->common.read_floats (
        &scratch->read, 0, 0, pixels, inside, group);

  for (int c = 0; c < channels; c++) {
    int16_t *samples = scratch->in[c].rows[row];

    if (fits_lanes)
      job->kernels->denoise.narrow (samples + left, inside);
    for (int i = 0; !fits_lanes && i < inside; i++)
      samples[left + i] = (int16_t) (scratch->read.channel[c][i] * to_samples);
    for (int i = 0; i < left; i++)
      samples[i] = samples[left];
  }
}

/* Where a sample of the track comes from. Repeating the picture's edge to fill
 * the last blocks would repeat its noise, which then passes for a change. */
static int
mirror (int at, int length, int track_length)
{
  const int inside = nis_min (at, track_length - 1);

  return nis_max (inside < length ? inside : 2 * length - 1 - inside, 0);
}

static void
read_strip (const Intake *intake, const NisTrack *track, NisRect area)
{
  const NisView *view = &track->in;
  const int left = area.x - NIS_APRON_COLUMNS;
  const int right = area.x + area.width + NIS_APRON_COLUMNS;
  const int first = nis_clamp (left, 0, view->width - 1);

  for (int row = 0; row < area.height + 2 * NIS_APRON_ROWS; row++) {
    const int y = area.y - NIS_APRON_ROWS + row;

    if (y + NIS_ROWS_AHEAD < view->height)
      nis_prefetch_row (
          nis_view_pixel (view, intake->job->planes, first, y + NIS_ROWS_AHEAD),
          (nis_min (right, view->width) - first) * view->group.step);
    nis_intake_read_row (intake->job, intake->scratch, row, view, left,
        mirror (y, view->height, track->height), right - left);
    for (int c = 0; c < nis_group_count_colours (&view->group); c++) {
      int16_t *samples = intake->scratch->in[c].rows[row];

      for (int x = nis_max (view->width, left + 1); x < right; x++)
        samples[x - left] =
            samples[nis_max (mirror (x, view->width, track->width) - left, 0)];
    }
  }
}

static void
survey_strip (const Intake *intake, int track, const NisStrip *strip)
{
  const NisRecall *recall = intake->job->recall;
  const NisSurveyRoute route =
      nis_history_route (intake->history, track, recall->ages[intake->index]);
  const NisRect *area = &strip->area;

  for (int y = 0; y < area->height; y += NIS_BLOCK) {
    const int row = (area->y + y) / NIS_BLOCK * route.blocks_across;
    const int start = row + area->x / NIS_BLOCK;
    const int end =
        nis_min (start + area->width / NIS_BLOCK, row + route.blocks_across);

    for (int i = nis_divide_up (start - route.first, route.step);
         i < route.count && route.first + i * route.step < end; i++)
      intake->job->kernels->denoise.survey (&recall->surveys[track].readings[i],
          strip, (route.first + i * route.step - start) * NIS_BLOCK, y);
  }
}

/* Of the frame or what has become of it, with the apron beside it. */
static void
make_quarters (const Intake *intake, const NisStrip *strip)
{
  intake->job->kernels->denoise.quarter (
      (NisRows){ strip->cells->quarters[0], NIS_QUARTER_STRIDE },
      (NisRows){ strip->frame - NIS_APRON_COLUMNS, NIS_TILE_STRIDE },
      (strip->area.width + 2 * NIS_APRON_COLUMNS) / 4, strip->area.height / 4);
}

static void
start_history (const NisStrip *strip, bool is_guide)
{
  const NisRect *area = &strip->area;
  const NisTrackPlanes *guide = strip->guide;

  memset (strip->cells->new_doubts, NIS_FULL_DOUBT,
      sizeof strip->cells->new_doubts);
  for (int y = area->y; is_guide && y < area->y + area->height; y += NIS_BLOCK)
    memset (&guide->motions[y / NIS_BLOCK * (guide->width / NIS_BLOCK) +
                area->x / NIS_BLOCK],
        0, area->width / NIS_BLOCK * sizeof (NisMotion));
}

static void
take_strip (const Intake *intake, int track, NisRect area)
{
  const NisFrameJob *job = intake->job;
  const NisDenoiseKernels *kernels = &job->kernels->denoise;
  const uint64_t age = job->recall->ages[intake->index];
  const NisTrackPlanes (*copies)[NIS_MAX_TRACKS] =
      job->histories->planes[intake->index];
  const NisTrackPlanes *next = &copies[age % 2][track];
  const NisTrack *own = &intake->history->tracks[track];
  NisScratch *scratch = intake->scratch;
  NisStripCells *cells = (NisStripCells *) scratch->own;
  const NisStrip strip = { area, own, &job->denoise[track],
    age > 0 ? &copies[(age + 1) % 2][track] : NULL, next, copies[age % 2],
    &scratch->in[own->channel].rows[NIS_APRON_ROWS][NIS_APRON_COLUMNS],
    &scratch->out->rows[NIS_APRON_ROWS][NIS_APRON_COLUMNS], cells };

  if (age > 0) {
    make_quarters (intake, &strip);
    if (track == 0)
      kernels->follow (&strip);
    kernels->move (&strip);
  }
  if (intake->index == job->recall->surveyed)
    survey_strip (intake, track, &strip);
  if (job->recall->only_surveys)
    return;

  if (age > 0)
    kernels->blend (&strip);
  else
    start_history (&strip, track == 0);
  make_quarters (intake, &strip);
  nis_track_store_samples (
      next, area, (NisRows){ strip.frame, NIS_TILE_STRIDE });
  nis_track_store_quarters (next, area,
      (NisRows){
          &cells->quarters[0][NIS_APRON_COLUMNS / 4], NIS_QUARTER_STRIDE });
  nis_track_store_doubts (next, area, cells->new_doubts[0], NIS_CELL_STRIDE);
}

/* The tracks of one group, from @first on. @piece is in the first track. */
static void
take_group (const Intake *intake, int first, NisRect piece)
{
  const NisTrack *track = &intake->history->tracks[first];
  const int left = piece.x / track->subsample_x;
  const int right =
      nis_min ((piece.x + piece.width) / track->subsample_x, track->width);
  const int bottom =
      nis_min ((piece.y + piece.height) / track->subsample_y, track->height);

  for (int y = piece.y / track->subsample_y; left < right && y < bottom;
       y += NIS_STRIP_ROWS) {
    const NisRect area = { left, y, right - left,
      nis_min (NIS_STRIP_ROWS, bottom - y) };

    read_strip (intake, track, area);
    for (int i = 0; i < nis_group_count_colours (&track->in.group); i++)
      take_strip (intake, first + i, area);
  }
}

void
nis_intake_run_piece (
    const NisPlan *plan, const NisFrameJob *job, int piece, NisScratch *scratch)
{
  int index = 0;

  for (; piece >= count_pieces (plan, job, index); index++)
    piece -= count_pieces (plan, job, index);

  const Intake intake = { job, &plan->histories[index], index, scratch };
  const int n_columns = count_columns (intake.history);
  const int width = PIECE_UNIT *
      nis_divide_up (intake.history->tracks->width, n_columns * PIECE_UNIT);
  const NisRect area = { piece % n_columns * width,
    piece / n_columns * PIECE_UNIT, width, PIECE_UNIT };

  for (int i = 0; i < intake.history->n_tracks; i++) {
    if (intake.history->tracks[i].channel == 0)
      take_group (&intake, i, area);
  }
}
