/* SPDX-License-Identifier: MIT */

/* From a GstBuffer to a frame that a back end can trust. */

#pragma once

#include "core/picture/frame.h"
#include "video/stream.h"

typedef struct {
  NisShape shape;
  /* Borrowed from the buffer. NULL if the plane runs across several. */
  GstMemory *memory;
  /* Of the first row, from the start of the memory's whole allocation. */
  gsize offset;
  int stride;
  /* Before any crop. */
  int whole_rows;
  /* It lies in a DMA-BUF's file, but beyond what the memory claims of that. */
  gboolean is_unclaimed;
} GstNisPlane;

typedef struct {
  /* Borrowed. */
  GstBuffer *buffer;
  const GstNisStream *stream;
  GstPadDirection direction;
  guint64 modifier;
  int n_planes;
  GstNisPlane planes[NIS_MAX_PLANES];

  /* Valid after gst_nis_frame_map(). */
  NisFrame pixels;
  int n_maps;
  GstMapInfo maps[NIS_MAX_PLANES];
} GstNisFrame;

/* Where to keep notes on @memory. A part of a memory may be made anew for each
 * frame; its parent stays. */
static inline GstMiniObject *
gst_nis_memory_get_holder (GstMemory *memory)
{
  return GST_MINI_OBJECT (memory->parent ? memory->parent : memory);
}

/* The part of @buffer to show: its crop meta, or else the size in @info. */
gboolean gst_nis_buffer_get_viewport (GstBuffer *buffer,
    const GstVideoInfo *info, NisRect *viewport, GError **error);

/* Whether a reader that ignores metas would see the right picture. */
gboolean gst_nis_buffer_is_plain (GstBuffer *buffer, const GstVideoInfo *info);

/* The planes that @buffer needs for its first @width by @height pixels, by
 * GStreamer's own account of the format. @buffer may be NULL. */
void gst_nis_buffer_measure (GstBuffer *buffer, const GstVideoInfo *info,
    int width, int height, NisShape *shapes);

/* Fails unless the memory holds planes of the given @shapes. @direction is that
 * of the pad. */
gboolean gst_nis_frame_locate (GstNisFrame *frame, GstBuffer *buffer,
    const GstNisStream *stream, GstPadDirection direction,
    const NisShape *shapes, GError **error);
/* Also waits for the devices that are still at work on a DMA-BUF. */
gboolean gst_nis_frame_init (GstNisFrame *frame, GstBuffer *buffer,
    const GstNisStream *stream, GstPadDirection direction,
    const NisShape *shapes, GError **error);

gboolean gst_nis_frame_check_stride (
    const GstNisFrame *frame, int index, gint64 stride, GError **error);

/* For the CPU: an input to read, an output to write. */
gboolean gst_nis_frame_map (GstNisFrame *frame, GError **error);
/* Safe on a zeroed frame, and after any failure. */
void gst_nis_frame_unmap (GstNisFrame *frame);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstNisFrame, gst_nis_frame_unmap)

/* "input" or "output". */
const char *gst_nis_frame_role (const GstNisFrame *frame);
