/* SPDX-License-Identifier: MIT */

/* Among the elements that people put beside a scaler. */

#include <gst/app/gstappsrc.h>
#include <math.h>

#include "support/rig.h"

GST_START_TEST (an_alpha_ramp_keeps_its_levels_after_a_videoconvert)
{
  g_autoptr (Picture) in = picture_new_flat (
      video_info ("A444_10LE", 256, 8, NULL), (int[4]){ 600, 512, 512 });
  g_autoptr (Picture) out = NULL;

  EACH_SAMPLE (&in->planes[3], x, y)
    SAMPLE (&in->planes[3], x, y) = 4 * x + 2;
  pipeline_free (
      pipeline_scale ("videoconvert ! nisscale width=256 height=16 "
                      "add-borders=false ! video/x-raw,format=RGBA ! identity",
          in, &out));
  EACH_SAMPLE (&out->planes[3], x, y)
    g_assert_cmpfloat (SAMPLE (&out->planes[3], x, y), ==, x);
}
GST_END_TEST;

GST_START_TEST (a_source_may_change_format_before_a_fixed_one)
{
  static const char *const formats[] = { "BGRx", "I420", "v210", "NV12" };
  g_autoptr (Rig) rig = rig_new ("scale=2");

  rig_allow (rig, "video/x-raw,format=NV12");
  for (size_t i = 0; i < G_N_ELEMENTS (formats); i++) {
    const int *white = (int[][4]){ { 255, 255, 255 }, { 235, 128, 128 },
      { 940, 512, 512 }, { 235, 128, 128 } }[i];
    g_autoptr (Picture) in =
        picture_new_flat (video_info (formats[i], 48, 32, NULL), white);
    g_autoptr (Picture) out = rig_scale (rig, in);
    g_autoptr (Picture) expected = picture_new_flat (
        video_info ("NV12", 96, 64, NULL), (int[4]){ 235, 128, 128 });

    assert_same_picture (out, expected);
  }
}
GST_END_TEST;

/* Red in BT.601, which is what a small picture that says nothing means. */
GST_START_TEST (an_untagged_stream_keeps_its_colours)
{
  GstElement *pipeline = pipeline_new (
      "videotestsrc num-buffers=1 pattern=red ! video/x-raw,format=I420,"
      "width=160,height=90,colorimetry=bt601 ! capssetter replace=true "
      "caps=video/x-raw,format=I420,width=160,height=90,framerate=30/1 ! "
      "nisscale ! video/x-raw,width=320,height=180 ! %s ! "
      "video/x-raw,format=I420,colorimetry=bt709 ! fakesink name=sink",
      __i__ ? "videoconvert" : "identity");

  pipeline_run (pipeline);

  g_autoptr (Picture) out = pipeline_last_picture (pipeline);
  g_autoptr (Picture) red =
      picture_new_flat (out->info, (int[4]){ 63, 102, 240 });

  g_assert_cmpfloat (picture_compare (out, red, 3, 0).worst, <=, 2);
  pipeline_free (pipeline);
}
GST_END_TEST;

/* Asked about caps that name no colorimetry, it must not answer with one. */
GST_START_TEST (upstream_keeps_its_own_colorimetry)
{
  GstElement *pipeline = pipeline_new (
      "videotestsrc num-buffers=1 ! video/x-raw,format=I420 ! jpegenc ! "
      "jpegdec ! videoconvert ! "
      "video/x-raw,format=YUY2 ! nisscale name=nis ! videoconvert ! "
      "video/x-raw,format=RGBA ! fakesink");

  pipeline_run (pipeline);
  fail_unless_equals_int (
      pad_get_info (pipeline_get (pipeline, "nis"), "sink").colorimetry.range,
      GST_VIDEO_COLOR_RANGE_0_255);
  pipeline_free (pipeline);
}
GST_END_TEST;

/* The middle of all that is bright. */
static void
find_text (const char *scaler, double middle[2])
{
  GstElement *pipeline = pipeline_new (
      "videotestsrc num-buffers=1 pattern=black ! video/x-raw,format=I420,"
      "width=320,height=240 ! videocrop left=80 top=60 right=80 bottom=60 ! "
      "textoverlay text=HELLO valignment=top halignment=left "
      "font-desc=\"Sans 40\" ! %s ! video/x-raw,width=320,height=240 ! "
      "fakesink name=sink",
      scaler);
  double count = middle[0] = middle[1] = 0;

  pipeline_run (pipeline);

  g_autoptr (Picture) out = pipeline_last_picture (pipeline);

  EACH_SAMPLE (&out->planes[0], x, y) {
    if (SAMPLE (&out->planes[0], x, y) > 128) {
      middle[0] += x;
      middle[1] += y;
      count++;
    }
  }
  fail_unless (count > 100, "%s shows no text", scaler);
  middle[0] /= count;
  middle[1] /= count;
  pipeline_free (pipeline);
}

GST_START_TEST (text_after_a_crop_is_where_videoscale_has_it)
{
  double ours[2], theirs[2];

  find_text ("nisscale", ours);
  find_text ("videoscale", theirs);
  g_assert_cmpfloat (hypot (ours[0] - theirs[0], ours[1] - theirs[1]), <, 2);
}
GST_END_TEST;

/* Its segment is in bytes, and criticals are fatal. */
GST_START_TEST (an_appsrc_needs_no_settings)
{
  GstElement *pipeline = pipeline_new (
      "appsrc name=source ! video/x-raw,format=YUY2,width=64,height=48,"
      "framerate=25/1 ! nisscale name=nis scale=2 ! fakesink");
  GstAppSrc *source = GST_APP_SRC (pipeline_get (pipeline, "source"));

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  for (int i = 0; i < 3; i++) {
    GstBuffer *buffer = gst_buffer_new_wrapped (g_malloc0 (6144), 6144);

    GST_BUFFER_PTS (buffer) = i * GST_SECOND;
    gst_app_src_push_buffer (source, buffer);
  }
  gst_app_src_end_of_stream (source);
  pipeline_run (pipeline);
  fail_unless_equals_uint64 (
      stat_number (pipeline_get (pipeline, "nis"), "frames"), 3);
  pipeline_free (pipeline);
}
GST_END_TEST;

#define FOREIGN(feature) \
  "video/x-raw(" feature "),format=RGBA,width=8,height=8,framerate=1/1"

GST_START_TEST (any_feature_passes_through_until_work_is_asked_for)
{
  const char *caps = __i__ ? FOREIGN ("memory:CUDAMemory")
                           : FOREIGN ("memory:SystemMemory, meta:Unheard");
  g_autoptr (Rig) rig = rig_new ("sharpness=0");
  g_autoptr (GstBuffer) buffer = gst_buffer_new ();

  rig_allow (rig, "%s", caps);
  gst_harness_set_src_caps_str (rig->harness, caps);

  g_autoptr (GstBuffer) passed = rig_process (rig, gst_buffer_ref (buffer));

  fail_unless (passed == buffer);
  g_object_set (rig->element, "sharpness", 0.5, NULL);
  rig_expect_refusal (rig, gst_buffer_new (),
      __i__ ? "*CUDAMemory*Add a cudadownload*" : "*meta:Unheard*Add a *");
}
GST_END_TEST;

GST_START_TEST (foreign_memory_is_not_offered_beside_plain)
{
  g_autoptr (Rig) rig = rig_new ("sharpness=0");
  g_autoptr (GstCaps) both = gst_caps_from_string (
      FOREIGN ("memory:VAMemory") ";" FOREIGN ("memory:SystemMemory"));
  g_autoptr (GstCaps) foreign = gst_caps_copy_nth (both, 0);

  gst_harness_set_sink_caps (rig->harness, gst_caps_ref (both));
  for (int i = 0; i < 2; i++) {
    g_autoptr (GstCaps) offered =
        gst_pad_peer_query_caps (rig->harness->srcpad, i ? both : NULL);

    fail_if (gst_caps_is_empty (offered) ||
        gst_caps_can_intersect (offered, foreign));
  }
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  suite_need_element ("videocrop");
  suite_need_element ("textoverlay");
  suite_allow_leaks (LEAKS_OF_CAPS);
  tcase_add_test (tests, an_alpha_ramp_keeps_its_levels_after_a_videoconvert);
  tcase_add_test (tests, a_source_may_change_format_before_a_fixed_one);
  tcase_add_loop_test (tests, an_untagged_stream_keeps_its_colours, 0, 2);
  tcase_add_test (tests, upstream_keeps_its_own_colorimetry);
  tcase_add_test (tests, text_after_a_crop_is_where_videoscale_has_it);
  tcase_add_test (tests, an_appsrc_needs_no_settings);
  tcase_add_loop_test (
      tests, any_feature_passes_through_until_work_is_asked_for, 0, 2);
  tcase_add_test (tests, foreign_memory_is_not_offered_beside_plain);
}
