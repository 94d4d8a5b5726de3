/* SPDX-License-Identifier: MIT */

/* A history is the denoiser's running average of the input, for whole frames or
 * for one field. This is its geometry; each back end keeps the pixels in a
 * layout of its own. */

#pragma once

#include "core/denoise/constants.h"
#include "core/plan/pass.h"

/* Mixed video has one for its frames and one for each field. */
#define NIS_MAX_HISTORIES 3
/* Alpha has none. */
#define NIS_MAX_HISTORY_CHANNELS 3

typedef struct {
  /* Where the input has it. */
  NisView in;
  int in_channel;
  /* Samples of the first channel to one of this. */
  int subsample_x, subsample_y;
  /* Padded to whole blocks, which the input is mirrored to fill. The first
   * channel has whole superblocks, and covers the others. */
  int width, height;
} NisHistoryChannel;

typedef struct {
  NisScan scan;
  /* Of the field, or 0 for whole frames. */
  int parity;
  /* Motion is searched for in the first, and compensated in all. */
  int n_channels;
  NisHistoryChannel channels[NIS_MAX_HISTORY_CHANNELS];
} NisHistory;

/* The config of the denoiser's state. All have the same channels. */
typedef struct {
  /* Otherwise only the motion is wanted, and a history is just the first
   * channel of the latest frame. */
  bool is_filtered;
  /* Another family follows the vectors, so they are refined, and even a cut
   * without noise matters. */
  bool lends_motion;
  int n_histories;
  NisHistory histories[NIS_MAX_HISTORIES];
} NisDenoiseConfig;

/* From a block to where it was in the frame before, in 1 / NIS_MOTION_ONE. */
typedef struct {
  int16_t x, y;
} NisMotionVector;

/* The noise is estimated from every @step th block from @first on, of those
 * that lie wholly in the picture. */
typedef struct {
  int blocks_across, first, step, count;
} NisBlockSampling;

NisHistory nis_history_make (
    const NisPicture *picture, NisScan scan, NisField field);

/* Whether the memory of one serves the other. */
bool nis_history_fits (const NisHistory *history, const NisHistory *other);

/* Takes other blocks at each @age, so that all have their turn. */
NisBlockSampling nis_history_sample_blocks (
    const NisHistory *history, int channel, uint64_t age);
