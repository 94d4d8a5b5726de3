/* SPDX-License-Identifier: MIT */

/* How the Vulkan back end chooses and uses a device, as the spy layer sees it.
 */

#include <sys/stat.h>

#include "spy/spy.h"
#include "support/rig.h"
#include "vulkan/passes/shader-interface.h"

static Picture *
scene (void)
{
  return picture_new_scene (video_info ("NV12", 64, 48, NULL), 1);
}

GST_START_TEST (validation_sees_a_missing_barrier)
{
  g_autoptr (Picture) in = scene ();
  g_autoptr (Rig) rig = rig_new ("scale=2");

  spy.drop_barriers = spy.quiet = TRUE;
  picture_free (rig_scale (rig, in));
  fail_unless (spy.messages > 0);
  spy.messages = 0;
}
GST_END_TEST;

GST_START_TEST (a_frame_is_one_submission_and_makes_nothing)
{
  g_autoptr (Picture) in = scene ();
  g_autoptr (Rig) rig = rig_new ("scale=2");

  /* A real GPU gets this one in pieces, which time its shaders. */
  picture_free (rig_scale (rig, in));

  const int made = spy_count ("vkCreate") + spy_count ("vkAllocate");
  const int submitted = spy_count ("vkQueueSubmit");

  for (int i = 1; i <= 10; i++) {
    g_object_set (rig->element, "sharpness", i / 10.0, NULL);
    picture_free (rig_scale (rig, in));
  }
  fail_unless_equals_int (
      spy_count ("vkCreate") + spy_count ("vkAllocate"), made);
  fail_unless_equals_int (spy_count ("vkQueueSubmit") - submitted, 10);
  fail_unless_equals_int (
      spy_count ("vkQueueWaitIdle") + spy_count ("vkDeviceWaitIdle"), 0);
  fail_unless (stat_number (rig->element, "gpu-time") > 0);
}
GST_END_TEST;

/* Luma and chroma share the one plane of YUY2, and nothing of NV12. */
GST_START_TEST (only_passes_that_share_an_image_wait_for_each_other)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info (__i__ ? "YUY2" : "NV12", 64, 48, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("scale=2");

  picture_free (rig_scale (rig, in));
  fail_unless_equals_int (spy.barriers_between_writes, __i__);
}
GST_END_TEST;

GST_START_TEST (our_pools_need_no_copy)
{
  GstElement *pipeline = pipeline_new (
      "videotestsrc num-buffers=3 ! video/x-raw,format=NV12,width=64,height=48 "
      "! nisscale name=nis scale=2 ! videoconvert ! fakesink");
  GstElement *element = pipeline_get (pipeline, "nis");

  pipeline_run (pipeline);
  fail_unless_equals_string (
      stat_string (element, "input-path"), "host-pointer");
  fail_unless_equals_string (
      stat_string (element, "output-path"), "host-pointer");
  fail_unless_equals_uint64 (stat_number (element, "bytes-copied"), 0);
  pipeline_free (pipeline);
}
GST_END_TEST;

GST_START_TEST (other_memory_is_copied_and_counted)
{
  g_autoptr (Picture) in = scene ();
  g_autoptr (Rig) rig = rig_new ("scale=2");

  rig_offer_pool (rig, (Layout){ .gap = 4 });
  picture_free (rig_scale (rig, in));
  fail_unless_equals_string (stat_string (rig->element, "input-path"), "copy");
  fail_unless_equals_string (stat_string (rig->element, "output-path"), "copy");
  fail_unless_equals_uint64 (
      stat_number (rig->element, "bytes-copied"), 5 * in->info.size);
}
GST_END_TEST;

/* From our pools, and then through staging. */
GST_START_TEST (a_cache_that_is_not_coherent_is_used_and_kept_right)
{
  const GstVideoInfo info = video_info ("NV12", 66, 46, NULL);

  spy.has_incoherent_cache = TRUE;

  g_autoptr (Rig) rig = rig_new ("scale=1.5");

  if (__i__)
    rig_offer_pool (rig, (Layout){ .gap = 4 });
  rig_set_input (rig, &info);
  for (int seed = 1; seed <= 3; seed++) {
    g_autoptr (Picture) in = picture_new_scene (info, seed);
    GstBuffer *buffer = gst_harness_create_buffer (rig->harness, info.size);

    picture_write (in, buffer);

    g_autoptr (Picture) out = rig_scale_buffer (rig, buffer);

    assert_as_modelled (out, in, 0.2);
  }
  fail_unless_equals_string (
      stat_string (rig->element, "input-path"), "host-pointer");
  fail_unless_equals_string (stat_string (rig->element, "output-path"),
      __i__ ? "copy" : "host-pointer");
  fail_unless (spy_count ("vkInvalidate") > 0);
}
GST_END_TEST;

GST_START_TEST (the_launch_shape_follows_the_vendor)
{
  static const uint32_t vendors[][2] = { { 0x1002, 256 }, { 0x8086, 256 },
    { 0x10de, 128 }, { 0x14e4, 256 } };
  g_autoptr (Picture) in = scene ();

  spy.vendor = vendors[__i__][0];

  g_autoptr (Rig) rig = rig_new ("scale=1.5");
  g_autoptr (Picture) out = rig_scale (rig, in);

  assert_as_modelled (out, in, 0.2);
  fail_unless_equals_int (
      spy.specs[NIS_SPEC_GROUP_WIDTH] * spy.specs[NIS_SPEC_GROUP_HEIGHT],
      vendors[__i__][1]);
}
GST_END_TEST;

GST_START_TEST (auto_takes_only_hardware)
{
  spy.device_type = __i__ ? VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU
                          : VK_PHYSICAL_DEVICE_TYPE_CPU;

  g_autoptr (Rig) rig = rig_new ("backend=auto");

  fail_unless_equals_string (
      stat_string (rig->element, "backend"), __i__ ? "vulkan" : "cpu");
}
GST_END_TEST;

GST_START_TEST (every_way_of_naming_a_device_shares_it)
{
  struct stat node;

  fail_unless (stat ("/dev/null", &node) == 0);
  spy.render_node = node.st_rdev;

  g_autoptr (Rig) by_index = rig_new ("device=0");
  const char *name = stat_string (by_index->element, "device");
  g_autofree char *part = g_ascii_strup (name + 1, (gssize) strlen (name) - 2);
  g_autoptr (Rig) by_name = rig_new ("device=\"%s\"", part);
  g_autoptr (Rig) by_node = rig_new ("device=/dev/null");

  fail_unless_equals_string (stat_string (by_name->element, "device"), name);
  fail_unless (spy.live_instances == 1 && spy.live_devices >= 1 &&
      spy_count ("vkCreateDevice") == spy.live_devices);
  fail_unless_equals_int (spy.live_devices,
      g_str_equal (stat_string (by_node->element, "device"), name) ? 1 : 2);

  expect_no_start ("device=/dev/zero",
      "There is no Vulkan device that matches \"/dev/zero\"; found 0: *");
  expect_no_start ("device=31", "*matches \"31\"*");
  expect_no_start ("device=voodoo", "*matches \"voodoo\"*");
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_test (tests, validation_sees_a_missing_barrier);
  tcase_add_test (tests, a_frame_is_one_submission_and_makes_nothing);
  tcase_add_loop_test (
      tests, only_passes_that_share_an_image_wait_for_each_other, 0, 2);
  tcase_add_test (tests, our_pools_need_no_copy);
  tcase_add_test (tests, other_memory_is_copied_and_counted);
  tcase_add_loop_test (
      tests, a_cache_that_is_not_coherent_is_used_and_kept_right, 0, 2);
  tcase_add_loop_test (tests, the_launch_shape_follows_the_vendor, 0, 4);
  tcase_add_loop_test (tests, auto_takes_only_hardware, 0, 2);
  tcase_add_test (tests, every_way_of_naming_a_device_shares_it);
}
