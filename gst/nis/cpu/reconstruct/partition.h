/* SPDX-License-Identifier: MIT */

/* Divides a frame's rows into one part for each thread. Starting a part is
 * costly, so there are no more than that, and they are balanced by the time
 * that each took in the last frame. */

#pragma once

/* More threads would add much scratch, and little speed. */
#define NIS_MAX_PARTS 16

/* Starts zeroed. */
typedef struct {
  int count;
  /* Part i has the rows from cut i up to the next. */
  int cuts[NIS_MAX_PARTS + 1];
  /* For the caller to fill in, in any unit. */
  double times[NIS_MAX_PARTS];
} NisPartition;

/* Call it before each frame. No part is empty. */
void nis_partition_update (NisPartition *partition, int n_rows, int n_threads);
