/* SPDX-License-Identifier: MIT */

/* From the samples of an EXR file to floats. */

#pragma once

#include <glib.h>
#include <openexr.h>

gsize gst_nis_exr_samples_size (exr_pixel_type_t type, int count);
/* Into every @step th of @floats. */
void gst_nis_exr_samples_read (float *floats, gssize step, const guint8 *bytes,
    exr_pixel_type_t type, int count);
