/* SPDX-License-Identifier: MIT */

#include "video/formats.h"

/* Each outweighs any amount of those before it. */
enum {
  ANOTHER_LAYOUT = 1,
  WASTED_SPACE = 1 << 1,
  ANOTHER_MODEL = 1 << 7,
  LOST_CHROMA = 1 << 8,
  LOST_DEPTH = 1 << 11,
  LOST_ALPHA = 1 << 16,
  LOST_COLOUR = 1 << 21,
};

static int
alpha_depth (const GstVideoFormatInfo *format)
{
  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE (format))
    return 8;
  /* GStreamer 1.22 does not flag the alpha of Y412. */
  return format->n_components == 4 ? (int) format->depth[3] : 0;
}

static guint
weigh (int from, int to, guint loss)
{
  return from > to ? (from - to) * loss : (guint) (to - from) * WASTED_SPACE;
}

guint
gst_nis_format_get_loss (
    const GstVideoFormatInfo *from, const GstVideoFormatInfo *to)
{
  const GstVideoFormatFlags models = GST_VIDEO_FORMAT_FLAG_YUV |
      GST_VIDEO_FORMAT_FLAG_RGB | GST_VIDEO_FORMAT_FLAG_GRAY;
  guint loss = ANOTHER_LAYOUT;

  if (from == to)
    return 0;
  if ((from->flags & models) != (to->flags & models))
    loss +=
        GST_VIDEO_FORMAT_INFO_IS_GRAY (to) ? 2 * LOST_COLOUR : ANOTHER_MODEL;
  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE (to))
    loss += LOST_COLOUR;
  if (!GST_VIDEO_FORMAT_INFO_IS_GRAY (from)) {
    loss += weigh (-(int) from->w_sub[1], -(int) to->w_sub[1], LOST_CHROMA) +
        weigh (-(int) from->h_sub[1], -(int) to->h_sub[1], LOST_CHROMA);
  }
  return loss + weigh (alpha_depth (from), alpha_depth (to), LOST_ALPHA) +
      weigh ((int) from->depth[0], (int) to->depth[0], LOST_DEPTH);
}

/* One must be able to pack the very lines that the other unpacks. */
static const NisFormat *
find_stand_in (const GArray *formats, const GstVideoFormatInfo *info)
{
  const NisFormat *best = NULL;
  guint least = ANOTHER_MODEL;

  for (guint i = 0; i < formats->len; i++) {
    const GstNisFormat *other = &g_array_index (formats, GstNisFormat, i);
    const guint loss = gst_nis_format_get_loss (info, other->info);

    if (!other->is_repacked && loss < least &&
        other->info->unpack_format == info->unpack_format &&
        other->info->w_sub[1] == info->w_sub[1] &&
        other->info->h_sub[1] == info->h_sub[1]) {
      best = other->row;
      least = loss;
    }
  }
  return best;
}

static gpointer
list_formats (gpointer unused)
{
  GArray *formats = g_array_new (FALSE, FALSE, sizeof (GstNisFormat));
  guint count;
  const GstVideoFormat *raw = gst_video_formats_raw (&count);
  GstNisFormat format = { 0 };

  for (size_t i = 0; (format.row = nis_format_nth (i)); i++) {
    format.info = gst_video_format_get_info (
        gst_video_format_from_string (format.row->name));
    if (format.info->format != GST_VIDEO_FORMAT_UNKNOWN)
      g_array_append_val (formats, format);
  }

  format.is_repacked = TRUE;
  for (guint i = 0; i < count; i++) {
    format.info = gst_video_format_get_info (raw[i]);
    if (!nis_format_find (format.info->name) && format.info->unpack_func &&
        format.info->pack_func &&
        (format.row = find_stand_in (formats, format.info)))
      g_array_append_val (formats, format);
  }
  return formats;
}

const GstNisFormat *
gst_nis_format_nth (guint index)
{
  static GOnce once = G_ONCE_INIT;
  const GArray *formats = g_once (&once, list_formats, NULL);

  return index < formats->len ? &g_array_index (formats, GstNisFormat, index)
                              : NULL;
}

const GstNisFormat *
gst_nis_format_find (GstVideoFormat wanted)
{
  const GstNisFormat *format;

  for (guint i = 0; (format = gst_nis_format_nth (i)); i++) {
    if (format->info->format == wanted)
      break;
  }
  return format;
}
