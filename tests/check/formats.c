/* SPDX-License-Identifier: MIT */

/* Every format, size and layout, against the model and the standards. */

#include <math.h>

#include "core/picture/format.h"
#include "model/model.h"
#include "support/rig.h"

/* The first in the table, which have the longer tests. */
#define N_COMMON_FORMATS 24

static const char *
format_name (int index)
{
  return nis_format_nth (index)->name;
}

/* Halving two bits of alpha gives ties, and a wrong guess is a third of the
 * range. */
static void
flatten_coarse_alpha (Picture *picture, int code)
{
  if (picture->n_planes == 4 && picture_max_code (picture, 3) == 3) {
    EACH_SAMPLE (&picture->planes[3], x, y)
      SAMPLE (&picture->planes[3], x, y) = code;
  }
}

/* Where pixels share their bytes, GStreamer's layout may have no room for the
 * last of an odd number, and its functions may want whole tiles. In NV61 and
 * VYUY it packs that one wrongly. */
static int
fit_width (const char *format, int width)
{
  return video_info (format, 8, 8, NULL).finfo->pixel_stride[0] &&
          !strstr ("NV61 VYUY", format)
      ? width
      : GST_ROUND_UP_16 (width);
}

static void
check_sizes (const Picture *in, int first_size)
{
  const char *name = GST_VIDEO_INFO_NAME (&in->info);
  const int sizes[][2] = { { 201, 151 }, { in->info.width, 91 }, { 89, 63 },
    { 180, 60 } };
  g_autoptr (Rig) rig = rig_new ("add-borders=false sharpness=0.6");

  if (nis_format_find (name))
    rig_offer_pool (
        rig, (Layout){ .row_padding = 8, .extra_rows = 1, .gap = 32 });
  for (size_t i = first_size; i < G_N_ELEMENTS (sizes); i++) {
    const int width = fit_width (name, sizes[i][0]);

    g_object_set (rig->element, "width", width, "height", sizes[i][1], NULL);

    g_autoptr (Picture) out = rig_scale (rig, in);

    fail_unless_equals_string (GST_VIDEO_INFO_NAME (&out->info), name);
    fail_unless_equals_int (out->info.width, width);
    assert_as_modelled (out, in, 0.6);
  }
}

GST_START_TEST (each_format_grows_shrinks_and_sharpens)
{
  g_autoptr (Picture) in = picture_new_scene (
      video_info (format_name (__i__), 133, 91, NULL), __i__);

  check_sizes (in, 0);
}
GST_END_TEST;

/* Those with under 8 bits a colour have no model, and are judged by the suite
 * `conversion`. The last size both shrinks and grows, and lavapipe is slow to
 * compile. */
GST_START_TEST (the_other_formats_of_videoscale_match_the_model)
{
  g_auto (GStrv) names = videoscale_formats ();
  g_autoptr (Rig) keeps_the_device = rig_new (" ");

  for (int i = 0; names[i]; i++) {
    const GstVideoInfo info =
        video_info (names[i], fit_width (names[i], 133), 91, NULL);
    const NisFormat *row = nis_format_find (names[i]);

    if ((row && row < nis_format_nth (N_COMMON_FORMATS)) ||
        info.finfo->depth[0] < 8 ||
        GST_VIDEO_FORMAT_INFO_HAS_PALETTE (info.finfo))
      continue;

    /* One scene for all, so that it does not change with videoscale's list. */
    g_autoptr (Picture) in = picture_new_scene (info, 1);

    flatten_coarse_alpha (in, 2);
    check_sizes (in, suite_is_on_vulkan () ? 3 : 0);
  }
}
GST_END_TEST;

static const struct {
  const char *format, *fields;
} flats[] = {
  { "NV12" },
  { "YUY2" },
  { "RGBA" },
  { "P010_10LE", "colorimetry=bt2100-pq" },
  { "RGB10A2_LE" },
  { "RGBA64_LE" },
  { "RGBA64_LE", "colorimetry=1:1:1:1" },
  { "I420_10LE", "colorimetry=2:3:1:1" },
  { "P016_LE" },
  { "AYUV64" },
  { "GBRA_12LE" },
  { "GRAY16_BE" },
};

/* Every code of up to 10 bits, and a spread of the deeper ones with both ends.
 */
GST_START_TEST (flat_areas_keep_their_code)
{
  static const int sizes[][2] = { { 13, 11 }, { 8, 6 }, { 3, 2 } };
  const GstVideoInfo info =
      video_info (flats[__i__].format, 8, 6, flats[__i__].fields);
  const int most = (1 << GST_VIDEO_INFO_COMP_DEPTH (&info, 0)) - 1;
  g_autoptr (Rig) rig = rig_new ("add-borders=false sharpness=1");

  for (size_t i = 0; i < G_N_ELEMENTS (sizes); i++) {
    g_object_set (
        rig->element, "width", sizes[i][0], "height", sizes[i][1], NULL);
    for (int code = 0; code <= most; code += most > 1023 ? 255 : 1) {
      const int codes[4] = { code, most - code, code / 3,
        code % (1 << GST_VIDEO_INFO_COMP_DEPTH (&info, 3)) };
      g_autoptr (Picture) in = picture_new_flat (info, codes);
      g_autoptr (Picture) out = rig_scale (rig, in);
      g_autoptr (Picture) expected = picture_new_flat (out->info, codes);

      assert_same_picture (out, expected);
    }
  }
}
GST_END_TEST;

static const struct {
  const char *format;
  int width, height, out_width, out_height;
  const char *fields;
} cases[] = {
  { "NV12", 64, 48, 144, 108 },
  /* The ratios that the CPU treats specially, over more than one tile. */
  { "NV12", 520, 34, 1040, 68 },
  { "P010_10LE", 350, 22, 1050, 66 },
  { "RGBA", 341, 21, 1023, 63 },
  { "I420", 700, 28, 1050, 42 },
  { "GRAY8", 840, 32, 1050, 40 },
  /* Shrinking over more than one tile, and with more taps than one has rows. */
  { "NV12", 2200, 200, 1500, 130 },
  { "P010_10LE", 1300, 900, 1100, 40 },
  { "RGBx", 2400, 130, 60, 100 },
  { "YUY2", 2100, 90, 1050, 70 },
  { "NV12", 320, 240, 1, 1 },
  { "NV12", 2, 2, 1, 1 },
  { "NV12", 640, 3, 320, 1 },
  { "RGBA", 3, 360, 1, 240 },
  { "GRAY8", 16384, 2, 1, 3 },
  { "GRAY8", 2, 16384, 3, 5 },
  /* Rows of more bytes than a Vulkan image has pixels. */
  { "RGB", 11000, 3, 16384, 4 },
  { "UYVY", 16384, 3, 9001, 4 },
  { "AYUV64", 9000, 2, 16384, 3 },
  { "Y444_16LE", 700, 45, 1050, 70 },
  { "Y41B", 72, 48, 144, 96, "interlace-mode=interleaved" },
  { "v210", 72, 48, 144, 96, "interlace-mode=interleaved" },
  { "NV12_4L4", 72, 48, 144, 96, "interlace-mode=interleaved" },
  { "P010_10LE", 80, 60, 120, 90, "colorimetry=bt2100-pq" },
  { "NV12", 80, 60, 120, 90, "colorimetry=2:3:1:1" },
  { "RGBA", 80, 60, 120, 90, "colorimetry=1:1:1:1" },
  { "NV12", 80, 60, 160, 120, "interlace-mode=interleaved" },
  { "I420", 80, 120, 120, 72, "interlace-mode=interleaved" },
  { "I420", 80, 60, 160, 120, "interlace-mode=fields" },
  { "UYVY", 81, 61, 121, 95, "interlace-mode=interleaved" },
  { "RGBA", 80, 60, 80, 60, "interlace-mode=interleaved" },
};

GST_START_TEST (unusual_streams_match_the_model)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info (cases[__i__].format, cases[__i__].width,
                             cases[__i__].height, cases[__i__].fields),
          __i__);
  g_autoptr (Rig) rig = rig_new ("add-borders=false width=%d height=%d",
      cases[__i__].out_width, cases[__i__].out_height);

  if (nis_format_find (cases[__i__].format))
    rig_offer_pool (rig, (Layout){ .row_padding = 4, .gap = 16 });

  g_autoptr (Picture) out = rig_scale (rig, in);

  assert_as_modelled (out, in, 0.2);
}
GST_END_TEST;

GST_START_TEST (hdr_mode_overrides_the_caps)
{
  static const char *const modes[][2] = { { "pq", "bt2100-pq" },
    { "linear", "2:3:1:1" }, { "none", "bt709" }, { "auto", "bt2100-hlg" } };
  g_autoptr (Rig) rig = rig_new ("scale=1.5 sharpness=0.7");

  for (size_t i = 0; i < G_N_ELEMENTS (modes); i++) {
    const char *stated =
        i == 2 ? "colorimetry=bt2100-pq" : "colorimetry=bt2100-hlg";
    g_autoptr (Picture) in =
        picture_new_scene (video_info ("P010_10LE", 64, 48, stated), 1);

    gst_util_set_object_arg (G_OBJECT (rig->element), "hdr-mode", modes[i][0]);

    g_autoptr (Picture) out = rig_scale (rig, in);

    gst_video_colorimetry_from_string (&in->info.colorimetry, modes[i][1]);
    assert_as_modelled (out, in, 0.7);
  }
}
GST_END_TEST;

static Layout
random_layout (GRand *random)
{
  return (Layout){ g_rand_int_range (random, 0, 40),
    g_rand_int_range (random, 0, 3), g_rand_int_range (random, 1, 70),
    g_rand_boolean (random) };
}

/* NIS_SEED and NIS_ROUNDS make it go elsewhere, and further. */
GST_START_TEST (random_jobs_match_the_model)
{
  g_autoptr (GRand) random =
      g_rand_new_with_seed (suite_get_number ("NIS_SEED", 1));
  const int rounds =
      suite_get_number ("NIS_ROUNDS", suite_is_on_vulkan () ? 16 : 100);

  for (int i = 0; i < rounds; i++) {
    const char *format =
        format_name (g_rand_int_range (random, 0, N_COMMON_FORMATS));
    const int x = 2 * g_rand_int_range (random, 0, 6),
              y = 2 * g_rand_int_range (random, 0, 6);
    const int width = g_rand_int_range (random, 40, 130),
              height = g_rand_int_range (random, 40, 100);
    const int out_width = g_rand_int_range (random, 40, 260),
              out_height = g_rand_int_range (random, 40, 200);
    const double sharpness = g_rand_double (random);
    g_autoptr (Picture) whole = picture_new_scene (
        video_info (format, x + width + 3, y + height + 3, NULL),
        g_rand_int (random));

    flatten_coarse_alpha (whole, i % 4);

    g_autoptr (Picture) part = picture_crop (whole, x, y, width, height);
    g_autoptr (Rig) rig =
        rig_new ("add-borders=false width=%d height=%d", out_width, out_height);
    GstBuffer *buffer = picture_to_buffer (whole, random_layout (random));

    GST_INFO (
        "%s %dx%d to %dx%d", format, width, height, out_width, out_height);
    g_object_set (rig->element, "sharpness", sharpness, NULL);
    buffer_add_crop (buffer, x, y, width, height);
    rig_offer_pool (rig, random_layout (random));
    rig_set_input (rig, &part->info);

    g_autoptr (Picture) out = rig_scale_buffer (rig, buffer);

    assert_as_modelled (out, part, sharpness);
  }
}
GST_END_TEST;

/* Rows @parity, @parity + 2 and so on of each plane, in a buffer of one field.
 */
static GstBuffer *
field_to_buffer (const Picture *frame, int parity)
{
  g_autoptr (Picture) field = picture_new (
      video_info ("NV12", frame->info.width, frame->info.height / 2, NULL));

  for (int i = 0; i < field->n_planes; i++) {
    EACH_SAMPLE (&field->planes[i], x, y)
      SAMPLE (&field->planes[i], x, y) =
          SAMPLE (&frame->planes[i], x, 2 * y + parity);
  }
  return picture_to_buffer (field, (Layout){ 0 });
}

GST_START_TEST (alternate_fields_are_those_of_the_interleaved_frame)
{
  g_autoptr (Picture) in = picture_new_scene (
      video_info ("NV12", 64, 48, "interlace-mode=interleaved"), 1);
  g_autoptr (Rig) rig = rig_new ("scale=1.5");
  g_autoptr (Picture) frame = rig_scale (rig, in);
  GstVideoInfo alternate = in->info;

  alternate.interlace_mode = GST_VIDEO_INTERLACE_MODE_ALTERNATE;
  rig_allow (rig, "video/x-raw(format:Interlaced)");
  rig_set_input (rig, &alternate);
  /* The last two have no flags. */
  for (int i = 0; i < 4; i++) {
    const int parity = i % 2;
    const GstVideoInfo half = video_info ("NV12", 96, 36, NULL);
    GstBuffer *buffer = field_to_buffer (in, parity);

    if (i < 2)
      GST_BUFFER_FLAG_SET (buffer,
          parity ? GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD
                 : GST_VIDEO_BUFFER_FLAG_TOP_FIELD);

    g_autoptr (GstBuffer) out = rig_process (rig, buffer);
    g_autoptr (GstBuffer) wanted = field_to_buffer (frame, parity);
    g_autoptr (Picture) actual = picture_from_buffer (out, half);
    g_autoptr (Picture) expected = picture_from_buffer (wanted, half);

    fail_unless_equals_int (GST_VIDEO_BUFFER_IS_BOTTOM_FIELD (out), i == 1);
    assert_same_picture (actual, expected);
  }
}
GST_END_TEST;

GST_START_TEST (mixed_video_follows_each_buffer)
{
  g_autoptr (Picture) in = picture_new_scene (
      video_info ("I420", 64, 48, "interlace-mode=mixed"), 1);
  g_autoptr (Rig) rig = rig_new ("scale=2");

  rig_set_input (rig, &in->info);
  for (int i = 0; i < 3; i++) {
    GstBuffer *buffer = picture_to_buffer (in, (Layout){ 0 });

    GST_BUFFER_FLAG_SET (buffer, i % 2 ? GST_VIDEO_BUFFER_FLAG_INTERLACED : 0);

    g_autoptr (Picture) out = rig_scale_buffer (rig, buffer);

    in->info.interlace_mode = i % 2 ? GST_VIDEO_INTERLACE_MODE_INTERLEAVED
                                    : GST_VIDEO_INTERLACE_MODE_PROGRESSIVE;
    assert_as_modelled (out, in, 0.2);
  }
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  /* They take lavapipe minutes to compile, so they are a target of their own.
   */
  if (!g_str_equal (suite_target (), "vulkan"))
    tcase_add_test (tests, the_other_formats_of_videoscale_match_the_model);
  if (g_str_equal (suite_target (), "vulkan-rare"))
    return;

  tcase_add_loop_test (
      tests, each_format_grows_shrinks_and_sharpens, 0, N_COMMON_FORMATS);
  tcase_add_loop_test (
      tests, flat_areas_keep_their_code, 0, G_N_ELEMENTS (flats));
  tcase_add_loop_test (
      tests, unusual_streams_match_the_model, 0, G_N_ELEMENTS (cases));
  tcase_add_test (tests, hdr_mode_overrides_the_caps);
  tcase_add_test (tests, random_jobs_match_the_model);
  tcase_add_test (tests, alternate_fields_are_those_of_the_interleaved_frame);
  tcase_add_test (tests, mixed_video_follows_each_buffer);
}
