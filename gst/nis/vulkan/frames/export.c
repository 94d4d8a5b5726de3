/* SPDX-License-Identifier: MIT */

#include "vulkan/frames/export.h"

#include <gst/allocators/gstdmabuf.h>

#include "video/debug.h"
#include "vulkan/frames/dmabuf.h"
#include "vulkan/frames/modifiers.h"

/* Linear frames suit the strictest importers: AMD wants this pitch, others
 * round the rows of each plane up to a multiple of four, and V3DV wants room
 * past the last row. */
#define LINEAR_PITCH 256
#define LINEAR_ROWS 16
#define LINEAR_SLACK 4096
/* Intel's VA driver finds a plane by its row, which must start a row of tiles.
 */
#define TILED_ROWS 64

G_DECLARE_FINAL_TYPE (
    GstNisExportPool, gst_nis_export_pool, GST, NIS_EXPORT_POOL, GstBufferPool)

struct _GstNisExportPool {
  GstBufferPool parent;
  NisVkDevice *device;
  GstAllocator *allocator;

  GstVideoInfo layout;
  /* For tiles: the first plane's image, with rows enough to hold the others
   * too. VA's drivers take no frame in several fds. */
  NisVkImportKey whole;
};

G_DEFINE_TYPE (GstNisExportPool, gst_nis_export_pool, GST_TYPE_BUFFER_POOL)

static gboolean
lay_out_rows (GstVideoInfo *info)
{
  GstVideoAlignment alignment = {
    .padding_bottom = GST_ROUND_UP_N (info->height, LINEAR_ROWS) - info->height
  };

  for (int i = 0; i < GST_VIDEO_MAX_PLANES; i++)
    alignment.stride_align[i] = LINEAR_PITCH - 1;
  return gst_video_info_align (info, &alignment);
}

static NisVkImportKey
describe_plane (
    const NisVkDevice *device, const GstNisStream *stream, int plane)
{
  const GstVideoInfo *info = &stream->info;
  const NisGroup *group = stream->storage.format->row->groups;
  NisShape shapes[NIS_MAX_PLANES];
  NisVkImportKey key = { stream->storage.modifier,
    .usage = nis_vk_shader_usage (GST_PAD_SRC) };

  gst_nis_buffer_measure (
      NULL, info, info->width, GST_VIDEO_INFO_FIELD_HEIGHT (info), shapes);
  while (group->plane != plane)
    group++;
  key.shape = shapes[plane];
  key.shape.texel = group->texel;
  if (!nis_vk_can_import_image (device, key.shape, key.modifier, key.usage))
    key.usage = nis_vk_copy_usage (GST_PAD_SRC);
  return key;
}

/* One plane after another, each as the driver lays it out. */
static gboolean
lay_out_tiles (
    GstNisExportPool *self, const GstNisStream *stream, GError **error)
{
  GstVideoInfo *info = &self->layout;
  const int n_planes = (int) GST_VIDEO_INFO_N_PLANES (info);
  NisVkPlaneLayout plane;

  info->size = 0;
  for (int i = 0; i < n_planes; i++) {
    NisVkImportKey key = describe_plane (self->device, stream, i);

    /* Again at the width of its pitch, which is how it is imported. */
    for (int round = 0; round < 2; round++) {
      if (!nis_vk_dmabuf_measure (self->device, key, &plane, error))
        return FALSE;
      key.shape.row_bytes = (int) plane.rows.rowPitch;
    }
    if (i == 0)
      self->whole = key;

    const gsize band = plane.rows.rowPitch * TILED_ROWS;

    info->stride[i] = (int) plane.rows.rowPitch;
    info->offset[i] = info->size;
    info->size += n_planes > 1 ? (plane.memory.size + band - 1) / band * band
                               : plane.memory.size;
  }

  if (n_planes > 1)
    self->whole.shape.rows =
        (int) ((info->size + info->stride[0] - 1) / info->stride[0]);
  return nis_vk_dmabuf_measure (self->device, self->whole, &plane, error);
}

static gboolean
gst_nis_export_pool_set_config (GstBufferPool *pool, GstStructure *config)
{
  GstNisExportPool *self = GST_NIS_EXPORT_POOL (pool);
  g_autoptr (GError) error = NULL;
  GstCaps *caps = NULL;
  GstNisStream stream;
  guint min, max;

  if (!gst_buffer_pool_config_get_params (config, &caps, NULL, &min, &max) ||
      !caps || !gst_nis_stream_from_caps (&stream, caps, NULL))
    return FALSE;

  self->layout = stream.info;
  self->whole = (NisVkImportKey){ DRM_FORMAT_MOD_LINEAR };
  if (stream.storage.modifier == DRM_FORMAT_MOD_LINEAR
          ? !lay_out_rows (&self->layout)
          : !lay_out_tiles (self, &stream, &error)) {
    GST_WARNING_OBJECT (self, "No layout for %" GST_PTR_FORMAT ": %s", caps,
        error ? error->message : "too large");
    return FALSE;
  }
  gst_buffer_pool_config_set_params (
      config, caps, (guint) self->layout.size, min, max);
  return GST_BUFFER_POOL_CLASS (gst_nis_export_pool_parent_class)
      ->set_config (pool, config);
}

static GstFlowReturn
gst_nis_export_pool_alloc_buffer (
    GstBufferPool *pool, GstBuffer **buffer, GstBufferPoolAcquireParams *params)
{
  GstNisExportPool *self = GST_NIS_EXPORT_POOL (pool);
  GstVideoInfo *info = &self->layout;
  g_autoptr (GError) error = NULL;
  int fd = -1;

  if (self->whole.modifier == DRM_FORMAT_MOD_LINEAR
          ? !nis_vk_dmabuf_allocate (
                self->device, info->size + LINEAR_SLACK, &fd, &error)
          : !nis_vk_dmabuf_allocate_tiles (
                self->device, &self->whole, &fd, &error)) {
    GST_ERROR_OBJECT (self, "No DMA-BUF of %" G_GSIZE_FORMAT " bytes: %s",
        info->size, error->message);
    return GST_FLOW_ERROR;
  }

  *buffer = gst_buffer_new ();
  gst_buffer_append_memory (
      *buffer, gst_dmabuf_allocator_alloc (self->allocator, fd, info->size));
  gst_buffer_add_video_meta_full (*buffer, GST_VIDEO_FRAME_FLAG_NONE,
      GST_VIDEO_INFO_FORMAT (info), info->width, info->height,
      GST_VIDEO_INFO_N_PLANES (info), info->offset, info->stride);
  return GST_FLOW_OK;
}

static void
gst_nis_export_pool_finalize (GObject *object)
{
  GstNisExportPool *self = GST_NIS_EXPORT_POOL (object);

  gst_object_unref (self->allocator);
  nis_vk_device_unref (self->device);
  G_OBJECT_CLASS (gst_nis_export_pool_parent_class)->finalize (object);
}

static void
gst_nis_export_pool_init (GstNisExportPool *self)
{
  self->allocator = gst_dmabuf_allocator_new ();
}

static void
gst_nis_export_pool_class_init (GstNisExportPoolClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = gst_nis_export_pool_finalize;
  GST_BUFFER_POOL_CLASS (klass)->set_config = gst_nis_export_pool_set_config;
  GST_BUFFER_POOL_CLASS (klass)->alloc_buffer =
      gst_nis_export_pool_alloc_buffer;
}

GstBufferPool *
nis_vk_export_pool_new (NisVkDevice *device)
{
  if (!nis_vk_can_share_buffer (
          device, VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT))
    return NULL;

  GstNisExportPool *self = gst_object_ref_sink (
      g_object_new (gst_nis_export_pool_get_type (), NULL));

  self->device = nis_vk_device_ref (device);
  return GST_BUFFER_POOL (self);
}
