/* SPDX-License-Identifier: MIT */

/* The colour profile and the Exif data of a still image, which no GStreamer
 * element passes on; and the length of an AVI, which is a RIFF as a WebP is. */

#include <gio/gio.h>
#include <string.h>
#include <unistd.h>

#include "headers/boxes.h"
#include "headers/headers.h"

#define MAX_PROFILE (1 << 24)

enum {
  TIFF_DEPTH = 258,
  TIFF_ORIENTATION = 274,
  TIFF_PROFILE = 34675,
};

static gboolean
has_at (const Node *bytes, gsize at, const char *text, gsize size)
{
  return at + size <= bytes->data->len &&
      memcmp (bytes->data->data + at, text, size) == 0;
}

#define HAS_AT(bytes, at, text) has_at (bytes, at, text, sizeof (text) - 1)

static guint64
get_little (const Node *bytes, gsize at, gsize size)
{
  return GUINT64_SWAP_LE_BE (node_get_number (bytes, at, size)) >>
      (64 - 8 * size);
}

/* Replaces *@part. It is cut off at the end of @bytes. */
static void
take_part (GBytes **part, const Node *bytes, gsize at, gsize size)
{
  g_clear_pointer (part, g_bytes_unref);
  if (at < bytes->data->len)
    *part =
        g_bytes_new (bytes->data->data + at, MIN (size, bytes->data->len - at));
}

static guint64
tiff_get (const Node *tiff, gsize at, gsize size)
{
  return HAS_AT (tiff, 0, "II") ? get_little (tiff, at, size)
                                : node_get_number (tiff, at, size);
}

/* Where a field of the first image has its value, or 0. Its count comes before.
 */
static gsize
tiff_find (const Node *tiff, guint tag)
{
  const gsize directory = tiff_get (tiff, 4, 4);

  for (gsize i = 0; i < tiff_get (tiff, directory, 2); i++) {
    if (tiff_get (tiff, directory + 2 + 12 * i, 2) == tag)
      return directory + 2 + 12 * i + 8;
  }
  return 0;
}

static Node *
node_of (GBytes *bytes)
{
  return node_new (0, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes));
}

GstVideoOrientationMethod
exif_get_orientation (GBytes *exif)
{
  static const GstVideoOrientationMethod methods[] = {
    GST_VIDEO_ORIENTATION_IDENTITY, GST_VIDEO_ORIENTATION_IDENTITY,
    GST_VIDEO_ORIENTATION_HORIZ, GST_VIDEO_ORIENTATION_180,
    GST_VIDEO_ORIENTATION_VERT, GST_VIDEO_ORIENTATION_UL_LR,
    GST_VIDEO_ORIENTATION_90R, GST_VIDEO_ORIENTATION_UR_LL,
    GST_VIDEO_ORIENTATION_90L
  };
  g_autoptr (Node) tiff = node_of (exif);
  const gsize at = tiff_find (tiff, TIFF_ORIENTATION);
  const guint64 value = at ? tiff_get (tiff, at, 2) : 0;

  return methods[value < G_N_ELEMENTS (methods) ? value : 0];
}

GBytes *
exif_make_upright (GBytes *exif)
{
  g_autoptr (Node) tiff = node_of (exif);
  const gsize at = tiff_find (tiff, TIFF_ORIENTATION);

  if (at)
    node_put_number (tiff, at, 2, HAS_AT (tiff, 0, "II") ? 0x100 : 1);
  return g_bytes_new (tiff->data->data, tiff->data->len);
}

/* A TIFF is its own Exif data, of which only the orientation is wanted. */
static void
read_tiff (Media *media, const Node *tiff)
{
  guint8 exif[] = "MM\0*\0\0\0\10\0\1\1\22\0\3\0\0\0\1\0\0\0\0\0\0\0";
  const gsize depth = tiff_find (tiff, TIFF_DEPTH),
              profile = tiff_find (tiff, TIFF_PROFILE),
              orientation = tiff_find (tiff, TIFF_ORIENTATION);

  if (depth)
    media->depth = (int) tiff_get (tiff,
        tiff_get (tiff, depth - 4, 4) > 2 ? tiff_get (tiff, depth, 4) : depth,
        2);
  if (profile)
    take_part (&media->profile, tiff, tiff_get (tiff, profile, 4),
        tiff_get (tiff, profile - 4, 4));
  if (orientation) {
    exif[19] = tiff_get (tiff, orientation, 2);
    media->exif = g_bytes_new (exif, sizeof exif);
  }
}

/* A profile may take several segments, which come in order. */
static void
read_jpeg (Media *media, const Node *file)
{
  static const guint start_of_scan = 0xffda;
  g_autoptr (GByteArray) profile = g_byte_array_new ();
  gsize size;

  for (gsize at = 2; HAS_AT (file, at, "\xff") &&
       node_get_number (file, at, 2) != start_of_scan;
       at += 2 + size) {
    size = node_get_number (file, at + 2, 2);
    if (at + 2 + size > file->data->len)
      break;
    if (size > 8 && HAS_AT (file, at + 1, "\xe1") &&
        HAS_AT (file, at + 4, "Exif\0\0") && !media->exif)
      take_part (&media->exif, file, at + 10, size - 8);
    if (size > 16 && HAS_AT (file, at + 1, "\xe2") &&
        HAS_AT (file, at + 4, "ICC_PROFILE\0"))
      g_byte_array_append (profile, file->data->data + at + 18, size - 16);
  }
  if (profile->len > 0)
    media->profile = g_bytes_new (profile->data, profile->len);
}

static GBytes *
inflate_profile (const guint8 *data, gsize size)
{
  g_autoptr (GZlibDecompressor) zlib =
      g_zlib_decompressor_new (G_ZLIB_COMPRESSOR_FORMAT_ZLIB);
  g_autofree guint8 *profile = g_malloc (MAX_PROFILE);
  gsize read, written;

  return g_converter_convert (G_CONVERTER (zlib), data, size, profile,
             MAX_PROFILE, G_CONVERTER_INPUT_AT_END, &read, &written,
             NULL) == G_CONVERTER_FINISHED
      ? g_bytes_new (profile, written)
      : NULL;
}

static void
read_png (Media *media, const Node *file)
{
  gsize size;

  for (gsize at = 8;
       at + 12 + (size = node_get_number (file, at, 4)) <= file->data->len;
       at += 12 + size) {
    const guint32 id = node_get_number (file, at + 4, 4);
    const guint8 *body = file->data->data + at + 8;
    /* A name, its end, and the method of compression. */
    const gsize skip = strnlen ((char *) body, size) + 2;

    if (id == BOX ("IHDR"))
      media->depth = (int) node_get_number (file, at + 16, 1);
    else if (id == BOX ("acTL"))
      media->is_animated = node_get_number (file, at + 8, 4) > 1;
    else if (id == BOX ("eXIf"))
      take_part (&media->exif, file, at + 8, size);
    else if (id == BOX ("iCCP") && skip < size && !media->profile)
      media->profile = inflate_profile (body + skip, size - skip);
  }
}

static void
read_webp (Media *media, const Node *file)
{
  gsize size;

  for (gsize at = 12; at + 8 < file->data->len; at += 8 + size + size % 2) {
    size = get_little (file, at + 4, 4);
    media->is_animated |= HAS_AT (file, at, "ANIM");
    if (HAS_AT (file, at, "ICCP"))
      take_part (&media->profile, file, at + 8, size);
    else if (HAS_AT (file, at, "EXIF"))
      take_part (&media->exif, file,
          at + 8 + 6 * (gsize) HAS_AT (file, at + 8, "Exif"), size);
  }
}

void
still_read_file (Media *media, int fd)
{
  g_autoptr (Node) head = node_read (fd, 0, 12);
  void (*read) (Media *, const Node *) = HAS_AT (head, 0, "\xff\xd8")
      ? read_jpeg
      : HAS_AT (head, 0, "\x89PNG")                            ? read_png
      : HAS_AT (head, 8, "WEBP")                               ? read_webp
      : HAS_AT (head, 0, "II*\0") || HAS_AT (head, 0, "MM\0*") ? read_tiff
                                                               : NULL;
  g_autoptr (Node) file = read ? node_read (fd, 0, G_MAXUINT64) : NULL;

  if (read)
    read (media, file);
}

void
avi_read_file (Media *media, int fd)
{
  g_autoptr (Node) head = node_read (fd, 0, 12);
  const guint64 size = get_little (head, 4, 4);

  /* One that was written to a pipe has no size. */
  if (HAS_AT (head, 0, "RIFF") && HAS_AT (head, 8, "AVI ") &&
      size != G_MAXUINT32)
    media->is_cut_short = 8 + size > (guint64) lseek (fd, 0, SEEK_END);
}
