/* SPDX-License-Identifier: MIT */

/* What the property `stats` tells. Its owner does the locking. */

#pragma once

#include "video/backend.h"

typedef struct {
  /* With the device interned, so that it outlives the back end. */
  NisBackendStatus status;
  guint64 frames, dropped, bytes_copied;
  GstClockTime frame_time;
  NisStateStats states;
} GstNisStats;

/* @now is the back end's, after the frame. @memory is what others hold for it.
 */
void gst_nis_stats_count_frame (GstNisStats *stats, GstElement *element,
    const NisBackendStatus *now, GstClockTime time, gsize memory);

GstStructure *gst_nis_stats_describe (const GstNisStats *stats);
