/* SPDX-License-Identifier: MIT */

/* When shaders are compiled, and on which thread. */

#include "spy/spy.h"
#include "support/rig.h"

static Picture *
scene (void)
{
  return picture_new_scene (video_info ("NV12", 64, 48, NULL), 1);
}

static int
count_compilations (void)
{
  return spy_count ("vkCreateComputePipelines");
}

/* As a window is dragged from a little over the video's size to thrice that. */
GST_START_TEST (twenty_sizes_compile_three_pipelines)
{
  static const char *const methods[] = { "nis", "neural-fast", "neural" };
  g_autoptr (Picture) in = scene ();
  g_autoptr (Rig) rig = rig_new ("method=%s add-borders=false", methods[__i__]);

  for (int i = 1; i <= 20; i++) {
    g_object_set (rig->element, "width", 64 + 6 * i, "height",
        48 + 2 * (5 * i / 2), NULL);

    g_autoptr (Picture) out = rig_scale (rig, in);

    if (__i__ == 0)
      assert_as_modelled (out, in, 0.2);
  }
  /* The last also has its network, and two that make luma for its chroma. */
  fail_unless_equals_int (count_compilations (), __i__ < 2 ? 3 : 6);
}
GST_END_TEST;

GST_START_TEST (instances_share_them_until_the_last_has_gone)
{
  g_autoptr (Picture) in = scene ();
  g_autoptr (Rig) one = rig_new ("scale=2");
  g_autoptr (Rig) other = rig_new ("scale=2");
  g_autoptr (Picture) expected = rig_scale (one, in);
  const int n_pipelines = count_compilations ();

  picture_free (rig_scale (other, in));
  rig_free (g_steal_pointer (&one));

  g_autoptr (Picture) actual = rig_scale (other, in);

  assert_same_picture (actual, expected);
  fail_unless_equals_int (count_compilations (), n_pipelines);
}
GST_END_TEST;

/* Returns whether @method ran within @n_frames. */
static gboolean
comes_to (Rig *rig, int late_ms, const char *method, int n_frames)
{
  g_autoptr (Picture) in = scene ();

  for (int i = 0; i < n_frames; i++) {
    picture_free (rig_scale_with_qos (rig, in, late_ms));
    if (g_str_equal (stat_string (rig->element, "method"), method))
      return TRUE;
    g_usleep (10 * G_TIME_SPAN_MILLISECOND);
  }
  return FALSE;
}

static const struct {
  int late_ms;
  const char *method;
} steps[] = { { 20, "neural-fast" }, { -20, "neural-large" } };

GST_START_TEST (auto_plays_on_while_its_next_method_compiles)
{
  const int late_ms = steps[__i__].late_ms;
  g_autoptr (Rig) rig = rig_new ("method=auto scale=2");

  spy.streaming_thread = g_thread_self ();
  spy.holds_compiler = TRUE;
  fail_unless (comes_to (rig, late_ms, "neural", 1));
  spy.stalls_for_compiler = 0;

  fail_if (comes_to (rig, late_ms, steps[__i__].method, 20));
  g_atomic_int_set (&spy.holds_compiler, FALSE);
  fail_unless (comes_to (rig, late_ms, steps[__i__].method, 6000));
  fail_unless_equals_int (spy.stalls_for_compiler, 0);
}
GST_END_TEST;

/* The step up then brings the motion search with it. */
GST_START_TEST (auto_compiles_ahead_for_a_history_too)
{
  g_autoptr (Rig) rig = rig_new ("method=auto scale=2");

  fail_unless (comes_to (rig, 20, "neural-fast", 6000));
  g_object_set (rig->element, "temporal", TRUE, NULL);
  spy.streaming_thread = g_thread_self ();
  fail_unless (comes_to (rig, -20, "neural", 6000));
  fail_unless_equals_uint64 (stat_number (rig->element, "history-frames"), 1);
  fail_unless_equals_int (spy.stalls_for_compiler, 0);
}
GST_END_TEST;

GST_START_TEST (a_compilation_that_failed_ahead_is_tried_again)
{
  g_autoptr (Picture) in = scene ();
  g_autoptr (Rig) rig = rig_new ("method=auto scale=2");

  spy.streaming_thread = g_thread_self ();
  spy.holds_compiler = TRUE;
  picture_free (rig_scale (rig, in));
  spy.fail_at = spy.fallible_calls + 1;
  spy.n_failures = 1;
  g_atomic_int_set (&spy.holds_compiler, FALSE);
  while (!g_atomic_pointer_get (&spy.failed))
    g_usleep (G_TIME_SPAN_MILLISECOND);
  fail_unless (comes_to (rig, 20, "neural-fast", 6000));
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, twenty_sizes_compile_three_pipelines, 0, 3);
  tcase_add_test (tests, instances_share_them_until_the_last_has_gone);
  tcase_add_loop_test (tests, auto_plays_on_while_its_next_method_compiles, 0,
      G_N_ELEMENTS (steps));
  tcase_add_test (tests, auto_compiles_ahead_for_a_history_too);
  tcase_add_test (tests, a_compilation_that_failed_ahead_is_tried_again);
}
