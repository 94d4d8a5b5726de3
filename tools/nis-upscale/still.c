/* SPDX-License-Identifier: MIT */

#include "still.h"

#include <errno.h>
#include <png.h>
#include <stdio.h>
#include <string.h>

#include "headers/headers.h"
#include "report.h"

#define MAX_SEGMENT 65000
#define PROFILE_SPACE_AT 16

static void
fail (png_structp png, const char *message)
{
  report_failure (
      "the result cannot be written: %s", errno ? g_strerror (errno) : message);
}

static void
warn (png_structp png, const char *message)
{
  g_debug ("%s", message);
}

/* NULL unless the source has one for the kind of pixels that are written. */
static GBytes *
choose_profile (const Media *media, gboolean is_grey)
{
  gsize size = 0;
  const char *bytes =
      media->profile ? g_bytes_get_data (media->profile, &size) : NULL;

  if (size >= PROFILE_SPACE_AT + 4 &&
      memcmp (bytes + PROFILE_SPACE_AT, is_grey ? "GRAY" : "RGB ", 4) == 0)
    return media->profile;
  return NULL;
}

/* The bytes to the first pixel of the upright picture, and between its pixels.
 */
typedef struct {
  int width, height;
  const guint8 *first;
  gssize across, down;
} View;

static View
look_upright (const GstVideoFrame *frame, GstVideoOrientationMethod method)
{
  static const struct {
    gboolean from_right, from_below, is_sideways;
  } turns[] = {
    [GST_VIDEO_ORIENTATION_90R] = { FALSE, TRUE, TRUE },
    [GST_VIDEO_ORIENTATION_180] = { TRUE, TRUE, FALSE },
    [GST_VIDEO_ORIENTATION_90L] = { TRUE, FALSE, TRUE },
    [GST_VIDEO_ORIENTATION_HORIZ] = { TRUE, FALSE, FALSE },
    [GST_VIDEO_ORIENTATION_VERT] = { FALSE, TRUE, FALSE },
    [GST_VIDEO_ORIENTATION_UL_LR] = { FALSE, FALSE, TRUE },
    [GST_VIDEO_ORIENTATION_UR_LL] = { TRUE, TRUE, TRUE },
  };
  View view = { frame->info.width, frame->info.height, frame->data[0],
    GST_VIDEO_FRAME_COMP_PSTRIDE (frame, 0), frame->info.stride[0] };

  if (turns[method].from_right) {
    view.first += (view.width - 1) * view.across;
    view.across = -view.across;
  }
  if (turns[method].from_below) {
    view.first += (view.height - 1) * view.down;
    view.down = -view.down;
  }
  return turns[method].is_sideways
      ? (View){ view.height, view.width, view.first, view.down, view.across }
      : view;
}

/* 16-bit colour always comes with alpha. */
static gboolean
needs_alpha (const GstVideoFrame *frame, View view)
{
  if (GST_VIDEO_FRAME_FORMAT (frame) != GST_VIDEO_FORMAT_RGBA64_BE)
    return GST_VIDEO_INFO_HAS_ALPHA (&frame->info);
  for (int y = 0; y < view.height; y++) {
    for (int x = 0; x < view.width; x++) {
      if (memcmp (view.first + y * view.down + x * view.across + 6, "\xff\xff",
              2) != 0)
        return TRUE;
    }
  }
  return FALSE;
}

static void
describe_png (png_structp png, png_infop info, const Media *media,
    const GstVideoInfo *video, gboolean is_sideways)
{
  const GstVideoColorimetry colour = video->colorimetry;
  GBytes *profile = choose_profile (media, GST_VIDEO_INFO_IS_GRAY (video));

  if (profile)
    png_set_iCCP (png, info, "ICC profile", PNG_COMPRESSION_TYPE_BASE,
        g_bytes_get_data (profile, NULL), g_bytes_get_size (profile));
  if (media->exif) {
    g_autoptr (GBytes) exif = exif_make_upright (media->exif);

    png_set_eXIf_1 (png, info, g_bytes_get_size (exif),
        (png_bytep) g_bytes_get_data (exif, NULL));
  }
  if (video->par_n != video->par_d)
    png_set_pHYs (png, info, is_sideways ? video->par_n : video->par_d,
        is_sideways ? video->par_d : video->par_n, PNG_RESOLUTION_UNKNOWN);
  png_write_info_before_PLTE (png, info);
  if (colour.primaries == GST_VIDEO_COLOR_PRIMARIES_BT2020) {
    const guint8 codes[] = { gst_video_color_primaries_to_iso (
                                 colour.primaries),
      gst_video_transfer_function_to_iso (colour.transfer), 0, TRUE };

    png_write_chunk (png, (png_const_bytep) "cICP", codes, sizeof codes);
  }
  png_write_info (png, info);
}

/* pngenc has no 16-bit colour, and writes no profile. */
static void
write_png (FILE *file, const Media *media, GstSample *picture)
{
  png_structp png =
      png_create_write_struct (PNG_LIBPNG_VER_STRING, NULL, fail, warn);
  png_infop info = png_create_info_struct (png);
  GstVideoFrame frame;
  GstVideoInfo video;

  if (!info ||
      !gst_video_info_from_caps (&video, gst_sample_get_caps (picture)) ||
      !gst_video_frame_map (
          &frame, &video, gst_sample_get_buffer (picture), GST_MAP_READ))
    report_failure ("a frame cannot be read");

  const View view =
      look_upright (&frame, media_find_kind (media, TRACK_VIDEO)->orientation);
  const int type = GST_VIDEO_INFO_IS_GRAY (&video) ? PNG_COLOR_TYPE_GRAY
      : needs_alpha (&frame, view)                 ? PNG_COLOR_TYPE_RGBA
                                                   : PNG_COLOR_TYPE_RGB;

  png_init_io (png, file);
  png_set_benign_errors (png, TRUE);
  png_set_IHDR (png, info, view.width, view.height, (int) video.finfo->bits,
      type, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_BASE,
      PNG_FILTER_TYPE_BASE);
  describe_png (png, info, media, &video, view.width != video.width);

  const gsize pixel_bytes = png_get_rowbytes (png, info) / view.width;
  g_autofree guint8 *row = g_malloc_n (view.width, pixel_bytes);

  for (int y = 0; y < view.height; y++) {
    for (int x = 0; x < view.width; x++)
      memcpy (row + x * pixel_bytes,
          view.first + y * view.down + x * view.across, pixel_bytes);
    png_write_row (png, row);
  }
  png_write_end (png, NULL);
  png_destroy_write_struct (&png, &info);
  gst_video_frame_unmap (&frame);
}

static void
append_segment (GString *out, char marker, const char *head, gsize head_size,
    const char *body, gsize size)
{
  const gsize length = 2 + head_size + size;

  g_string_append_len (
      out, (char[]){ '\xff', marker, (char) (length >> 8), (char) length }, 4);
  g_string_append_len (out, head, (gssize) head_size);
  g_string_append_len (out, body, (gssize) size);
}

static void
append_jpeg_details (GString *out, const Media *media, gboolean is_grey)
{
  GBytes *profile = choose_profile (media, is_grey);
  g_autoptr (GBytes) exif =
      media->exif ? exif_make_upright (media->exif) : NULL;
  const gsize size = profile ? g_bytes_get_size (profile) : 0;
  char head[] = "ICC_PROFILE\0\0";

  if (exif && g_bytes_get_size (exif) > G_MAXUINT16 - 8)
    report_warning ("leaving out its Exif data, which is too large for JPEG");
  else if (exif)
    append_segment (out, '\xe1', "Exif\0", 6, g_bytes_get_data (exif, NULL),
        g_bytes_get_size (exif));

  /* Each part has its number, and their count. */
  head[13] = (char) ((size + MAX_SEGMENT - 1) / MAX_SEGMENT);
  for (gsize at = 0; at < size; at += MAX_SEGMENT) {
    head[12]++;
    append_segment (out, '\xe2', head, sizeof head,
        (char *) g_bytes_get_data (profile, NULL) + at,
        MIN (size - at, MAX_SEGMENT));
  }
}

/* They go after the start and the JFIF segment, which must be first. */
static void
write_jpeg (FILE *file, const Media *media, GstSample *picture)
{
  GstBuffer *buffer = gst_sample_get_buffer (picture);
  g_autoptr (GString) out = g_string_new (NULL);
  GstMapInfo map;

  if (!gst_buffer_map (buffer, &map, GST_MAP_READ))
    report_failure ("a frame cannot be read");

  const gssize start = 4 + GST_READ_UINT16_BE (map.data + 4);
  /* The length of a frame's header with one plane, and its depth. */
  const gboolean is_grey =
      memmem (map.data, map.size, "\xff\xc0\x00\x0b\x08", 5) != NULL;

  g_string_append_len (out, (char *) map.data, start);
  append_jpeg_details (out, media, is_grey);
  g_string_append_len (
      out, (char *) map.data + start, (gssize) map.size - start);
  gst_buffer_unmap (buffer, &map);
  fwrite (out->str, 1, out->len, file);
}

void
still_write (const Job *job, const Media *media, GstSample *picture)
{
  FILE *file = fopen (job->draft, "wb");

  if (!file)
    fail (NULL, NULL);
  errno = 0;
  (job->format->kind == KIND_PNG ? write_png : write_jpeg) (
      file, media, picture);
  if (ferror (file) || fclose (file) != 0)
    fail (NULL, "the disk failed");
}
