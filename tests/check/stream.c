/* SPDX-License-Identifier: MIT */

/* Live changes, and all that travels beside the pixels. */

#include <gst/controller/controller.h>
#include <math.h>

#include "support/rig.h"

static Picture *
small_scene (const char *format)
{
  return picture_new_scene (video_info (format, 64, 48, NULL), 1);
}

GST_START_TEST (times_and_flags_are_kept)
{
  g_autoptr (Picture) in = small_scene ("NV12");
  g_autoptr (Rig) rig = rig_new ("scale=2");
  g_autoptr (GstCaps) clock = gst_caps_new_empty_simple ("timestamp/x-test");
  GstBuffer *buffer = picture_to_buffer (in, (Layout){ 0 });

  GST_BUFFER_PTS (buffer) = 3 * GST_SECOND;
  GST_BUFFER_DURATION (buffer) = 40 * GST_MSECOND;
  GST_BUFFER_OFFSET (buffer) = 75;
  GST_BUFFER_FLAG_SET (
      buffer, GST_BUFFER_FLAG_DISCONT | GST_BUFFER_FLAG_MARKER);
  gst_buffer_add_reference_timestamp_meta (buffer, clock, 7, 8);
  gst_buffer_add_video_caption_meta (
      buffer, GST_VIDEO_CAPTION_TYPE_CEA608_RAW, (const guint8 *) "cc", 2);
  rig_set_input (rig, &in->info);

  g_autoptr (GstBuffer) out = rig_process (rig, buffer);

  fail_unless (GST_BUFFER_PTS (out) == 3 * GST_SECOND &&
      GST_BUFFER_DURATION (out) == 40 * GST_MSECOND &&
      GST_BUFFER_OFFSET (out) == 75);
  fail_unless (GST_BUFFER_FLAG_IS_SET (
      out, GST_BUFFER_FLAG_DISCONT | GST_BUFFER_FLAG_MARKER));
  fail_unless_equals_uint64 (
      gst_buffer_get_reference_timestamp_meta (out, clock)->timestamp, 7);
  fail_unless_equals_int (
      gst_buffer_get_n_meta (out, GST_VIDEO_CAPTION_META_API_TYPE), 1);
  fail_unless_equals_uint64 (stat_number (rig->element, "frames"), 1);
  fail_unless (stat_number (rig->element, "frame-time") > 0 &&
      stat_number (rig->element, "memory") > 0);
}
GST_END_TEST;

GST_START_TEST (a_late_frame_is_dropped_until_a_flush)
{
  g_autoptr (Picture) in = small_scene ("NV12");
  g_autoptr (Rig) rig = rig_new ("scale=2");
  g_autoptr (GstBuffer) buffer = picture_to_buffer (in, (Layout){ 0 });
  GstSegment segment;

  rig_set_input (rig, &in->info);
  GST_BUFFER_PTS (buffer) = GST_SECOND;
  gst_harness_push_upstream_event (rig->harness,
      gst_event_new_qos (
          GST_QOS_TYPE_UNDERFLOW, 2, GST_SECOND, 2 * GST_SECOND));
  fail_unless_equals_int (
      gst_harness_push (rig->harness, gst_buffer_ref (buffer)), GST_FLOW_OK);
  fail_unless_equals_uint64 (stat_number (rig->element, "frames"), 0);

  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_harness_push_event (rig->harness, gst_event_new_flush_start ());
  gst_harness_push_event (rig->harness, gst_event_new_flush_stop (TRUE));
  gst_harness_push_event (rig->harness, gst_event_new_segment (&segment));

  g_autoptr (Picture) out = rig_scale_buffer (rig, gst_buffer_ref (buffer));

  assert_as_modelled (out, in, 0.2);
}
GST_END_TEST;

GST_START_TEST (sharpness_follows_a_control_source)
{
  g_autoptr (Picture) in = picture_new (video_info ("GRAY8", 32, 8, NULL));
  g_autoptr (Rig) rig = rig_new ("scale=%d", 1 + __i__);
  g_autoptr (GstControlSource) ramp = gst_interpolation_control_source_new ();
  double first = 0, last = 0;

  EACH_SAMPLE (&in->planes[0], x, y)
    SAMPLE (&in->planes[0], x, y) = round (100 + 40 * tanh ((x - 15.5) / 1.5));
  g_object_set (ramp, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
  gst_timed_value_control_source_set (
      GST_TIMED_VALUE_CONTROL_SOURCE (ramp), 0, 0);
  gst_timed_value_control_source_set (
      GST_TIMED_VALUE_CONTROL_SOURCE (ramp), 20 * GST_SECOND, 1);
  gst_object_add_control_binding (GST_OBJECT (rig->element),
      gst_direct_control_binding_new (
          GST_OBJECT (rig->element), "sharpness", ramp));
  rig_set_input (rig, &in->info);

  for (int i = 0; i <= 20; i++) {
    GstBuffer *buffer = picture_to_buffer (in, (Layout){ 0 });

    GST_BUFFER_PTS (buffer) = i * GST_SECOND;

    g_autoptr (Picture) out = rig_scale_buffer (rig, buffer);
    const int middle = out->info.width / 2;
    const double contrast = SAMPLE (&out->planes[0], middle + __i__, 4) -
        SAMPLE (&out->planes[0], middle - 1 - __i__, 4);

    g_assert_cmpfloat (contrast, >=, last);
    last = contrast;
    first = i == 0 ? contrast : first;
  }
  g_assert_cmpfloat (last, >, first);
}
GST_END_TEST;

GST_START_TEST (an_idle_element_passes_the_buffer_itself)
{
  g_autoptr (Picture) in = small_scene (__i__ ? "RGBA64_LE" : "NV12");
  g_autoptr (Rig) rig = rig_new ("sharpness=0");
  g_autoptr (GstBuffer) buffer = picture_to_buffer (in, (Layout){ 0 });

  rig_set_input (rig, &in->info);
  for (int i = 0; i < 2; i++) {
    g_autoptr (GstBuffer) passed = rig_process (rig, gst_buffer_ref (buffer));

    fail_unless (passed == buffer);

    /* Downstream reads no video meta, so these rows must be moved. */
    g_autoptr (GstBuffer) moved = rig_process (
        rig, picture_to_buffer (in, (Layout){ .row_padding = 16 }));
    g_autoptr (Picture) copy = picture_from_buffer (moved, in->info);

    fail_unless (gst_buffer_get_size (moved) == in->info.size &&
        !gst_buffer_get_video_meta (moved));
    assert_same_picture (copy, in);

    g_object_set (rig->element, "sharpness", 0.5, NULL);

    g_autoptr (Picture) sharpened = rig_scale (rig, in);

    assert_as_modelled (sharpened, in, 0.5);
    g_object_set (rig->element, "sharpness", 0.0, NULL);
  }
}
GST_END_TEST;

GST_START_TEST (every_frame_is_whole_across_switches)
{
  static const char *const formats[] = { "NV12", "I420", "BGRx" };
  g_autoptr (Rig) rig = rig_new ("add-borders=false");

  for (int i = 0; i < 200; i++) {
    g_autoptr (Picture) in =
        picture_new_scene (video_info (formats[i / 7 % 3], 32 + 16 * (i % 3),
                               24 + 12 * (i % 3), NULL),
            i);

    if (i % 5 == 0)
      rig_allow (rig, "video/x-raw,width=%d,height=%d", 96 + 32 * (i % 2),
          72 + 24 * (i % 2));

    g_autoptr (Picture) out = rig_scale (rig, in);

    fail_unless_equals_int (out->info.width, 96 + 32 * (i / 5 % 2));
    assert_as_modelled (out, in, 0.2);
  }
}
GST_END_TEST;

static GstBuffer *
buffer_with_region_and_overlay (const Picture *picture)
{
  GstBuffer *buffer = picture_to_buffer (picture, (Layout){ 0 });
  g_autoptr (GstBuffer) pixels = gst_buffer_new_allocate (NULL, 64, NULL);

  gst_buffer_add_video_meta (
      pixels, 0, GST_VIDEO_OVERLAY_COMPOSITION_FORMAT_RGB, 4, 4);

  g_autoptr (GstVideoOverlayRectangle) rectangle =
      gst_video_overlay_rectangle_new_raw (pixels, 10, 20, 30, 8, 0);
  g_autoptr (GstVideoOverlayComposition) overlay =
      gst_video_overlay_composition_new (rectangle);

  gst_buffer_add_video_overlay_composition_meta (buffer, overlay);
  gst_video_region_of_interest_meta_add_param (
      gst_buffer_add_video_region_of_interest_meta (
          buffer, "face", 10, 20, 30, 8),
      gst_structure_new_empty ("detection"));
  return buffer;
}

GST_START_TEST (regions_and_overlays_move_with_the_picture)
{
  const int border = 16 * __i__;
  g_autoptr (Picture) in = small_scene ("NV12");
  g_autoptr (Rig) rig = rig_new (" ");
  GstCaps *caps = gst_video_info_to_caps (&in->info);
  int x, y;
  guint width, height;

  gst_caps_set_features (caps, 0,
      gst_caps_features_new (GST_CAPS_FEATURE_MEMORY_SYSTEM_MEMORY,
          GST_CAPS_FEATURE_META_GST_VIDEO_OVERLAY_COMPOSITION, NULL));
  rig_allow (rig, "video/x-raw(ANY),width=%d,height=96,pixel-aspect-ratio=1/1",
      128 + 2 * border);
  gst_harness_set_src_caps (rig->harness, caps);

  g_autoptr (GstBuffer) out =
      rig_process (rig, buffer_with_region_and_overlay (in));
  g_autoptr (GstCaps) out_caps =
      gst_pad_get_current_caps (rig->harness->sinkpad);
  GstVideoRegionOfInterestMeta *region =
      gst_buffer_get_video_region_of_interest_meta (out);

  fail_unless (gst_caps_features_contains (gst_caps_get_features (out_caps, 0),
      GST_CAPS_FEATURE_META_GST_VIDEO_OVERLAY_COMPOSITION));
  fail_unless_equals_int (
      gst_buffer_get_n_meta (out, GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE),
      1);
  fail_unless ((int) region->x == border + 20 && region->y == 40 &&
      region->w == 60 && region->h == 16);
  fail_unless (
      gst_video_region_of_interest_meta_get_param (region, "detection"));

  fail_unless_equals_int (
      gst_buffer_get_n_meta (out, GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE),
      1);
  gst_video_overlay_rectangle_get_render_rectangle (
      gst_video_overlay_composition_get_rectangle (
          gst_buffer_get_video_overlay_composition_meta (out)->overlay, 0),
      &x, &y, &width, &height);
  fail_unless (x == border + 20 && y == 40 && width == 60 && height == 16);
}
GST_END_TEST;

GST_START_TEST (the_pointer_arrives_at_the_source_corner)
{
  g_autoptr (Picture) in = small_scene ("NV12");
  g_autoptr (Rig) rig = rig_new (" ");

  rig_allow (rig, "video/x-raw,width=160,height=96,pixel-aspect-ratio=1/1");
  picture_free (rig_scale (rig, in));
  for (int corner = 0; corner < 2; corner++) {
    double x = -1, y = -1;

    gst_harness_push_upstream_event (rig->harness,
        gst_navigation_event_new_mouse_move (
            16 + 128 * corner, 96 * corner, 0));
    for (GstEvent *event;
         (event = gst_harness_try_pull_upstream_event (rig->harness));
         gst_event_unref (event)) {
      if (GST_EVENT_TYPE (event) == GST_EVENT_NAVIGATION)
        gst_navigation_event_get_coordinates (event, &x, &y);
    }
    fail_unless (x == 64 * corner && y == 48 * corner, "%g,%g", x, y);
  }
}
GST_END_TEST;

GST_START_TEST (upstream_is_told_what_it_may_attach)
{
  g_autoptr (Picture) in = small_scene ("NV12");
  g_autoptr (Rig) rig = rig_new ("scale=2");
  g_autoptr (GstCaps) caps = gst_video_info_to_caps (&in->info);
  g_autoptr (GstQuery) query = gst_query_new_allocation (caps, TRUE);

  gst_harness_add_propose_allocation_meta (
      rig->harness, GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE, NULL);
  rig_set_input (rig, &in->info);
  fail_unless (gst_pad_peer_query (rig->harness->srcpad, query));
  fail_unless_equals_int (gst_query_get_n_allocation_pools (query), 1);
  fail_unless (
      gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL));
  fail_if (gst_query_find_allocation_meta (
      query, GST_VIDEO_CROP_META_API_TYPE, NULL));
  fail_unless (gst_query_find_allocation_meta (
      query, GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE, NULL));
}
GST_END_TEST;

GST_START_TEST (a_crop_moves_regions_but_not_overlays)
{
  g_autoptr (Picture) whole = small_scene ("NV12");
  const GstVideoInfo part = video_info ("NV12", 48, 36, NULL);
  g_autoptr (Rig) rig = rig_new ("scale=2");
  GstBuffer *buffer = buffer_with_region_and_overlay (whole);
  int x, y;

  gst_buffer_add_video_meta (buffer, 0, GST_VIDEO_FORMAT_NV12, 64, 48);
  buffer_add_crop (buffer, 8, 4, 48, 36);
  rig_set_input (rig, &part);

  g_autoptr (GstBuffer) out = rig_process (rig, buffer);
  const GstVideoRegionOfInterestMeta *region =
      gst_buffer_get_video_region_of_interest_meta (out);

  gst_video_overlay_rectangle_get_render_rectangle (
      gst_video_overlay_composition_get_rectangle (
          gst_buffer_get_video_overlay_composition_meta (out)->overlay, 0),
      &x, &y, NULL, NULL);
  fail_unless (x == 20 && y == 40 && region->x == 4 && region->y == 32);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_test (tests, times_and_flags_are_kept);
  tcase_add_test (tests, a_late_frame_is_dropped_until_a_flush);
  tcase_add_loop_test (tests, sharpness_follows_a_control_source, 0, 2);
  tcase_add_loop_test (tests, an_idle_element_passes_the_buffer_itself, 0, 2);
  tcase_add_test (tests, every_frame_is_whole_across_switches);
  tcase_add_loop_test (tests, regions_and_overlays_move_with_the_picture, 0, 2);
  tcase_add_test (tests, the_pointer_arrives_at_the_source_corner);
  tcase_add_test (tests, upstream_is_told_what_it_may_attach);
  tcase_add_test (tests, a_crop_moves_regions_but_not_overlays);
}
