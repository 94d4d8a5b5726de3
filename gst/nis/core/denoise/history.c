/* SPDX-License-Identifier: MIT */

#include "core/denoise/history.h"

#include "common/minmax.h"

static int
round_up (int value, int unit)
{
  return nis_divide_up (value, unit) * unit;
}

static void
add_channel (
    NisHistory *history, const NisFormat *format, NisView in, int in_channel)
{
  const bool is_chroma = in.group.content == NIS_CONTENT_CHROMA;
  NisHistoryChannel *first = history->channels,
                    *channel = &first[history->n_channels++];

  channel->in = in;
  channel->in_channel = in_channel;
  channel->subsample_x = is_chroma ? format->subsample_x : 1;
  channel->subsample_y = is_chroma ? format->subsample_y : 1;
  channel->width = round_up (in.width, NIS_BLOCK);
  channel->height = round_up (in.height, NIS_BLOCK);
  first->width = round_up (
      nis_max (first->width, in.width * channel->subsample_x), NIS_SUPERBLOCK);
  first->height =
      round_up (nis_max (first->height, in.height * channel->subsample_y),
          NIS_SUPERBLOCK);
}

NisHistory
nis_history_make (const NisPicture *picture, NisScan scan, NisField field)
{
  const NisFormat *format = picture->format;
  NisHistory history = { scan, field.parity };

  for (int i = 0;
       i < format->n_groups && format->groups[i].content != NIS_CONTENT_ALPHA;
       i++) {
    const NisView in = nis_picture_input_view (picture, i, field);

    for (int c = 0; c < nis_group_count_colours (&in.group); c++)
      add_channel (&history, format, in, c);
  }
  return history;
}

bool
nis_history_fits (const NisHistory *history, const NisHistory *other)
{
  bool fits =
      history->scan == other->scan && history->n_channels == other->n_channels;

  for (int i = 0; fits && i < history->n_channels; i++) {
    fits = history->channels[i].width == other->channels[i].width &&
        history->channels[i].height == other->channels[i].height;
  }
  return fits;
}

NisBlockSampling
nis_history_sample_blocks (const NisHistory *history, int channel, uint64_t age)
{
  const NisView *in = &history->channels[channel].in;
  const int across = nis_max (in->width / NIS_BLOCK, 1);
  const int blocks = across * nis_max (in->height / NIS_BLOCK, 1);
  /* An odd step does not keep to the same columns of the usual widths. */
  const int step =
      nis_divide_up (blocks, NIS_MAX_SAMPLED_BLOCKS / (channel == 0 ? 1 : 3)) |
      1;
  const int first = (int) (age % step);

  return (NisBlockSampling){ across, first, step,
    nis_divide_up (blocks - first, step) };
}
