/* SPDX-License-Identifier: MIT */

/* What lasts of a picture from one frame to the next. The plan says what it is
 * of, and each back end keeps two copies in a layout of its own: a frame reads
 * one and writes the other, so one that fails does no harm. */

#pragma once

#include "core/denoise/constants.h"
#include "core/plan/pass.h"

/* Mixed video has one for its frames and one for each field. */
#define NIS_MAX_HISTORIES 3
/* Alpha has none. */
#define NIS_MAX_HISTORY_CHANNELS 3

/* One channel. */
typedef struct {
  /* Where the input has it. */
  NisView in;
  int in_channel;
  /* Samples of the first track to one of this. */
  int subsample_x, subsample_y;
  /* Whole blocks, which the input is mirrored to fill. The first
   * track has whole regions, and covers the others. */
  int width, height;
} NisHistoryChannel;

typedef struct {
  NisScan scan;
  /* By component. All follow the motion that is found in the first. */
  int n_channels;
  NisHistoryChannel channels[NIS_MAX_HISTORY_CHANNELS];
} NisHistory;

/* From a block to where it was in the frame before, in 1 / NIS_MOTION_ONE. */
typedef struct {
  int16_t x, y;
} NisMotionVector;

/* Noise is read in every @step th block from @first on, of those that lie
 * wholly in the picture. */
typedef struct {
  int blocks_across, first, step, count;
} NisBlockSampling;

NisHistory nis_history_make (
    const NisPicture *picture, NisScan scan, NisField field);

/* Whether the memory of one serves the other. */
bool nis_history_is_like (const NisHistory *history, const NisHistory *other);

/* Another for each @age, so that all blocks have their turn. */
NisBlockSampling nis_history_sample_blocks (
    const NisHistory *history, int channel, uint64_t age);
