/* SPDX-License-Identifier: MIT */

/* The Note that examples/blender-render.py leaves in each file:
 *
 *   jitter=X,Y [reset] [world-to-view=A,B,... view-to-clip=A,B,...
 * [sky=A,B,...]]
 */

#pragma once

#include <gst/gst.h>

typedef struct {
  gboolean has_jitter, resets, has_camera, has_sky;
  double jitter[2];
  /* By columns, as in OpenGL. */
  float world_to_view[16], view_to_clip[16];
  /* Likewise, from where the sky is in clip space to where it was. */
  float sky[9];
} GstNisNote;

/* @text may be NULL, or somebody else's note. */
gboolean gst_nis_note_read (GstNisNote *note, const char *text, GError **error);
/* Into the @fields of a meta. */
void gst_nis_note_give (const GstNisNote *note, GstStructure *fields);
