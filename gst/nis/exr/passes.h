/* SPDX-License-Identifier: MIT */

/* The render passes in one of Blender's files, as packed floats. */

#pragma once

#include <gst/gst.h>

#include "exr/file.h"

typedef enum {
  PASS_COMBINED,
  PASS_ALPHA,
  PASS_VECTOR,
  PASS_DEPTH,
  PASS_NORMAL,
  PASS_DIFFUSE,
  PASS_GLOSSY,
  PASS_TRANSMISSION,
  PASS_SPECULAR,
  PASS_ROUGHNESS,
  /* These three follow a ray through mirrors and glass. */
  PASS_SEEN_ALBEDO,
  PASS_SEEN_NORMAL,
  PASS_SEEN_DEPTH,
  N_PASSES,
} GstNisPass;

/* Memory that is new to the process costs more than filling it. It starts as
 * zeros. */
typedef struct {
  gsize n_pixels;
  GstBufferPool *by_channels[3];
} GstNisPassPools;

void gst_nis_pass_pools_clear (GstNisPassPools *pools);

typedef struct {
  int width, height;
  gsize n_pixels;
  GstNisExrPrimaries primaries;
  /* NULL for a pass that the file lacks. */
  float *of[N_PASSES];
  GstBuffer *buffers[N_PASSES];
  GstMapInfo maps[N_PASSES];
} GstNisPasses;

/* Those of the view layer that has the most. @passes starts as zeros. */
gboolean gst_nis_passes_read (GstNisPasses *passes, GstNisExrFile *file,
    GstNisPassPools *pools, GError **error);
void gst_nis_passes_clear (GstNisPasses *passes);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstNisPasses, gst_nis_passes_clear)
