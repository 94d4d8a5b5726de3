/* SPDX-License-Identifier: MIT */

/* Vulkan goes wrong, in every way that the spy layer can arrange. The suite's
 * own check of validation messages finds each object that then leaks. */

#include <glib/gstdio.h>

#include "spy/spy.h"
#include "support/film.h"
#include "support/scene.h"

static Picture *
scene (void)
{
  return picture_new_scene (video_info ("GRAY8", 48, 32, NULL), 1);
}

static int
count_messages (GstBus *bus, GstMessageType type)
{
  int count = 0;

  for (GstMessage *message; (message = gst_bus_pop_filtered (bus, type));
       count++)
    gst_message_unref (message);
  return count;
}

static void
expect_right_frames (Rig *rig, const Picture *in, int count)
{
  for (int i = 0; i < count; i++) {
    g_autoptr (Picture) out = rig_scale (rig, in);

    assert_as_modelled (out, in, 0.2);
  }
}

/* Each call in turn fails, and all after it. That also opens the device more
 * often than NVIDIA's driver can be loaded. */
GST_START_TEST (auto_loses_no_frame_to_any_failed_call)
{
  g_autoptr (Picture) in = scene ();

  spy.device_type = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
  spy.n_failures = G_MAXINT;
  for (spy.fail_at = 1; spy.fail_at == 1 || spy.failed; spy.fail_at++) {
    spy.fallible_calls = 0;
    spy.failed = NULL;

    g_autoptr (Rig) rig = rig_new ("backend=auto scale=1.5");

    expect_right_frames (rig, in, 2);
    fail_unless_equals_string (
        stat_string (rig->element, "backend"), spy.failed ? "cpu" : "vulkan");
    /* Without an instance there is no sign of a GPU to warn about. */
    fail_unless_equals_int (count_messages (rig->bus, GST_MESSAGE_WARNING),
        spy.failed && spy.fail_at > 1);
  }
  fail_unless (spy.fail_at > 30, "Only %d calls were tried", spy.fail_at);
}
GST_END_TEST;

/* Each call in turn fails once. */
GST_START_TEST (vulkan_names_any_failed_call)
{
  g_autoptr (Picture) in = scene ();
  int errors = 0;

  spy.n_failures = 1;
  for (spy.fail_at = 1; spy.fail_at == 1 || spy.failed; spy.fail_at++) {
    g_autoptr (Picture) out = NULL;

    spy.fallible_calls = 0;
    spy.failed = NULL;

    g_autofree char *error =
        pipeline_try_scale ("nisscale scale=1.5", in, &out);

    /* Some failures cost only a copy. */
    if (error)
      fail_unless (spy.failed && strstr (error, spy.failed), "%s failed: %s",
          spy.failed, error);
    else
      assert_as_modelled (out, in, 0.2);
    errors += error != NULL;
  }
  fail_unless (errors > 30, "Only %d errors", errors);
}
GST_END_TEST;

GST_START_TEST (a_lost_device_is_not_shared_again)
{
  g_autoptr (Picture) in = scene ();
  g_autoptr (Rig) rig = rig_new ("scale=1.5");

  expect_right_frames (rig, in, 1);
  spy.failing_function = "vkWaitForFences";
  rig_expect_refusal (
      rig, picture_to_buffer (in, rig->in_layout), "*the device was lost*");
  spy.failing_function = NULL;

  g_autoptr (Rig) next = rig_new ("scale=1.5");

  fail_unless_equals_int (spy.live_devices, 2);
  expect_right_frames (next, in, 1);
}
GST_END_TEST;

GST_START_TEST (the_cpu_takes_over_with_no_history)
{
  g_autoptr (Picture) clean = scene ();

  spy.device_type = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;

  g_autoptr (Rig) rig = rig_new ("backend=auto denoise=1");
  g_autoptr (Rig) peer = rig_new ("backend=cpu denoise=1");

  picture_free (film_run (rig, clean, (Grain){ 8 }, 3));
  fail_unless_equals_string (stat_string (rig->element, "backend"), "vulkan");
  spy.failing_function = "vkWaitForFences";

  g_autoptr (Picture) out = film_run (rig, clean, (Grain){ 8 }, 3);
  g_autoptr (Picture) expected = film_run (peer, clean, (Grain){ 8 }, 3);

  bus_expect (rig->bus, GST_MESSAGE_WARNING, "*Using the CPU instead");
  assert_same_picture (out, expected);
}
GST_END_TEST;

GST_START_TEST (the_cpu_reconstructs_afresh)
{
  static const char *const calls[] = { "vkWaitForFences", "vkAllocateMemory" };

  spy.device_type = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;

  g_autoptr (Rig) rig = rig_new ("backend=auto method=reconstruct");
  g_autoptr (Rig) peer = rig_new ("backend=cpu method=reconstruct");

  /* The second guides need a larger buffer. */
  picture_free (scene_run (rig, &(Scene){ .is_half = TRUE }, 2, NULL));
  fail_unless_equals_string (stat_string (rig->element, "backend"), "vulkan");
  spy.failing_function = calls[__i__];

  g_autoptr (Picture) out = scene_run (rig, &(Scene){ 0 }, 2, NULL);
  g_autoptr (Picture) expected = scene_run (peer, &(Scene){ 0 }, 2, NULL);

  bus_expect (rig->bus, GST_MESSAGE_WARNING, "*Using the CPU instead");
  assert_same_picture (out, expected);
}
GST_END_TEST;

static gconstpointer
address_of_next_output (Rig *rig, const Picture *in)
{
  g_autoptr (GstBuffer) out =
      rig_process (rig, picture_to_buffer (in, rig->in_layout));
  GstMapInfo map;

  fail_unless (gst_buffer_map (out, &map, GST_MAP_READ));
  gst_buffer_unmap (out, &map);
  return map.data;
}

GST_START_TEST (a_stuck_frame_times_out_and_holds_nobody_up)
{
  g_autoptr (Picture) in = scene ();

  spy.device_type = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;

  Rig *rig = rig_new ("backend=%s scale=1.5", __i__ ? "vulkan" : "auto");

  expect_right_frames (rig, in, 1);

  /* The pool has one buffer, which the stuck device may write at any time. */
  gconstpointer at_risk = address_of_next_output (rig, in);

  fail_unless (address_of_next_output (rig, in) == at_risk);
  g_atomic_int_set (&spy.stall, TRUE);
  if (__i__) {
    rig_expect_refusal (rig, picture_to_buffer (in, rig->in_layout),
        "*has not finished a frame in 5 seconds");
    rig_expect_refusal (rig, picture_to_buffer (in, rig->in_layout),
        "*is stuck on an earlier frame");
  } else {
    fail_if (address_of_next_output (rig, in) == at_risk);
    fail_if (address_of_next_output (rig, in) == at_risk);
    expect_right_frames (rig, in, 1);
    bus_expect (rig->bus, GST_MESSAGE_WARNING,
        "*has not finished a frame in 5 seconds. Using the CPU instead");
  }

  /* It stops while the fence is still stuck, and cleans up once it is not. */
  rig_free (rig);
  fail_unless_equals_int (g_atomic_int_get (&spy.live_devices), 1);
  g_atomic_int_set (&spy.stall, FALSE);
  while (g_atomic_int_get (&spy.live_instances) > 0)
    g_usleep (G_TIME_SPAN_MILLISECOND);
}
GST_END_TEST;

GST_START_TEST (a_picture_beyond_the_device_goes_to_the_cpu)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("GRAY8", 3000, 8, NULL), 1);

  spy.device_type = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
  spy.max_image_side = 4096;

  g_autoptr (Rig) rig = rig_new ("backend=auto scale=1.5");
  g_autofree char *error = pipeline_try_scale ("nisscale scale=1.5", in, NULL);

  expect_right_frames (rig, in, 1);
  bus_expect (rig->bus, GST_MESSAGE_WARNING,
      "4500x12 is beyond the 4096 pixels a side*");
  fail_unless (error &&
      g_str_has_prefix (error, "4500x12 is beyond the 4096 pixels a side"));
}
GST_END_TEST;

GST_START_TEST (without_a_driver_auto_is_quiet)
{
  g_autoptr (Picture) in = scene ();

  g_setenv ("VK_DRIVER_FILES", "/nonexistent.json", TRUE);

  g_autoptr (Rig) rig = rig_new ("backend=auto scale=1.5");

  expect_right_frames (rig, in, 1);
  expect_no_start ("", "There is no Vulkan device*no driver*");
}
GST_END_TEST;

/* The layers' usual variable would count as a hint of a GPU. */
GST_START_TEST (a_gpu_with_no_device_node_is_not_missed)
{
  g_autoptr (Picture) in = scene ();

  g_unsetenv ("VK_INSTANCE_LAYERS");
  g_setenv ("VK_LOADER_LAYERS_ENABLE", "VK_LAYER_GSTNIS_spy", TRUE);
  spy.device_type = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;

  g_autoptr (Rig) rig = rig_new ("backend=auto scale=1.5");

  for (int i = 0;
       i < 2 || g_str_equal (stat_string (rig->element, "backend"), "cpu");
       i++) {
    g_autoptr (Picture) out = rig_scale (rig, in);

    assert_as_modelled (out, in, 0.2);
    fail_unless (i < 1000, "The GPU was missed");
    if (i == 0 && !g_file_test ("/dev/dri", G_FILE_TEST_EXISTS) &&
        !g_file_test ("/dev/nvidiactl", G_FILE_TEST_EXISTS))
      fail_unless_equals_int (spy_count ("vk"), 0);
    g_usleep (20 * G_TIME_SPAN_MILLISECOND);
  }

  g_autoptr (Picture) out = rig_scale (rig, in);

  assert_as_modelled (out, in, 0.2);
  fail_unless_equals_string (stat_string (rig->element, "backend"), "vulkan");
}
GST_END_TEST;

#ifndef SANITIZED
/* In a process of its own, which finds an empty file where each library was. */
GST_START_TEST (without_a_loader_the_plugin_still_works)
{
  g_autofree char *dir = g_dir_make_tmp (NULL, NULL);
  g_autofree char *loader = g_build_filename (dir, "libvulkan.so.1", NULL);
  g_autofree char *path =
      g_strjoin (":", dir, g_getenv ("LD_LIBRARY_PATH"), NULL);
  g_autofree char *said = NULL;
  int status = -1;

  fail_unless (g_file_set_contents (loader, "", 0, NULL));
  g_setenv ("LD_LIBRARY_PATH", path, TRUE);
  g_setenv ("GST_REGISTRY_UPDATE", "no", TRUE);
  g_spawn_command_line_sync ("gst-launch-1.0 -q videotestsrc num-buffers=1 ! "
                             "nisscale scale=2 ! fakesink",
      NULL, NULL, &status, NULL);
  fail_unless_equals_int (status, 0);
  g_spawn_command_line_sync ("gst-launch-1.0 -q videotestsrc num-buffers=1 ! "
                             "nisscale backend=vulkan ! fakesink",
      NULL, &said, &status, NULL);
  fail_unless (
      status != 0 && strstr (said, "The Vulkan loader is not installed"), "%s",
      said);
  g_unlink (loader);
  g_rmdir (dir);
}
GST_END_TEST;
#endif

GST_START_TEST (a_wrong_variable_is_named)
{
  g_setenv ("GST_NIS_VULKAN", "fp8", TRUE);
  g_setenv ("GST_NIS_CPU", "mmx", TRUE);
  expect_no_start ("", "GST_NIS_VULKAN is \"fp8\"*");
  expect_no_start ("backend=cpu", "GST_NIS_CPU is \"mmx\"*");
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_test (tests, auto_loses_no_frame_to_any_failed_call);
  tcase_add_test (tests, vulkan_names_any_failed_call);
  tcase_add_test (tests, the_cpu_takes_over_with_no_history);
  tcase_add_loop_test (tests, the_cpu_reconstructs_afresh, 0, 2);
  tcase_add_test (tests, a_lost_device_is_not_shared_again);
  tcase_add_loop_test (
      tests, a_stuck_frame_times_out_and_holds_nobody_up, 0, 2);
  tcase_add_test (tests, a_picture_beyond_the_device_goes_to_the_cpu);
  tcase_add_test (tests, without_a_driver_auto_is_quiet);
  tcase_add_test (tests, a_gpu_with_no_device_node_is_not_missed);
  tcase_add_test (tests, a_wrong_variable_is_named);
#ifndef SANITIZED
  /* gst-launch cannot load a sanitized plugin. */
  tcase_add_test (tests, without_a_loader_the_plugin_still_works);
#endif
}
