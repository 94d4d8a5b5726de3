/* SPDX-License-Identifier: MIT */

#include "model/picture.h"

#include <math.h>

GstVideoInfo
video_info (const char *format, int width, int height, const char *fields)
{
  g_autofree char *text = g_strdup_printf (
      "video/x-raw,format=%s,width=%d,height=%d,framerate=30/1%s%s", format,
      width, height, fields ? "," : "", fields ? fields : "");
  g_autoptr (GstCaps) caps = gst_caps_from_string (text);
  GstVideoInfo info;

  if (!caps || !gst_video_info_from_caps (&info, caps))
    g_error ("Not video caps: %s", text);

  const char *site = gst_structure_get_string (
      gst_caps_get_structure (caps, 0), "chroma-site");

  if (site)
    info.chroma_site = gst_video_chroma_site_from_string (site);
  return info;
}

Picture *
picture_new (GstVideoInfo info)
{
  Picture *picture = g_new0 (Picture, 1);

  /* GStreamer counts the index and the palette as two components. */
  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE (info.finfo)) {
    static GstVideoFormatInfo colours;

    colours = *info.finfo;
    colours.n_components = 4;
    colours.depth[1] = colours.depth[2] = colours.depth[3] = 8;
    info.finfo = &colours;
  }
  picture->info = info;
  picture->n_planes = (int) GST_VIDEO_INFO_N_COMPONENTS (&info);
  for (int i = 0; i < picture->n_planes; i++) {
    picture->planes[i] = plane_new (GST_VIDEO_INFO_COMP_WIDTH (&info, i),
        GST_VIDEO_INFO_COMP_HEIGHT (&info, i));
  }
  return picture;
}

Picture *
picture_new_scene (GstVideoInfo info, guint32 seed)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  Picture *picture = picture_new (info);
  const double centre_x = g_rand_double (random),
               centre_y = g_rand_double (random);

  for (int i = 0; i < picture->n_planes; i++) {
    Plane *plane = &picture->planes[i];
    const double tint = g_rand_double_range (random, 0, 6);

    EACH_SAMPLE (plane, x, y) {
      const double dx = x - centre_x * plane->width,
                   dy = y - centre_y * plane->height;
      const double rings = sin (hypot (dx, dy) * 0.45 + 3 * atan2 (dy, dx));
      const double contrast = 0.2 + 0.2 * sin (x * 0.05 + y * 0.09);
      const double ground = 0.5 + 0.25 * sin (x * 0.11 - y * 0.07 + tint);
      const double grain = g_rand_double_range (random, -0.012, 0.012);

      SAMPLE (plane, x, y) = picture_max_code (picture, i) *
          (ground + contrast * tanh (3 * rings) + grain);
    }
  }
  picture_round (picture);
  return picture;
}

Picture *
picture_new_flat (GstVideoInfo info, const int codes[4])
{
  Picture *picture = picture_new (info);

  for (int i = 0; i < picture->n_planes; i++) {
    EACH_SAMPLE (&picture->planes[i], x, y)
      SAMPLE (&picture->planes[i], x, y) = codes[i];
  }
  return picture;
}

Picture *
picture_crop (const Picture *picture, int x, int y, int width, int height)
{
  const GstVideoFormatInfo *format = picture->info.finfo;
  GstVideoInfo info;

  gst_video_info_set_interlaced_format (
      &info, format->format, picture->info.interlace_mode, width, height);
  info.colorimetry = picture->info.colorimetry;
  info.chroma_site = picture->info.chroma_site;
  info.fps_n = picture->info.fps_n;

  Picture *part = picture_new (info);

  for (int i = 0; i < part->n_planes; i++) {
    EACH_SAMPLE (&part->planes[i], column, row) {
      SAMPLE (&part->planes[i], column, row) = plane_get (&picture->planes[i],
          (x >> format->w_sub[i]) + column, (y >> format->h_sub[i]) + row);
    }
  }
  return part;
}

void
picture_free (Picture *picture)
{
  for (int i = 0; i < picture->n_planes; i++)
    plane_clear (&picture->planes[i]);
  g_free (picture);
}

int
picture_max_code (const Picture *picture, int plane)
{
  return (1 << GST_VIDEO_INFO_COMP_DEPTH (&picture->info, plane)) - 1;
}

void
picture_round (Picture *picture)
{
  for (int i = 0; i < picture->n_planes; i++) {
    Plane *plane = &picture->planes[i];

    EACH_SAMPLE (plane, x, y) {
      SAMPLE (plane, x, y) =
          fmin (fmax (floor (SAMPLE (plane, x, y) + 0.5 + 1e-9), 0),
              picture_max_code (picture, i));
    }
  }
}

void
picture_round_ties_towards (Picture *picture, const Picture *other)
{
  for (int i = 0; i < MIN (picture->n_planes, other->n_planes); i++) {
    EACH_SAMPLE (&picture->planes[i], x, y) {
      const double code = SAMPLE (&other->planes[i], x, y);

      if (fabs (fabs (SAMPLE (&picture->planes[i], x, y) - code) - 0.5) < 1e-4)
        SAMPLE (&picture->planes[i], x, y) = code;
    }
  }
  picture_round (picture);
}

Difference
picture_compare (const Picture *a, const Picture *b, int n_planes, int margin)
{
  double squares = 0, outliers = 0, count = 0, worst = 0;

  g_assert_cmpint (a->info.width, ==, b->info.width);
  g_assert_cmpint (a->info.height, ==, b->info.height);
  for (int i = 0; i < n_planes; i++) {
    const double full_scale = picture_max_code (a, i);

    EACH_SAMPLE (&a->planes[i], x, y) {
      const double distance =
          fabs (SAMPLE (&a->planes[i], x, y) - SAMPLE (&b->planes[i], x, y));

      if (x < margin || y < margin)
        continue;
      squares += distance * distance / (full_scale * full_scale);
      outliers += distance * 255 > 2 * full_scale;
      worst = fmax (worst, distance);
      count++;
    }
  }
  return (Difference){ -10 * log10 (squares / count), outliers / count, worst };
}

gboolean
difference_conforms (Difference difference)
{
  return difference.psnr >= 55 && difference.outliers <= 0.003;
}
