/* SPDX-License-Identifier: MIT */

#include "core/denoise/history.h"

#include "common/minmax.h"

static int
round_up (int value, int unit)
{
  return nis_divide_up (value, unit) * unit;
}

static void
add_track (
    NisHistory *history, const NisFormat *format, NisView in, int channel)
{
  const bool is_chroma = in.group.content == NIS_CONTENT_CHROMA;
  NisTrack *first = history->tracks, *track = &first[history->n_tracks++];

  track->in = in;
  track->channel = channel;
  track->subsample_x = is_chroma ? format->subsample_x : 1;
  track->subsample_y = is_chroma ? format->subsample_y : 1;
  track->width = round_up (in.width, NIS_BLOCK);
  track->height = round_up (in.height, NIS_BLOCK);
  first->width = round_up (
      nis_max (first->width, in.width * track->subsample_x), NIS_REGION);
  first->height = round_up (
      nis_max (first->height, in.height * track->subsample_y), NIS_REGION);
}

NisHistory
nis_history_make (const NisPicture *picture, NisScan scan, NisField field)
{
  const NisFormat *format = picture->format;
  NisHistory history = { scan };

  for (int i = 0;
       i < format->n_groups && format->groups[i].content != NIS_CONTENT_ALPHA;
       i++) {
    const NisView in = nis_picture_input_view (picture, i, field);

    for (int c = 0; c < nis_group_count_colours (&in.group); c++)
      add_track (&history, format, in, c);
  }
  return history;
}

bool
nis_history_is_like (const NisHistory *history, const NisHistory *other)
{
  bool is_like =
      history->scan == other->scan && history->n_tracks == other->n_tracks;

  for (int i = 0; is_like && i < history->n_tracks; i++) {
    is_like = history->tracks[i].width == other->tracks[i].width &&
        history->tracks[i].height == other->tracks[i].height;
  }
  return is_like;
}

NisSurveyRoute
nis_history_route (const NisHistory *history, int track, uint64_t age)
{
  const NisView *in = &history->tracks[track].in;
  const int across = nis_max (in->width / NIS_BLOCK, 1);
  const int blocks = across * nis_max (in->height / NIS_BLOCK, 1);
  /* An odd step does not keep to the same columns of the usual widths. */
  const int step =
      nis_divide_up (blocks, NIS_MAX_READINGS / (track == 0 ? 1 : 3)) | 1;
  const int first = (int) (age % step);

  return (NisSurveyRoute){ across, first, step,
    nis_divide_up (blocks - first, step) };
}
