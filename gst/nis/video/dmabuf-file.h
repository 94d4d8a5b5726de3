/* SPDX-License-Identifier: MIT */

/* What only its file knows of a DMA-BUF. Each @role names the buffer in
 * messages. */

#pragma once

#include <gst/gst.h>

/* How long another device may keep a DMA-BUF busy. */
#define GST_NIS_FENCE_TIMEOUT_SECONDS 5

gboolean gst_nis_dmabuf_check_size (
    GstMemory *memory, const char *role, gint64 end, GError **error);
/* Until it may be read, on a sink pad, or written. */
gboolean gst_nis_dmabuf_wait (GstMemory *memory, const char *role,
    GstPadDirection direction, GError **error);
