/* SPDX-License-Identifier: MIT */

#include "support/buffers.h"

static guint8
garbage_at (gsize offset)
{
  return (guint8) (offset * 151 + (offset >> 8) * 29 + 7);
}

int
plane_count_rows (const GstVideoInfo *info, guint plane)
{
  int components[GST_VIDEO_MAX_COMPONENTS];

  gst_video_format_info_component (info->finfo, plane, components);
  return GST_VIDEO_FORMAT_INFO_SCALE_HEIGHT (
      info->finfo, components[0], GST_VIDEO_INFO_FIELD_HEIGHT (info));
}

static gsize
count_row_bytes (const GstVideoInfo *info, guint plane)
{
  gsize most = 0;

  for (guint i = 0; i < GST_VIDEO_INFO_N_COMPONENTS (info); i++) {
    if (GST_VIDEO_INFO_COMP_PLANE (info, i) == plane)
      most = MAX (most,
          (gsize) GST_VIDEO_INFO_COMP_WIDTH (info, i) *
              GST_VIDEO_INFO_COMP_PSTRIDE (info, i));
  }
  return most;
}

static void
append_garbage (GstBuffer *buffer, gsize size, Layout layout)
{
  GstMemory *memory = layout.allocate ? layout.allocate (size)
                                      : gst_allocator_alloc (NULL, size, NULL);
  const gsize start = gst_buffer_get_size (buffer);
  GstMapInfo map;

  g_assert_true (gst_memory_map (memory, &map, GST_MAP_WRITE));
  for (gsize i = 0; i < map.size; i++)
    map.data[i] = garbage_at (start + i);
  gst_memory_unmap (memory, &map);
  gst_buffer_append_memory (buffer, memory);
}

GstBuffer *
buffer_new_garbage (const GstVideoInfo *info, Layout layout)
{
  const guint n_planes = GST_VIDEO_INFO_N_PLANES (info);
  GstBuffer *buffer = gst_buffer_new ();
  gsize offsets[GST_VIDEO_MAX_PLANES] = { 0 }, end = 0;
  int strides[GST_VIDEO_MAX_PLANES] = { 0 };

  if (!layout.row_padding && !layout.extra_rows && !layout.gap &&
      !layout.memory_per_plane) {
    append_garbage (buffer, info->size, layout);
    return buffer;
  }

  for (guint i = 0; i < n_planes; i++) {
    strides[i] = info->stride[i] + layout.row_padding;
    offsets[i] = end + layout.gap;
    end = offsets[i] +
        (gsize) strides[i] * (plane_count_rows (info, i) + layout.extra_rows);
    if (layout.memory_per_plane || i == n_planes - 1) {
      append_garbage (buffer, end - gst_buffer_get_size (buffer), layout);
      end = gst_buffer_get_size (buffer);
    }
  }
  gst_buffer_add_video_meta_full (buffer, GST_VIDEO_FRAME_FLAG_NONE,
      GST_VIDEO_INFO_FORMAT (info), info->width, info->height, n_planes,
      offsets, strides);
  return buffer;
}

gboolean
buffer_guards_are_intact (GstBuffer *buffer, const GstVideoInfo *info)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  const gsize size = gst_buffer_get_size (buffer);
  g_autofree guint8 *bytes = g_malloc (size);

  gst_buffer_extract (buffer, 0, bytes, size);
  for (guint i = 0; i < GST_VIDEO_INFO_N_PLANES (info); i++) {
    for (gsize y = 0; y < (gsize) plane_count_rows (info, i); y++) {
      const gsize row = meta ? meta->offset[i] + y * meta->stride[i]
                             : info->offset[i] + y * info->stride[i];
      const gsize end = row + count_row_bytes (info, i);

      for (gsize at = row; at < end; at++)
        bytes[at] = garbage_at (at);
    }
  }
  for (gsize at = 0; at < size; at++) {
    if (bytes[at] != garbage_at (at))
      return FALSE;
  }
  return TRUE;
}

G_DECLARE_FINAL_TYPE (
    GarbagePool, garbage_pool, TEST, GARBAGE_POOL, GstBufferPool)

struct _GarbagePool {
  GstBufferPool parent;
  Layout layout;
};

G_DEFINE_TYPE (GarbagePool, garbage_pool, GST_TYPE_BUFFER_POOL)

GstVideoInfo
video_info_of_caps (const GstCaps *caps)
{
  GstVideoInfo info;

#if GST_CHECK_VERSION(1, 24, 0)
  GstVideoInfoDmaDrm drm;

  if (gst_video_is_dma_drm_caps (caps)) {
    g_assert_true (gst_video_info_dma_drm_from_caps (&drm, caps));
    g_assert_true (gst_video_info_dma_drm_to_video_info (&drm, &info));
    return info;
  }
#endif
  g_assert_true (gst_video_info_from_caps (&info, caps));
  return info;
}

static GstFlowReturn
garbage_pool_alloc_buffer (
    GstBufferPool *pool, GstBuffer **buffer, GstBufferPoolAcquireParams *params)
{
  g_autoptr (GstStructure) config = gst_buffer_pool_get_config (pool);
  GstCaps *caps;

  gst_buffer_pool_config_get_params (config, &caps, NULL, NULL, NULL);

  const GstVideoInfo info = video_info_of_caps (caps);

  *buffer = buffer_new_garbage (&info, TEST_GARBAGE_POOL (pool)->layout);
  return GST_FLOW_OK;
}

static gboolean
garbage_pool_set_config (GstBufferPool *pool, GstStructure *config)
{
  GstCaps *caps;
  guint min, max;

  gst_buffer_pool_config_get_params (config, &caps, NULL, &min, &max);

  /* A buffer of any other size would be dropped on its return. */
  const GstVideoInfo info = video_info_of_caps (caps);
  g_autoptr (GstBuffer) trial =
      buffer_new_garbage (&info, TEST_GARBAGE_POOL (pool)->layout);

  gst_buffer_pool_config_set_params (
      config, caps, gst_buffer_get_size (trial), min, max);
  return GST_BUFFER_POOL_CLASS (garbage_pool_parent_class)
      ->set_config (pool, config);
}

static void
garbage_pool_class_init (GarbagePoolClass *klass)
{
  GST_BUFFER_POOL_CLASS (klass)->alloc_buffer = garbage_pool_alloc_buffer;
  GST_BUFFER_POOL_CLASS (klass)->set_config = garbage_pool_set_config;
}

static void
garbage_pool_init (GarbagePool *pool)
{
}

GstBufferPool *
buffer_pool_new_garbage (Layout layout)
{
  GarbagePool *pool = g_object_new (garbage_pool_get_type (), NULL);

  pool->layout = layout;
  return gst_object_ref_sink (pool);
}

GstBuffer *
picture_to_buffer (const Picture *picture, Layout layout)
{
  GstBuffer *buffer = buffer_new_garbage (&picture->info, layout);

  picture_write (picture, buffer);
  return buffer;
}

void
buffer_add_crop (GstBuffer *buffer, guint x, guint y, guint width, guint height)
{
  GstVideoCropMeta *crop = gst_buffer_add_video_crop_meta (buffer);

  crop->x = x;
  crop->y = y;
  crop->width = width;
  crop->height = height;
}
