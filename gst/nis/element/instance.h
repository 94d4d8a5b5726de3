/* SPDX-License-Identifier: MIT */

/* The inside of the element, for the files that hold its methods. */

#pragma once

#include <gst/video/gstvideofilter.h>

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

  /* Atomic. Of DMA-BUFs that were not offered. */
  gboolean has_warned;

  /* The rest belongs to the streaming thread. */
  GstNisProcessor *processor;
  GstNisDrops drops;
  GstNisSettings frame_settings;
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
