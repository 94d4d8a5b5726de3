/* SPDX-License-Identifier: MIT */

/* A frame's planes as the CPU sees them. */

#include <gst/allocators/gstdmabuf.h>
#include <unistd.h>

#include "video/buffer.h"
#include "video/debug.h"

static gboolean
check_mappable (const GstNisFrame *frame, GError **error)
{
  const GstNisMemory memory = frame->stream->storage.memory;

  if (frame->modifier != DRM_FORMAT_MOD_LINEAR) {
    return NIS_REJECT (error,
        "The %s buffer is tiled (DRM modifier 0x%" G_GINT64_MODIFIER
        "x), and no device in use can import it. "
        "Ask for linear frames or system memory",
        gst_nis_frame_role (frame), frame->modifier);
  }
  /* GStreamer would map a copy in system memory, which the caps rule out. */
  if (memory == GST_NIS_MEMORY_DMABUF && frame->direction == GST_PAD_SRC &&
      !gst_buffer_is_all_memory_writable (frame->buffer))
    return NIS_REJECT (error, "The output buffer's DMA-BUF is still in use");
  return TRUE;
}

/* GStreamer maps no more than a memory claims. */
static GstMemory *
wrap_whole_file (GstMemory *memory)
{
  g_autoptr (GstAllocator) allocator = gst_dmabuf_allocator_new ();
  const int fd = gst_dmabuf_memory_get_fd (memory);

  return gst_dmabuf_allocator_alloc_with_flags (
      allocator, fd, lseek (fd, 0, SEEK_END), GST_FD_MEMORY_FLAG_DONT_CLOSE);
}

static gboolean
map_plane (GstNisFrame *frame, int index, GstVideoMeta *meta)
{
  const GstMapFlags flags =
      frame->direction == GST_PAD_SINK ? GST_MAP_READ : GST_MAP_WRITE;
  const GstNisPlane *plane = &frame->planes[index];
  GstMapInfo *map = &frame->maps[index];
  int stride = plane->stride;
  gpointer data;

  if (plane->is_unclaimed) {
    GstMemory *whole = wrap_whole_file (plane->memory);

    if (!gst_memory_map (whole, map, flags)) {
      gst_memory_unref (whole);
      return FALSE;
    }
    data = map->data + plane->offset;
  } else if (meta) {
    if (!gst_video_meta_map (meta, index, map, &data, &stride, flags))
      return FALSE;
  } else {
    /* The first mapping serves all, as it may have joined several memories. */
    if (index == 0 && !gst_buffer_map (frame->buffer, map, flags))
      return FALSE;
    data = frame->maps[0].data + frame->stream->info.offset[index];
  }
  frame->pixels.planes[index] = (NisPlane){ data, stride };
  return TRUE;
}

static gboolean
map_planes (GstNisFrame *frame)
{
  GstVideoMeta *meta = gst_buffer_get_video_meta (frame->buffer);

  while (
      frame->n_maps < frame->n_planes && map_plane (frame, frame->n_maps, meta))
    frame->n_maps++;
  return frame->n_maps == frame->n_planes;
}

gboolean
gst_nis_frame_map (GstNisFrame *frame, GError **error)
{
  gst_nis_frame_unmap (frame);
  if (!check_mappable (frame, error))
    return FALSE;
  if (!map_planes (frame))
    return NIS_REJECT (error,
        "The %s buffer cannot be mapped: its memory is not for the CPU",
        gst_nis_frame_role (frame));

  /* A meta with a map function of its own may give other strides. */
  for (int i = 0; i < frame->n_planes; i++) {
    if (!gst_nis_frame_check_stride (
            frame, i, frame->pixels.planes[i].stride, error))
      return FALSE;
  }
  return TRUE;
}

void
gst_nis_frame_unmap (GstNisFrame *frame)
{
  while (frame->n_maps > 0) {
    GstVideoMeta *meta = gst_buffer_get_video_meta (frame->buffer);
    const int index = --frame->n_maps;
    GstMapInfo *map = &frame->maps[index];

    if (frame->planes[index].is_unclaimed) {
      GstMemory *whole = map->memory;

      gst_memory_unmap (whole, map);
      gst_memory_unref (whole);
    } else if (meta) {
      gst_video_meta_unmap (meta, index, map);
    } else if (index == 0) {
      gst_buffer_unmap (frame->buffer, map);
    }
  }
}
