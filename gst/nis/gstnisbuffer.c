/* SPDX-License-Identifier: MIT */

#include "gstnisbuffer.h"

#define REJECT(error, ...)                                             \
  (g_set_error (                                                       \
       error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT, __VA_ARGS__), \
      FALSE)

gboolean
gst_nis_buffer_get_viewport (GstBuffer *buffer, const GstVideoInfo *info,
    NisRect *viewport, GError **error)
{
  const GstVideoCropMeta *crop = gst_buffer_get_video_crop_meta (buffer);
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  const guint width =
      MIN (meta ? meta->width : (guint) info->width, NIS_MAX_SIZE);
  const guint height =
      MIN (meta ? meta->height : (guint) info->height, NIS_MAX_SIZE);

  if (!crop) {
    *viewport = (NisRect){ 0, 0, info->width, info->height };
    return TRUE;
  }
  if (crop->width == 0 || (guint64) crop->x + crop->width > width ||
      crop->height == 0 || (guint64) crop->y + crop->height > height) {
    return REJECT (error,
        "A crop of %ux%u at %u,%u is no part of a %ux%u frame", crop->width,
        crop->height, crop->x, crop->y, width, height);
  }
  *viewport = (NisRect){ (int) crop->x, (int) crop->y, (int) crop->width,
    (int) crop->height };
  return TRUE;
}

gboolean
gst_nis_buffer_is_plain (GstBuffer *buffer, const GstVideoInfo *info)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);

  for (guint i = 0; meta && i < GST_VIDEO_INFO_N_PLANES (info); i++) {
    if (meta->stride[i] != info->stride[i] ||
        meta->offset[i] != info->offset[i])
      return FALSE;
  }
  return !gst_buffer_get_video_crop_meta (buffer);
}

/* gst_video_frame_map() takes these for a programmer's mistakes. */
static gboolean
check_claims (GstBuffer *buffer, const GstVideoInfo *info, const char *role,
    GError **error)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);

  if (!meta && gst_buffer_get_size (buffer) < info->size) {
    return REJECT (error,
        "The %s buffer has %" G_GSIZE_FORMAT
        " bytes, but %s at %dx%d needs %" G_GSIZE_FORMAT,
        role, gst_buffer_get_size (buffer), GST_VIDEO_INFO_NAME (info),
        info->width, info->height, info->size);
  }
  if (meta &&
      (meta->format != GST_VIDEO_INFO_FORMAT (info) ||
          meta->n_planes != GST_VIDEO_INFO_N_PLANES (info) ||
          meta->width < (guint) info->width || meta->width > G_MAXINT / 2 ||
          meta->height < (guint) info->height || meta->height > G_MAXINT / 2)) {
    return REJECT (error,
        "The %s buffer's video meta says %s at %ux%u, but the caps say %s at "
        "%dx%d",
        role, GST_STR_NULL (gst_video_format_to_string (meta->format)),
        meta->width, meta->height, GST_VIDEO_INFO_NAME (info), info->width,
        info->height);
  }
  return TRUE;
}

static gboolean
check_plane (const GstVideoFrame *video, guint plane, int width, int height,
    const char *role, GError **error)
{
  const GstVideoFormatInfo *format = video->info.finfo;
  const GstMapInfo *map = &video->map[video->meta ? plane : 0];
  const gint64 stride = GST_VIDEO_FRAME_PLANE_STRIDE (video, plane);
  int components[GST_VIDEO_MAX_COMPONENTS];

  gst_video_format_info_component (format, plane, components);

  const int first = components[0];
  const gint64 rows =
      GST_VIDEO_FORMAT_INFO_SCALE_HEIGHT (format, first, height);
  const gint64 row_bytes =
      GST_VIDEO_FORMAT_INFO_SCALE_WIDTH (format, first, width) *
      (gint64) GST_VIDEO_FORMAT_INFO_PSTRIDE (format, first);
  const guintptr top = (guintptr) video->data[plane] - (guintptr) map->data;
  const gint64 bottom = (gint64) top + (rows - 1) * stride;

  if (ABS (stride) < row_bytes) {
    return REJECT (error,
        "Plane %u of the %s buffer has a stride of %d, but its rows have %d "
        "bytes",
        plane, role, (int) stride, (int) row_bytes);
  }
  /* A meta with a map function of its own may say nothing of the memory. */
  if (map->data && top < map->size &&
      (bottom < 0 ||
          MAX ((gint64) top, bottom) + row_bytes > (gint64) map->size)) {
    return REJECT (error,
        "Plane %u of the %s buffer runs past its memory of %" G_GSIZE_FORMAT
        " bytes",
        plane, role, map->size);
  }
  return TRUE;
}

gboolean
gst_nis_buffer_map (GstNisMapping *mapping, GstBuffer *buffer,
    const GstVideoInfo *info, NisRect viewport, GstMapFlags flags,
    GError **error)
{
  const char *role = flags & GST_MAP_WRITE ? "output" : "input";
  GstVideoFrame *video = &mapping->video;

  if (!check_claims (buffer, info, role, error))
    return FALSE;

  if (!gst_video_frame_map (video, info, buffer,
          flags | (GstMapFlags) GST_VIDEO_FRAME_MAP_FLAG_NO_REF)) {
    video->buffer = NULL;
    return REJECT (error,
        "The %s buffer cannot be mapped: its memory is not for "
        "the CPU, or a plane starts past its end",
        role);
  }

  for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES (video); i++) {
    if (!check_plane (video, i, viewport.x + viewport.width,
            viewport.y + viewport.height, role, error))
      return FALSE;
    mapping->frame.planes[i] =
        (NisPlane){ GST_VIDEO_FRAME_PLANE_DATA (video, i),
          GST_VIDEO_FRAME_PLANE_STRIDE (video, i) };
  }
  return TRUE;
}

void
gst_nis_mapping_clear (GstNisMapping *mapping)
{
  if (mapping->video.buffer)
    gst_video_frame_unmap (&mapping->video);
  mapping->video.buffer = NULL;
}
