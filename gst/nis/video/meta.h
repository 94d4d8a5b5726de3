/* SPDX-License-Identifier: MIT */

/* What travels beside the pixels: metas downstream, and pointers upstream. */

#pragma once

#include "core/picture/geometry.h"
#include "video/stream.h"

/* The part @from of the input is shown in the part @to of the output. */
typedef struct {
  NisRect from, to;
} GstNisPlacement;

/* Puts on @outbuf what @meta of @inbuf becomes, if it still means anything. */
void gst_nis_meta_transform (GstBuffer *outbuf, GstMeta *meta, GstBuffer *inbuf,
    const GstNisStream *in, const GstNisStream *out,
    const GstNisPlacement *placement);

/* Whether a meta of @api that upstream attaches can reach downstream. */
gboolean gst_nis_meta_is_carried (GType api);

/* Takes @event, and gives it with its position as upstream sees it. */
GstEvent *gst_nis_navigation_transform (
    GstEvent *event, const GstNisPlacement *placement);
