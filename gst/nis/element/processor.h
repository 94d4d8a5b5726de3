/* SPDX-License-Identifier: MIT */

/* One negotiated stream on its way through an engine: its caps, the plan that
 * is current, and the work on each frame. For the streaming thread. */

#pragma once

#include "element/properties.h"
#include "video/meta.h"
#include "video/repack.h"

typedef struct {
  /* Both borrowed. The element is for the log. */
  GstElement *element;
  GstNisEngine *engine;

  /* The caps, if their memory is of a kind that can only pass through. The rest
   * is then not valid. */
  GstCaps *foreign;
  GstNisStream in, out;
  GstNisRepacker unpacker, packer;
  gboolean has_plan;
  NisPlan plan;
  /* What the plan was made for, besides the caps. */
  GstNisPlacement placement;
  GstNisPlanSettings planning;
  /* The frames that have had it. */
  guint64 n_frames;
  /* Of the latest buffer. */
  NisScan scan;
  GstClockTime frame_time;
} GstNisProcessor;

/* Asks the application for a task pool, where GStreamer knows of those. */
void gst_nis_processor_start (GstNisProcessor *processor);

gboolean gst_nis_processor_set_caps (GstNisProcessor *processor,
    const GstCaps *in, const GstCaps *out, const GstNisPlanSettings *planning,
    GError **error);

/* Whether @settings and the caps leave a buffer as it is. */
gboolean gst_nis_processor_is_idle (
    const GstNisProcessor *processor, const GstNisSettings *settings);

/* For a buffer that passes through: fails if it holds no whole frame. */
gboolean gst_nis_processor_check (
    const GstNisProcessor *processor, GstBuffer *in, GError **error);

/* Needs a plan. Has the back end compile in the background what a change to
 * @method would need, and returns whether that change would now be quick. */
gboolean gst_nis_processor_precompile (
    const GstNisProcessor *processor, NisMethod method);

/* For each frame, in this order. The first makes a new plan if the buffer's
 * crop or @planning calls for one. @elapsed is as in NisFrameInfo. */
gboolean gst_nis_processor_prepare (GstNisProcessor *processor, GstBuffer *in,
    const GstNisPlanSettings *planning, GError **error);
gboolean gst_nis_processor_process (GstNisProcessor *processor, GstBuffer *in,
    GstBuffer *out, const GstNisSettings *settings, int elapsed,
    GError **error);

void gst_nis_processor_stop (GstNisProcessor *processor);
