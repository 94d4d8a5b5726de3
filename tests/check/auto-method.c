/* SPDX-License-Identifier: MIT */

/* method=auto. The choice is tried with made-up times, and the element with
 * made-up QoS events and with durations that no machine could meet or miss. */

#include "element/auto-method.h"
#include "support/rig.h"

#define FPS 25
#define DURATION (40 * GST_MSECOND)

/* A stream against a clock. */
typedef struct {
  GstNisAutoMethod chooser;
  int n_changes;
} Stream;

/* What neural-fast, neural and neural-large take, as shares of DURATION. */
typedef struct {
  double fast, small, large;
} Loads;

static const Loads idle = { 0.01, 0.05, 0.3 }, usual = { 0.06, 0.3, 1.8 },
                   busy = { 0.3, 1.5, 9 };

static Stream
stream_new (void)
{
  Stream stream = { 0 };

  gst_nis_auto_method_init (&stream.chooser);
  return stream;
}

static NisMethod
method_of (const Stream *stream)
{
  return gst_nis_auto_method_get (&stream->chooser);
}

static void
play (Stream *stream, Loads loads, int n_frames)
{
  for (int i = 0; i < n_frames; i++) {
    const NisMethod method = method_of (stream);
    const double load = method == NIS_METHOD_NEURAL_FAST ? loads.fast
        : method == NIS_METHOD_NEURAL                    ? loads.small
                                                         : loads.large;

    gst_nis_auto_method_note_frame (
        &stream->chooser, (GstClockTime) (load * DURATION), DURATION, TRUE);
    stream->n_changes += method_of (stream) != method;
  }
}

static GstEvent *
qos_new (GstQOSType type, double proportion, int late_ms)
{
  return gst_event_new_qos (
      type, proportion, late_ms * (GstClockTimeDiff) GST_MSECOND, GST_SECOND);
}

static void
play_with_qos (Stream *stream, GstQOSType type, double proportion, int late_ms)
{
  g_autoptr (GstEvent) event = qos_new (type, proportion, late_ms);

  gst_nis_auto_method_note_qos (&stream->chooser, event);
  play (stream, usual, 1);
}

GST_START_TEST (without_a_clock_it_is_neural)
{
  Stream stream = stream_new ();

  for (int i = 0; i < 60 * FPS; i++) {
    gst_nis_auto_method_note_frame (
        &stream.chooser, __i__ ? 10 * DURATION : 1, DURATION, FALSE);
    fail_unless_equals_int (method_of (&stream), NIS_METHOD_NEURAL);
  }
}
GST_END_TEST;

GST_START_TEST (it_steps_down_within_four_frames)
{
  Stream stream = stream_new ();

  play (&stream, usual, __i__ * 100);
  play (&stream, busy, 4);
  fail_unless_equals_int (method_of (&stream), NIS_METHOD_NEURAL_FAST);
  play (&stream, (Loads){ 5, 30, 200 }, 100);
  fail_unless_equals_int (stream.n_changes, 1);
}
GST_END_TEST;

GST_START_TEST (it_steps_up_only_after_seconds_of_room)
{
  Stream stream = stream_new ();

  play (&stream, idle, 4 * FPS);
  fail_unless_equals_int (stream.n_changes, 0);
  play (&stream, idle, 2 * FPS);
  fail_unless_equals_int (method_of (&stream), NIS_METHOD_NEURAL_LARGE);
  play (&stream, idle, 600 * FPS);
  fail_unless_equals_int (stream.n_changes, 1);

  play (&stream, busy, 6);
  fail_unless_equals_int (method_of (&stream), NIS_METHOD_NEURAL_FAST);
  play (&stream, usual, 600 * FPS);
  fail_unless_equals_int (method_of (&stream), NIS_METHOD_NEURAL);
  fail_unless_equals_int (stream.n_changes, 4);
}
GST_END_TEST;

/* With a denoiser in front, the networks' times are much closer than their
 * multiplications. */
GST_START_TEST (it_learns_what_a_step_up_costs)
{
  Stream stream = stream_new ();

  play (&stream, (Loads){ 0.7, 1.1, 3 }, 2 * FPS);
  fail_unless_equals_int (method_of (&stream), NIS_METHOD_NEURAL_FAST);
  play (&stream, (Loads){ 0.3, 0.47, 1.3 }, 10 * FPS);
  fail_unless_equals_int (method_of (&stream), NIS_METHOD_NEURAL);
}
GST_END_TEST;

/* There is room for neural at the usual cost, but not with its history. */
GST_START_TEST (it_counts_the_cost_of_history)
{
  Stream stream = stream_new ();

  play (&stream, busy, 4);
  gst_nis_auto_method_note_caps (&stream.chooser);
  gst_nis_auto_method_note_temporal (&stream.chooser, TRUE);
  play (&stream, (Loads){ 0.09, 0.75, 3 }, 20 * FPS);
  fail_unless_equals_int (method_of (&stream), NIS_METHOD_NEURAL_FAST);
  gst_nis_auto_method_note_temporal (&stream.chooser, FALSE);
  play (&stream, (Loads){ 0.09, 0.5, 3 }, 10 * FPS);
  fail_unless_equals_int (method_of (&stream), NIS_METHOD_NEURAL);
}
GST_END_TEST;

/* Busy processes slow every long frame, and a few of the short ones or all. */
GST_START_TEST (it_waits_for_competition_to_end)
{
  const Loads calm = { 0.07, 0.24, 1.5 }, delayed = { 0.3, 1.4, 8 };
  Stream stream = stream_new ();

  play (&stream, calm, 10 * FPS);
  play (&stream, delayed, 3);
  for (int i = 0; i < 60; i++) {
    play (&stream, (Loads){ __i__ ? 0.33 : 0.07, 0.9, 5 }, FPS - 1);
    play (&stream, (Loads){ 0.4, 0.9, 5 }, 1);
  }
  fail_unless_equals_int (stream.n_changes, 1);
  play (&stream, calm, 6 * FPS);
  fail_unless_equals_int (method_of (&stream), NIS_METHOD_NEURAL);
}
GST_END_TEST;

GST_START_TEST (a_rare_slow_frame_changes_nothing)
{
  Stream stream = stream_new ();

  for (int i = 0; i < 100; i++) {
    play (&stream, usual, 2 * FPS);
    play (&stream, (Loads){ 20, 20, 20 }, 1);
    play_with_qos (&stream, GST_QOS_TYPE_UNDERFLOW, 1, 750);
    play_with_qos (&stream, GST_QOS_TYPE_UNDERFLOW, 1, -20);
  }
  fail_unless_equals_int (stream.n_changes, 0);
}
GST_END_TEST;

/* Whatever the machine's speed, with times that jitter by a fifth. */
GST_START_TEST (no_steady_load_makes_it_flap)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);

  for (int percent = 1; percent < 200; percent += 2) {
    Stream stream = stream_new ();

    for (int i = 0; i < 300 * FPS; i++) {
      const double load = percent * g_rand_double_range (random, 0.008, 0.012);

      play (&stream, (Loads){ load / 5, load, load * 6.5 }, 1);
    }
    fail_unless (
        stream.n_changes <= 1, "%d changes at %d%%", stream.n_changes, percent);
  }
}
GST_END_TEST;

/* The worst case: the lower network always promises room that is not there. */
GST_START_TEST (failed_tries_get_ever_rarer)
{
  const Loads deceptive = { 0.005, 0.02, 1.5 };
  Stream stream = stream_new ();

  play (&stream, deceptive, 120 * FPS);
  fail_unless_equals_int (stream.n_changes, 2 * 3);
  play (&stream, deceptive, 3480 * FPS);
  fail_unless_equals_int (stream.n_changes, 2 * 5);

  gst_nis_auto_method_note_caps (&stream.chooser);
  play (&stream, idle, 6 * FPS);
  fail_unless_equals_int (method_of (&stream), NIS_METHOD_NEURAL_LARGE);
}
GST_END_TEST;

/* Late by ever more, late by as much each time, and slow but not yet late. */
GST_START_TEST (qos_alone_steps_down)
{
  static const struct {
    double proportion;
    int late_ms, growth;
  } cases[] = { { 1, 5, 10 }, { 1, 12, 0 }, { 1.5, -50, 10 } };
  Stream stream = stream_new ();

  play (&stream, usual, FPS);
  for (int i = 0; i < 3; i++)
    play_with_qos (&stream, GST_QOS_TYPE_UNDERFLOW, cases[__i__].proportion,
        cases[__i__].late_ms + i * cases[__i__].growth);
  fail_unless_equals_int (method_of (&stream), NIS_METHOD_NEURAL_FAST);
}
GST_END_TEST;

GST_START_TEST (catching_up_and_throttling_change_nothing)
{
  Stream stream = stream_new ();

  play (&stream, usual, FPS);
  for (int i = 0; i < 30; i++)
    play_with_qos (&stream, GST_QOS_TYPE_UNDERFLOW, 3 - i * 0.07, 500 - 20 * i);
  for (int i = 0; i < 30; i++)
    play_with_qos (&stream, GST_QOS_TYPE_THROTTLE, 2, 100);
  fail_unless_equals_int (stream.n_changes, 0);
}
GST_END_TEST;

static void
play_until (Rig *rig, const Picture *in, int late_ms, const char *method)
{
  g_autoptr (Rig) fixed = rig_new ("method=%s scale=2", method);
  g_autoptr (Picture) expected = rig_scale (fixed, in);

  for (int i = 0; i < 60; i++) {
    g_autoptr (Picture) out = rig_scale_with_qos (rig, in, late_ms);

    if (g_str_equal (stat_string (rig->element, "method"), method)) {
      assert_same_picture (out, expected);
      return;
    }
  }
  ck_abort_msg ("It never came to %s", method);
}

GST_START_TEST (the_element_follows_qos)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("NV12", 48, 32, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("method=auto scale=2");

  for (int i = 0; i < 10; i++) {
    g_autoptr (Picture) out = rig_scale_lasting (rig, in, 1);

    fail_unless_equals_string (stat_string (rig->element, "method"), "neural");
  }
  play_until (rig, in, 20, "neural-fast");
  play_until (rig, in, -20, "neural");
  play_until (rig, in, -20, "neural-large");
}
GST_END_TEST;

/* Only the last sink sends QoS, and no machine makes a frame in a microsecond.
 */
GST_START_TEST (it_knows_whether_there_is_a_clock)
{
  static const char *const cases[][3] = {
    { "false", "false", "neural" },
    { "false", "true qos=false", "neural-fast" },
    { "true", "false", "neural-fast" },
    { "false", "false qos=true", "neural" },
  };
  GstElement *pipeline = pipeline_new (
      "videotestsrc num-buffers=300 pattern=snow is-live=%s ! "
      "video/x-raw,format=NV12,width=160,height=120,framerate=1000000/1 ! "
      "nisscale name=scaler method=auto scale=2 ! "
      "fakesink sync=%s",
      cases[__i__][0], cases[__i__][1]);

  pipeline_run (pipeline);
  fail_unless_equals_string (
      stat_string (pipeline_get (pipeline, "scaler"), "method"),
      cases[__i__][2]);
  pipeline_free (pipeline);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, without_a_clock_it_is_neural, 0, 2);
  tcase_add_loop_test (tests, it_steps_down_within_four_frames, 0, 2);
  tcase_add_test (tests, it_steps_up_only_after_seconds_of_room);
  tcase_add_test (tests, it_learns_what_a_step_up_costs);
  tcase_add_test (tests, it_counts_the_cost_of_history);
  tcase_add_loop_test (tests, it_waits_for_competition_to_end, 0, 2);
  tcase_add_test (tests, a_rare_slow_frame_changes_nothing);
  tcase_add_test (tests, no_steady_load_makes_it_flap);
  tcase_add_test (tests, failed_tries_get_ever_rarer);
  tcase_add_loop_test (tests, qos_alone_steps_down, 0, 3);
  tcase_add_test (tests, catching_up_and_throttling_change_nothing);
  tcase_add_test (tests, the_element_follows_qos);
  tcase_add_loop_test (tests, it_knows_whether_there_is_a_clock, 0, 4);
}
