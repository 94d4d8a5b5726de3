/* SPDX-License-Identifier: MIT */

/* Real DMA-BUFs, from the kernel. */

#pragma once

#include <gst/allocators/gstdmabuf.h>
#include <gst/video/video.h>

#define DMABUF_CAPS "video/x-raw(memory:DMABuf)"

/* Ends the suite as skipped unless the kernel has udmabuf and a system heap. */
void dmabuf_need_allocators (void);

/* For a Layout. Each is a little larger than it says, as a driver's are. */
GstMemory *dmabuf_from_udmabuf (gsize size);
GstMemory *dmabuf_from_heap (gsize size);

/* Linear, in this GStreamer's dialect. */
GstCaps *dmabuf_caps (const GstVideoInfo *info);

/* A write fence on a DMA-BUF, as a device that is filling it would leave. */
typedef struct {
  int node;
  guint32 id;
} Fence;

gboolean fence_is_available (void);
Fence fence_attach (GstMemory *memory);
void fence_signal (Fence fence);
