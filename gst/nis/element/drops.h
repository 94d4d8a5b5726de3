/* SPDX-License-Identifier: MIT */

/* Decides whether a bad buffer ends the stream. It is only dropped, unless no
 * good one follows. For the streaming thread. */

#pragma once

#include <gst/gst.h>

/* Zero is a stream that has not begun. */
typedef struct {
  gboolean has_good_frame;
  guint in_a_row;
  GError *latest;
  /* The causes that have had their warning. */
  GHashTable *causes;
} GstNisDrops;

void gst_nis_drops_reset (GstNisDrops *drops);

void gst_nis_drops_note_good_frame (GstNisDrops *drops);
/* Whether the stream can go on without the frame that failed with @error. Posts
 * a warning on @element for each new cause. */
gboolean gst_nis_drops_forgive (
    GstNisDrops *drops, GstElement *element, const GError *error);

/* At the end of a stream: the cause, if every frame was dropped. */
const GError *gst_nis_drops_get_total_loss (const GstNisDrops *drops);
