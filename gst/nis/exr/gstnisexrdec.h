/* SPDX-License-Identifier: MIT */

#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

#define GST_TYPE_NIS_EXR_DEC (gst_nis_exr_dec_get_type ())
G_DECLARE_FINAL_TYPE (
    GstNisExrDec, gst_nis_exr_dec, GST, NIS_EXR_DEC, GstVideoDecoder)

GST_ELEMENT_REGISTER_DECLARE (nisexrdec)

G_END_DECLS
