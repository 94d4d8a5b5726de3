/* SPDX-License-Identifier: MIT */

#include "core/repair/layout.h"

#include "common/minmax.h"

int
nis_repair_config_add_picture (NisRepairConfig *config, const NisPicture *input,
    NisScan scan, NisField field)
{
  const NisFormat *format = input->format;
  NisRepairPicture *picture = &config->pictures[config->n_pictures];

  picture->scan = scan;
  config->n_channels = 0;
  for (int i = 0;
       i < format->n_groups && format->groups[i].content != NIS_CONTENT_ALPHA;
       i++) {
    const NisView in = nis_picture_input_view (input, i, field);
    const int across = nis_divide_up (in.width, NIS_CELL),
              down = nis_divide_up (in.height, NIS_CELL);

    for (int c = 0; c < nis_group_count_colours (&in.group); c++) {
      picture->channels[config->n_channels++] =
          (NisRepairChannel){ in, c, config->n_cells, across, down };
      config->n_cells += across * down;
    }
  }
  return config->n_pictures++;
}

static bool
share_a_factor (int a, int b)
{
  for (int factor = 2; factor <= nis_min (a, b); factor++) {
    if (a % factor == 0 && b % factor == 0)
      return true;
  }
  return false;
}

NisPatchSampling
nis_repair_sample_patches (
    const NisRepairChannel *channel, int most, uint64_t age)
{
  const int across = nis_max (channel->in.width / NIS_PATCH_SIDE, 1);
  const int all = across * nis_max (channel->in.height / NIS_PATCH_SIDE, 1);
  int step = nis_divide_up (all, most);

  /* Or they would keep to a few columns. */
  while (share_a_factor (step, across))
    step++;

  const int first = (int) (age % nis_min (step, all));

  return (NisPatchSampling){ across, first, step,
    nis_divide_up (all - first, step) };
}
