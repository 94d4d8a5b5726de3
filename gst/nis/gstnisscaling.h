/* SPDX-License-Identifier: MIT */

/* One negotiated stream on its way through an engine: its caps, the plan that
 * is current, and the work on each frame. For the streaming thread. */

#pragma once

#include "gstnismeta.h"
#include "gstnisproperties.h"

typedef struct {
  /* Both borrowed. The element is for the log. */
  GstElement *element;
  GstNisEngine *engine;

  GstNisStream in, out;
  gboolean has_plan;
  NisPlan plan;
  /* What the plan was made for, besides the caps. */
  GstNisPlacement placement;
  GstNisLook look;
} GstNisScaling;

gboolean gst_nis_scaling_set_caps (GstNisScaling *scaling, const GstCaps *in,
    const GstCaps *out, const GstNisLook *look, GError **error);

/* Whether @settings and the caps leave a buffer as it is. */
gboolean gst_nis_scaling_is_idle (
    const GstNisScaling *scaling, const GstNisSettings *settings);

/* For each frame, in this order. The first makes a new plan if the buffer's
 * crop or @look calls for one. */
gboolean gst_nis_scaling_prepare (GstNisScaling *scaling, GstBuffer *in,
    const GstNisLook *look, GError **error);
gboolean gst_nis_scaling_process (GstNisScaling *scaling, GstBuffer *in,
    GstBuffer *out, const GstNisSettings *settings, GError **error);
