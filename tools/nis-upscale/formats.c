/* SPDX-License-Identifier: MIT */

#include "formats.h"

#include <gst/gst.h>
#include <string.h>

/* webmmux is matroskamux with less, so the file is renamed afterwards. */
static const Format formats[] = {
  { ".mp4", KIND_MP4, "mp4mux" },
  { ".mov", KIND_MP4, "qtmux" },
  { ".mkv", KIND_MATROSKA, "matroskamux" },
  { ".webm", KIND_WEBM, "matroskamux" },
  { ".png", KIND_PNG },
  { ".jpg", KIND_JPEG },
  { ".jpeg", KIND_JPEG },
};

/* All at constant quality. With a VBV buffer, x264enc would cap it at 2 Mbit/s.
 * vp9enc and av1enc never give up the last of the frames that they hold back.
 */
static const Codec codecs[] = {
  { "h264", "x264enc",
      "pass=qual quantizer=Q vbv-buf-capacity=0 speed-preset=faster",
      " bframes=0", "", 50, 10, FALSE, TRUE },
  { "h265", "x265enc",
      "speed-preset=faster log-level=error option-string=crf=Q", ":bframes=0",
      "! h265parse", 51, 12, FALSE, TRUE },
  { "vp9", "vp9enc",
      "min-quantizer=Q max-quantizer=Q deadline=1000000 cpu-used=5 row-mt=true "
      "lag-in-frames=0",
      "", "! vp9parse", 63, 9, TRUE },
  { "av1", "av1enc",
      "min-quantizer=Q max-quantizer=Q cpu-used=5 row-mt=true lag-in-frames=0",
      "", "! av1parse", 63, 9, TRUE },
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
    ".pbm", ".pgm", ".ppm", ".tga", ".jp2" };
  const Format *format = format_for_path (path, NULL);

  for (gsize i = 0; !format && i < G_N_ELEMENTS (stills); i++) {
    if (has_extension (path, stills[i]))
      format = format_for_path (".png", NULL);
  }
  return format ? format : format_for_path (".mkv", NULL);
}

static gboolean
is_installed (const Codec *codec)
{
  g_autoptr (GstElementFactory) factory =
      gst_element_factory_find (codec->element);

  return factory != NULL;
}

static const Codec *
look_up (const char *name)
{
  for (gsize i = 0; i < G_N_ELEMENTS (codecs); i++) {
    if (g_str_equal (name, codecs[i].name))
      return &codecs[i];
  }
  return NULL;
}

const Codec *
codec_find (const char *name, GError **error)
{
  const Codec *codec = look_up (name);

  if (codec && is_installed (codec))
    return codec;
  if (codec)
    g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
        "--codec %s needs the GStreamer element %s, which is not installed",
        name, codec->element);
  else
    g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
        "--codec must be h264, h265, vp9 or av1");
  return NULL;
}

const Codec *
codec_choose (const Format *format, gboolean is_hdr)
{
  if (format->kind == KIND_WEBM)
    return look_up ("vp9");
  return look_up (is_hdr && is_installed (look_up ("h265")) ? "h265" : "h264");
}

char *
codec_describe (const Codec *codec, int quality, gboolean allows_b_frames)
{
  g_autofree char *quantizer = g_strdup_printf (
      "%d", codec->worst - (quality * (codec->worst - codec->best) + 50) / 100);
  GString *text = g_string_new (NULL);

  g_string_printf (text, "%s %s%s %s", codec->element, codec->settings,
      allows_b_frames ? "" : codec->without_b_frames, codec->parser);
  g_string_replace (text, "Q", quantizer, 0);
  return g_string_free (text, FALSE);
}

gboolean
path_is_exr (const char *path)
{
  const char *extension = strrchr (path, '.');

  return extension && g_ascii_strcasecmp (extension, ".exr") == 0;
}
