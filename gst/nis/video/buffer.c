/* SPDX-License-Identifier: MIT */

#include "video/buffer.h"

#include <gst/allocators/gstdmabuf.h>

#include "video/debug.h"
#include "video/dmabuf-file.h"

#define PALETTE_BYTES (256 * 4)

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
    return NIS_REJECT (error,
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

static NisShape
measure_tiles (const GstVideoInfo *part, int plane, int stride)
{
  const int least = part->stride[plane];
  const gint64 size = (gint64) GST_VIDEO_TILE_X_TILES (stride) *
      GST_VIDEO_TILE_Y_TILES (stride) *
      GST_VIDEO_FORMAT_INFO_TILE_SIZE (part->finfo, plane);
  const gboolean covers =
      GST_VIDEO_TILE_X_TILES (stride) >= GST_VIDEO_TILE_X_TILES (least) &&
      GST_VIDEO_TILE_Y_TILES (stride) >= GST_VIDEO_TILE_Y_TILES (least);

  /* With too few tiles, the picture runs past any memory. */
  return (NisShape){ NIS_TEXEL_BYTE,
    covers ? (int) MIN (size, G_MAXINT) : G_MAXINT, 1 };
}

static NisShape
measure_rows (const GstVideoInfo *part, int plane)
{
  NisShape shape = { NIS_TEXEL_BYTE };

  for (guint i = 0; i < GST_VIDEO_INFO_N_COMPONENTS (part); i++) {
    const int step = GST_VIDEO_INFO_COMP_PSTRIDE (part, i);

    if ((int) GST_VIDEO_INFO_COMP_PLANE (part, i) != plane)
      continue;
    /* Pixels that share their bytes have no step. */
    shape.row_bytes = MAX (shape.row_bytes,
        step ? step * GST_VIDEO_INFO_COMP_WIDTH (part, i)
             : part->stride[plane]);
    shape.rows = GST_VIDEO_INFO_COMP_HEIGHT (part, i);
  }
  return shape;
}

void
gst_nis_buffer_measure (GstBuffer *buffer, const GstVideoInfo *info, int width,
    int height, NisShape *shapes)
{
  const GstVideoMeta *meta = buffer ? gst_buffer_get_video_meta (buffer) : NULL;
  GstVideoInfo part;

  gst_video_info_set_format (
      &part, GST_VIDEO_INFO_FORMAT (info), width, height);
  for (int i = 0; i < (int) GST_VIDEO_INFO_N_PLANES (info); i++) {
    if (GST_VIDEO_FORMAT_INFO_IS_TILED (info->finfo))
      shapes[i] =
          measure_tiles (&part, i, meta ? meta->stride[i] : info->stride[i]);
    else if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE (info->finfo) && i == 1)
      shapes[i] = (NisShape){ NIS_TEXEL_BYTE, PALETTE_BYTES, 1 };
    else
      shapes[i] = measure_rows (&part, i);
  }
}

const char *
gst_nis_frame_role (const GstNisFrame *frame)
{
  return frame->direction == GST_PAD_SINK ? "input" : "output";
}

static gboolean
check_meta (const GstNisFrame *frame, const GstVideoMeta *meta, GError **error)
{
  const GstVideoInfo *info = &frame->stream->info;
  const GstVideoFormatInfo *format = gst_video_format_get_info (meta->format);

  if (format &&
      (format == info->finfo || g_str_equal (format->name, "DMA_DRM")) &&
      meta->n_planes == GST_VIDEO_INFO_N_PLANES (info) &&
      meta->width >= (guint) info->width &&
      meta->height >= (guint) GST_VIDEO_INFO_FIELD_HEIGHT (info))
    return TRUE;
  return NIS_REJECT (error,
      "The %s buffer's video meta says %s at %ux%u in %u planes, but the caps "
      "say %s at %dx%d",
      gst_nis_frame_role (frame), format ? format->name : "no format",
      meta->width, meta->height, meta->n_planes, GST_VIDEO_INFO_NAME (info),
      info->width, info->height);
}

gboolean
gst_nis_frame_check_stride (
    const GstNisFrame *frame, int index, gint64 stride, GError **error)
{
  const int row_bytes = frame->planes[index].shape.row_bytes;

  /* Tiles and palettes have no rows, and their strides mean something else. */
  return ABS (stride) >= row_bytes ||
      (frame->stream->storage.format->is_repacked &&
          frame->planes[index].shape.rows == 1) ||
      NIS_REJECT (error,
          "Plane %d of the %s buffer has a stride of %d, but its rows have %d "
          "bytes",
          index, gst_nis_frame_role (frame), (int) stride, row_bytes);
}

static int
count_whole_rows (const GstVideoInfo *info, const GstVideoMeta *meta, int plane)
{
  int components[GST_VIDEO_MAX_COMPONENTS];

  gst_video_format_info_component (info->finfo, plane, components);
  return GST_VIDEO_FORMAT_INFO_SCALE_HEIGHT (info->finfo,
      MAX (components[0], 0),
      meta ? (int) MIN (meta->height, NIS_MAX_SIZE)
           : GST_VIDEO_INFO_FIELD_HEIGHT (info));
}

/* The size of a DMA-BUF need not be known to its maker, and PipeWire lets it
 * give any. Under plain caps a size is believed if it could be a real one, as a
 * camera's tells of a frame that was cut short. */
static gboolean
is_bound_by_file (
    const GstNisFrame *frame, GstMemory *memory, const GstNisPlane *plane)
{
  return frame->direction == GST_PAD_SINK && gst_is_dmabuf_memory (memory) &&
      (frame->stream->storage.memory == GST_NIS_MEMORY_DMABUF ||
          memory->size < (gsize) plane->shape.row_bytes);
}

/* For an @offset past the buffer's end, the memory in which plane @index would
 * be if their sizes were wrong. */
static GstMemory *
find_memory (GstBuffer *buffer, int index, gsize offset, gsize *skip)
{
  guint first = MIN ((guint) index, gst_buffer_n_memory (buffer) - 1), count;

  if (offset >= gst_buffer_get_size (buffer) ||
      !gst_buffer_find_memory (buffer, offset, 1, &first, &count, skip))
    *skip = offset -
        (first ? gst_buffer_get_sizes_range (buffer, 0, (int) first, NULL, NULL)
               : 0);
  return gst_buffer_peek_memory (buffer, first);
}

static gboolean
locate_plane (
    GstNisFrame *frame, int index, const GstVideoMeta *meta, GError **error)
{
  const GstVideoInfo *info = &frame->stream->info;
  const gsize offset = meta ? meta->offset[index] : info->offset[index];
  const gsize size = gst_buffer_get_size (frame->buffer);
  GstNisPlane *plane = &frame->planes[index];
  gsize skip = 0;
  GstMemory *memory = gst_buffer_n_memory (frame->buffer) > 0
      ? find_memory (frame->buffer, index, offset, &skip)
      : NULL;
  const gboolean by_file = memory && is_bound_by_file (frame, memory, plane);

  plane->stride = meta ? meta->stride[index] : info->stride[index];
  plane->whole_rows = count_whole_rows (info, meta, index);
  if (!gst_nis_frame_check_stride (frame, index, plane->stride, error))
    return FALSE;
  if (!memory || offset >= (by_file ? G_MAXUINT32 : size)) {
    return NIS_REJECT (error,
        "Plane %d of the %s buffer starts at byte %" G_GSIZE_FORMAT
        ", past its end at %" G_GSIZE_FORMAT,
        index, gst_nis_frame_role (frame), offset, size);
  }

  const gint64 last_row =
      (gint64) skip + (gint64) (plane->shape.rows - 1) * plane->stride;
  const gint64 end = MAX ((gint64) skip, last_row) + plane->shape.row_bytes;

  /* Without a meta, all the memories are mapped as one. */
  if (!meta && end > (gint64) memory->size && offset - skip + end <= size)
    return TRUE;
  if (last_row < 0 || (end > (gint64) memory->size && !by_file))
    return NIS_REJECT (error,
        "Plane %d of the %s buffer runs past its memory of %" G_GSIZE_FORMAT
        " bytes",
        index, gst_nis_frame_role (frame), memory->size);

  plane->memory = memory;
  plane->offset = memory->offset + skip;
  plane->is_unclaimed = end > (gint64) memory->size;
  return !gst_is_dmabuf_memory (memory) ||
      gst_nis_dmabuf_check_size (memory, gst_nis_frame_role (frame),
          (gint64) memory->offset + end, error);
}

/* Before DMA_DRM, the VA elements left the modifier on the memory. */
static void
read_modifier (GstNisFrame *frame, GstMemory *memory)
{
  const guint64 *modifier =
      gst_mini_object_get_qdata (gst_nis_memory_get_holder (memory),
          g_quark_from_static_string ("DRMModifier"));

  if (modifier && frame->modifier == DRM_FORMAT_MOD_LINEAR)
    frame->modifier = *modifier;
}

gboolean
gst_nis_frame_locate (GstNisFrame *frame, GstBuffer *buffer,
    const GstNisStream *stream, GstPadDirection direction,
    const NisShape *shapes, GError **error)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);

  *frame = (GstNisFrame){ buffer, stream, direction, stream->storage.modifier,
    (int) GST_VIDEO_INFO_N_PLANES (&stream->info) };
  for (int i = 0; i < frame->n_planes; i++)
    frame->planes[i].shape = shapes[i];

  /* An image has no bytes to count. */
  if (stream->storage.memory == GST_NIS_MEMORY_VULKAN_IMAGE)
    return TRUE;

  if (meta && !check_meta (frame, meta, error))
    return FALSE;
  if (!meta && gst_buffer_get_size (buffer) < stream->info.size &&
      !(gst_buffer_n_memory (buffer) == 1 &&
          is_bound_by_file (
              frame, gst_buffer_peek_memory (buffer, 0), frame->planes))) {
    return NIS_REJECT (error,
        "The %s buffer has %" G_GSIZE_FORMAT
        " bytes, but %s at %dx%d needs %" G_GSIZE_FORMAT,
        gst_nis_frame_role (frame), gst_buffer_get_size (buffer),
        GST_VIDEO_INFO_NAME (&stream->info), stream->info.width,
        stream->info.height, stream->info.size);
  }
  for (int i = 0; i < frame->n_planes; i++) {
    if (!locate_plane (frame, i, meta, error))
      return FALSE;
  }
  return TRUE;
}

gboolean
gst_nis_frame_init (GstNisFrame *frame, GstBuffer *buffer,
    const GstNisStream *stream, GstPadDirection direction,
    const NisShape *shapes, GError **error)
{
  if (!gst_nis_frame_locate (frame, buffer, stream, direction, shapes, error))
    return FALSE;
  for (guint i = 0; i < gst_buffer_n_memory (buffer); i++) {
    GstMemory *memory = gst_buffer_peek_memory (buffer, i);

    if (gst_is_dmabuf_memory (memory)) {
      read_modifier (frame, memory);
      if (!gst_nis_dmabuf_wait (
              memory, gst_nis_frame_role (frame), direction, error))
        return FALSE;
    }
  }
  return TRUE;
}
