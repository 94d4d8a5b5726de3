/* SPDX-License-Identifier: MIT */

/* The colour under transparent pixels never shows. */

#include <math.h>

#include "support/rig.h"

static const struct {
  const char *from, *to;
  /* The alpha around the disc: lossy codecs leave a little. */
  int faint;
} cases[] = {
  { "RGBA", "RGBA" },
  { "BGRA", "BGRA", 1 },
  { "A420", "A420" },
  { "A420", "RGBA", 1 },
  { "RGBA", "AV12" },
  { "ARGB64", "ARGB64" },
  { "A444_10LE", "A444_10LE" },
  { "AYUV", "AYUV" },
  { "GBRA", "GBRA" },
  { "AYUV64", "A422_10LE" },
  { "RGB10A2_LE", "RGB10A2_LE" },
  { "Y410", "RGBA64_BE" },
};

static double
code_of (const Picture *picture, int component, gboolean is_white)
{
  static const double yuv[2][3] = { { 145, 54, 34 }, { 235, 128, 128 } };
  const int most = picture_max_code (picture, component);

  if (GST_VIDEO_INFO_IS_RGB (&picture->info))
    return is_white || component == 1 ? most : 0;
  return yuv[is_white][component] * (most + 1) / 256;
}

/* Of whole chroma samples, since a pixel that shares one shows its colour. */
static gboolean
is_in_disc (int x, int y)
{
  return hypot ((x | 1) - 48, (y | 1) - 40) < 21;
}

/* White, on a green that is transparent. */
static Picture *
draw_disc (const char *format, int faint)
{
  Picture *picture = picture_new (video_info (format, 96, 80, NULL));
  const GstVideoFormatInfo *info = picture->info.finfo;

  for (int i = 0; i < 3; i++) {
    EACH_SAMPLE (&picture->planes[i], x, y)
      SAMPLE (&picture->planes[i], x, y) = code_of (
          picture, i, is_in_disc (x << info->w_sub[i], y << info->h_sub[i]));
  }
  EACH_SAMPLE (&picture->planes[3], x, y)
    SAMPLE (&picture->planes[3], x, y) =
        is_in_disc (x, y) ? picture_max_code (picture, 3) : faint;
  return picture;
}

/* How far from white it gets when laid on white, in codes of 8 bits. */
static double
measure_fringe (const Picture *picture)
{
  const GstVideoFormatInfo *info = picture->info.finfo;
  double worst = 0;

  for (int i = 0; i < 3; i++) {
    EACH_SAMPLE (&picture->planes[3], x, y) {
      const double code = SAMPLE (
          &picture->planes[i], x >> info->w_sub[i], y >> info->h_sub[i]);

      worst = fmax (worst,
          255 * fabs (code - code_of (picture, i, TRUE)) /
              picture_max_code (picture, i) *
              SAMPLE (&picture->planes[3], x, y) /
              picture_max_code (picture, 3));
    }
  }
  return worst;
}

GST_START_TEST (a_white_disc_has_no_fringe)
{
  static const int sizes[][2] = { { 150, 34 }, { 192, 160 }, { 96, 80 },
    { 288, 240 }, { 70, 58 }, { 18, 14 } };
  const int n_sizes = !suite_is_on_vulkan () ? 6 : __i__ < 3 ? 3 : 1;
  g_autoptr (Picture) in = draw_disc (cases[__i__].from, cases[__i__].faint);
  g_autoptr (Rig) rig = rig_new ("add-borders=false");

  rig_allow (rig, "video/x-raw,format=%s", cases[__i__].to);
  for (int i = 0; i < n_sizes; i++) {
    g_object_set (
        rig->element, "width", sizes[i][0], "height", sizes[i][1], NULL);

    g_autoptr (Picture) out = rig_scale (rig, in);
    const Plane *alpha = &out->planes[3];
    const double fringe = measure_fringe (out);

    /* A faint green is truly there, so a reduction keeps it and NIS sharpens
     * it. Filtered like any colour, it would reach 48 at twice the size. */
    fail_unless (fringe <= (cases[__i__].faint ? 5 : 0.5),
        "%s to %s at %dx%d: %g codes off white", cases[__i__].from,
        cases[__i__].to, sizes[i][0], sizes[i][1], fringe);
    fail_unless (SAMPLE (alpha, 0, 0) == cases[__i__].faint);
    /* The centre stays exactly opaque. But at the smallest size the corners of
     * its Lanczos window lie outside the disc, which shows in 16 bits. */
    fail_unless (SAMPLE (alpha, alpha->width / 2, alpha->height / 2) >=
        picture_max_code (out, 3) -
            (sizes[i][0] == 18 && picture_max_code (out, 3) == G_MAXUINT16));
  }
}
GST_END_TEST;

/* A network looks further than colour is bled, but sees little out there. */
GST_START_TEST (a_network_leaves_a_faint_fringe_at_most)
{
  static const char *const methods[] = { "neural-large", "neural",
    "neural-fast" };
  g_autoptr (Picture) in = draw_disc (__i__ ? "A420" : "RGBA", 0);
  g_autoptr (Rig) rig =
      rig_new ("method=%s scale=%s", methods[__i__], __i__ ? "1.5" : "2");
  g_autoptr (Picture) out = rig_scale (rig, in);

  fail_unless (
      measure_fringe (out) <= 2, "%g codes off white", measure_fringe (out));
}
GST_END_TEST;

/* Wide enough for two tiles of the CPU's. */
GST_START_TEST (holes_in_a_scene_match_the_model)
{
  static const char *const formats[][2] = { { "RGBA" }, { "A420" },
    { "ARGB64" }, { "A420", "interlace-mode=interleaved" } };
  g_autoptr (Picture) in = picture_new_scene (
      video_info (formats[__i__][0], 700, 64, formats[__i__][1]), 1);
  g_autoptr (Rig) rig = rig_new ("add-borders=false width=1050");

  EACH_SAMPLE (&in->planes[3], x, y) {
    if (sin (x * 0.21) + sin (y * 0.3 + x * 0.02) > 0.4)
      SAMPLE (&in->planes[3], x, y) = 0;
  }
  for (int height = 96; height > 0; height -= 56) {
    g_object_set (rig->element, "height", height, NULL);

    g_autoptr (Picture) out = rig_scale (rig, in);

    assert_as_modelled (out, in, 0.2);
  }
}
GST_END_TEST;

/* The alpha under one tile of chroma is wider than a tile. */
GST_START_TEST (holes_in_a_wide_picture_match_the_model)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("A420", 2600, 12, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("add-borders=false width=2800 height=16");

  EACH_SAMPLE (&in->planes[3], x, y) {
    if (sin (x * 0.11) + sin (y * 0.3 + x * 0.02) > 0.4)
      SAMPLE (&in->planes[3], x, y) = 0;
  }

  g_autoptr (Picture) out = rig_scale (rig, in);

  assert_as_modelled (out, in, 0.2);
}
GST_END_TEST;

/* Some sources leave alpha at 0, for neighbours that ignore it. */
GST_START_TEST (an_even_alpha_leaves_the_colours_as_they_were)
{
  g_autoptr (Picture) plain =
      picture_new_scene (video_info (__i__ ? "I420" : "RGBx", 64, 48, NULL), 1);
  g_autoptr (Picture) in =
      picture_new_scene (video_info (__i__ ? "A420" : "RGBA", 64, 48, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("add-borders=false width=100 height=30");
  g_autoptr (Picture) expected = rig_scale (rig, plain);

  for (int alpha = 0; alpha <= 255; alpha += 85) {
    EACH_SAMPLE (&in->planes[3], x, y)
      SAMPLE (&in->planes[3], x, y) = alpha;

    g_autoptr (Picture) out = rig_scale (rig, in);

    assert_same_picture (out, expected);
  }
}
GST_END_TEST;

GST_START_TEST (a_palette_keeps_its_colours_and_alpha)
{
  const GstVideoInfo info = video_info ("RGB8P", 16, 16, NULL);
  const guint32 palette[] = { 0x00000000, 0x80c81e0a };
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, info.size, NULL);
  g_autoptr (Rig) rig = rig_new ("scale=2");

  gst_buffer_memset (buffer, 0, 1, info.size);
  gst_buffer_fill (buffer, info.offset[1], palette, sizeof palette);
  rig_allow (rig, "video/x-raw,format={RGB,BGRA,NV12}");
  rig_set_input (rig, &info);

  g_autoptr (Picture) out = rig_scale_buffer (rig, buffer);
  g_autoptr (Picture) expected = picture_new_flat (
      video_info ("BGRA", 32, 32, NULL), (int[4]){ 200, 30, 10, 128 });

  assert_same_picture (out, expected);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_test (tests, holes_in_a_wide_picture_match_the_model);
  tcase_add_loop_test (tests, a_network_leaves_a_faint_fringe_at_most, 0, 3);
  tcase_add_loop_test (
      tests, a_white_disc_has_no_fringe, 0, G_N_ELEMENTS (cases));
  tcase_add_loop_test (tests, holes_in_a_scene_match_the_model, 0, 4);
  tcase_add_loop_test (
      tests, an_even_alpha_leaves_the_colours_as_they_were, 0, 2);
  tcase_add_test (tests, a_palette_keeps_its_colours_and_alpha);
}
