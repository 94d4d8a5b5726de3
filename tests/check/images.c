/* SPDX-License-Identifier: MIT */

/* memory:VulkanImage, among GStreamer's own Vulkan elements. */

#include "support/rig.h"

static const struct {
  const char *format, *chain, *input_path, *output_path;
} chains[] = {
  { "RGBA", "vulkanupload ! nisscale name=nis scale=1.5 ! vulkandownload",
      "vulkan-image", "vulkan-image" },
  { "BGRA", "vulkanupload ! nisscale name=nis scale=1.5 ! vulkandownload",
      "vulkan-image", "vulkan-image" },
  { "NV12", "vulkanupload ! nisscale name=nis scale=1.5 ! vulkandownload",
      "vulkan-image", "vulkan-image" },
  /* Auto follows the neighbours, even onto a software device. */
  { "RGBA", "vulkanupload ! nisscale backend=auto name=nis scale=1.5",
      "vulkan-image", "host-pointer" },
  { "RGBA", "nisscale name=nis scale=1.5 ! vulkandownload", "copy",
      "vulkan-image" },
  /* With no neighbour to ask, the first opens a device and the second joins. */
  { "RGBA",
      "nisscale sharpness=0 ! video/x-raw(memory:VulkanImage) ! nisscale "
      "backend=auto name=nis scale=1.5",
      "vulkan-image", "host-pointer" },
};

GST_START_TEST (images_give_the_bytes_of_system_memory)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info (chains[__i__].format, 64, 48, NULL), 1);
  g_autoptr (Picture) actual = NULL;
  GstElement *pipeline = pipeline_scale (chains[__i__].chain, in, &actual);

  fail_unless_equals_string (
      stat_string (pipeline_get (pipeline, "nis"), "input-path"),
      chains[__i__].input_path);
  fail_unless_equals_string (
      stat_string (pipeline_get (pipeline, "nis"), "output-path"),
      chains[__i__].output_path);
  pipeline_free (pipeline);

  g_autoptr (Rig) rig = rig_new ("scale=1.5");
  g_autoptr (Picture) expected = rig_scale (rig, in);

  assert_same_picture (actual, expected);
}
GST_END_TEST;

GST_START_TEST (other_memory_under_those_caps_is_refused)
{
  g_autoptr (Rig) rig = rig_new ("scale=2");

  gst_harness_set_src_caps_str (rig->harness,
      "video/"
      "x-raw(memory:VulkanImage),format=RGBA,width=8,height=8,framerate=1/1");
  rig_expect_drop (rig, gst_buffer_new_allocate (NULL, 256, NULL),
      "The caps say memory:VulkanImage, but a buffer has SystemMemory");
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  suite_need_element ("vulkanupload");
  tcase_add_loop_test (
      tests, images_give_the_bytes_of_system_memory, 0, G_N_ELEMENTS (chains));
  tcase_add_test (tests, other_memory_under_those_caps_is_refused);
}
