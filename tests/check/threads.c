/* SPDX-License-Identifier: MIT */

/* Many threads at one element, and many elements in one process. */

#include "support/film.h"
#include "support/scene.h"
#ifdef SPY_DIR
#include "spy/spy.h"
#endif

#define N_INSTANCES 32

typedef struct {
  Rig *rig;
  const Picture *in, *alone;
} Instance;

static gpointer
run_instance (gpointer data)
{
  const Instance *instance = data;

  for (int i = 0; i < 4; i++) {
    g_autoptr (Picture) out = rig_scale (instance->rig, instance->in);

    assert_same_picture (out, instance->alone);
  }
  return NULL;
}

GST_START_TEST (instances_share_the_workers_or_the_device)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("NV12", 64, 128, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("scale=2 n-threads=3");
  g_autoptr (Picture) alone = rig_scale (rig, in);

  Instance instances[N_INSTANCES];
  GThread *threads[N_INSTANCES];

  for (int i = 0; i < N_INSTANCES; i++)
    instances[i] = (Instance){ rig_new ("scale=2 n-threads=3"), in, alone };

  /* Each pool brings fds and memory; only the threads are shared. */
  const Usage before = { G_MAXINT, usage_measure ().threads };

  for (int i = 0; i < N_INSTANCES; i++)
    threads[i] = g_thread_new (NULL, run_instance, &instances[i]);
  for (int i = 0; i < N_INSTANCES; i++)
    g_thread_join (threads[i]);

  assert_usage_is_flat (before, G_MAXINT);
#ifdef SPY_DIR
  fail_unless_equals_int (spy.live_devices, suite_is_on_vulkan ());
#endif
  for (int i = 0; i < N_INSTANCES; i++)
    rig_free (instances[i].rig);
}
GST_END_TEST;

/* Wide and high enough for several pieces each way. */
GST_START_TEST (reconstruction_gives_the_same_bytes_on_any_threads)
{
  const GstVideoInfo info =
      video_info ("RGBx", SCENE_WIDTH / 4, 4 * SCENE_HEIGHT, NULL);
  Picture *outs[2] = { NULL };

  /* The scene's rows, cut in four, are enough for several sweeps. */
  for (int i = 0; i < 2; i++) {
    g_autoptr (Rig) rig =
        rig_new ("method=reconstruct scale=1.5 n-threads=%d", i ? 4 : 1);

    rig_set_input (rig, &info);
    for (int frame = 0; frame < 3; frame++) {
      g_clear_pointer (&outs[i], picture_free);
      outs[i] = rig_scale_buffer (rig, scene_render (&(Scene){ 0 }, frame));
    }
  }
  assert_same_picture (outs[0], outs[1]);
  picture_free (outs[0]);
  picture_free (outs[1]);
}
GST_END_TEST;

GST_START_TEST (cleaning_gives_the_same_bytes_on_any_threads)
{
  const GstVideoInfo info = video_info ("NV12", 1000, 140, NULL);
  g_autoptr (Rig) one = rig_new ("denoise=1 repair=1 n-threads=1");
  g_autoptr (Rig) many = rig_new ("denoise=1 repair=1 n-threads=4");

  for (int i = 0; i < 4; i++) {
    g_autoptr (Picture) clean = film_shoot (info, 0, 3.3 * i, 5 * i);
    g_autoptr (Picture) out = film_show (many, clean, (Grain){ 8 }, i);
    g_autoptr (Picture) expected = film_show (one, clean, (Grain){ 8 }, i);

    assert_same_picture (out, expected);
  }
}
GST_END_TEST;

/* Below 2x, neighbouring slices double some of the same rows. */
GST_START_TEST (history_gives_the_same_bytes_on_any_threads)
{
  const GstVideoInfo info = video_info ("NV12", 520, 100, NULL);
  const char *properties = "method=neural temporal=true scale=1.5";
  g_autoptr (Rig) one = rig_new ("%s n-threads=1", properties);
  g_autoptr (Rig) many = rig_new ("%s n-threads=4", properties);

  for (int i = 0; i < 3; i++) {
    g_autoptr (Picture) clean = film_shoot (info, 0, 3.3 * i, 5 * i);
    g_autoptr (Picture) out = film_show (many, clean, (Grain){ 3 }, i);
    g_autoptr (Picture) expected = film_show (one, clean, (Grain){ 3 }, i);

    assert_same_picture (out, expected);
  }
}
GST_END_TEST;

typedef struct {
  GstElement *element;
  int stop;
} Meddler;

static gpointer
change_properties (gpointer data)
{
  Meddler *meddler = data;

  for (int i = 0; !g_atomic_int_get (&meddler->stop); i++) {
    g_object_set (meddler->element, "sharpness", i % 2 * 0.8, "scale",
        1.0 + i / 3 % 2, "n-threads", i % 3, "add-borders", i % 5 == 0, NULL);
    stat_number (meddler->element, "frames");
    g_usleep (150);
  }
  return NULL;
}

/* Each frame must be exactly what one whole set of properties gives. */
GST_START_TEST (no_frame_is_lost_or_torn_by_a_change)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("GRAY8", 64, 96, NULL), 1);
  g_autoptr (Rig) rig = rig_new (" ");
  Meddler meddler = { rig->element };
  Picture *right[2][2];
  guint seen = 0;

  for (int i = 0; i < 4; i++) {
    g_object_set (
        rig->element, "sharpness", i % 2 * 0.8, "scale", 1.0 + (i > 1), NULL);
    right[i / 2][i % 2] = rig_scale (rig, in);
  }

  GThread *thread = g_thread_new (NULL, change_properties, &meddler);

  for (int i = 0; i < 300 || seen != 15; i++) {
    g_autoptr (Picture) out = rig_scale (rig, in);
    const int doubled = out->info.width == 128;
    const int sharp = picture_compare (out, right[doubled][0], 1, 0).worst > 0;

    assert_same_picture (out, right[doubled][sharp]);
    seen |= 1 << (2 * doubled + sharp);
  }
  g_atomic_int_set (&meddler.stop, TRUE);
  g_thread_join (thread);
  for (int i = 0; i < 4; i++)
    picture_free (right[i / 2][i % 2]);
}
GST_END_TEST;

static gpointer
query_caps (gpointer data)
{
  Meddler *meddler = data;

  for (int i = 0; !g_atomic_int_get (&meddler->stop); i++) {
    g_autoptr (GstPad) pad =
        gst_element_get_static_pad (meddler->element, i % 2 ? "sink" : "src");
    g_autoptr (GstCaps) caps = gst_pad_query_caps (pad, NULL);

    fail_if (gst_caps_is_empty (caps));
    stat_string (meddler->element, "device");
  }
  return NULL;
}

GST_START_TEST (caps_are_answered_in_every_state)
{
  GstElement *element = pipeline_new ("nisscale scale=2");
  Meddler meddler = { element };
  GThread *thread = g_thread_new (NULL, query_caps, &meddler);

  for (int i = 0; i < (suite_is_on_vulkan () ? 10 : 300); i++) {
    fail_unless_equals_int (gst_element_set_state (element, GST_STATE_PLAYING),
        GST_STATE_CHANGE_SUCCESS);
    gst_element_set_state (element, GST_STATE_NULL);
  }
  g_atomic_int_set (&meddler.stop, TRUE);
  g_thread_join (thread);
  pipeline_free (element);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_test (tests, instances_share_the_workers_or_the_device);
  tcase_add_test (tests, no_frame_is_lost_or_torn_by_a_change);
  tcase_add_test (tests, caps_are_answered_in_every_state);
  if (suite_is_on_vulkan ())
    return;
  tcase_add_test (tests, cleaning_gives_the_same_bytes_on_any_threads);
  tcase_add_test (tests, history_gives_the_same_bytes_on_any_threads);
  tcase_add_test (tests, reconstruction_gives_the_same_bytes_on_any_threads);
}
