/* SPDX-License-Identifier: MIT */

#include "video/repack.h"

#include <string.h>

#include "video/debug.h"

/* Of the widest unpacked format. */
#define PIXEL_BYTES 8
/* Some formats are unpacked in whole groups of pixels. */
#define SPARE_PIXELS 64
/* More than a tile. */
#define SPARE_BYTES 4096

static gboolean
fail_to_allocate (GError **error)
{
  return NIS_FAIL (error, RESOURCE, NO_SPACE_LEFT,
      "Out of memory for a picture of this size");
}

void
gst_nis_repacker_clear (GstNisRepacker *repacker)
{
  gst_clear_buffer (&repacker->buffer);
  g_clear_pointer (&repacker->line, g_free);
}

gboolean
gst_nis_repacker_configure (GstNisRepacker *repacker, const GstNisStream *outer,
    int width, int height, GError **error)
{
  const GstNisFormat *format = outer->storage.format;
  GstVideoInfo *info = &repacker->stream.info;

  gst_nis_repacker_clear (repacker);
  if (!format->is_repacked)
    return TRUE;

  gst_video_info_set_interlaced_format (info,
      gst_video_format_from_string (format->row->name),
      outer->info.interlace_mode, width, height);
  repacker->stream.storage = (GstNisStorage){ GST_NIS_MEMORY_SYSTEM,
    gst_nis_format_find (GST_VIDEO_INFO_FORMAT (info)), DRM_FORMAT_MOD_LINEAR };

  gpointer pixels = g_try_malloc0 (info->size);

  if (!pixels)
    return fail_to_allocate (error);
  repacker->buffer = gst_buffer_new_wrapped (pixels, info->size);
  repacker->line = g_malloc0_n (width + SPARE_PIXELS, PIXEL_BYTES);
  return TRUE;
}

gsize
gst_nis_repacker_count_memory (const GstNisRepacker *repacker)
{
  return repacker->buffer ? repacker->stream.info.size : 0;
}

typedef struct {
  GstNisFrame frame;
  const GstVideoFormatInfo *format;
  gpointer data[GST_VIDEO_MAX_PLANES];
  int stride[GST_VIDEO_MAX_PLANES];
  /* The data are copies, with room to spare. */
  gboolean is_padded;
} Planes;

static void
planes_clear (Planes *planes)
{
  for (int i = 0; planes->is_padded && i < planes->frame.n_planes; i++)
    g_free (planes->data[i]);
  gst_nis_frame_unmap (&planes->frame);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Planes, planes_clear)

static void
copy_padded (const Planes *planes)
{
  const GstNisFrame *frame = &planes->frame;

  for (int i = 0; planes->is_padded && i < frame->n_planes; i++) {
    const NisPlane padded = { planes->data[i], planes->stride[i] };

    if (frame->direction == GST_PAD_SINK)
      nis_plane_copy (padded, frame->pixels.planes[i], frame->planes[i].shape);
    else
      nis_plane_copy (frame->pixels.planes[i], padded, frame->planes[i].shape);
  }
}

static gboolean
planes_map (Planes *planes, GstBuffer *buffer, const GstNisStream *stream,
    GstPadDirection direction, const GstVideoInfo *size, GError **error)
{
  GstNisFrame *frame = &planes->frame;
  NisShape shapes[NIS_MAX_PLANES];

  gst_nis_buffer_measure (buffer, &stream->info, size->width,
      GST_VIDEO_INFO_FIELD_HEIGHT (size), shapes);
  if (!gst_nis_frame_init (frame, buffer, stream, direction, shapes, error) ||
      !gst_nis_frame_map (frame, error))
    return FALSE;

  planes->format = stream->info.finfo;
  /* Where pixels share their bytes, GStreamer's functions finish a group of
   * them even if its own layout has no room for that. */
  planes->is_padded = planes->format->pixel_stride[0] == 0 && size->width % 4;
  for (int i = 0; i < frame->n_planes; i++) {
    const NisShape shape = shapes[i];

    planes->stride[i] = planes->is_padded && shape.rows > 1
        ? shape.row_bytes
        : (int) frame->pixels.planes[i].stride;
    planes->data[i] = planes->is_padded
        ? g_try_malloc0 ((gsize) shape.row_bytes * shape.rows + SPARE_BYTES)
        : frame->pixels.planes[i].data;
    if (!planes->data[i])
      return fail_to_allocate (error);
  }
  return TRUE;
}

/* GStreamer unpacks two bits of alpha so that opaque is three quarters. */
static void
stretch_alpha (guint16 *line, gsize width)
{
  for (gsize x = 0; x < width; x++)
    line[4 * x] = (line[4 * x] >> 14) * (G_MAXUINT16 / 3);
}

gboolean
gst_nis_repacker_run (GstNisRepacker *repacker, GstBuffer *buffer,
    const GstNisStream *outer, GstPadDirection direction, GError **error)
{
  const gboolean is_input = direction == GST_PAD_SINK;
  const GstVideoInfo *size = &repacker->stream.info;
  g_auto (Planes) from = { 0 };
  g_auto (Planes) to = { 0 };

  if (!repacker->buffer)
    return TRUE;
  if (!planes_map (
          is_input ? &from : &to, buffer, outer, direction, size, error) ||
      !planes_map (is_input ? &to : &from, repacker->buffer, &repacker->stream,
          is_input ? GST_PAD_SRC : GST_PAD_SINK, size, error))
    return FALSE;

  copy_padded (&from);
  /* Chroma is repeated and then picked again, which keeps each row of it in its
   * place whether or not there are fields. */
  for (int y = 0; y < GST_VIDEO_INFO_FIELD_HEIGHT (size); y++) {
    from.format->unpack_func (from.format, GST_VIDEO_PACK_FLAG_NONE,
        repacker->line, from.data, from.stride, 0, y, size->width);
    if (from.format->depth[NIS_ALPHA] == 2)
      stretch_alpha (repacker->line, size->width);
    to.format->pack_func (to.format, GST_VIDEO_PACK_FLAG_NONE, repacker->line,
        0, to.data, to.stride, GST_VIDEO_CHROMA_SITE_UNKNOWN, y, size->width);
  }
  copy_padded (&to);

  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE (to.format)) {
    gsize bytes;
    gconstpointer palette =
        gst_video_format_get_palette (to.format->format, &bytes);

    memcpy (to.data[1], palette, bytes);
  }
  return TRUE;
}
