/* SPDX-License-Identifier: MIT */

/* Where the repair finds each channel of the input, and keeps its cells. */

#pragma once

#include "core/plan/pass.h"
#include "core/repair/constants.h"

/* Alpha is not repaired. Mixed video has frames and two kinds of field. */
#define NIS_MAX_REPAIR_CHANNELS 3
#define NIS_MAX_REPAIR_PICTURES 3

typedef struct {
  /* Where the input has it. */
  NisView in;
  int in_channel;
  /* The index of its first cell among those of all the channels. */
  int first_cell;
  int cells_across, cells_down;
} NisRepairChannel;

/* A frame, or one field. */
typedef struct {
  NisScan scan;
  NisRepairChannel channels[NIS_MAX_REPAIR_CHANNELS];
} NisRepairPicture;

/* The config of the repair's state. */
typedef struct {
  int n_pictures, n_channels, n_cells;
  /* The lesser of the input's and the output's. */
  int depth;
  NisRepairPicture pictures[NIS_MAX_REPAIR_PICTURES];
} NisRepairConfig;

/* Adds a field of @input, or its frames, and returns the picture's index. */
int nis_repair_config_add_picture (NisRepairConfig *config,
    const NisPicture *input, NisScan scan, NisField field);

/* A frame's patches are every @step th from @first on, of those that tile the
 * channel. In a channel that is smaller than one, the edges are repeated. */
typedef struct {
  int32_t across, first, step, count;
} NisPatchSampling;

/* Takes other patches at each @age, so that all have their turn. */
NisPatchSampling nis_repair_sample_patches (
    const NisRepairChannel *channel, int most, uint64_t age);
