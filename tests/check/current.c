/* SPDX-License-Identifier: MIT */

/* What GStreamer 1.28 added: the matrix transform of metas, and task pools. */

#include "support/rig.h"

#ifdef HAVE_ANALYTICS_1_28
#include <gst/analytics/analytics.h>

GST_START_TEST (a_detection_moves_with_borders_and_crops)
{
  const int crop = 8 * __i__;
  const GstVideoInfo whole = video_info ("NV12", 64 + crop, 48 + crop, NULL);
  const GstVideoInfo in = video_info ("NV12", 64, 48, NULL);
  GstBuffer *buffer = buffer_new_garbage (&whole, (Layout){ .gap = 4 });
  g_autoptr (Rig) rig = rig_new (" ");
  GstAnalyticsODMtd found;
  gpointer state = NULL;
  int x, y, width, height;
  float confidence;

  if (crop)
    buffer_add_crop (buffer, crop, crop, 64, 48);
  gst_analytics_relation_meta_add_od_mtd (
      gst_buffer_add_analytics_relation_meta (buffer),
      g_quark_from_string ("face"), 10 + crop, 20 + crop, 30, 8, 0.5f, &found);
  rig_allow (rig, "video/x-raw,width=192,height=96,pixel-aspect-ratio=1/1");
  rig_set_input (rig, &in);

  g_autoptr (GstBuffer) out = rig_process (rig, buffer);
  GstAnalyticsRelationMeta *meta = gst_buffer_get_analytics_relation_meta (out);

  fail_unless (meta &&
      gst_analytics_relation_meta_iterate (
          meta, &state, gst_analytics_od_mtd_get_mtd_type (), &found));
  gst_analytics_od_mtd_get_location (
      &found, &x, &y, &width, &height, &confidence);
  fail_unless (x == 52 && y == 40 && width == 60 && height == 16,
      "%dx%d at %d,%d", width, height, x, y);
}
GST_END_TEST;

static void
wait_for_release (gpointer queue)
{
  g_async_queue_pop (queue);
}

/* The second time, the pool's one thread is busy throughout. */
GST_START_TEST (the_threads_are_those_of_the_application)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("NV12", 640, 360, NULL), 1);
  g_autoptr (GstTaskPool) pool = gst_shared_task_pool_new ();
  g_autoptr (GstContext) context =
      gst_context_new (GST_TASK_POOL_CONTEXT_TYPE, FALSE);
  g_autoptr (GAsyncQueue) release = g_async_queue_new ();
  g_autoptr (Rig) rig = rig_new ("scale=2 n-threads=1");
  g_autoptr (GstMessage) request =
      gst_bus_pop_filtered (rig->bus, GST_MESSAGE_NEED_CONTEXT);
  g_autoptr (Picture) expected = rig_scale (rig, in);
  const int before = usage_measure ().threads;
  const char *type = NULL;

  fail_unless (request && gst_message_parse_context_type (request, &type));
  fail_unless_equals_string (type, GST_TASK_POOL_CONTEXT_TYPE);
  gst_task_pool_prepare (pool, NULL);
  if (__i__)
    gst_task_pool_dispose_handle (
        pool, gst_task_pool_push (pool, wait_for_release, release, NULL));
  gst_context_set_task_pool (context, pool);
  gst_element_set_context (rig->element, context);
  g_object_set (rig->element, "n-threads", 6, NULL);
  for (int i = 0; i < 4; i++) {
    g_autoptr (Picture) out = rig_scale (rig, in);

    assert_same_picture (out, expected);
  }
  /* The pool's one, and the thread with which GLib starts it. */
  g_assert_cmpint (usage_measure ().threads, >, before);
  g_assert_cmpint (usage_measure ().threads, <=, before + 2);

  g_clear_pointer (&rig, rig_free);
  g_async_queue_push (release, pool);
  gst_task_pool_cleanup (pool);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, a_detection_moves_with_borders_and_crops, 0, 2);
  tcase_add_loop_test (tests, the_threads_are_those_of_the_application, 0, 2);
}
#else
void
suite_add_tests (TCase *tests)
{
  suite_skip ("there is no analytics library of GStreamer 1.28");
}
#endif
