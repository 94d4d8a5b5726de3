/* SPDX-License-Identifier: MIT */

/* The inside of the element, for the files that hold its methods. */

#pragma once

#include <gst/video/gstvideofilter.h>

#include "element/auto-method.h"
#include "element/drops.h"
#include "element/processor.h"

typedef struct _GstNisScale GstNisScale;

#define GST_NIS_SCALE_CAST(object) ((GstNisScale *) (object))

struct _GstNisScale {
  GstVideoFilter parent;

  GstNisEngine *engine;

  /* Under the object lock. */
  GstNisProperties properties;
  /* Of the latest frame. */
  GstNisPlacement placement;
  GstNisAutoMethod auto_method;

  /* Atomic. Of DMA-BUFs that were not offered. */
  gboolean has_warned;
  /* Atomic. The pipeline has sent its latency since method=auto last looked. */
  gboolean has_new_latency;

  /* The rest belongs to the streaming thread. */
  GstNisProcessor *processor;
  GstNisDrops drops;
  GstNisSettings frame_settings;
  /* Their method is the choice of method=auto, and has not been held back for a
   * compilation. */
  gboolean is_auto;
  /* A source is live, or a sink waits for the clock. */
  gboolean is_synchronised;
  /* The timestamp of the last frame that was processed. */
  GstClockTime previous_time;
  /* The next frame does not follow from the last that was processed. */
  gboolean is_discontinuous;
  /* The buffers that have come since that one. */
  int n_arrived;
  /* The negotiation under way has posted an error. */
  gboolean has_refused;
  /* The caps were chosen while a device imported DMA-BUFs. */
  gboolean counts_on_device;
  /* Downstream reads strides from a video meta. */
  gboolean downstream_reads_meta;
  /* Upstream's allocation query went straight to downstream, which can
   * therefore take whatever upstream sends. */
  gboolean allocation_passed_through;
};

GstNisSettings gst_nis_scale_get_settings (GstNisScale *self);
void gst_nis_scale_post_error (GstNisScale *self, const GError *error);
