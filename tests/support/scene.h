/* SPDX-License-Identifier: MIT */

/* A tiny renderer: a wall with facets that pans under a sky, a mirror and a
 * rough metal on it, and a box that crosses in front. */

#pragma once

#include "core/picture/geometry.h"
#include "core/picture/guides.h"
#include "support/rig.h"

#define SCENE_WIDTH 64
#define SCENE_HEIGHT 48
#define SCENE_NEAR 0.1f
#define GUIDE(name) (1u << NIS_GUIDE_##name)

/* All zero is the moving, noisy scene, with every guide as packed floats. */
typedef struct {
  gboolean is_still, is_clean;
  /* A faint spark, which is drawn into the colour unless there is an overlay.
   */
  gboolean has_spark;
  /* GUIDE() bits. */
  unsigned omitted;
  gboolean is_half, is_bottom_up;
  /* Channels and bytes that are added to each pixel and each row. */
  int extra_channels, row_padding;
  /* Where the guides' memory comes from, or NULL for malloc. */
  GstMemory *(*allocate) (gsize size);
} Scene;

GstVideoInfo scene_get_info (void);
/* The picture is sRGB with no tone curve. */
GstBuffer *scene_render (const Scene *scene, int frame);

GstStructure *scene_get_fields (GstBuffer *buffer);
void scene_set_matrix (
    GstStructure *fields, const char *name, const float matrix[16]);
/* The view-to-clip matrix that makes such a depth buffer. */
void scene_set_lens (GstStructure *fields, int depth_kind);
/* Sets every channel of a rectangle in a guide of packed floats, if it is
 * there. */
void scene_spoil (GstBuffer *buffer, int guide, NisRect area, float value);

/* Changes a frame before it is pushed. */
typedef void (*SceneEdit) (GstBuffer *buffer, int frame);

/* The output for the last of @n_frames. @edit may be NULL. */
Picture *scene_run (Rig *rig, const Scene *scene, int n_frames, SceneEdit edit);
/* The RMS error of 8-bit RGB against the converged @frame. @area is in input
 * pixels. */
double scene_error (
    const Picture *out, const Scene *scene, int frame, NisRect area);

#define SCENE_WHOLE ((NisRect){ 0, 0, SCENE_WIDTH, SCENE_HEIGHT })
