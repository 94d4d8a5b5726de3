/* SPDX-License-Identifier: MIT */

/* Between pictures and the bytes of frames, by GStreamer's own functions and
 * not by the plugin's table. */

#include "support/buffers.h"

/* A row as GStreamer unpacks it: alpha and three colours, in bytes or words. */
typedef struct {
  const GstVideoFormatInfo *format;
  int bits;
  gpointer samples;
} Line;

static Line
line_new (const GstVideoInfo *info)
{
  /* Some formats are unpacked in whole groups of pixels. */
  return (Line){ info->finfo,
    (int) gst_video_format_get_info (info->finfo->unpack_format)->depth[0],
    g_malloc0_n (info->width + 64, 8) };
}

static gsize
index_of (int component, int x)
{
  return (gsize) 4 * x + (component + 1) % 4;
}

static int
line_get (const Line *line, int component, int x)
{
  const gsize i = index_of (component, x << line->format->w_sub[component]);

  return (line->bits == 8 ? ((guint8 *) line->samples)[i]
                          : ((guint16 *) line->samples)[i]) >>
      (line->bits - line->format->depth[component]);
}

static void
line_put (const Line *line, const Picture *picture, int y)
{
  const GstVideoFormatInfo *format = line->format;

  for (int i = 0; i < picture->n_planes; i++) {
    for (int x = 0; x < picture->info.width; x++) {
      const int code = (int) SAMPLE (&picture->planes[i], x >> format->w_sub[i],
                           y >> format->h_sub[i])
          << (line->bits - format->depth[i]);

      if (line->bits == 8)
        ((guint8 *) line->samples)[index_of (i, x)] = (guint8) code;
      else
        ((guint16 *) line->samples)[index_of (i, x)] = (guint16) code;
    }
  }
}

/* GStreamer fills a fourth byte, and the element must not count on that. */
static void
spoil_padding (GstVideoFrame *frame)
{
  const GstVideoFormatInfo *format = frame->info.finfo;

  if (!GST_VIDEO_FORMAT_INFO_IS_RGB (format) || format->n_components != 3 ||
      format->depth[0] != 8 || format->pixel_stride[0] != 4)
    return;

  const guint unused =
      6 - format->poffset[0] - format->poffset[1] - format->poffset[2];

  for (ptrdiff_t y = 0; y < frame->info.height; y++) {
    guint8 *row = (guint8 *) frame->data[0] + y * frame->info.stride[0];

    for (int x = 0; x < frame->info.width; x++)
      row[4 * x + unused] = (guint8) (x * 151 + y * 29);
  }
}

static void
pack (const Picture *picture, GstBuffer *buffer)
{
  const Line line = line_new (&picture->info);
  GstVideoFrame frame;

  g_assert_true (
      gst_video_frame_map (&frame, &picture->info, buffer, GST_MAP_READWRITE));
  for (int y = 0; y < picture->info.height; y++) {
    line_put (&line, picture, y);
    line.format->pack_func (line.format, 0, line.samples, 0, frame.data,
        frame.info.stride, 0, y, picture->info.width);
  }
  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE (line.format)) {
    gsize size;
    gconstpointer palette =
        gst_video_format_get_palette (line.format->format, &size);

    memcpy (frame.data[1], palette, size);
  }
  spoil_padding (&frame);
  gst_video_frame_unmap (&frame);
  g_free (line.samples);
}

/* GStreamer's packers crash on rows that are not aligned. */
void
picture_write (const Picture *picture, GstBuffer *buffer)
{
  const GstVideoInfo *info = &picture->info;
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);

  if (!meta) {
    pack (picture, buffer);
    return;
  }

  g_autoptr (GstBuffer) plain = buffer_new_garbage (info, (Layout){ 0 });
  GstMapInfo map;

  pack (picture, plain);
  g_assert_true (gst_buffer_map (plain, &map, GST_MAP_READ));
  for (guint i = 0; i < meta->n_planes; i++) {
    for (gsize y = 0; y < (gsize) plane_count_rows (info, i); y++)
      gst_buffer_fill (buffer, meta->offset[i] + y * meta->stride[i],
          map.data + info->offset[i] + y * info->stride[i], info->stride[i]);
  }
  gst_buffer_unmap (plain, &map);
}

/* The bits of a deep sample that hold nothing must be 0. */
static void
check_unused_bits (GstVideoFrame *frame, const Picture *picture)
{
  const GstVideoFormatInfo *format = frame->info.finfo;

  if (format->n_planes == 1 || format->pixel_stride[0] != 2 ||
      !GST_VIDEO_FORMAT_INFO_IS_LE (format))
    return;
  for (int i = 0; i < picture->n_planes; i++) {
    const guint8 *first = GST_VIDEO_FRAME_PLANE_DATA (frame, format->plane[i]);
    /* GStreamer's table puts some a byte too early. */
    const guint offset = GST_ROUND_UP_2 (format->poffset[i]);

    EACH_SAMPLE (&picture->planes[i], x, y) {
      /* It may be misaligned. */
      const guint8 *bytes = first + offset +
          (ptrdiff_t) y * GST_VIDEO_FRAME_COMP_STRIDE (frame, i) +
          (ptrdiff_t) x * format->pixel_stride[i];
      const guint word = bytes[0] | bytes[1] << 8;

      g_assert_cmphex (
          word & ~(picture_max_code (picture, i) << format->shift[i]), ==, 0);
    }
  }
}

Picture *
picture_from_buffer (GstBuffer *buffer, GstVideoInfo info)
{
  Picture *picture = picture_new (info);
  const Line line = line_new (&picture->info);
  GstVideoFrame frame;

  g_assert_true (gst_video_frame_map (&frame, &info, buffer, GST_MAP_READ));
  for (int y = 0; y < info.height; y++) {
    line.format->unpack_func (line.format, 0, line.samples, frame.data,
        frame.info.stride, 0, y, info.width);
    for (int i = 0; i < picture->n_planes; i++) {
      for (int x = 0; x < picture->planes[i].width; x++)
        SAMPLE (&picture->planes[i], x, y >> line.format->h_sub[i]) =
            line_get (&line, i, x);
    }
  }
  check_unused_bits (&frame, picture);
  gst_video_frame_unmap (&frame);
  g_free (line.samples);
  return picture;
}
