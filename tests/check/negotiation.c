/* SPDX-License-Identifier: MIT */

/* Caps, sizes and presets. None of this depends on the back end. */

#include <math.h>

#include "negotiation/fixate.h"
#include "support/rig.h"

/* NULL if @harness finds no output. */
static GstCaps *
negotiate (GstHarness *harness, const char *in, const char *allowed)
{
  g_autofree char *in_caps =
      g_strdup_printf ("video/x-raw,format=I420,framerate=30/1,%s", in);
  g_autofree char *out_caps = g_strdup_printf ("video/x-raw,%s", allowed);

  gst_harness_set_sink_caps_str (harness, out_caps);
  gst_harness_set_src_caps_str (harness, in_caps);
  return gst_pad_get_current_caps (harness->sinkpad);
}

static const struct {
  const char *properties, *in, *allowed, *expected;
} choices[] = {
  { "", "width=720,height=576,pixel-aspect-ratio=16/15", "width=768,height=576",
      "pixel-aspect-ratio=1/1" },
  { "", "width=320,height=240", "width=640,height=320",
      "pixel-aspect-ratio=2/3" },
  { "", "width=1920,height=2560,pixel-aspect-ratio=1/1",
      "width=[1,2048],height=[1,2048],pixel-aspect-ratio=1/1",
      "width=1536,height=2048" },
  { "", "width=1920,height=2560,pixel-aspect-ratio=1/1",
      "width=[1,2048],height=[1,2048]",
      "width=1920,height=2048,pixel-aspect-ratio=4/5" },
  { "", "width=854,height=480",
      "width=[2,512,2],height=[2,512,2],pixel-aspect-ratio=1/1",
      "width=512,height=288" },
  { "", "width=64,height=48,pixel-aspect-ratio=1/1", "pixel-aspect-ratio=2/1",
      "width=32,height=48" },
  { "", "width=320,height=240", "width=640,pixel-aspect-ratio=1/1",
      "height=480" },
  { "", "width=320,height=240,chroma-site=mpeg2", "width=640",
      "chroma-site=mpeg2" },
  { "", "width=320,height=240", "format={RGBA,NV12,I420}",
      "format=I420,width=320,height=240" },
  { "scale=1.3", "width=854,height=480", "",
      "width=1110,height=624,pixel-aspect-ratio=1/1" },
  { "scale=1.5", "width=720,height=486,interlace-mode=interleaved", "",
      "width=1080,height=728" },
  { "height=1080", "width=854,height=480", "",
      "width=1922,pixel-aspect-ratio=1/1" },
  { "width=100 height=100", "width=200,height=100", "",
      "pixel-aspect-ratio=2/1" },
  { "scale=1e-300", "width=320,height=240", "", "width=2,height=2" },
  /* Caps for 1080 rows that said nothing would imply BT.709 and MPEG-2 siting.
   */
  { "height=1080", "width=640,height=480", "",
      "colorimetry=bt601,chroma-site=jpeg" },
  { "height=1080", "width=640,height=480,colorimetry=(string)2:0:0:0", "",
      "colorimetry=bt601" },
  { "height=480", "width=1920,height=1080,colorimetry=(string)1:0:5:1", "",
      "colorimetry=(string)1:3:5:1" },
  /* Each part that is stated survives a matrix that is unknown, or RGB's. */
  { "scale=2", "width=640,height=480,colorimetry=(string)1:0:0:0", "",
      "colorimetry=(string)1:4:16:4" },
  { "sharpness=0", "width=640,height=480,colorimetry=(string)1:0:0:0", "",
      "colorimetry=(string)1:4:16:4" },
  { "scale=2", "width=640,height=480,colorimetry=(string)0:0:7:0", "",
      "colorimetry=(string)2:4:7:4" },
  { "scale=2", "width=640,height=480,colorimetry=(string)0:0:0:3", "",
      "colorimetry=(string)2:4:16:3" },
  { "scale=2", "width=640,height=480,colorimetry=(string)0:0:14:7", "",
      "colorimetry=bt2100-pq" },
  { "scale=2", "width=640,height=480,colorimetry=sRGB", "",
      "colorimetry=(string)1:4:7:1" },
  { "scale=2", "width=640,height=480,colorimetry=(string)0:3:0:0", "",
      "colorimetry=(string)0:3:0:0" },
  { "height=480", "width=1920,height=1080", "",
      "colorimetry=bt709,chroma-site=mpeg2" },
  { "scale=2",
      "width=64,height=48,colorimetry=bt2100-pq,content-light-level=(string)"
      "1000:400,mastering-display-info=(string)1:2:3:4:5:6:7:8:9:10",
      "",
      "colorimetry=bt2100-pq,content-light-level=(string)1000:400,mastering-"
      "display-info=(string)1:2:3:4:5:6:7:8:9:10" },
  { "", "width=64,height=48,colorimetry=bt709", "format=RGBA",
      "colorimetry=(string)1:1:5:1" },
};

GST_START_TEST (the_output_is_chosen_as_users_expect)
{
  g_autoptr (Rig) rig = rig_new ("%s", choices[__i__].properties);
  g_autoptr (GstCaps) actual =
      negotiate (rig->harness, choices[__i__].in, choices[__i__].allowed);
  g_autofree char *text =
      g_strdup_printf ("video/x-raw,%s", choices[__i__].expected);
  g_autoptr (GstCaps) expected = gst_caps_from_string (text);
  g_autofree char *chosen = gst_caps_to_string (actual);

  fail_unless (actual && gst_caps_is_subset (actual, expected), "%s", chosen);
}
GST_END_TEST;

/* Taken for limited range, these codes would become 5 and 249. */
GST_START_TEST (full_range_needs_no_matrix)
{
  GstVideoInfo info = video_info ("I420", 64, 48, NULL);
  const int luma = __i__ ? 230 : 20;

  gst_video_colorimetry_from_string (&info.colorimetry, "1:0:0:0");

  g_autoptr (Picture) in = picture_new_flat (info, (int[4]){ luma, 128, 128 });
  g_autoptr (Rig) rig = rig_new ("scale=2");

  rig_allow (rig, "video/x-raw,format=RGBx");

  g_autoptr (Picture) out = rig_scale (rig, in);

  fail_unless_equals_float (SAMPLE (&out->planes[1], 64, 48), luma);
}
GST_END_TEST;

static const char *const losses[][3] = {
  { "A444_10LE", "{RGB10A2_LE,Y444_10LE,RGBA,ARGB64}", "ARGB64" },
  { "A444_10LE", "{RGB10A2_LE,Y444_10LE,RGBA}", "RGBA" },
  { "RGBA", "{RGBx,RGB8P,A420}", "A420" },
  { "P010_10LE", "{NV12,BGRx,Y444_16LE,I420_10LE}", "I420_10LE" },
  { "P010_10LE", "{NV12,BGRx,RGB10A2_LE}", "RGB10A2_LE" },
  { "Y444", "{NV12,YUY2,BGRx}", "BGRx" },
  { "YUY2", "{GRAY8,NV12,Y444,Y42B}", "Y42B" },
  { "NV12", "{BGRA,BGRx,RGB16}", "BGRx" },
  { "GRAY16_BE", "{GRAY8,BGRx,Y444_16LE,GRAY16_LE}", "GRAY16_LE" },
  { "I420_10LE", "{GRAY16_LE,RGB15}", "RGB15" },
};

GST_START_TEST (the_format_that_loses_least_is_chosen)
{
  const GstVideoInfo in = video_info (losses[__i__][0], 64, 48, NULL);
  g_autoptr (Rig) rig = rig_new ("scale=2");

  rig_allow (rig, "video/x-raw,format=%s", losses[__i__][1]);
  rig_set_input (rig, &in);
  fail_unless_equals_string (
      rig_get_output_info (rig).finfo->name, losses[__i__][2]);
}
GST_END_TEST;

GST_START_TEST (a_videoconvert_before_it_has_nothing_to_do)
{
  g_auto (GStrv) names = videoscale_formats ();

  for (char **name = names; *name; name++) {
    GstElement *pipeline = pipeline_new (
        "videotestsrc num-buffers=1 ! video/x-raw,format=%s,width=48,height=32 "
        "! videoconvert ! nisscale name=nis scale=2 ! videoconvert ! "
        "video/x-raw,format=BGRx ! fakesink",
        *name);

    pipeline_run (pipeline);
    for (int i = 0; i < 2; i++) {
      fail_unless_equals_string (
          pad_get_info (pipeline_get (pipeline, "nis"), i ? "src" : "sink")
              .finfo->name,
          *name);
    }
    pipeline_free (pipeline);
  }
}
GST_END_TEST;

static void
append_random_side (GString *caps, const char *field, GRand *random)
{
  const int low = g_rand_int_range (random, 8, 400),
            kind = g_rand_int_range (random, 0, 3);

  if (kind == 1)
    g_string_append_printf (caps, ",%s=%d", field, low);
  else if (kind == 2)
    g_string_append_printf (caps, ",%s=[%d,%d]", field, low,
        low + g_rand_int_range (random, 1, 400));
}

static gboolean
keeps_shape (const GstVideoInfo *out, int width, int height, const char *ratio)
{
  char *slash;
  const double par_n = g_ascii_strtod (ratio, &slash),
               par_d = g_ascii_strtod (slash + 1, NULL);
  const double shape =
      width * par_n * out->par_d / (height * par_d * out->par_n);

  return fabs (out->height * shape - out->width) <= 0.5 ||
      fabs (out->width / shape - out->height) <= 0.5;
}

GST_START_TEST (sizes_are_those_of_videoscale)
{
  static const char *const ratios[] = { "1/1", "16/15", "8/9", "2/1" };
  g_autoptr (GRand) random = g_rand_new_with_seed (1);

  for (int i = 0; i < 1000; i++) {
    const int width = g_rand_int_range (random, 16, 400),
              height = g_rand_int_range (random, 16, 400);
    const char *ratio = ratios[g_rand_int_range (random, 0, 4)];
    g_autofree char *in = g_strdup_printf (
        "width=%d,height=%d,pixel-aspect-ratio=%s", width, height, ratio);
    g_autoptr (GString) allowed = g_string_new ("format=I420");

    append_random_side (allowed, "width", random);
    append_random_side (allowed, "height", random);
    /* With any other fixed ratio, videoscale distorts the picture. */
    if (g_rand_boolean (random))
      g_string_append (allowed, ",pixel-aspect-ratio=1/1");

    GstHarness *peer = gst_harness_new ("videoscale");
    g_autoptr (Rig) rig = rig_new (" ");
    g_autoptr (GstCaps) our_caps = negotiate (rig->harness, in, allowed->str);
    g_autoptr (GstCaps) their_caps = negotiate (peer, in, allowed->str);
    const GstVideoInfo ours = video_info_of_caps (our_caps),
                       theirs = video_info_of_caps (their_caps);

    gst_harness_teardown (peer);
    /* Where no size keeps the shape, later versions choose otherwise than 1.22.
     */
    if (GST_CHECK_VERSION (1, 24, 0) &&
        !keeps_shape (&ours, width, height, ratio) &&
        !keeps_shape (&theirs, width, height, ratio))
      continue;
    fail_unless (ours.width == theirs.width && ours.height == theirs.height &&
            ours.par_n == theirs.par_n && ours.par_d == theirs.par_d,
        "%s into %s: %dx%d at %d/%d, but videoscale has %dx%d at %d/%d", in,
        allowed->str, ours.width, ours.height, ours.par_n, ours.par_d,
        theirs.width, theirs.height, theirs.par_n, theirs.par_d);
  }
}
GST_END_TEST;

GST_START_TEST (scale_asks_upstream_for_its_size)
{
  static const char *const tails[] = {
    "scale=1.5 ! video/x-raw,width=480,height=270",
    "scale=1.5 width=480 height=270"
  };
  GstElement *pipeline = pipeline_new (
      "videotestsrc num-buffers=1 ! nisscale name=nis %s ! fakesink",
      tails[__i__]);

  pipeline_run (pipeline);

  const GstVideoInfo in = pad_get_info (pipeline_get (pipeline, "nis"), "sink"),
                     out = pad_get_info (pipeline_get (pipeline, "nis"), "src");

  fail_unless (in.width == 320 && in.height == 180 && out.width == 480 &&
          out.height == 270,
      "%dx%d to %dx%d", in.width, in.height, out.width, out.height);
  fail_unless (out.par_n == 1 && out.par_d == 1);
  pipeline_free (pipeline);
}
GST_END_TEST;

static const struct {
  const char *properties, *in, *allowed, *message;
} conflicts[] = {
  { "scale=2", "width=320,height=240", "width=800,height=600",
      "scale=2 turns 320x240 into 640x480*800*600*Change*" },
  { "width=100", "width=320,height=240", "width=800",
      "*ask for 100x*800*Change*" },
  { "scale=100", "width=320,height=240", "", "*32000x24000*16384*" },
  { "", "width=320,height=240", "width=20000", "*16384 pixels at most*20000*" },
  { "width=64", "width=30000,height=30000", "",
      "30000x30000 is beyond the limit of 16384*" },
  { "", "width=320,height=240", "framerate=25/1", "*30/1*25/1*videorate*" },
  { "", "width=320,height=240", "format=I420,colorimetry=bt2100-pq",
      "*bt601*bt2100-pq*videoconvert*" },
  { "", "width=320,height=240", "interlace-mode=interleaved",
      "*progressive*interleaved*" },
};

GST_START_TEST (a_conflict_is_explained)
{
  g_autoptr (Rig) rig = rig_new ("%s", conflicts[__i__].properties);

  limit_memory (256 << 20);
  fail_if (
      negotiate (rig->harness, conflicts[__i__].in, conflicts[__i__].allowed));
  rig_expect_refusal (rig, gst_buffer_new (), conflicts[__i__].message);
}
GST_END_TEST;

GST_START_TEST (absurd_values_leave_properties_alone)
{
  g_autoptr (Rig) rig = rig_new ("sharpness=0.5 scale=2");
  double sharpness, scale;

  /* GLib refuses them with a warning, or in later versions a critical. */
  g_log_set_always_fatal (G_LOG_LEVEL_ERROR);
  g_log_set_handler ("GLib-GObject", G_LOG_LEVEL_WARNING | G_LOG_LEVEL_CRITICAL,
      ignore_log, NULL);
  for (int i = 0; i < 3; i++) {
    const double value = (double[]){ NAN, INFINITY, -1 }[i];

    g_object_set (rig->element, "sharpness", value, NULL);
    g_object_set (rig->element, "scale", value, NULL);
  }
  g_object_get (rig->element, "sharpness", &sharpness, "scale", &scale, NULL);
  fail_unless (sharpness == 0.5 && scale == 2);
}
GST_END_TEST;

GST_START_TEST (presets_set_the_scale)
{
  static const struct {
    const char *name;
    double scale;
  } presets[] = { { "Ultra Quality", 1.3 }, { "Quality", 1.5 },
    { "Balanced", 1.7 }, { "Performance", 2 }, { "Ultra Performance", 3 },
    { "Native", 1 }, { "Mine", 2.5 } };
  g_autoptr (Rig) rig = rig_new ("scale=2.5");
  GstPreset *preset = GST_PRESET (rig->element);

  fail_unless (gst_preset_save_preset (preset, "Mine"));

  g_auto (GStrv) names = gst_preset_get_preset_names (preset);

  for (size_t i = 0; i < G_N_ELEMENTS (presets); i++) {
    double scale;
    int width;

    g_object_set (preset, "width", 100, NULL);
    fail_unless (
        g_strv_contains ((const char *const *) names, presets[i].name));
    fail_unless (gst_preset_load_preset (preset, presets[i].name));
    g_object_get (preset, "scale", &scale, "width", &width, NULL);
    fail_unless (scale == presets[i].scale && width == 0);
  }
  fail_unless (gst_preset_delete_preset (preset, "Mine"));
  fail_if (gst_preset_load_preset (preset, "Mine"));
}
GST_END_TEST;

#if GST_NIS_HAVE_DMA_DRM
#define DMABUF(format, drm) \
  "video/x-raw(memory:DMABuf),format=DMA_DRM,drm-format=" drm
#else
#define DMABUF(format, drm) "video/x-raw(memory:DMABuf),format=" format
#endif

#define BOTH "video/x-raw; video/x-raw(memory:DMABuf)"

static const struct {
  /* Of a device that takes NV12 with Intel's Y tiles. */
  gboolean on_device;
  const char *in, *allowed, *expected;
} memories[] = {
  { TRUE, DMABUF ("NV12", "NV12"), BOTH, DMABUF ("NV12", "NV12") },
  { FALSE, DMABUF ("NV12", "NV12"), BOTH, "video/x-raw,format=NV12" },
  { TRUE, DMABUF ("BGRx", "XR24"), "video/x-raw", "video/x-raw,format=BGRx" },
  { TRUE, "video/x-raw,format=NV12", BOTH, DMABUF ("NV12", "NV12") },
  { FALSE, "video/x-raw,format=NV12", BOTH, "video/x-raw,format=NV12" },
  { TRUE, "video/x-raw,format=I420_10LE", BOTH, DMABUF ("P010_10LE", "P010") },
  { TRUE, "video/x-raw,format=Y444", "video/x-raw; " DMABUF ("NV12", "NV12"),
      "video/x-raw,format=Y444" },
  { TRUE, "video/x-raw,format=NV12", DMABUF ("RGBA", "AB24"),
      DMABUF ("RGBA", "AB24") },
#if GST_NIS_HAVE_DMA_DRM
  { TRUE, DMABUF (, "NV12:0x0100000000000002"), BOTH, DMABUF (, "NV12") },
  { TRUE, "video/x-raw,format=I420",
      "video/x-raw; " DMABUF (, "NV12:0x0100000000000002"),
      DMABUF (, "NV12:0x0100000000000002") },
  { TRUE, "video/x-raw(memory:VulkanImage),format=NV12",
      DMABUF (, "NV12:0x0100000000000002"), NULL },
  { TRUE, DMABUF (, "NV12:0x0100000000000002"),
      "video/x-raw(memory:VulkanImage)", NULL },
  { TRUE, DMABUF (, "NV12:0x0100000000000001"), "ANY", NULL },
  { TRUE, DMABUF (, "P010:0x0100000000000002"), "ANY", NULL },
  { FALSE, DMABUF (, "NV12:0x0100000000000002"), "ANY", NULL },
#endif
};

GST_START_TEST (memories_follow_the_device)
{
  const GstNisStorage tiled = { GST_NIS_MEMORY_DMABUF,
    gst_nis_format_find (GST_VIDEO_FORMAT_NV12), I915_FORMAT_MOD_Y_TILED };
  g_autoptr (GArray) imports =
      g_array_append_vals (g_array_new (FALSE, FALSE, sizeof tiled), &tiled,
          memories[__i__].on_device);
  g_autoptr (GstNisAbilities) abilities =
      gst_nis_abilities_new (imports, imports, memories[__i__].on_device, TRUE);
  g_autofree char *text = g_strconcat (
      memories[__i__].in, ",width=64,height=48,framerate=30/1", NULL);
  g_autoptr (GstCaps) in = gst_caps_from_string (text);
  g_autoptr (GstCaps) allowed = gst_caps_from_string (memories[__i__].allowed);
  const GstNisSizeRequest request = { .scale = 2 };
  g_autoptr (GstCaps) offered =
      gst_nis_caps_transform (allowed, GST_PAD_SRC, abilities, &request);
  g_autoptr (GstCaps) actual =
      gst_nis_fixate (in, allowed, abilities, &request, FALSE, NULL);

  fail_unless_equals_int (
      gst_caps_can_intersect (in, offered), memories[__i__].expected != NULL);
  fail_unless_equals_int (actual != NULL, memories[__i__].expected != NULL);
  if (actual) {
    g_autoptr (GstCaps) expected =
        gst_caps_from_string (memories[__i__].expected);

    fail_unless (gst_caps_is_subset (actual, expected));
  }
}
GST_END_TEST;

GST_START_TEST (the_cpu_offers_dmabufs_only_to_who_has_nothing_else)
{
  g_autoptr (Rig) rig = rig_new ("scale=2");
  g_autoptr (GstCaps) has =
      gst_caps_from_string (__i__ ? "video/x-raw(memory:DMABuf)"
                                  : "video/x-raw(memory:DMABuf); video/x-raw");
  g_autoptr (GstCaps) offered =
      gst_pad_peer_query_caps (rig->harness->srcpad, has);

  fail_if (gst_caps_is_empty (offered));
  fail_unless_equals_int (
      gst_nis_caps_name_memory (offered, GST_NIS_MEMORY_DMABUF), __i__);
}
GST_END_TEST;

/* As version 0.1.0 saved it, with the name that its element had. */
static void
install_old_preset (void)
{
  g_autofree char *folder = g_build_filename (
      g_get_user_data_dir (), "gstreamer-1.0", "presets", NULL);
  g_autofree char *path = g_build_filename (folder, "GstNisScale.prs", NULL);
  g_autofree char *text = NULL;

  fail_unless (g_str_has_prefix (folder, BUILD_DIR),
      "Run this by meson test, or it would replace your own presets");
  g_mkdir_with_parents (folder, 0700);
  fail_unless (
      g_file_get_contents (PRESETS_DIR "/GstNisScale.prs", &text, NULL, NULL) &&
      g_file_set_contents (path, text, -1, NULL));
}

GST_START_TEST (a_preset_holds_only_settings)
{
  g_autoptr (Rig) rig = rig_new ("name=mine");
  g_auto (GStrv) names = NULL;
  g_autofree char *device = NULL;
  double sharpness;
  int width, hdr_mode;
  gboolean qos;

  install_old_preset ();
  fail_unless (gst_preset_load_preset (GST_PRESET (rig->element), "Old"));
  g_object_get (rig->element, "sharpness", &sharpness, "width", &width,
      "hdr-mode", &hdr_mode, "device", &device, "qos", &qos, NULL);
  fail_unless (sharpness == 0.75 && width == 640 && hdr_mode == 3 && !qos);
  fail_unless_equals_string (device, "radeon");
  fail_unless_equals_string (GST_OBJECT_NAME (rig->element), "mine");

  names = gst_preset_get_property_names (GST_PRESET (rig->element));
  fail_if (g_strv_contains ((const char *const *) names, "name") ||
      g_strv_contains ((const char *const *) names, "parent"));
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (
      tests, the_output_is_chosen_as_users_expect, 0, G_N_ELEMENTS (choices));
  tcase_add_loop_test (
      tests, the_format_that_loses_least_is_chosen, 0, G_N_ELEMENTS (losses));
  tcase_add_loop_test (tests, full_range_needs_no_matrix, 0, 2);
  tcase_add_test (tests, a_videoconvert_before_it_has_nothing_to_do);
  tcase_add_test (tests, sizes_are_those_of_videoscale);
  tcase_add_loop_test (tests, scale_asks_upstream_for_its_size, 0, 2);
  tcase_add_loop_test (
      tests, a_conflict_is_explained, 0, G_N_ELEMENTS (conflicts));
  tcase_add_test (tests, absurd_values_leave_properties_alone);
  tcase_add_test (tests, presets_set_the_scale);
  tcase_add_loop_test (
      tests, the_cpu_offers_dmabufs_only_to_who_has_nothing_else, 0, 2);
  tcase_add_loop_test (
      tests, memories_follow_the_device, 0, G_N_ELEMENTS (memories));
  tcase_add_test (tests, a_preset_holds_only_settings);
}
