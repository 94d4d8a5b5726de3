/* SPDX-License-Identifier: MIT */

/* The fields of `stats` that tell an operator whether the element keeps up. */

#include "element/engine/stats.h"
#include "support/rig.h"

/* The plugin hides its own. */
GST_DEBUG_CATEGORY (gst_nis_debug);

static void
count_frames (GstNisStats *stats, GstClockTime *now, int count, int ms)
{
  for (int i = 0; i < count; i++, *now += 40 * GST_MSECOND)
    gst_nis_stats_count_frame (stats, NULL, &(NisBackendStatus){ 0 },
        &(GstNisFrameReport){ "nis", *now, ms * GST_MSECOND });
}

static guint64
read_ms (const GstNisStats *stats, const char *field)
{
  g_autoptr (GstStructure) structure = gst_nis_stats_describe (stats);
  guint64 time;

  fail_unless (gst_structure_get_uint64 (structure, field, &time));
  return time / GST_MSECOND;
}

GST_START_TEST (the_recent_times_cover_about_a_second)
{
  GstNisStats stats = { 0 };
  GstClockTime now = 7 * GST_SECOND;

  GST_DEBUG_CATEGORY_INIT (gst_nis_debug, "test", 0, "The test's own stats");
  fail_unless_equals_uint64 (read_ms (&stats, "mean-frame-time"), 0);
  count_frames (&stats, &now, 1, 30);
  count_frames (&stats, &now, 19, 10);
  fail_unless_equals_uint64 (read_ms (&stats, "mean-frame-time"), 11);
  fail_unless_equals_uint64 (read_ms (&stats, "peak-frame-time"), 30);

  count_frames (&stats, &now, 13, 10);
  fail_unless_equals_uint64 (read_ms (&stats, "peak-frame-time"), 10);

  now += 5 * GST_SECOND;
  count_frames (&stats, &now, 1, 2);
  fail_unless_equals_uint64 (read_ms (&stats, "mean-frame-time"), 2);
  fail_unless_equals_uint64 (read_ms (&stats, "peak-frame-time"), 2);
}
GST_END_TEST;

GST_START_TEST (the_method_is_the_one_that_ran)
{
  static const char *const cases[][2] = {
    { "scale=2", "nis" },
    { "method=neural-fast scale=1.5", "neural-fast" },
    { "method=neural-large scale=2", "neural-large" },
    { "method=neural scale=0.5", "nis" },
    { "method=auto", "nis" },
  };
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("NV12", 48, 32, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("%s", cases[__i__][0]);

  fail_unless_equals_string (stat_string (rig->element, "method"), "");

  g_autoptr (Picture) out = rig_scale (rig, in);

  fail_unless_equals_string (
      stat_string (rig->element, "method"), cases[__i__][1]);
  fail_unless_equals_uint64 (stat_number (rig->element, "peak-frame-time"),
      stat_number (rig->element, "frame-time"));
}
GST_END_TEST;

GST_START_TEST (late_frames_are_counted_apart_from_bad_ones)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("NV12", 48, 32, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("scale=2");
  g_autoptr (Picture) out = rig_scale (rig, in);

  rig_expect_drop (rig, gst_buffer_new_allocate (NULL, 10, NULL), "*");
  for (int i = 0; i < 2; i++)
    rig_drop_for_qos (rig, picture_to_buffer (in, (Layout){ 0 }));
  fail_unless_equals_uint64 (stat_number (rig->element, "late"), 2);
  fail_unless_equals_uint64 (stat_number (rig->element, "dropped"), 1);
  fail_unless_equals_uint64 (stat_number (rig->element, "frames"), 1);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_test (tests, the_recent_times_cover_about_a_second);
  tcase_add_loop_test (tests, the_method_is_the_one_that_ran, 0, 5);
  tcase_add_test (tests, late_frames_are_counted_apart_from_bad_ones);
}
