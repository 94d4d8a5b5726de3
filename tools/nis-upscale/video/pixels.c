/* SPDX-License-Identifier: MIT */

#include "video/pixels.h"

#include <libavutil/imgutils.h>
#include <libswscale/swscale.h>

#include "report.h"

/* But for v216, they have the same planes. GStreamer 1.22 lacks the last rows.
 */
static const struct {
  enum AVPixelFormat format;
  const char *name;
} formats[] = {
#define ROW(format, name)     \
  {                           \
    AV_PIX_FMT_##format, name \
  }
  ROW (YUV420P, "I420"),
  ROW (YUV422P, "Y42B"),
  ROW (YUV444P, "Y444"),
  ROW (YUV411P, "Y41B"),
  ROW (YUV410P, "YUV9"),
  ROW (NV12, "NV12"),
  ROW (YUV420P10LE, "I420_10LE"),
  ROW (YUV422P10LE, "I422_10LE"),
  ROW (YUV444P10LE, "Y444_10LE"),
  ROW (YUV420P12LE, "I420_12LE"),
  ROW (YUV422P12LE, "I422_12LE"),
  ROW (YUV444P12LE, "Y444_12LE"),
  ROW (P016LE, "P016_LE"),
  ROW (YUV422P16LE, "v216"),
  ROW (YUV444P16LE, "Y444_16LE"),
  ROW (YUVA420P, "A420"),
  ROW (YUVA420P10LE, "A420_10LE"),
  ROW (YUVA422P10LE, "A422_10LE"),
  ROW (YUVA444P10LE, "A444_10LE"),
  ROW (AYUV64LE, "AYUV64"),
  ROW (GRAY8, "GRAY8"),
  ROW (GRAY16LE, "GRAY16_LE"),
  ROW (RGB24, "RGB"),
  ROW (BGR24, "BGR"),
  ROW (RGB0, "RGBx"),
  ROW (BGR0, "BGRx"),
  ROW (RGBA, "RGBA"),
  ROW (BGRA, "BGRA"),
  ROW (RGBA64LE, "RGBA64_LE"),
  ROW (GBRP, "GBR"),
  ROW (GBRP10LE, "GBR_10LE"),
  ROW (GBRP12LE, "GBR_12LE"),
  ROW (GBRAP, "GBRA"),
  ROW (GBRAP10LE, "GBRA_10LE"),
  ROW (GBRAP12LE, "GBRA_12LE"),
  ROW (YUVA422P, "A422"),
  ROW (YUVA444P, "A444"),
  ROW (GBRP16LE, "GBR_16LE"),
};

int
pixels_get_depth (enum AVPixelFormat format)
{
  return av_pix_fmt_desc_get (format)->comp[0].depth;
}

gboolean
pixels_have_alpha (enum AVPixelFormat format)
{
  return (av_pix_fmt_desc_get (format)->flags & AV_PIX_FMT_FLAG_ALPHA) != 0;
}

gboolean
pixels_are_grey (enum AVPixelFormat format)
{
  return av_pix_fmt_desc_get (format)->nb_components < 3 &&
      format != AV_PIX_FMT_PAL8;
}

gboolean
pixels_are_yuv (enum AVPixelFormat format)
{
  const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get (format);

  return layout->nb_components >= 3 && !(layout->flags & AV_PIX_FMT_FLAG_RGB);
}

gboolean
pixels_are_hdr (const AVFrame *frame)
{
  return frame->color_trc == AVCOL_TRC_SMPTE2084 ||
      frame->color_trc == AVCOL_TRC_ARIB_STD_B67;
}

gboolean
pixels_have_wide_gamut (const AVFrame *frame)
{
  return frame->color_primaries == AVCOL_PRI_BT2020 ||
      frame->color_primaries == AVCOL_PRI_SMPTE432;
}

gboolean
pixels_are_hd (int width, int height)
{
  return width >= 1280 || height > 576;
}

enum AVPixelFormat
pixels_drop_range (enum AVPixelFormat format)
{
  const char *name = av_get_pix_fmt_name (format);

  if (!g_str_has_prefix (name, "yuvj"))
    return format;

  g_autofree char *plain = g_strconcat ("yuv", name + strlen ("yuvj"), NULL);

  return av_get_pix_fmt (plain);
}

void
pixels_settle (AVFrame *frame)
{
  const enum AVPixelFormat format = pixels_drop_range (frame->format);
  const gboolean is_yuv = pixels_are_yuv (format);

  if (format != frame->format || (!is_yuv && !pixels_are_grey (format)))
    frame->color_range = AVCOL_RANGE_JPEG;
  else if (frame->color_range == AVCOL_RANGE_UNSPECIFIED)
    frame->color_range = is_yuv ? AVCOL_RANGE_MPEG : AVCOL_RANGE_JPEG;
  frame->format = format;

  if (!is_yuv)
    frame->colorspace =
        pixels_are_grey (format) ? AVCOL_SPC_UNSPECIFIED : AVCOL_SPC_RGB;
  else if (frame->colorspace == AVCOL_SPC_UNSPECIFIED ||
      frame->colorspace == AVCOL_SPC_RESERVED ||
      frame->colorspace == AVCOL_SPC_RGB)
    frame->colorspace = frame->color_primaries == AVCOL_PRI_BT2020
        ? AVCOL_SPC_BT2020_NCL
        : pixels_are_hd (frame->width, frame->height) ? AVCOL_SPC_BT709
                                                      : AVCOL_SPC_SMPTE170M;
  if (frame->color_primaries == AVCOL_PRI_RESERVED0 ||
      frame->color_primaries == AVCOL_PRI_RESERVED)
    frame->color_primaries = AVCOL_PRI_UNSPECIFIED;
  if (frame->color_trc == AVCOL_TRC_RESERVED0 ||
      frame->color_trc == AVCOL_TRC_RESERVED)
    frame->color_trc = AVCOL_TRC_UNSPECIFIED;
  if (frame->chroma_location == AVCHROMA_LOC_UNSPECIFIED)
    frame->chroma_location = AVCHROMA_LOC_LEFT;
  if (frame->sample_aspect_ratio.num <= 0 ||
      frame->sample_aspect_ratio.den <= 0)
    frame->sample_aspect_ratio = (AVRational){ 1, 1 };
}

/* NULL unless this GStreamer has it. */
static const char *
find_name (enum AVPixelFormat format)
{
  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++) {
    if (formats[i].format == format &&
        gst_video_format_from_string (formats[i].name))
      return formats[i].name;
  }
  return NULL;
}

enum AVPixelFormat
pixels_find_nearest (enum AVPixelFormat format)
{
  enum AVPixelFormat best = AV_PIX_FMT_NONE;

  if (find_name (format))
    return format;
  /* FFmpeg 8 would rather have RGB of the same depth. */
  if (pixels_are_grey (format) && !pixels_have_alpha (format))
    return pixels_get_depth (format) > 8 ? AV_PIX_FMT_GRAY16LE
                                         : AV_PIX_FMT_GRAY8;
  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++) {
    /* Between YUV and the rest, only the element knows the matrix. */
    if (find_name (formats[i].format) &&
        pixels_are_yuv (formats[i].format) == pixels_are_yuv (format))
      best = av_find_best_pix_fmt_of_2 (
          best, formats[i].format, format, pixels_have_alpha (format), NULL);
  }
  return best;
}

AVFrame *
pixels_convert (const AVFrame *frame, enum AVPixelFormat format)
{
  /* One for each way, as a frame may be converted both in and out. */
  static struct SwsContext *converters[2];
  struct SwsContext **converter = &converters[find_name (format) != NULL];

  if (frame->format == format)
    return frame_copy (frame);

  AVFrame *out = frame_new_like (frame, format, frame->width, frame->height);

  *converter = sws_getCachedContext (*converter, frame->width, frame->height,
      frame->format, frame->width, frame->height, format,
      SWS_BICUBIC | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP,
      NULL, NULL, NULL);
  if (!*converter)
    report_failure ("FFmpeg cannot make %s of %s", av_get_pix_fmt_name (format),
        av_get_pix_fmt_name (frame->format));
  libav_check (sws_scale (*converter, (const uint8_t *const *) frame->data,
                   frame->linesize, 0, frame->height, out->data, out->linesize),
      "a frame cannot be converted");
  return out;
}

static guint8 *
find_sample (
    const AVFrame *frame, const AVComponentDescriptor *part, int x, int y)
{
  return PIXELS_ROW (frame, part->plane, y) + part->offset +
      (ptrdiff_t) x * part->step;
}

#define GET_SAMPLE(at, is_deep) ((is_deep) ? *(guint16 *) (at) : *(at))

gboolean
pixels_lay_on_white (AVFrame *frame)
{
  const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get (frame->format);
  const int depth = layout->comp[0].depth;
  const guint32 opaque = (1 << depth) - 1;
  gboolean has_shown = FALSE;

  libav_check (av_frame_make_writable (frame), "a frame cannot be copied");
  /* Alpha is the last, and becomes opaque as a colour becomes white. */
  for (int c = 0; c < 4; c++) {
    const gboolean is_chroma =
        pixels_are_yuv (frame->format) && (c == 1 || c == 2);
    const int across = is_chroma * layout->log2_chroma_w,
              down = is_chroma * layout->log2_chroma_h;
    const guint32 white = is_chroma                        ? 128U << (depth - 8)
        : c == 0 && frame->color_range == AVCOL_RANGE_MPEG ? 235U << (depth - 8)
                                                           : opaque;

    for (int y = 0; y << down < frame->height; y++) {
      for (int x = 0; x << across < frame->width; x++) {
        const guint32 alpha = GET_SAMPLE (
            find_sample (frame, &layout->comp[3], x << across, y << down),
            depth > 8);
        guint8 *sample = find_sample (frame, &layout->comp[c], x, y);

        if (alpha >= opaque)
          continue;

        const guint32 code = c == 3
            ? opaque
            : (GET_SAMPLE (sample, depth > 8) * alpha +
                  white * (opaque - alpha) + opaque / 2) /
                opaque;

        if (depth > 8)
          *(guint16 *) sample = code;
        else
          *sample = code;
        has_shown = TRUE;
      }
    }
  }
  return has_shown;
}

static char *
describe_colours (const AVFrame *frame)
{
  GstVideoColorMatrix matrix =
      gst_video_color_matrix_from_iso (frame->colorspace);

  /* One that GStreamer lacks is the same on both sides, and so stays. */
  if (matrix == GST_VIDEO_COLOR_MATRIX_UNKNOWN)
    matrix = pixels_are_grey (frame->format) ? GST_VIDEO_COLOR_MATRIX_BT601
                                             : GST_VIDEO_COLOR_MATRIX_BT709;
  return gst_video_colorimetry_to_string (&(GstVideoColorimetry){
      frame->color_range == AVCOL_RANGE_JPEG ? GST_VIDEO_COLOR_RANGE_0_255
                                             : GST_VIDEO_COLOR_RANGE_16_235,
      matrix, gst_video_transfer_function_from_iso (frame->color_trc),
      gst_video_color_primaries_from_iso (frame->color_primaries) });
}

GstCaps *
pixels_to_caps (const AVFrame *frame)
{
  g_autofree char *colours = describe_colours (frame);
  const Fields fields = frame_get_fields (frame);
  const AVRational shape = frame->sample_aspect_ratio;
  GstCaps *caps = gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING,
      find_name (frame->format), "colorimetry", G_TYPE_STRING, colours,
      "interlace-mode", G_TYPE_STRING, fields ? "interleaved" : "progressive",
      NULL);

  if (frame->width > 0)
    gst_caps_set_simple (caps, "width", G_TYPE_INT, frame->width, "height",
        G_TYPE_INT, frame->height, NULL);
  if (shape.num > 0)
    gst_caps_set_simple (caps, "pixel-aspect-ratio", GST_TYPE_FRACTION,
        shape.num, shape.den, NULL);
  if (pixels_are_yuv (frame->format))
    gst_caps_set_simple (caps, "chroma-site", G_TYPE_STRING,
        frame->chroma_location == AVCHROMA_LOC_CENTER        ? "jpeg"
            : frame->chroma_location == AVCHROMA_LOC_TOPLEFT ? "cosited"
                                                             : "mpeg2",
        NULL);
  return caps;
}

/* GStreamer has 16-bit 4:2:2 only packed, and FFmpeg 5.1 only planar. */
static void
copy_v216 (const AVFrame *frame, const GstVideoFrame *packed, GstMapFlags way)
{
  for (int c = 0; c < 3; c++) {
    const gsize step =
        GST_VIDEO_FRAME_COMP_PSTRIDE (packed, c) / sizeof (guint16);

    for (int y = 0; y < frame->height; y++) {
      guint16 *own = (guint16 *) PIXELS_ROW (frame, c, y);
      guint16 *theirs = (guint16 *) (GST_VIDEO_FRAME_COMP_DATA (packed, c) +
          (gssize) y * packed->info.stride[0]);

      for (int x = 0; x < GST_VIDEO_FRAME_COMP_WIDTH (packed, c); x++) {
        if (way == GST_MAP_READ)
          own[x] = theirs[x * step];
        else
          theirs[x * step] = own[x];
      }
    }
  }
}

/* A copy costs little beside the scaler, and spares each side the other's rules
 * of alignment and padding. */
static void
copy_pixels (const AVFrame *frame, GstBuffer *buffer, GstVideoInfo *info,
    GstMapFlags way)
{
  uint8_t *planes[4] = { NULL };
  int strides[4] = { 0 };
  GstVideoFrame mapped;

  if (!gst_video_frame_map (&mapped, info, buffer, way))
    report_failure ("a frame cannot be read");
  for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES (&mapped); i++) {
    planes[i] = mapped.data[i];
    strides[i] = mapped.info.stride[i];
  }
  if (frame->format == AV_PIX_FMT_YUV422P16LE)
    copy_v216 (frame, &mapped, way);
  else if (way == GST_MAP_READ)
    av_image_copy ((uint8_t **) frame->data, (int *) frame->linesize,
        (const uint8_t **) planes, strides, frame->format, frame->width,
        frame->height);
  else
    av_image_copy (planes, strides, (const uint8_t **) frame->data,
        frame->linesize, frame->format, frame->width, frame->height);
  gst_video_frame_unmap (&mapped);
}

static GstVideoInfo
read_caps (const GstCaps *caps)
{
  GstVideoInfo info;

  if (!gst_video_info_from_caps (&info, caps))
    report_failure ("its frames are too large");
  return info;
}

GstBuffer *
pixels_to_buffer (const AVFrame *frame, const GstCaps *caps)
{
  GstVideoInfo info = read_caps (caps);
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, info.size, NULL);

  copy_pixels (frame, buffer, &info, GST_MAP_WRITE);
  return buffer;
}

void
pixels_from_buffer (AVFrame *frame, GstBuffer *buffer, const GstCaps *caps)
{
  GstVideoInfo info = read_caps (caps);

  copy_pixels (frame, buffer, &info, GST_MAP_READ);
}
