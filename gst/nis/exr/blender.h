/* SPDX-License-Identifier: MIT */

/* From the passes of a Blender render to guides. */

#pragma once

#include "exr/passes.h"

/* Sets the guides, and what the file's Note says, in the @fields of a meta. It
 * changes the @passes into those guides. The radiance is packed RGB32F. */
gboolean gst_nis_blender_give_guides (GstNisPasses *passes,
    const GstNisExrFile *file, GstStructure *fields, GError **error);
/* To Rec. 709. */
void gst_nis_blender_convert_colours (GstNisPasses *passes);
