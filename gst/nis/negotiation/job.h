/* SPDX-License-Identifier: MIT */

/* From GStreamer's description of a stream to the core's job. */

#pragma once

#include "core/plan/plan.h"
#include "video/stream.h"

typedef enum {
  GST_NIS_HDR_MODE_AUTO,
  GST_NIS_HDR_MODE_NONE,
  GST_NIS_HDR_MODE_LINEAR,
  GST_NIS_HDR_MODE_PQ,
} GstNisHdrMode;

/* The properties whose change needs a new plan, but no new caps. */
typedef struct {
  GstNisHdrMode hdr_mode;
  gboolean add_borders;
  NisDebugView debug_view;
  NisMethod method;
  gboolean is_temporal;
  /* These follow from other properties. */
  NisCleaning denoising, repairing;
} GstNisPlanSettings;

gboolean gst_nis_job_needs_guides (const GstNisPlanSettings *planning);

/* Fails, saying what to change, for streams that would not come out right. */
gboolean gst_nis_job_check (const GstNisStream *in, NisRect viewport,
    const GstNisStream *out, const GstNisPlanSettings *planning,
    GError **error);

/* @viewport is the part of each input frame to show. */
NisJob gst_nis_job_make (const GstNisStream *in, NisRect viewport,
    const GstNisStream *out, const GstNisPlanSettings *planning);

/* A field with no flag is taken to follow @previous, which is progressive at
 * the start of a stream. */
NisScan gst_nis_job_get_scan (
    const GstVideoInfo *info, GstBuffer *buffer, NisScan previous);

gboolean gst_nis_job_is_same_size (
    const GstNisStream *in, const GstNisStream *out);
/* Whether the same buffer shows the same picture under both. */
gboolean gst_nis_job_is_same_picture (
    const GstNisStream *in, const GstNisStream *out);
