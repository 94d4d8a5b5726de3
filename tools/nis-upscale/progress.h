/* SPDX-License-Identifier: MIT */

/* The progress line, on standard error. */

#pragma once

#include <gst/gst.h>

typedef struct {
  GstClockTime start, latest_line;
  gboolean on_terminal;
} Progress;

Progress progress_start (void);
/* Prints a line if one is due. @done is the share of the work, or 0 if that is
 * not known. */
void progress_show (Progress *progress, guint frames, double done);
void progress_finish (Progress *progress, guint frames);
