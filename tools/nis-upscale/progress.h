/* SPDX-License-Identifier: MIT */

/* The progress line, on standard error. */

#pragma once

#include <gst/gst.h>

typedef struct Progress Progress;

/* Follows the frames that leave @scaler. Unless @quiet, prints from the default
 * main context. */
Progress *progress_new (GstElement *scaler, gboolean quiet);

/* Ends the line, frees @progress and returns the number of frames seen. The
 * pipeline must have stopped. */
guint64 progress_finish (Progress *progress);
