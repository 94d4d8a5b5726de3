/* SPDX-License-Identifier: MIT */

/* What the property `stats` tells. Its owner does the locking. */

#pragma once

#include "video/backend.h"

/* What the engine's caller knows of a frame. */
typedef struct {
  /* Static. */
  const char *method;
  /* When the work on the whole frame began, and how long it took. */
  GstClockTime start, time;
  /* What it holds besides the back end. */
  gsize memory;
} GstNisFrameReport;

/* The frames that began within a short period. */
typedef struct {
  GstClockTime start, total, peak;
  guint frames;
} GstNisPeriod;

#define GST_NIS_STATS_PERIODS 5

typedef struct {
  /* With the device interned, so that it outlives the back end. */
  NisBackendStatus status;
  guint64 frames, dropped, late, bytes_copied;
  const char *method;
  GstClockTime frame_time;
  /* The latest first. */
  GstNisPeriod periods[GST_NIS_STATS_PERIODS];
  NisStateStats states;
} GstNisStats;

/* @now is the back end's, after the frame. */
void gst_nis_stats_count_frame (GstNisStats *stats, GstElement *element,
    const NisBackendStatus *now, const GstNisFrameReport *report);

GstStructure *gst_nis_stats_describe (const GstNisStats *stats);
