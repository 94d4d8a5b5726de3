/* SPDX-License-Identifier: MIT */

/* Cuts a frame's rows into one share for each thread. Starting a share is
 * costly, so they are few, and are evened out by the times that they last took.
 */

#pragma once

/* More threads would add much scratch, and little speed. */
#define NIS_MAX_SHARES 16

/* Starts zeroed. */
typedef struct {
  int count;
  /* Share i has the rows from cut i up to the next. */
  int cuts[NIS_MAX_SHARES + 1];
  /* For the caller to fill in, in any unit. */
  double times[NIS_MAX_SHARES];
} NisShares;

/* Before each frame. No share is empty. */
void nis_shares_cut (NisShares *shares, int n_rows, int n_threads);
