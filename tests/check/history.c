/* SPDX-License-Identifier: MIT */

/* When the history of the denoiser or of a temporal network is forgotten, and
 * when it is not. Each output is
 * held to the bytes of an element that saw only the frames that should count.
 */

#include "support/film.h"

#define ALONE "denoise=1 sharpness=0"
#define TEMPORAL "method=neural temporal=true scale=2"
#define WHITE ((Grain){ 8 })
#define WARM_UP 3

static Picture *
shoot (int scene, const char *fields)
{
  return film_shoot (video_info ("NV12", 64, 48, fields), scene, 0, 0);
}

/* Each of these comes before @next, and may change it. */

static void
flush (Rig *rig, GstBuffer *next)
{
  gst_harness_push_event (rig->harness, gst_event_new_flush_start ());
  gst_harness_push_event (rig->harness, gst_event_new_flush_stop (TRUE));
  rig_push_segment (rig, 1);
}

static void
seek_without_flush (Rig *rig, GstBuffer *next)
{
  rig_push_segment (rig, 1);
}

static void
mark_discont (Rig *rig, GstBuffer *next)
{
  GST_BUFFER_FLAG_SET (next, GST_BUFFER_FLAG_DISCONT);
}

static void
start_stream (Rig *rig, GstBuffer *next)
{
  gst_harness_push_event (rig->harness, gst_event_new_stream_start ("other"));
}

static void
change_caps (Rig *rig, GstBuffer *next)
{
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (rig->harness->srcpad);
  GstCaps *caps = gst_caps_copy (current);

  gst_caps_set_simple (caps, "framerate", GST_TYPE_FRACTION, 7, 1, NULL);
  gst_harness_push_event (rig->harness, gst_event_new_caps (caps));
  gst_caps_unref (caps);
}

static void
crop (Rig *rig, GstBuffer *next)
{
  buffer_add_crop (next, 2, 2, 62, 46);
}

static void
turn_off_and_on (Rig *rig, GstBuffer *next)
{
  double denoise;
  gboolean temporal;

  g_object_get (rig->element, "denoise", &denoise, "temporal", &temporal, NULL);
  g_object_set (rig->element, "denoise", 0.0, "temporal", FALSE, NULL);
  gst_buffer_unref (rig_process (rig, gst_buffer_copy (next)));
  g_object_set (rig->element, "denoise", denoise, "temporal", temporal, NULL);
}

static void
push_late_frame (Rig *rig, GstBuffer *next, GstBufferFlags flags)
{
  GstBuffer *late = gst_buffer_copy (next);

  GST_BUFFER_FLAG_SET (late, flags);
  rig_drop_for_qos (rig, late);
}

static void
lose_discont (Rig *rig, GstBuffer *next)
{
  push_late_frame (rig, next, GST_BUFFER_FLAG_DISCONT);
}

static void
lose_late_frame (Rig *rig, GstBuffer *next)
{
  push_late_frame (rig, next, 0);
}

static void
lose_bad_frame (Rig *rig, GstBuffer *next)
{
  rig_expect_drop (rig, gst_buffer_new_allocate (NULL, 100, NULL), "*");
}

static void
look_at_the_motion (Rig *rig, GstBuffer *next)
{
  gst_util_set_object_arg (G_OBJECT (rig->element), "debug-view", "motion");
}

static void
change_threads (Rig *rig, GstBuffer *next)
{
  g_object_set (rig->element, "n-threads", 3, NULL);
}

static const struct {
  void (*happen) (Rig *rig, GstBuffer *next);
  gboolean forgets;
  /* For the peer too. */
  gboolean is_shared;
} events[] = {
  { flush, TRUE },
  { seek_without_flush, TRUE },
  { mark_discont, TRUE },
  { start_stream, TRUE },
  { change_caps, TRUE },
  { crop, TRUE, TRUE },
  { turn_off_and_on, TRUE },
  { lose_discont, TRUE },
  { lose_late_frame },
  { lose_bad_frame },
  { change_threads },
  /* Last, as no network runs under it. */
  { look_at_the_motion, FALSE, TRUE },
};

static void
check_event (const char *properties, int index)
{
  g_autoptr (Picture) clean = shoot (0, NULL);
  g_autoptr (Picture) noisy = film_add_grain (clean, WHITE, WARM_UP);
  Picture *outs[2];

  for (int is_peer = 0; is_peer < 2; is_peer++) {
    g_autoptr (Rig) rig = rig_new ("%s", properties);
    GstBuffer *next = picture_to_buffer (noisy, rig->in_layout);

    rig_set_input (rig, &clean->info);
    if (!is_peer || !events[index].forgets)
      picture_free (film_run (rig, clean, WHITE, WARM_UP));
    if (!is_peer || events[index].is_shared)
      events[index].happen (rig, next);
    outs[is_peer] = rig_scale_buffer (rig, next);
    fail_unless_equals_uint64 (stat_number (rig->element, "history-frames"),
        events[index].forgets ? 1 : WARM_UP + 1);
  }
  assert_same_picture (outs[0], outs[1]);
  picture_free (outs[0]);
  picture_free (outs[1]);
}

GST_START_TEST (only_a_break_forgets)
{
  check_event (ALONE, __i__);
}
GST_END_TEST;

GST_START_TEST (a_network_forgets_at_the_same_breaks)
{
  check_event (TEMPORAL, __i__);
}
GST_END_TEST;

GST_START_TEST (a_new_plan_keeps_the_pixels)
{
  g_autoptr (Picture) clean = shoot (0, NULL);
  g_autoptr (Rig) rig = rig_new ("denoise=1 debug-view=history");
  g_autoptr (Rig) peer = rig_new (ALONE);

  picture_free (film_run (rig, clean, WHITE, WARM_UP));
  g_object_set (rig->element, "debug-view", 0, "sharpness", 0.0, NULL);

  g_autoptr (Picture) out = film_show (rig, clean, WHITE, WARM_UP);
  g_autoptr (Picture) expected = film_run (peer, clean, WHITE, WARM_UP + 1);

  assert_same_picture (out, expected);
}
GST_END_TEST;

GST_START_TEST (a_cut_to_other_noise_starts_again)
{
  g_autoptr (Picture) before = shoot (0, NULL);
  g_autoptr (Picture) after = shoot (1, NULL);
  g_autoptr (Rig) rig = rig_new (ALONE);
  g_autoptr (Rig) peer = rig_new (ALONE);

  picture_free (film_run (rig, before, (Grain){ __i__ ? 16 : 2 }, WARM_UP));

  g_autoptr (Picture) out = film_run (rig, after, (Grain){ 6 }, 2);
  g_autoptr (Picture) expected = film_run (peer, after, (Grain){ 6 }, 2);

  assert_same_picture (out, expected);
}
GST_END_TEST;

GST_START_TEST (reverse_playback_adds_up_too)
{
  g_autoptr (Picture) clean = shoot (0, NULL);
  g_autoptr (Rig) rig = rig_new (ALONE);
  g_autoptr (Rig) peer = rig_new (ALONE);
  g_autoptr (Picture) out = NULL;

  rig_set_input (rig, &clean->info);
  rig_push_segment (rig, -1);
  for (int i = 0; i < WARM_UP; i++) {
    g_autoptr (Picture) noisy = film_add_grain (clean, WHITE, i);
    GstBuffer *buffer = picture_to_buffer (noisy, rig->in_layout);

    GST_BUFFER_PTS (buffer) = (9 - i) * GST_SECOND;
    g_clear_pointer (&out, picture_free);
    out = rig_scale_buffer (rig, buffer);
  }

  g_autoptr (Picture) expected = film_run (peer, clean, WHITE, WARM_UP);

  assert_same_picture (out, expected);
}
GST_END_TEST;

/* The fields differ by less than the noise, so any mixing would show. */
GST_START_TEST (fields_are_kept_apart)
{
  static const char *const caps[] = {
    "video/x-raw,interlace-mode=interleaved,height=96",
    "video/x-raw,interlace-mode=mixed,height=96",
    "video/x-raw(format:Interlaced),interlace-mode=alternate,height=192",
  };
  const gboolean alternates = __i__ == 2;
  g_autofree char *whole =
      g_strconcat (caps[__i__], ",format=GRAY8,width=64", NULL);
  g_autoptr (Picture) clean = picture_new (video_info ("GRAY8", 64, 96, NULL));
  g_autoptr (Rig) rig = rig_new (ALONE);
  double sums[2] = { 0 }, counts[2] = { 0 };

  gst_harness_set_caps_str (rig->harness, whole, whole);
  for (int i = 0; i < 12; i++) {
    EACH_SAMPLE (clean->planes, x, y)
      SAMPLE (clean->planes, x, y) = 100 + 3 * ((alternates ? i : y) % 2);

    g_autoptr (Picture) noisy = film_add_grain (clean, WHITE, i);
    GstBuffer *buffer = picture_to_buffer (noisy, rig->in_layout);

    if (!alternates)
      GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED);

    g_autoptr (GstBuffer) result = rig_process (rig, buffer);
    g_autoptr (Picture) out = picture_from_buffer (result, clean->info);

    EACH_SAMPLE (out->planes, x, y) {
      sums[(alternates ? i : y) % 2] += SAMPLE (out->planes, x, y);
      counts[(alternates ? i : y) % 2]++;
    }
    g_assert_cmpfloat (film_error (out, clean, 0), <, i < 8 ? 3 : 1);
  }
  g_assert_cmpfloat_with_epsilon (
      sums[1] / counts[1] - sums[0] / counts[0], 3, 0.25);
  fail_unless_equals_uint64 (
      stat_number (rig->element, "history-frames"), alternates ? 6 : 12);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, only_a_break_forgets, 0,
      /* The element decides, whatever the back end. */
      suite_is_on_vulkan () ? 1 : G_N_ELEMENTS (events));
  tcase_add_loop_test (tests, a_network_forgets_at_the_same_breaks, 0,
      suite_is_on_vulkan () ? 1 : G_N_ELEMENTS (events) - 1);
  tcase_add_test (tests, a_new_plan_keeps_the_pixels);
  tcase_add_loop_test (tests, a_cut_to_other_noise_starts_again, 0, 2);
  tcase_add_loop_test (tests, fields_are_kept_apart, 0, 3);
  if (!suite_is_on_vulkan ())
    tcase_add_test (tests, reverse_playback_adds_up_too);
}
