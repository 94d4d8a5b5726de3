/* SPDX-License-Identifier: MIT */

/* Frames of a format that has no row in the core's table, copied to or from one
 * that has by GStreamer's own functions. Nothing is resampled. */

#pragma once

#include "video/buffer.h"

typedef struct {
  /* What the back end sees. No buffer where nothing needs repacking. */
  GstNisStream stream;
  GstBuffer *buffer;
  gpointer line;
} GstNisRepacker;

/* For the first @width by @height pixels of the frames of @outer. Clears the
 * repacker first, so that must be zeroed or valid. */
gboolean gst_nis_repacker_configure (GstNisRepacker *repacker,
    const GstNisStream *outer, int width, int height, GError **error);
void gst_nis_repacker_clear (GstNisRepacker *repacker);
gsize gst_nis_repacker_count_memory (const GstNisRepacker *repacker);

/* Copies an input into the repacker's buffer, or that buffer into an output, if
 * there is one. */
gboolean gst_nis_repacker_run (GstNisRepacker *repacker, GstBuffer *buffer,
    const GstNisStream *outer, GstPadDirection direction, GError **error);
