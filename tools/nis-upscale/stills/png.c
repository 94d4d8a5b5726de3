/* SPDX-License-Identifier: MIT */

/* FFmpeg decodes PNG's pixels, but 5.1 neither reads nor writes most of its
 * other chunks. */

#include <errno.h>
#include <math.h>
#include <png.h>

#include "report.h"
#include "stills/still.h"
#include "video/pixels.h"

#define METRES_IN_INCH 0.0254

static void
ignore (png_structp png, const char *message)
{
  g_debug ("%s", message);
}

static void
stop_reading (png_structp png, const char *message)
{
  ignore (png, message);
  png_longjmp (png, 1);
}

static void
read_bytes (png_structp png, png_bytep out, size_t size)
{
  Bytes *rest = png_get_io_ptr (png);

  if (size > rest->size)
    png_error (png, "it is cut short");
  memcpy (out, rest->data, size);
  *rest = (Bytes){ rest->data + size, rest->size - size };
}

static int
skip_chunk (png_structp png, png_unknown_chunkp chunk)
{
  return 1;
}

/* All that comes before any damage, which the decoder will report. */
static void
read_chunks (png_structp png, png_infop info, Bytes *file)
{
  png_set_read_fn (png, file, read_bytes);
  png_set_chunk_malloc_max (png, 0);
  png_set_read_user_chunk_fn (png, NULL, skip_chunk);
  png_set_keep_unknown_chunks (
      png, PNG_HANDLE_CHUNK_NEVER, (png_const_bytep) "IDAT", 1);
  if (setjmp (png_jmpbuf (png)) == 0) {
    png_read_info (png, info);
    png_read_end (png, info);
  }
}

GBytes *
still_read_png (Still *still, Bytes file)
{
  png_structp png = png_create_read_struct (
      PNG_LIBPNG_VER_STRING, NULL, stop_reading, ignore);
  png_infop info = png_create_info_struct (png);
  double *xy = still->chromaticities;
  png_uint_32 size, across, down;
  png_textp texts;
  png_bytep data;
  png_charp name;
  int kind;

  read_chunks (png, info, &file);
  if (png_get_iCCP (png, info, &name, &kind, &data, &size))
    still->profile = g_bytes_new (data, size);
  if (png_get_eXIf_1 (png, info, &size, &data))
    still->exif = g_bytes_new (data, size);
  if (png_get_pHYs (png, info, &across, &down, &kind) &&
      kind == PNG_RESOLUTION_METER)
    still->density = across * METRES_IN_INCH;
  still->is_srgb = png_get_valid (png, info, PNG_INFO_sRGB) != 0;
  png_get_gAMA (png, info, &still->gamma);
  png_get_cHRM (
      png, info, xy, xy + 1, xy + 2, xy + 3, xy + 4, xy + 5, xy + 6, xy + 7);
  for (int i = 0; i < png_get_text (png, info, &texts, NULL); i++) {
    /* Only iTXt is in UTF-8. */
    g_autofree char *text = texts[i].compression >= PNG_ITXT_COMPRESSION_NONE
        ? g_strdup (texts[i].text)
        : g_convert (texts[i].text, -1, "UTF-8", "LATIN1", NULL, NULL, NULL);

    av_dict_set (&still->texts, texts[i].key, text, 0);
  }
  png_destroy_read_struct (&png, &info, NULL);
  return NULL;
}

enum AVPixelFormat
still_choose_for_png (enum AVPixelFormat source)
{
  const gboolean is_deep = pixels_get_depth (source) > 8;

  if (pixels_have_alpha (source))
    return is_deep ? AV_PIX_FMT_RGBA64BE : AV_PIX_FMT_RGBA;
  if (pixels_are_grey (source))
    return is_deep ? AV_PIX_FMT_GRAY16BE : AV_PIX_FMT_GRAY8;
  return is_deep ? AV_PIX_FMT_RGB48BE : AV_PIX_FMT_RGB24;
}

static void
fail (png_structp png, const char *message)
{
  report_failure (
      "the result cannot be written: %s", errno ? g_strerror (errno) : message);
}

static void
describe_colours (
    png_structp png, png_infop info, const Still *still, const AVFrame *frame)
{
  const Bytes profile = still_get_profile (still, frame);
  const double *xy = still->chromaticities;

  if (profile.size > 0) {
    png_set_iCCP (png, info, "ICC profile", PNG_COMPRESSION_TYPE_BASE,
        profile.data, profile.size);
  } else if (still->is_srgb) {
    png_set_sRGB_gAMA_and_cHRM (png, info, PNG_sRGB_INTENT_PERCEPTUAL);
  } else {
    if (still->gamma > 0)
      png_set_gAMA (png, info, still->gamma);
    if (xy[0] > 0)
      png_set_cHRM (
          png, info, xy[0], xy[1], xy[2], xy[3], xy[4], xy[5], xy[6], xy[7]);
  }
  png_write_info_before_PLTE (png, info);
  if (pixels_have_wide_gamut (frame)) {
    const guint8 codes[] = { frame->color_primaries, frame->color_trc, 0,
      TRUE };

    png_write_chunk (png, (png_const_bytep) "cICP", codes, sizeof codes);
  }
}

static void
describe_rest (
    png_structp png, png_infop info, const Still *still, const AVFrame *frame)
{
  const AVRational shape = frame->sample_aspect_ratio;
  const double density = still->density / METRES_IN_INCH;

  if (still->exif)
    png_set_eXIf_1 (png, info, g_bytes_get_size (still->exif),
        (png_bytep) g_bytes_get_data (still->exif, NULL));
  if (density > 0)
    png_set_pHYs (png, info, lround (density),
        lround (density * av_q2d (shape)), PNG_RESOLUTION_METER);
  else if (shape.num != shape.den)
    png_set_pHYs (png, info, shape.den, shape.num, PNG_RESOLUTION_UNKNOWN);
  EACH_TAG (tag, still->texts) {
    const gboolean is_plain =
        g_str_is_ascii (tag->value) && !g_str_equal (tag->key, TEXT_XMP);
    const png_text text = { is_plain ? PNG_TEXT_COMPRESSION_NONE
                                     : PNG_ITXT_COMPRESSION_NONE,
      tag->key, tag->value };

    png_set_text (png, info, &text, 1);
  }
}

void
still_write_png (const Still *still, const AVFrame *frame, FILE *file)
{
  png_structp png =
      png_create_write_struct (PNG_LIBPNG_VER_STRING, NULL, fail, ignore);
  png_infop info = png_create_info_struct (png);
  const int type = pixels_are_grey (frame->format) ? PNG_COLOR_TYPE_GRAY
      : pixels_have_alpha (frame->format)          ? PNG_COLOR_TYPE_RGBA
                                                   : PNG_COLOR_TYPE_RGB;

  errno = 0;
  png_init_io (png, file);
  png_set_benign_errors (png, TRUE);
  png_set_IHDR (png, info, frame->width, frame->height,
      pixels_get_depth (frame->format), type, PNG_INTERLACE_NONE,
      PNG_COMPRESSION_TYPE_BASE, PNG_FILTER_TYPE_BASE);
  describe_colours (png, info, still, frame);
  describe_rest (png, info, still, frame);
  png_write_info (png, info);
  for (int y = 0; y < frame->height; y++)
    png_write_row (png, PIXELS_ROW (frame, 0, y));
  png_write_end (png, NULL);
  png_destroy_write_struct (&png, &info);
}
