/* SPDX-License-Identifier: MIT */

/* The arithmetic of sizes: what the properties ask for, what fits the caps, and
 * where the borders go. */

#pragma once

#include "core/picture/geometry.h"
#include "video/stream.h"

/* The properties of the same names. 0 is unset. */
typedef struct {
  int width, height;
  double scale;
} GstNisSizeRequest;

/* Fixes width, height and pixel-aspect-ratio in @allowed, which is of @format.
 * Fails if @allowed rules out what @request asks for. */
gboolean gst_nis_size_fixate (GstStructure *allowed, const NisFormat *format,
    const GstVideoInfo *in, const GstNisSizeRequest *request, GError **error);

/* Sets in @in, which is of @format, the sides that the scale turns into those
 * which @out or @request decide. Fails if there are none. */
gboolean gst_nis_size_ask_upstream (GstStructure *in, const NisFormat *format,
    const GstStructure *out, const GstNisSizeRequest *request);

/* The largest part of @stream that shows @picture, a part of @in, in its shape.
 */
NisRect gst_nis_size_fit (
    const GstVideoInfo *in, NisRect picture, const GstNisStream *stream);
