/* SPDX-License-Identifier: MIT */

/* The arithmetic of sizes: what the properties ask for, what fits the caps, and
 * where the borders go. */

#pragma once

#include <gst/video/video.h>

#include "core/plan.h"

/* The properties of the same names. 0 is unset. */
typedef struct {
  int width, height;
  double scale;
} GstNisSizeRequest;

/* Fixes width, height and pixel-aspect-ratio in @allowed. Fails if @allowed
 * rules out what @request asks for. */
gboolean gst_nis_size_fixate (GstStructure *allowed, const GstVideoInfo *in,
    const GstNisSizeRequest *request, GError **error);

/* Narrows the width and height in @allowed to the given ones. Fails, changing
 * nothing, if no size is in both. */
gboolean gst_nis_size_restrict (GstStructure *allowed, int min_width,
    int max_width, int min_height, int max_height);

/* @length times @factor, as a whole number of chroma samples. */
int gst_nis_size_scale (int length, double factor, int subsample);

/* The largest part of @out that shows @picture, a part of @in, in its shape. */
NisRect gst_nis_size_fit (
    const GstVideoInfo *in, NisRect picture, const GstVideoInfo *out);
