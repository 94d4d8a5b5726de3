/* SPDX-License-Identifier: MIT */

/* Faults that users of other scalers have seen in their pictures. */

#include <math.h>

#include "model/model.h"
#include "support/rig.h"

static void
fill (Plane *plane, int left, int top, int right, int bottom, double code)
{
  EACH_SAMPLE (plane, x, y) {
    if (x >= left && x < right && y >= top && y < bottom)
      SAMPLE (plane, x, y) = code;
  }
}

GST_START_TEST (a_box_leaves_no_stray_line)
{
  g_autoptr (Picture) in = picture_new_flat (
      video_info ("NV12", 640, 360, NULL), (int[4]){ 51, 128, 128 });
  g_autoptr (Rig) rig = rig_new ("scale=2 sharpness=%d", __i__);

  /* It touches two borders, which must not show at the opposite ones. */
  fill (&in->planes[0], 300, 150, 640, 360, 235);

  g_autoptr (Picture) out = rig_scale (rig, in);

  EACH_SAMPLE (&out->planes[0], x, y) {
    const int depth = MIN (x - 600, y - 300);

    if (ABS (depth) > 6)
      g_assert_cmpfloat (
          SAMPLE (&out->planes[0], x, y), ==, depth > 0 ? 235 : 51);
  }
}
GST_END_TEST;

GST_START_TEST (fine_lines_shrink_without_aliasing)
{
  g_autoptr (Picture) in = picture_new (video_info ("GRAY8", 3840, 2160, NULL));
  g_autoptr (Rig) rig = rig_new ("scale=0.5");

  /* Strokes of 0.4 cycles a pixel, far finer than the output can hold. */
  EACH_SAMPLE (&in->planes[0], x, y)
    SAMPLE (&in->planes[0], x, y) =
        round (128 + 100 * sin (0.8 * G_PI * (y < 1080 ? x : y)));

  g_autoptr (Picture) out = rig_scale (rig, in);

  EACH_SAMPLE (&out->planes[0], x, y) {
    if (x > 4 && x < 1915 && ABS (y - 540) > 4 && y < 1075)
      g_assert_cmpfloat (fabs (SAMPLE (&out->planes[0], x, y) - 128), <=, 2);
  }
}
GST_END_TEST;

/* The model is slow, so it judges the first rows and the flat rest judges
 * itself. */
GST_START_TEST (large_ratios_fill_the_frame)
{
  static const int sizes[][4] = { { 640, 480, 1440, 1080 },
    { 640, 360, 3840, 2160 } };
  const int *size = sizes[__i__];
  g_autoptr (Picture) strip =
      picture_new_scene (video_info ("GRAY8", size[0], 16, NULL), 1);
  g_autoptr (Picture) in = picture_new_flat (
      video_info ("GRAY8", size[0], size[1], NULL), (int[4]){ 77 });
  g_autoptr (Rig) rig = rig_new ("width=%d height=%d", size[2], size[3]);
  const int rows = 16 * size[3] / size[1];

  fill (&strip->planes[0], 0, 12, size[0], 16, 77);
  EACH_SAMPLE (&strip->planes[0], x, y)
    SAMPLE (&in->planes[0], x, y) = SAMPLE (&strip->planes[0], x, y);

  g_autoptr (Picture) out = rig_scale (rig, in);
  g_autoptr (Picture) top = picture_crop (out, 0, 0, size[2], rows);

  assert_as_modelled (top, strip, 0.2);
  EACH_SAMPLE (&out->planes[0], x, y)
    g_assert_true (y < rows || SAMPLE (&out->planes[0], x, y) == 77);
}
GST_END_TEST;

GST_START_TEST (padding_never_shows)
{
  /* 1088 rows of 2048 bytes put the chroma at 2228224. */
  const Layout layouts[] = { { .extra_rows = 8 },
    { .row_padding = 128, .extra_rows = 8, .memory_per_plane = TRUE } };
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("NV12", 1920, 1080, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("width=1952 height=1098");
  g_autoptr (Picture) packed = rig_scale (rig, in);

  for (size_t i = 0; i < G_N_ELEMENTS (layouts); i++) {
    rig->in_layout = layouts[i];

    g_autoptr (Picture) padded = rig_scale (rig, in);

    assert_same_picture (padded, packed);
  }
}
GST_END_TEST;

GST_START_TEST (rows_may_run_upwards)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("GRAY8", 64, 48, NULL), 1);
  g_autoptr (Picture) flipped = picture_new (in->info);
  g_autoptr (Rig) rig = rig_new ("scale=2");
  g_autoptr (Picture) expected = rig_scale (rig, in);

  EACH_SAMPLE (&in->planes[0], x, y)
    SAMPLE (&flipped->planes[0], x, 47 - y) = SAMPLE (&in->planes[0], x, y);

  GstBuffer *buffer = picture_to_buffer (flipped, (Layout){ 0 });

  gst_buffer_add_video_meta_full (buffer, 0, GST_VIDEO_FORMAT_GRAY8, 64, 48, 1,
      (gsize[4]){ (gsize) 47 * 64 }, (int[4]){ -64 });

  g_autoptr (Picture) actual = rig_scale_buffer (rig, buffer);

  assert_same_picture (actual, expected);
}
GST_END_TEST;

GST_START_TEST (a_crop_meta_is_a_crop)
{
  g_autoptr (Picture) whole =
      picture_new_scene (video_info ("I420", 720, 576, NULL), 1);
  g_autoptr (Picture) part = picture_crop (whole, 16, 16, 48, 48);
  g_autoptr (Rig) rig = rig_new ("scale=%d sharpness=%d", 1 + __i__, __i__);
  g_autoptr (Picture) expected = rig_scale (rig, part);
  GstBuffer *buffer = picture_to_buffer (whole, (Layout){ .gap = 4 });

  buffer_add_crop (buffer, 16, 16, 48, 48);

  g_autoptr (GstBuffer) out = rig_process (rig, buffer);
  g_autoptr (Picture) actual = picture_from_buffer (out, expected->info);

  fail_if (gst_buffer_get_video_crop_meta (out));
  assert_same_picture (actual, expected);
}
GST_END_TEST;

/* Where a step from @low to @high lies along the first row, in luma samples. */
static double
find_step (const Plane *plane, double low, double high, int subsample,
    gboolean cosited)
{
  double before = 0;

  for (int x = 0; x < plane->width; x++)
    before += (high - SAMPLE (plane, x, 0)) / (high - low);
  return before * subsample - (cosited ? (subsample - 1) / 2.0 : 0);
}

GST_START_TEST (chroma_stays_on_the_luma_edge)
{
  const gboolean cosited_in = __i__ % 2, cosited_out = __i__ / 2;
  g_autoptr (Picture) in = picture_new (video_info (
      "NV12", 64, 8, cosited_in ? "chroma-site=mpeg2" : "chroma-site=jpeg"));
  g_autoptr (Rig) rig = rig_new ("scale=2");

  for (int i = 0; i < 3; i++) {
    EACH_SAMPLE (&in->planes[i], x, y) {
      const double position = i == 0 ? x + 0.5 : 2 * x + (cosited_in ? 0.5 : 1);

      SAMPLE (&in->planes[i], x, y) =
          round (128 + 80 * tanh ((position - 32) / 2));
    }
  }
  rig_allow (rig, "video/x-raw,chroma-site=%s", cosited_out ? "mpeg2" : "jpeg");

  g_autoptr (Picture) out = rig_scale (rig, in);

  g_assert_cmpfloat_with_epsilon (
      find_step (&out->planes[0], 48, 208, 1, FALSE), 64, 0.1);
  g_assert_cmpfloat_with_epsilon (
      find_step (&out->planes[1], 48, 208, 2, cosited_out), 64, 0.1);
}
GST_END_TEST;

static const struct {
  const char *colorimetry;
  double kr, kb;
  gboolean full;
} standards[] = {
  { "bt601", 0.299, 0.114 },
  { "bt709", 0.2126, 0.0722 },
  { "bt2020", 0.2627, 0.0593 },
  { "1:4:16:4", 0.299, 0.114, TRUE },
  { "1:3:5:1", 0.2126, 0.0722, TRUE },
  { "1:6:11:7", 0.2627, 0.0593, TRUE },
};

static void
paint_bars (Picture *picture, int standard)
{
  const double kr = standards[standard].kr, kb = standards[standard].kb;
  const gboolean full = standards[standard].full;

  for (int i = 0; i < picture->n_planes; i++) {
    EACH_SAMPLE (&picture->planes[i], x, y) {
      const int bar = 8 * x / picture->planes[i].width;
      const double rgb[4] = { bar & 1 ? 0.75 : 0, bar & 2 ? 0.75 : 0,
        bar & 4 ? 0.75 : 0, 1 };
      const double luma = kr * rgb[0] + (1 - kr - kb) * rgb[1] + kb * rgb[2];
      const double chroma = i == 1 ? (rgb[2] - luma) / (2 - 2 * kb)
                                   : (rgb[0] - luma) / (2 - 2 * kr);

      SAMPLE (&picture->planes[i], x, y) =
          round (GST_VIDEO_INFO_IS_RGB (&picture->info) ? 255 * rgb[i]
                  : i > 0 ? 128 + chroma * (full ? 255 : 224)
                  : full  ? 255 * luma
                          : 16 + 219 * luma);
    }
  }
}

GST_START_TEST (colour_bars_convert_both_ways)
{
  static const char *const pairs[][2] = { { "NV12", "RGBA" },
    { "RGBA", "NV12" }, { "YV12", "xBGR" }, { "BGRx", "I420" } };
  g_autofree char *fields =
      g_strdup_printf ("colorimetry=%s", standards[__i__].colorimetry);
  g_autoptr (Rig) rig = rig_new ("scale=%g", __i__ % 2 ? 1.5 : 1.0);

  for (size_t i = 0; i < G_N_ELEMENTS (pairs); i++) {
    const gboolean to_yuv = i % 2;
    g_autoptr (Picture) in =
        picture_new (video_info (pairs[i][0], 256, 16, to_yuv ? NULL : fields));

    paint_bars (in, __i__);
    rig_allow (rig, "video/x-raw,format=%s%s%s", pairs[i][1], to_yuv ? "," : "",
        to_yuv ? fields : "");

    g_autoptr (Picture) out = rig_scale (rig, in);
    g_autoptr (Picture) expected = picture_new (out->info);

    fail_unless_equals_string (GST_VIDEO_INFO_NAME (&out->info), pairs[i][1]);
    paint_bars (expected, __i__);
    for (int c = 0; c < out->n_planes; c++) {
      for (int bar = 0; bar < 8; bar++) {
        const int x = (2 * bar + 1) * out->planes[c].width / 16;

        g_assert_cmpfloat (fabs (SAMPLE (&out->planes[c], x, 3) -
                               SAMPLE (&expected->planes[c], x, 3)),
            <=, 2);
      }
    }
  }
}
GST_END_TEST;

/* Grey has no chroma, so the model's luma is the whole answer. */
GST_START_TEST (a_conversion_still_runs_nis)
{
  const gboolean to_rgb = __i__;
  const char *full_range = "colorimetry=1:3:7:1";
  g_autoptr (Picture) grey =
      picture_new_scene (video_info ("GRAY8", 64, 48, NULL), 1);
  g_autoptr (Picture) in = picture_new_flat (
      video_info (to_rgb ? "NV12" : "RGBx", 64, 48, to_rgb ? full_range : NULL),
      (int[4]){ 0, 128, 128 });
  g_autoptr (Rig) rig = rig_new ("scale=1.5 sharpness=0.8");

  for (int i = 0; i < (to_rgb ? 1 : 3); i++) {
    EACH_SAMPLE (&in->planes[i], x, y)
      SAMPLE (&in->planes[i], x, y) = SAMPLE (&grey->planes[0], x, y);
  }
  rig_allow (rig, "video/x-raw,%s%s", to_rgb ? "format=BGRA" : "format=NV12,",
      to_rgb ? "" : full_range);

  g_autoptr (Picture) out = rig_scale (rig, in);
  g_autoptr (Picture) expected =
      model_run (grey, video_info ("GRAY8", 96, 72, NULL), 0.8);

  assert_conforms (out, expected);
}
GST_END_TEST;

GST_START_TEST (a_garbage_fourth_byte_comes_out_opaque)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("BGRx", 64, 48, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("scale=%g", 0.5 + 0.5 * __i__);

  rig_allow (rig, "video/x-raw,format=ARGB");

  g_autoptr (Picture) out = rig_scale (rig, in);
  g_autoptr (Picture) expected = model_run (
      in, video_info ("BGRx", out->info.width, out->info.height, NULL), 0.2);

  assert_conforms (out, expected);
  EACH_SAMPLE (&out->planes[3], x, y)
    g_assert_cmpfloat (SAMPLE (&out->planes[3], x, y), ==, 255);
}
GST_END_TEST;

GST_START_TEST (borders_are_black_and_keep_the_shape)
{
  static const struct {
    const char *format, *fields;
    int width, height, x, y;
    int black[4];
  } cases[] = {
    { "NV12", NULL, 128, 72, 16, 0, { 16, 128, 128 } },
    { "YUY2", NULL, 96, 100, 0, 14, { 16, 128, 128 } },
    { "RGBA", NULL, 127, 72, 15, 0, { 0, 0, 0, 255 } },
    { "P010_10LE", "interlace-mode=interleaved", 96, 100, 0, 12,
        { 64, 512, 512 } },
  };
  g_autoptr (Picture) in = picture_new_scene (
      video_info (cases[__i__].format, 64, 48, cases[__i__].fields), 1);
  g_autoptr (Rig) rig = rig_new (" ");

  rig_offer_pool (rig, (Layout){ .gap = 8 });
  rig_allow (rig, "video/x-raw,width=%d,height=%d,pixel-aspect-ratio=1/1",
      cases[__i__].width, cases[__i__].height);

  g_autoptr (Picture) out = rig_scale (rig, in);
  g_autoptr (Picture) shown =
      picture_crop (out, cases[__i__].x, cases[__i__].y, 96, 72);

  assert_as_modelled (shown, in, 0.2);
  for (int i = 0; i < out->n_planes; i++) {
    const int x = cases[__i__].x >> out->info.finfo->w_sub[i],
              y = cases[__i__].y >> out->info.finfo->h_sub[i];

    fill (&out->planes[i], x, y, x + shown->planes[i].width,
        y + shown->planes[i].height, cases[__i__].black[i]);
  }

  g_autoptr (Picture) black = picture_new_flat (out->info, cases[__i__].black);

  assert_same_picture (out, black);
}
GST_END_TEST;

GST_START_TEST (the_split_view_is_bilinear_beside_nis)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("GRAY8", 64, 48, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("scale=2");
  g_autoptr (Picture) nis = rig_scale (rig, in);
  const Axis across = { 128, -0.25, 0.5 }, down = { 96, -0.25, 0.5 };
  g_auto (Plane) bilinear = plane_bilinear (&in->planes[0], across, down);

  gst_util_set_object_arg (G_OBJECT (rig->element), "debug-view", "split");

  g_autoptr (Picture) split = rig_scale (rig, in);

  EACH_SAMPLE (&split->planes[0], x, y)
    g_assert_cmpfloat_with_epsilon (SAMPLE (&split->planes[0], x, y),
        SAMPLE (x < 64 ? &bilinear : &nis->planes[0], x, y), 0.51);
}
GST_END_TEST;

GST_START_TEST (the_edge_view_paints_the_weights)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("NV12", 64, 48, "colorimetry=1:3:7:1"), 1);
  g_autoptr (Rig) rig = rig_new ("debug-view=edges sharpness=0");
  g_autoptr (Picture) out = rig_scale (rig, in);

  EACH_SAMPLE (&in->planes[0], x, y)
    SAMPLE (&in->planes[0], x, y) /= 255;
  EACH_SAMPLE (&out->planes[0], x, y) {
    double w[4];

    plane_edge_weights (&in->planes[0], x, y, MODE_NONE, w);
    g_assert_cmpfloat_with_epsilon (SAMPLE (&out->planes[0], x, y),
        255 * (0.2126 * (w[0] + w[1]) + 0.7152 * (w[1] + w[2]) + 0.0722 * w[3]),
        1.5);
  }
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, a_box_leaves_no_stray_line, 0, 2);
  tcase_add_test (tests, fine_lines_shrink_without_aliasing);
  tcase_add_loop_test (tests, large_ratios_fill_the_frame, 0, 2);
  tcase_add_test (tests, padding_never_shows);
  tcase_add_test (tests, rows_may_run_upwards);
  tcase_add_loop_test (tests, a_crop_meta_is_a_crop, 0, 2);
  tcase_add_loop_test (tests, chroma_stays_on_the_luma_edge, 0, 4);
  tcase_add_loop_test (
      tests, colour_bars_convert_both_ways, 0, G_N_ELEMENTS (standards));
  tcase_add_loop_test (tests, a_conversion_still_runs_nis, 0, 2);
  tcase_add_loop_test (tests, a_garbage_fourth_byte_comes_out_opaque, 0, 3);
  tcase_add_loop_test (tests, borders_are_black_and_keep_the_shape, 0, 4);
  tcase_add_test (tests, the_split_view_is_bilinear_beside_nis);
  tcase_add_test (tests, the_edge_view_paints_the_weights);
}
