/* SPDX-License-Identifier: MIT */

#include "formats.h"

#include <string.h>

static const Format formats[] = {
  { ".mp4", KIND_MP4, "mp4" },
  { ".mov", KIND_MOV, "mov" },
  { ".mkv", KIND_MATROSKA, "matroska" },
  { ".webm", KIND_WEBM, "webm" },
  { ".y4m", KIND_Y4M, "yuv4mpegpipe" },
  { ".png", KIND_PNG },
  { ".jpg", KIND_JPEG },
  { ".jpeg", KIND_JPEG },
  { ".exr", KIND_EXR },
};

#define ALL_BUT_WEBM (KINDS_ISO | KIND_MATROSKA)
#define ALL_BUT_MOV (KIND_MP4 | KIND_MATROSKA | KIND_WEBM)
/* Left alone, FFmpeg's own encoders would make 200 kbit/s. */
#define QSCALE "", "flags=+qscale,global_quality=Q*QP2LAMBDA", 12, 1

/* All at constant quality. */
static const Codec codecs[] = {
  { "h264", "libx264", ALL_BUT_WEBM, "preset=faster", "crf=Q", 50, 10,
      .is_for_players = TRUE, .needs_even_size = TRUE, .flags_fields = TRUE,
      .flags_full_range = TRUE },
  { "h265", "libx265", ALL_BUT_WEBM,
      "preset=faster,x265-params=log-level=error", "crf=Q", 51, 12,
      .is_for_players = TRUE, .needs_even_size = TRUE,
      .flags_full_range = TRUE },
  { "vp9", "libvpx-vp9", ALL_BUT_MOV, "cpu-used=5,row-mt=1", "crf=Q,b=0", 63, 9,
      .is_for_players = TRUE, .flags_full_range = TRUE },
  { "av1", "libaom-av1", ALL_BUT_MOV, "cpu-used=5,row-mt=1", "crf=Q,b=0", 63, 9,
      .is_for_players = TRUE, .flags_full_range = TRUE },
  /* Its profiles, from Proxy to HQ, serve as quantizers. */
  { "prores", "prores_ks", KIND_MOV | KIND_MATROSKA, "vendor=apl0", "profile=Q",
      0, 3, .flags_fields = TRUE },
  { "ffv1", "ffv1", KIND_MATROSKA, "level=3,g=1", "", .flags_fields = TRUE,
      .flags_full_range = TRUE },
  { NULL, "wrapped_avframe", KIND_Y4M, "", "", .flags_fields = TRUE,
      .flags_full_range = TRUE },
  { NULL, "mpeg2video", 0, QSCALE, .is_for_players = TRUE,
      .flags_fields = TRUE },
  { NULL, "mpeg4", 0, QSCALE, .flags_fields = TRUE },
  { NULL, "mpeg1video", 0, QSCALE },
  { NULL, "mjpeg", 0, QSCALE },
};

static gboolean
has_extension (const char *path, const char *extension)
{
  const char *own = strrchr (path, '.');

  return own && g_ascii_strcasecmp (own, extension) == 0;
}

const Format *
format_for_path (const char *path, GError **error)
{
  g_autoptr (GString) known = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++) {
    if (has_extension (path, formats[i].extension))
      return &formats[i];
    g_string_append_printf (known, " %s", formats[i].extension);
  }

  g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
      "%s: the name must end in one of%s", path, known->str);
  return NULL;
}

const Format *
format_like (const char *path)
{
  static const char *const stills[] = { ".bmp", ".tif", ".tiff", ".webp",
    ".pbm", ".pgm", ".ppm", ".tga", ".jp2", ".heic", ".heif", ".avif" };
  const Format *format = format_for_path (path, NULL);

  for (gsize i = 0; !format && i < G_N_ELEMENTS (stills); i++) {
    if (has_extension (path, stills[i]))
      format = format_for_path (".png", NULL);
  }
  /* These have always become Matroska, which is far smaller. */
  if (!format || format->kind & (KIND_Y4M | KIND_EXR))
    format = format_for_path (".mkv", NULL);
  return format;
}

static const Codec *
look_up (const char *name, const char *encoder)
{
  for (gsize i = 0; i < G_N_ELEMENTS (codecs); i++) {
    if (name ? g_strcmp0 (name, codecs[i].name) == 0
             : g_strcmp0 (encoder, codecs[i].encoder) == 0)
      return &codecs[i];
  }
  return NULL;
}

const Codec *
codec_find (const char *name, GError **error)
{
  const Codec *codec = look_up (name, NULL);

  if (codec)
    return codec_find_encoder (codec->encoder, error);
  g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
      "--codec must be h264, h265, vp9, av1, prores or ffv1");
  return NULL;
}

static gboolean
takes_system_memory (const AVCodec *encoder)
{
  const enum AVPixelFormat *pixels = encoder_list_pixels (encoder);

  while (pixels && *pixels != AV_PIX_FMT_NONE &&
      av_pix_fmt_desc_get (*pixels)->flags & AV_PIX_FMT_FLAG_HWACCEL)
    pixels++;
  return !pixels || *pixels != AV_PIX_FMT_NONE;
}

const Codec *
codec_find_encoder (const char *name, GError **error)
{
  static Codec other = { .settings = "", .quality = "" };
  const AVCodec *encoder = avcodec_find_encoder_by_name (name);

  if (!encoder || encoder->type != AVMEDIA_TYPE_VIDEO) {
    g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
        "this FFmpeg has no video encoder %s; ffmpeg -encoders lists them",
        name);
    return NULL;
  }
  if (!takes_system_memory (encoder)) {
    g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
        "%s takes no frames in system memory", name);
    return NULL;
  }
  if (look_up (NULL, name))
    return look_up (NULL, name);
  other.encoder = encoder->name;
  return &other;
}

const Codec *
codec_choose (const Format *format, gboolean is_hdr)
{
  if (format->kind == KIND_Y4M)
    return look_up (NULL, "wrapped_avframe");
  if (format->kind == KIND_WEBM)
    return look_up ("vp9", NULL);
  return look_up (is_hdr && codec_find ("h265", NULL) ? "h265" : "h264", NULL);
}

/* FFmpeg puts VP9 and AV1 only into MP4, which readers of QuickTime read too.
 */
const Format *
format_adapt (const Format *format, const Codec *codec)
{
  static const Format mp4_as_mov = { ".mov", KIND_MP4, "mp4" };

  return format->kind == KIND_MOV && codec && codec->kinds == ALL_BUT_MOV
      ? &mp4_as_mov
      : format;
}

gboolean
codec_fits (const Codec *codec, const Format *format)
{
  if (codec->kinds)
    return (codec->kinds & format->kind) != 0;
  /* Matroska can wrap whatever AVI holds. */
  return format->kind == KIND_MATROSKA ||
      avformat_query_codec (av_guess_format (format->muxer, NULL, NULL),
          avcodec_find_encoder_by_name (codec->encoder)->id,
          FF_COMPLIANCE_NORMAL) > 0;
}

gboolean
path_is_exr (const char *path)
{
  return has_extension (path, ".exr");
}

gboolean
path_is_standard (const char *path)
{
  return g_str_equal (path, "-");
}
