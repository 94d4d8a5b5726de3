/* SPDX-License-Identifier: MIT */

#include "output/target.h"

#include "report.h"
#include "video/pixels.h"

enum AVPixelFormat
target_find_format (const AVCodec *encoder, enum AVPixelFormat format)
{
  const enum AVPixelFormat *own = encoder_list_pixels (encoder);
  enum AVPixelFormat found = own ? AV_PIX_FMT_NONE : format;

  for (; own && *own != AV_PIX_FMT_NONE && found != format; own++) {
    if (pixels_drop_range (*own) == format)
      found = *own;
  }
  return found;
}

static gboolean
is_for_y4m (const char *name)
{
  return g_regex_match_simple ("^(gray|gray(9|10|12|16)le|yuv411p|yuva444p|"
                               "yuv4(20|22|44)p((9|1[0246])le)?)$",
      name, 0, 0);
}

/* The one that loses least, of all that @codec takes. */
static enum AVPixelFormat
choose_nearest (
    const Output *output, const AVCodec *encoder, enum AVPixelFormat source)
{
  enum AVPixelFormat best = AV_PIX_FMT_NONE;

  for (const AVPixFmtDescriptor *each = NULL;
       (each = av_pix_fmt_desc_next (each));) {
    const enum AVPixelFormat format = av_pix_fmt_desc_get_id (each);

    if (each->flags & (AV_PIX_FMT_FLAG_HWACCEL | AV_PIX_FMT_FLAG_PAL) ||
        target_find_format (encoder, format) == AV_PIX_FMT_NONE ||
        (output_is (output, KIND_Y4M) && !is_for_y4m (each->name)))
      continue;
    if (format == source)
      return format;
    best = av_find_best_pix_fmt_of_2 (
        best, format, source, pixels_have_alpha (source), NULL);
  }
  if (best == AV_PIX_FMT_NONE)
    report_failure ("%s takes no pixels that can be made", encoder->name);
  return best;
}

static enum AVPixelFormat
choose_for_codec (
    const Output *output, const Codec *codec, enum AVPixelFormat source)
{
  const AVCodec *encoder = avcodec_find_encoder_by_name (codec->encoder);

  if (!encoder)
    report_failure (
        "this FFmpeg has no %s; choose another --codec", codec->encoder);
  if (!codec->is_for_players)
    return choose_nearest (output, encoder, source);
  if (pixels_have_alpha (source) && encoder->id == AV_CODEC_ID_VP9 &&
      output_is (output, KIND_MATROSKA | KIND_WEBM))
    return AV_PIX_FMT_YUVA420P;
  return pixels_get_depth (source) > 8 &&
          target_find_format (encoder, AV_PIX_FMT_YUV420P10) != AV_PIX_FMT_NONE
      ? AV_PIX_FMT_YUV420P10
      : AV_PIX_FMT_YUV420P;
}

static gboolean
is_bt601 (enum AVColorSpace matrix)
{
  return matrix == AVCOL_SPC_SMPTE170M || matrix == AVCOL_SPC_BT470BG;
}

static void
choose_colours_of_video (
    AVFrame *out, const Codec *codec, const AVFrame *source, gboolean is_hd)
{
  const AVCodec *encoder = avcodec_find_encoder_by_name (codec->encoder);
  const gboolean was_yuv = pixels_are_yuv (source->format);

  if (encoder->id == AV_CODEC_ID_MJPEG) {
    out->colorspace = AVCOL_SPC_BT470BG;
    out->chroma_location = AVCHROMA_LOC_CENTER;
    return;
  }
  out->color_range = was_yuv && codec->flags_full_range ? source->color_range
                                                        : AVCOL_RANGE_MPEG;
  out->colorspace = was_yuv                         ? source->colorspace
      : source->color_primaries == AVCOL_PRI_BT2020 ? AVCOL_SPC_BT2020_NCL
                                                    : AVCOL_SPC_SMPTE170M;
  /* Many players choose the matrix by the size, whatever the file says. */
  if (is_hd && is_bt601 (out->colorspace))
    out->colorspace = AVCOL_SPC_BT709;
  /* Likewise they take chroma to be on the left, except in HDR. */
  out->chroma_location =
      was_yuv && (!codec->is_for_players || pixels_are_hdr (source))
      ? source->chroma_location
      : AVCHROMA_LOC_LEFT;
}

static enum AVPixelFormat
choose_for_picture (const Output *output, enum AVPixelFormat source)
{
  if (!output_is (output, KIND_EXR))
    return output_is (output, KIND_PNG) ? still_choose_for_png (source)
                                        : still_choose_for_jpeg (source);
  if (!output->input->source.keeps_light)
    report_failure ("only EXR files can become .exr");
  return AV_PIX_FMT_RGBA64;
}

AVFrame *
target_describe (const Output *output, const Codec *codec,
    const AVFrame *source, gboolean is_hd)
{
  AVFrame *out = frame_new ();

  out->format = codec ? choose_for_codec (output, codec, source->format)
                      : choose_for_picture (output, source->format);
  out->color_primaries = source->color_primaries;
  out->color_trc =
      output_is (output, KIND_EXR) ? AVCOL_TRC_SMPTE2084 : source->color_trc;
  out->color_range = AVCOL_RANGE_JPEG;
  out->colorspace =
      pixels_are_grey (out->format) ? AVCOL_SPC_UNSPECIFIED : AVCOL_SPC_RGB;
  if (codec && pixels_are_yuv (out->format)) {
    choose_colours_of_video (out, codec, source, is_hd);
  } else if (pixels_are_yuv (out->format)) {
    out->colorspace = AVCOL_SPC_BT470BG;
    out->chroma_location = AVCHROMA_LOC_CENTER;
  } else if (codec && pixels_are_grey (out->format)) {
    out->color_range = source->color_range;
  }
  frame_set_fields (out, frame_get_fields (source));

  if (pixels_get_depth (out->format) > 8 ||
      pixels_get_depth (source->format) <= 8)
    return out;
  if (codec && pixels_are_hdr (source))
    report_failure (
        "it is HDR, and %s has only 8 bits here; choose another --codec",
        codec->encoder);
  report_warning ("%s holds only 8 bits%s", codec ? codec->encoder : "JPEG",
      codec                         ? " here"
          : pixels_are_hdr (source) ? ", and no HDR"
                                    : "");
  return out;
}
