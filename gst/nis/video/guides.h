/* SPDX-License-Identifier: MIT */

/* From the meta that docs/reconstruction.md describes to guides that a back end
 * can trust. */

#pragma once

#include <gst/video/video.h>

#include "core/picture/camera.h"
#include "core/picture/geometry.h"
#include "core/picture/guides.h"

#define GST_NIS_GUIDES_META "GstNisGuidesMeta"
#define GST_NIS_MAX_STOPS 24

typedef struct {
  /* Borrowed from the meta, or NULL. */
  GstBuffer *buffer;
  /* Of the viewport's first pixel. */
  gsize offset;
  GstMapInfo map;
} GstNisGuideSource;

typedef struct {
  NisRenderInfo render;
  /* Known only if the hit distance is to be used. */
  NisCamera camera;
  NisGuide of[NIS_N_GUIDES];
  GstNisGuideSource sources[NIS_N_GUIDES];
} GstNisGuides;

void gst_nis_guides_register_meta (void);

/* Gives a writable @buffer the meta, with just those @fields. */
void gst_nis_guides_attach (GstBuffer *buffer, const GstStructure *fields);

/* Whether @buffer's meta says that it follows from no earlier frame. */
gboolean gst_nis_guides_ask_reset (GstBuffer *buffer);

/* Also waits for the devices that are still at work on a DMA-BUF. */
gboolean gst_nis_guides_init (GstNisGuides *guides, GstBuffer *buffer,
    const GstVideoInfo *info, NisRect viewport, GError **error);

/* Does nothing if that guide is missing, or mapped already. */
gboolean gst_nis_guides_map (GstNisGuides *guides, int index, GError **error);
/* Safe on zeroed guides, and after any failure. */
void gst_nis_guides_unmap (GstNisGuides *guides);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstNisGuides, gst_nis_guides_unmap)
