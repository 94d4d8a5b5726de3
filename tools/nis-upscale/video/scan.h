/* SPDX-License-Identifier: MIT */

/* What a video's fields are, as its pictures and its flags vote. */

#pragma once

#include "video/combing.h"

typedef enum {
  SCAN_PROGRESSIVE,
  SCAN_INTERLACED,
  /* Whole pictures, each of which is split over two frames. */
  SCAN_SHIFTED,
  /* Film with a field repeated in every other picture: by flags, or really. */
  SCAN_SOFT_TELECINE,
  SCAN_HARD_TELECINE,
} ScanKind;

typedef struct {
  ScanKind kind;
  /* Never FIELDS_NONE. */
  Fields order;
  gboolean is_flagged_interlaced;
  /* Of the stored frames. For telecine it is that of the video, not the film.
   */
  AVRational rate;
} Scan;

#define TELECINE_CYCLE 5

typedef struct {
  Weave weave;
  /* The field that is as in the frame before. */
  Fields repeat;
} Vote;

/* It starts zeroed. */
typedef struct {
  /* Of this run: its last frames, and those of each Weave that were top field
   * first less those that were not. */
  Luma *previous;
  Vote cycle[TELECINE_CYCLE];
  int leads[N_WEAVES];

  int n_frames, n_flagged_repeats;
  /* Frames that repeat a field, or are shifted, as the one a cycle before was;
   * and those that are shifted where it was whole. */
  int n_cyclic_repeats, n_cyclic_shifts, n_stray_shifts;
  /* By Weave, and by Fields. */
  int weaves[N_WEAVES], orders[3], flags[3];
} Ballot;

/* NULL ends a run of frames. */
void ballot_add (Ballot *ballot, const AVFrame *frame);
/* @rate is what the stream claims. Unless the frames were from @all_over it,
 * its flags decide where the pictures do not. */
Scan ballot_count (const Ballot *ballot, AVRational rate, gboolean all_over);

/* Such as "interlaced, top field first". */
const char *scan_describe (Scan scan);
