/* SPDX-License-Identifier: MIT */

/* Between pictures and GstBuffers, with garbage wherever no sample lies. */

#pragma once

#include "model/picture.h"

/* All zero is GStreamer's default layout, with no video meta. */
typedef struct {
  /* Bytes added to each row, and rows added to each plane. */
  int row_padding, extra_rows;
  /* Bytes before each plane. */
  int gap;
  gboolean memory_per_plane;
  /* Where the memory comes from, or NULL for malloc. */
  GstMemory *(*allocate) (gsize size);
} Layout;

int plane_count_rows (const GstVideoInfo *info, guint plane);

GstBuffer *buffer_new_garbage (const GstVideoInfo *info, Layout layout);
/* Whether each byte that is outside the rows is as buffer_new_garbage() left
 * it. */
gboolean buffer_guards_are_intact (GstBuffer *buffer, const GstVideoInfo *info);
/* A pool of such buffers. */
GstBufferPool *buffer_pool_new_garbage (Layout layout);

void picture_write (const Picture *picture, GstBuffer *buffer);
GstBuffer *picture_to_buffer (const Picture *picture, Layout layout);
Picture *picture_from_buffer (GstBuffer *buffer, GstVideoInfo info);

/* For DMA_DRM caps too, as the linear format that they name. */
GstVideoInfo video_info_of_caps (const GstCaps *caps);

void buffer_add_crop (
    GstBuffer *buffer, guint x, guint y, guint width, guint height);
