/* SPDX-License-Identifier: MIT */

/* Blender's sky has no vectors, or wrong ones, though it moves when the camera
 * turns. */

#pragma once

#include <glib.h>

/* Packed floats: three, two and one a pixel. */
typedef struct {
  int width, height;
  const float *radiance;
  float *motion;
  const float *depth;
} GstNisSkyGuides;

/* Sets its vectors, with y up, by the @homography of a GstNisNote. */
void gst_nis_sky_set_motion (
    const GstNisSkyGuides *guides, const float homography[9]);

/* Without that, a reactive mask for the sky's texture, for g_free(). NULL if
 * the camera stands still, the sky is plain, or memory runs out. */
float *gst_nis_sky_make_mask (const GstNisSkyGuides *guides);
