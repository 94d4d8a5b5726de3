/* SPDX-License-Identifier: MIT */

#include "video/dmabuf-file.h"

#include <errno.h>
#include <gst/allocators/gstdmabuf.h>
#include <poll.h>
#include <unistd.h>

#include "video/debug.h"

/* A GstMemory claims whatever size its maker gave it. */
gboolean
gst_nis_dmabuf_check_size (
    GstMemory *memory, const char *role, gint64 end, GError **error)
{
  const off_t size = lseek (gst_fd_memory_get_fd (memory), 0, SEEK_END);

  if (size < 0)
    return NIS_REJECT (error, "The %s buffer's DMA-BUF is not usable: %s", role,
        g_strerror (errno));
  return size >= end ||
      NIS_REJECT (error,
          "The %s buffer's DMA-BUF has %" G_GINT64_FORMAT
          " bytes, but its planes need %" G_GINT64_FORMAT,
          role, (gint64) size, end);
}

/* A frame is finished before it is pushed, so nothing is gained by leaving this
 * wait to the GPU, where it could not time out and would hold up the queue that
 * other instances share. */
gboolean
gst_nis_dmabuf_wait (GstMemory *memory, const char *role,
    GstPadDirection direction, GError **error)
{
  const gint64 deadline = g_get_monotonic_time () +
      GST_NIS_FENCE_TIMEOUT_SECONDS * G_TIME_SPAN_SECOND;
  struct pollfd file = { gst_fd_memory_get_fd (memory),
    direction == GST_PAD_SINK ? POLLIN : POLLOUT };
  int ready;

  do {
    ready = poll (&file, 1,
        (int) (MAX (deadline - g_get_monotonic_time (), 0) /
            G_TIME_SPAN_MILLISECOND));
  } while (ready < 0 && errno == EINTR);
  return ready > 0 ||
      NIS_FAIL (error, STREAM, FAILED,
          "The %s buffer's DMA-BUF is still busy after %d seconds: its fence "
          "never signalled",
          role, GST_NIS_FENCE_TIMEOUT_SECONDS);
}
