/* SPDX-License-Identifier: MIT */

#pragma once

#include <gst/video/gstvideofilter.h>

G_BEGIN_DECLS

#define GST_TYPE_NIS_SCALE (gst_nis_scale_get_type ())
G_DECLARE_FINAL_TYPE (
    GstNisScale, gst_nis_scale, GST, NIS_SCALE, GstVideoFilter)

GST_ELEMENT_REGISTER_DECLARE (nisscale);

G_END_DECLS
