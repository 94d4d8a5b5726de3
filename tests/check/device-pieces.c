/* SPDX-License-Identifier: MIT */

/* Long work is submitted in pieces. The spy layer plays GPUs of each speed. */

#include "spy/spy.h"
#include "support/film.h"
#include "support/scene.h"

/* Adreno's kernel driver takes more for a hang. */
#define HANG_TIME (500 * GST_MSECOND)
#define PIECE_TIME (50 * GST_MSECOND)

static void
play_gpu (GstClockTime group_time)
{
  spy.device_type = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
  spy.group_time = group_time;
  spy.longest_submission = 0;
}

/* Returns how many submissions it took. */
static int
scale_one (Rig *rig, const Picture *in)
{
  const int before = spy_count ("vkQueueSubmit");

  picture_free (rig_scale (rig, in));
  return spy_count ("vkQueueSubmit") - before;
}

static Picture *
large_scene (void)
{
  return picture_new_scene (video_info ("NV12", 640, 360, NULL), 1);
}

GST_START_TEST (a_frame_may_take_longer_than_any_wait)
{
  g_autoptr (Picture) in = large_scene ();

  play_gpu (4 * GST_MSECOND);

  g_autoptr (Rig) rig = rig_new ("scale=2");

  for (int i = 0; i < 2; i++) {
    const int n_pieces = scale_one (rig, in);
    const guint64 time = stat_number (rig->element, "gpu-time");

    fail_unless (time > 5 * GST_SECOND);
    fail_unless (spy.longest_submission <= PIECE_TIME);
    /* Nor are they needlessly small. */
    fail_unless ((guint64) n_pieces < 5 * time / PIECE_TIME / 4);
  }
}
GST_END_TEST;

GST_START_TEST (a_quick_gpu_soon_gets_each_frame_whole)
{
  g_autoptr (Picture) in = large_scene ();

  play_gpu ((__i__ ? 20 : 1) * GST_USECOND);

  g_autoptr (Rig) rig = rig_new ("scale=2");

  fail_unless (scale_one (rig, in) > 1);
  scale_one (rig, in);
  for (int i = 0; i < 3; i++)
    fail_unless_equals_int (scale_one (rig, in), 1);
}
GST_END_TEST;

/* As when it overheats, or another program takes most of it. */
GST_START_TEST (a_gpu_that_slows_down_is_timed_again)
{
  g_autoptr (Picture) in = large_scene ();

  play_gpu (100 * GST_USECOND);

  g_autoptr (Rig) rig = rig_new ("scale=2");

  scale_one (rig, in);
  scale_one (rig, in);
  play_gpu (800 * GST_USECOND);
  scale_one (rig, in);
  fail_unless (spy.longest_submission > 3 * PIECE_TIME &&
      spy.longest_submission < HANG_TIME);

  spy.longest_submission = 0;
  scale_one (rig, in);
  fail_unless (spy.longest_submission <= PIECE_TIME);
}
GST_END_TEST;

static const char *const jobs[] = {
  "scale=1.5",
  "method=neural-fast scale=3",
  "denoise=1 noise-level=8 sharpness=0",
  "method=reconstruct scale=2",
};

static Picture *
run_job (Rig *rig, const char *job)
{
  if (strstr (job, "reconstruct"))
    return scene_run (rig, &(Scene){ 0 }, 3, NULL);

  g_autoptr (Picture) in =
      film_shoot (video_info ("NV12", 230, 170, NULL), 0, 0, 0);

  /* A timed network does not skip what is flat, and must still agree. */
  EACH_SAMPLE (&in->planes[0], x, y) {
    if (y < 100)
      SAMPLE (&in->planes[0], x, y) = 60 + (x + y) % 2;
  }
  return strstr (job, "denoise") ? film_run (rig, in, (Grain){ 8 }, 3)
                                 : rig_scale (rig, in);
}

GST_START_TEST (pieces_give_the_bytes_of_the_whole)
{
  /* Nothing is cut for a software device. */
  spy.device_type = VK_PHYSICAL_DEVICE_TYPE_CPU;

  g_autoptr (Rig) whole = rig_new ("%s", jobs[__i__]);
  g_autoptr (Picture) expected = run_job (whole, jobs[__i__]);
  const int n_frames = spy_count ("vkQueueSubmit");

  /* Seven groups to a piece, which ends most pieces within a row. */
  play_gpu (7 * GST_MSECOND);
  rig_free (g_steal_pointer (&whole));

  g_autoptr (Rig) cut = rig_new ("%s", jobs[__i__]);
  g_autoptr (Picture) actual = run_job (cut, jobs[__i__]);

  fail_unless (spy_count ("vkQueueSubmit") > 10 * n_frames);
  assert_same_picture (actual, expected);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_test (tests, a_frame_may_take_longer_than_any_wait);
  tcase_add_loop_test (tests, a_quick_gpu_soon_gets_each_frame_whole, 0, 2);
  tcase_add_test (tests, a_gpu_that_slows_down_is_timed_again);
  tcase_add_loop_test (
      tests, pieces_give_the_bytes_of_the_whole, 0, G_N_ELEMENTS (jobs));
}
