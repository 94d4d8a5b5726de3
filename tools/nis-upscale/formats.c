/* SPDX-License-Identifier: MIT */

#include "formats.h"

#include <string.h>

#define YUV_420 "video/x-raw, format={ I420, I420_10LE }"
#define PNG_PIXELS "video/x-raw, format={ RGBA, RGB, GRAY8 }"
/* JPEG is always full-range BT.601, and jpegenc does not convert. */
#define JPEG_PIXELS \
  "video/x-raw, format={ I420, Y42B, Y444 }, colorimetry=1:4:0:0"

/* Constant quality. With a VBV buffer, x264enc would cap it at 2 Mbit/s. */
#define H264 \
  "x264enc pass=qual quantizer=18 vbv-buf-capacity=0 speed-preset=faster"
#define VP9                                                               \
  "vp9enc min-quantizer=20 max-quantizer=20 deadline=1000000 cpu-used=5 " \
  "row-mt=true"
#define AAC "avenc_aac bitrate=192000"
#define OPUS "opusenc bitrate=160000"
#define PNG "pngenc"
#define JPEG "jpegenc quality=95"

static const Format formats[] = {
  { ".mp4", YUV_420, H264, AAC, "mp4mux", TRUE },
  { ".mov", YUV_420, H264, AAC, "qtmux", TRUE },
  { ".mkv", YUV_420, H264, OPUS, "matroskamux", TRUE },
  { ".webm", YUV_420, VP9, OPUS, "webmmux" },
  { ".png", PNG_PIXELS, PNG },
  { ".jpg", JPEG_PIXELS, JPEG },
  { ".jpeg", JPEG_PIXELS, JPEG },
};

const Format *
format_for_path (const char *path, GError **error)
{
  const char *extension = strrchr (path, '.');
  g_autoptr (GString) known = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++) {
    if (extension && g_ascii_strcasecmp (extension, formats[i].extension) == 0)
      return &formats[i];
    g_string_append_printf (known, " %s", formats[i].extension);
  }

  g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
      "%s: the name must end in one of%s", path, known->str);
  return NULL;
}
