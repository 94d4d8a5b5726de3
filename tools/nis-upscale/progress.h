/* SPDX-License-Identifier: MIT */

/* The progress line, on standard error. */

#pragma once

#include <gst/gst.h>

typedef struct {
  GstClockTime start, latest_line;
  gboolean on_terminal;
} Progress;

Progress progress_start (void);
/* Prints a line if one is due. @total is 0 for the last, which always is. */
void progress_show (Progress *progress, guint frames, guint total);
