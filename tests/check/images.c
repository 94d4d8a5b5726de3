/* SPDX-License-Identifier: MIT */

/* memory:VulkanImage, among GStreamer's own Vulkan elements. */

#include <gst/vulkan/vulkan.h>

#include "spy/spy.h"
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

/* Each wraps the neighbours' device for itself. On a slow one, a frame waits
 * for its images in its first piece, and hands them on with its last. */
GST_START_TEST (instances_on_a_slow_neighbours_device_share_pipelines)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("RGBA", 200, 150, NULL), 1);
  g_autoptr (Picture) actual = NULL;
  g_autoptr (Picture) expected = NULL;

  pipeline_free (pipeline_scale ("nisscale ! nisscale", in, &expected));

  const int n_pipelines = spy_count ("vkCreateComputePipelines");

  spy.device_type = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
  spy.group_time = 7 * GST_MSECOND;
  pipeline_free (pipeline_scale (
      "vulkanupload ! nisscale ! video/x-raw(memory:VulkanImage) ! nisscale ! "
      "vulkandownload",
      in, &actual));
  assert_same_picture (actual, expected);
  fail_unless (spy.longest_submission < 100 * GST_MSECOND);
  fail_unless_equals_int (n_pipelines, 1);
  fail_unless_equals_int (spy_count ("vkCreateComputePipelines"), 2);
}
GST_END_TEST;

static GstBusSyncReply
give_device (GstBus *bus, GstMessage *message, gpointer device)
{
  const char *type;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_NEED_CONTEXT &&
      gst_message_parse_context_type (message, &type) &&
      g_str_equal (type, GST_VULKAN_DEVICE_CONTEXT_TYPE_STR)) {
    g_autoptr (GstContext) context = gst_context_new (type, TRUE);

    gst_context_set_vulkan_device (context, device);
    gst_element_set_context (GST_ELEMENT (GST_MESSAGE_SRC (message)), context);
  }
  return GST_BUS_PASS;
}

GST_START_TEST (the_images_are_on_the_applications_device)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("RGBA", 64, 48, NULL), 1);
  g_autoptr (GstVulkanInstance) instance = gst_vulkan_instance_new ();

  fail_unless (gst_vulkan_instance_open (instance, NULL));

  g_autoptr (GstVulkanDevice) device =
      gst_vulkan_device_new_with_index (instance, 0);
  g_autoptr (Rig) writer = rig_new ("scale=1.5");
  g_autoptr (Rig) reader = rig_new ("sharpness=0");

  fail_unless (gst_vulkan_device_open (device, NULL));

  const int n_devices = spy.live_devices;

  gst_bus_set_sync_handler (writer->bus, give_device, device, NULL);
  gst_bus_set_sync_handler (reader->bus, give_device, device, NULL);
  rig_allow (writer, "video/x-raw(memory:VulkanImage)");
  rig_set_input (writer, &in->info);

  GstBuffer *frame =
      rig_process (writer, picture_to_buffer (in, writer->in_layout));

  fail_unless (
      ((GstVulkanImageMemory *) gst_buffer_peek_memory (frame, 0))->device ==
      device);
  gst_harness_set_src_caps (
      reader->harness, pad_get_caps (writer->element, "src"));

  g_autoptr (Picture) out = rig_scale_buffer (reader, frame);

  assert_as_modelled (out, in, 0.2);
  fail_unless_equals_int (spy.live_devices, n_devices);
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
  tcase_add_test (tests, instances_on_a_slow_neighbours_device_share_pipelines);
  tcase_add_test (tests, the_images_are_on_the_applications_device);
  tcase_add_test (tests, other_memory_under_those_caps_is_refused);
}
