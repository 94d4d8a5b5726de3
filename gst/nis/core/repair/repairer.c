/* SPDX-License-Identifier: MIT */

#include "core/repair/repairer.h"

/* After the first frame, which has nothing else to go by. */
#define LUMA_PATCHES 24
#define CHROMA_PATCHES 8

typedef struct {
  NisRepairParams params;
  NisDamage damages[NIS_MAX_REPAIR_CHANNELS];
  NisPatch patches[NIS_MAX_REPAIR_CHANNELS][NIS_MAX_PATCHES];
  uint64_t age;
  /* Whether the damage has the latest frame's patches. */
  bool is_measured;
} Repairer;

static bool
fits (const void *old, const void *config)
{
  const NisRepairConfig *a = old, *b = config;

  return a->n_channels == b->n_channels && a->n_cells == b->n_cells;
}

static void
begin (void *state, const void *config, const NisFrameInfo *frame)
{
  const NisRepairPicture *pictures =
      ((const NisRepairConfig *) config)->pictures;
  Repairer *self = state;

  self->is_measured = false;
  self->params.patches = self->patches;
  self->params.sampled = 0;
  while (pictures[self->params.sampled].scan != frame->scan)
    self->params.sampled++;
}

/* A frame is repaired for the damage of those before it, so that a device need
 * not be waited for twice. Only the first is measured beforehand. */
static const void *
prepare (void *state, const void *config, const NisFrameInfo *frame,
    bool *is_analysis)
{
  const NisRepairConfig *own = config;
  Repairer *self = state;
  NisRepairParams *params = &self->params;

  for (int i = 0; i < own->n_channels; i++) {
    const NisRepairChannel *channel =
        &own->pictures[params->sampled].channels[i];
    const bool is_chroma = channel->in.group.content == NIS_CONTENT_CHROMA;
    const int most = self->age == 0 ? NIS_MAX_PATCHES
        : is_chroma                 ? CHROMA_PATCHES
                                    : LUMA_PATCHES;

    params->samplings[i] = nis_repair_sample_patches (channel, most, self->age);
    params->tunings[i] = nis_repair_tuning_make (
        &self->damages[i], is_chroma, own->depth, (float) frame->repair);
  }
  *is_analysis = self->age == 0 && !self->is_measured;
  return params;
}

/* In a patch, of a grid that starts at the plane's edge. */
static int
find_grid (int view_start)
{
  return -view_start & (NIS_DCT_SIDE - 1);
}

static bool
review (void *state, const void *config)
{
  const NisRepairConfig *own = config;
  Repairer *self = state;

  for (int i = 0; i < own->n_channels && !self->is_measured; i++) {
    const NisView *in = &own->pictures[self->params.sampled].channels[i].in;

    nis_damage_update (&self->damages[i], self->patches[i],
        self->params.samplings[i].count, find_grid (in->x),
        find_grid (in->y / in->row_step));
  }
  self->is_measured = true;
  return false;
}

static void
commit (void *state, const void *config)
{
  ((Repairer *) state)->age++;
}

const NisStateOps nis_repair_state = {
  .size = sizeof (Repairer),
  .fits = fits,
  .begin = begin,
  .prepare = prepare,
  .review = review,
  .commit = commit,
};
