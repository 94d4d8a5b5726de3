/* SPDX-License-Identifier: MIT */

/* Long runs leave memory, fds and threads flat. */

#include "support/scene.h"
#ifdef SPY_DIR
#include "spy/spy.h"
#endif

/* Less than a byte for each of the CPU's frames. */
#define HEAP_SLACK (64 << 10)

GST_START_TEST (many_frames)
{
  const int frames = (suite_is_on_vulkan () ? 5000 : 100000) / (__i__ ? 10 : 1);
  const GstVideoInfo info = video_info ("NV12", 16, 40, NULL);
  g_autoptr (Rig) rig = rig_new ("scale=2 denoise=%d", __i__);
  g_autoptr (GstBuffer) buffer = buffer_new_garbage (&info, (Layout){ 0 });
  Usage before = { 0 };

  rig_set_input (rig, &info);
  for (int i = -100; i < frames; i++) {
    if (i == 0)
      before = usage_measure ();
    /* Not the harness's checked calls, which log to a file. */
    g_assert_cmpint (gst_harness_push (rig->harness, gst_buffer_ref (buffer)),
        ==, GST_FLOW_OK);
    gst_buffer_unref (gst_harness_pull (rig->harness));
  }
  assert_usage_is_flat (before, HEAP_SLACK);
}
GST_END_TEST;

GST_START_TEST (many_rendered_frames)
{
  const GstVideoInfo info = scene_get_info ();
  g_autoptr (Rig) rig = rig_new ("method=reconstruct");
  g_autoptr (GstBuffer) buffer = scene_render (&(Scene){ 0 }, 0);
  Usage before = { 0 };

  rig_set_input (rig, &info);
  for (int i = -100; i < (suite_is_on_vulkan () ? 100 : 2000); i++) {
    if (i == 0)
      before = usage_measure ();
    g_object_set (rig->element, "method", i % 25 ? 3 : 0, NULL);
    gst_buffer_unref (rig_process (rig, gst_buffer_copy_deep (buffer)));
  }
  assert_usage_is_flat (before, HEAP_SLACK);
}
GST_END_TEST;

/* lavapipe may keep a destroyed pipeline until its next job has ended. */
static void
flush_device (Rig *rig)
{
  const GstVideoInfo info = video_info ("GRAY8", 16, 16, NULL);

  rig_set_input (rig, &info);
  for (int i = 0; i < 2; i++)
    gst_buffer_unref (
        rig_process (rig, buffer_new_garbage (&info, (Layout){ 0 })));
}

GST_START_TEST (many_state_cycles)
{
  /* It keeps the device open, as a server's other streams would. */
  g_autoptr (Rig) other = rig_new (" ");
  GstElement *pipeline =
      pipeline_new ("videotestsrc num-buffers=1 ! "
                    "video/x-raw,format=GRAY8,width=16,height=80 ! nisscale "
                    "name=nis scale=1.5 ! fakesink");
  Usage before = { 0 };

  /* GLib may start a streaming thread before an idle one is back in its pool.
   * With this, all that idle for half a second end. */
  g_thread_pool_set_max_unused_threads (0);
  for (int i = -200; i < 1000; i++) {
    if (i == 0) {
      flush_device (other);
      g_usleep (G_TIME_SPAN_SECOND);
      before = usage_measure ();
    }
    g_object_set (
        pipeline_get (pipeline, "nis"), "denoise", i % 10 ? 0.0 : 1.0, NULL);
    pipeline_run (pipeline);
    gst_element_set_state (pipeline, GST_STATE_NULL);
  }
  flush_device (other);
  assert_usage_is_flat (before, (suite_is_on_vulkan () ? 4 : 1) * HEAP_SLACK);
  pipeline_free (pipeline);
}
GST_END_TEST;

GST_START_TEST (many_renegotiations)
{
  g_autoptr (Rig) rig = rig_new ("width=96 height=72");
  Usage before = { 0 };

  for (int i = -200; i < 200; i++) {
    const GstVideoInfo info = video_info (
        i % 2 ? "NV12" : "RGBA", 32 + 24 * ((i + 200) % 5), 48, NULL);

    if (i == 0)
      before = usage_measure ();
    g_object_set (rig->element, "denoise", i % 10 ? 0.0 : 1.0, NULL);
    rig_set_input (rig, &info);
    gst_buffer_unref (
        rig_process (rig, buffer_new_garbage (&info, (Layout){ 0 })));
    for (GstEvent *event; (event = gst_harness_try_pull_event (rig->harness));)
      gst_event_unref (event);
  }
  assert_usage_is_flat (before, HEAP_SLACK);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
#ifdef SPY_DIR
  spy.no_synchronization_checks = TRUE;
#endif
  tcase_add_loop_test (tests, many_frames, 0, 2);
  tcase_add_test (tests, many_rendered_frames);
  tcase_add_test (tests, many_state_cycles);
  tcase_add_test (tests, many_renegotiations);
}
