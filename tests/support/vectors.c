/* SPDX-License-Identifier: MIT */

#include "support/vectors.h"

#include <stdlib.h>

/* NVIDIA's shader reads the far side of the picture along these borders. */
#define FAULTY_MARGIN 6

enum {
  INPUT,
  KIND,
  WIDTH,
  HEIGHT,
  HDR_MODE,
  SHARPNESS,
  OUT_WIDTH,
  OUT_HEIGHT,
  EXPECTED
};

static char *
read_file (const char *name, gsize *size)
{
  g_autofree char *path = g_build_filename (VECTORS_DIR, name, NULL);
  g_autoptr (GError) error = NULL;
  char *contents;

  if (!g_file_get_contents (path, &contents, size, &error))
    g_error ("%s", error->message);
  return contents;
}

static int
count_planes (const Picture *picture)
{
  return GST_VIDEO_INFO_IS_RGB (&picture->info) ? 4 : 1;
}

static const char *
format_of (const char *kind)
{
  if (g_str_has_prefix (kind, "rgba"))
    return g_str_equal (kind, "rgba8") ? "RGBA" : "RGBA64_LE";
  return g_str_equal (kind, "luma8") ? "NV12" : "P010_10LE";
}

static Picture *
read_picture (char **row, int name, int width, int height)
{
  GstVideoInfo info =
      video_info (format_of (row[KIND]), (int) strtol (row[width], NULL, 10),
          (int) strtol (row[height], NULL, 10), NULL);
  const gsize bytes = GST_VIDEO_INFO_COMP_DEPTH (&info, 0) > 8 ? 2 : 1;
  gsize size, at = 0;
  g_autofree guint8 *data = (guint8 *) read_file (row[name], &size);

  if (g_str_equal (row[HDR_MODE], "pq"))
    info.colorimetry.transfer = GST_VIDEO_TRANSFER_SMPTE2084;
  else if (g_str_equal (row[HDR_MODE], "linear"))
    info.colorimetry.transfer = GST_VIDEO_TRANSFER_GAMMA10;

  Picture *picture = picture_new (info);

  g_assert_cmpuint (
      size, ==, bytes * count_planes (picture) * info.width * info.height);
  EACH_SAMPLE (&picture->planes[0], x, y) {
    for (int i = 0; i < count_planes (picture); i++, at += bytes)
      SAMPLE (&picture->planes[i], x, y) =
          bytes == 2 ? GST_READ_UINT16_LE (data + at) : data[at];
  }
  return picture;
}

Vector
vector_load (int index)
{
  g_autofree char *table = g_strstrip (read_file ("cases.tsv", NULL));
  g_auto (GStrv) lines = g_strsplit (table, "\n", -1);
  g_auto (GStrv) row = g_strsplit (lines[index + 1], "\t", -1);

  g_assert_cmpuint (g_strv_length (lines), ==, N_VECTORS + 1);
  return (Vector){
    .name = g_strdup (row[EXPECTED]),
    .sharpness = g_ascii_strtod (row[SHARPNESS], NULL),
    .in = read_picture (row, INPUT, WIDTH, HEIGHT),
    .expected = read_picture (row, EXPECTED, OUT_WIDTH, OUT_HEIGHT),
  };
}

void
vector_clear (Vector *vector)
{
  g_free (vector->name);
  picture_free (vector->in);
  picture_free (vector->expected);
}

Difference
vector_compare (const Vector *vector, const Picture *actual)
{
  const Difference difference = picture_compare (
      vector->expected, actual, count_planes (actual), FAULTY_MARGIN);

  g_print ("%s: %.1f dB, %.3f%% outliers\n", vector->name, difference.psnr,
      100 * difference.outliers);
  return difference;
}
