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

/* The squared distance between two. */
static inline float
gst_nis_normals_turn (const float a[3], const float b[3])
{
  return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) +
      (a[2] - b[2]) * (a[2] - b[2]);
}

/* Blurs both guides where the normals are speckled. Fails if memory runs out.
 */
gboolean gst_nis_reflections_calm (const GstNisReflections *reflections);
