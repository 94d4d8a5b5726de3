/* SPDX-License-Identifier: MIT */

/* From the passes of a Blender render to guides. */

#pragma once

#include "exr/file.h"

/* Sets the guides, the jitter and any reset in the @fields of a meta. The
 * radiance is packed RGB32F. */
gboolean gst_nis_blender_read_guides (
    GstNisExrFile *file, GstStructure *fields, GError **error);
