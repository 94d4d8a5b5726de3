/* SPDX-License-Identifier: MIT */

/* From a GstBuffer to a frame that a back end can trust. */

#pragma once

#include <gst/video/video.h>

#include "core/frame.h"
#include "core/plan.h"

typedef struct {
  GstVideoFrame video;
  NisFrame frame;
} GstNisMapping;

/* The part of @buffer to show: its crop meta, or else the size in @info. */
gboolean gst_nis_buffer_get_viewport (GstBuffer *buffer,
    const GstVideoInfo *info, NisRect *viewport, GError **error);

/* Whether a reader that ignores metas would see the right picture. */
gboolean gst_nis_buffer_is_plain (GstBuffer *buffer, const GstVideoInfo *info);

/* Fails unless the memory holds every plane as far as @viewport reaches.
 * @mapping must start zeroed, and takes no reference to @buffer. */
gboolean gst_nis_buffer_map (GstNisMapping *mapping, GstBuffer *buffer,
    const GstVideoInfo *info, NisRect viewport, GstMapFlags flags,
    GError **error);

/* Safe whether or not the map succeeded. */
void gst_nis_mapping_clear (GstNisMapping *mapping);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstNisMapping, gst_nis_mapping_clear)
