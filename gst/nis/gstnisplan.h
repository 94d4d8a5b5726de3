/* SPDX-License-Identifier: MIT */

/* From GStreamer's description of a stream to the core's plan. */

#pragma once

#include <gst/video/video.h>

#include "core/plan.h"

/* @viewport is the part of each input frame to show. Fails, saying what to
 * change, for a stream that would not come out right. */
gboolean gst_nis_plan_make (NisPlan *plan, const GstVideoInfo *in,
    NisRect viewport, const GstVideoInfo *out, gboolean add_borders,
    GError **error);

/* Whether the same bytes show the same picture under both. */
gboolean gst_nis_plan_is_same_picture (
    const GstVideoInfo *in, const GstVideoInfo *out);
