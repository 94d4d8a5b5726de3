/* SPDX-License-Identifier: MIT */

/* Blender's guides for what mirrors and glass show follow one random path. In a
 * mirror they are exact, but in glass and rough metal they are speckled, and
 * guides are believed. */

#pragma once

#include <glib.h>

typedef struct {
  int width, height;
  /* Whether each pixel shows a reflection. Only those are read or changed. */
  const guint8 *mask;
  /* Three floats a pixel. */
  float *albedo, *normals;
} GstNisReflections;

/* Blurs both guides where the normals are speckled. Fails if memory runs out.
 */
gboolean gst_nis_reflections_calm (const GstNisReflections *reflections);
