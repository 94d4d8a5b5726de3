/* SPDX-License-Identifier: MIT */

/* GStreamer's raw formats, and the rows of the core's table that serve them. */

#pragma once

#include <gst/video/video.h>

#include "core/picture/format.h"

typedef struct {
  const GstVideoFormatInfo *info;
  /* Its own row, or else one that loses nothing of it. */
  const NisFormat *row;
  /* It has no row, so its frames are repacked for the back end. */
  gboolean is_repacked;
} GstNisFormat;

/* Those with rows come first, in the table's order. NULL past the end, or for a
 * format that has no pixels to unpack. */
const GstNisFormat *gst_nis_format_nth (guint index);
const GstNisFormat *gst_nis_format_find (GstVideoFormat wanted);

/* Orders the formats that @from could become: 0 for itself, then those that
 * only waste space, and then by how much they lose. */
guint gst_nis_format_get_loss (
    const GstVideoFormatInfo *from, const GstVideoFormatInfo *to);
