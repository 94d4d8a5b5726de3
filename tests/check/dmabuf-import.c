/* SPDX-License-Identifier: MIT */

/* What only Vulkan does with DMA-BUFs: export, caching and stepping down. */

#include <drm_fourcc.h>
#include <sys/mman.h>

#include "spy/spy.h"
#include "support/dmabuf.h"
#include "support/film.h"
#include "support/scene.h"

static const Layout heap = {
  .row_padding = 32, .gap = 64, .allocate = dmabuf_from_heap
};

GST_START_TEST (an_exported_fd_holds_the_picture)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info (__i__ ? "BGRA" : "NV12", 66, 46, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("scale=1.5");
  g_autoptr (Picture) expected = rig_scale (rig, in);
  const guint64 copied = stat_number (rig->element, "bytes-copied");

  rig->in_is_dmabuf = TRUE;
  rig_allow (rig, DMABUF_CAPS);
  rig_set_input (rig, &in->info);

  g_autoptr (GstBuffer) out = rig_process (rig, picture_to_buffer (in, heap));
  GstVideoMeta *meta = gst_buffer_get_video_meta (out);
  const gsize size = gst_buffer_get_size (out);
  /* As another process would, with nothing but the fd and the layout. */
  void *bytes = mmap (NULL, size, PROT_READ, MAP_SHARED,
      gst_dmabuf_memory_get_fd (gst_buffer_peek_memory (out, 0)), 0);
  g_autoptr (GstBuffer) mapped = gst_buffer_new_wrapped_full (
      GST_MEMORY_FLAG_READONLY, bytes, size, 0, size, NULL, NULL);

  fail_unless (bytes != MAP_FAILED && meta->stride[0] % 256 == 0);
  gst_buffer_add_video_meta_full (mapped, 0, meta->format, meta->width,
      meta->height, meta->n_planes, meta->offset, meta->stride);

  g_autoptr (Picture) actual = picture_from_buffer (mapped, expected->info);

  assert_same_picture (actual, expected);
  fail_unless_equals_string (
      stat_string (rig->element, "output-path"), "dmabuf");
  fail_unless_equals_uint64 (
      stat_number (rig->element, "bytes-copied"), copied);
  munmap (bytes, size);
}
GST_END_TEST;

GST_START_TEST (cleaning_copies_nothing)
{
  g_autoptr (Picture) clean =
      film_shoot (video_info ("NV12", 32, 32, NULL), 0, 0, 0);
  g_autoptr (Rig) rig = rig_new ("denoise=1 repair=%d sharpness=0", __i__);

  rig->in_is_dmabuf = TRUE;
  rig->in_layout = heap;
  rig_allow (rig, DMABUF_CAPS);

  g_autoptr (Picture) out = film_run (rig, clean, (Grain){ 8 }, 4);

  g_assert_cmpfloat (film_error (out, clean, 0), <, 4.5);
  fail_unless_equals_string (
      stat_string (rig->element, "input-path"), "dmabuf");
  fail_unless_equals_string (
      stat_string (rig->element, "output-path"), "dmabuf");
  fail_unless_equals_uint64 (stat_number (rig->element, "bytes-copied"), 0);
}
GST_END_TEST;

GST_START_TEST (a_temporal_network_copies_nothing)
{
  const GstVideoInfo info = video_info ("NV12", 32, 32, NULL);
  g_autoptr (Rig) rig = rig_new ("method=neural temporal=true scale=2");
  g_autoptr (Rig) peer = rig_new ("method=neural temporal=true scale=2");

  rig->in_is_dmabuf = TRUE;
  rig->in_layout = heap;
  rig_allow (rig, DMABUF_CAPS);
  for (int i = 0; i < 3; i++) {
    g_autoptr (Picture) in = film_shoot (info, 0, 0.6 * i, 0);
    g_autoptr (Picture) out = rig_scale (rig, in);
    g_autoptr (Picture) expected = rig_scale (peer, in);

    assert_same_picture (out, expected);
  }
  fail_unless_equals_uint64 (stat_number (rig->element, "history-frames"), 3);
  fail_unless_equals_string (
      stat_string (rig->element, "input-path"), "dmabuf");
  fail_unless_equals_string (
      stat_string (rig->element, "output-path"), "dmabuf");
  fail_unless_equals_uint64 (stat_number (rig->element, "bytes-copied"), 0);
}
GST_END_TEST;

GST_START_TEST (guides_come_from_dmabufs)
{
  const Scene shared = { .allocate = dmabuf_from_heap,
    .row_padding = 64,
    .is_bottom_up = TRUE,
    .omitted = GUIDE (OVERLAY) };
  g_autoptr (Rig) rig = rig_new ("method=reconstruct");
  g_autoptr (Rig) peer = rig_new ("method=reconstruct backend=cpu");
  g_autoptr (Picture) out = scene_run (rig, &shared, 2, NULL);
  g_autoptr (Picture) mapped = scene_run (peer, &shared, 2, NULL);

  g_assert_cmpfloat (scene_error (mapped, &shared, 1, SCENE_WHOLE), <, 20);
  g_assert_cmpfloat (picture_compare (out, mapped, 3, 0).psnr, >, 52);
  /* The pictures' alone. */
  g_assert_cmpuint (stat_number (rig->element, "bytes-copied"), <=,
      4 * scene_get_info ().size);
}
GST_END_TEST;

static const struct {
  const char *properties, *downstream;
  gboolean from_dmabuf, to_dmabuf;
} choices[] = {
  { "scale=1.5", "video/x-raw; " DMABUF_CAPS, FALSE, TRUE },
  { "scale=1.5", "ANY", TRUE, FALSE },
  { "scale=1.5", "video/x-raw(ANY)", TRUE, FALSE },
  { "scale=1.5", DMABUF_CAPS "; video/x-raw(ANY)", FALSE, TRUE },
  /* Passing through costs least, unless it would pass the padding on. */
  { "sharpness=0", DMABUF_CAPS "; video/x-raw", FALSE, FALSE },
  { "sharpness=0", "ANY", TRUE, FALSE },
};

GST_START_TEST (the_output_is_what_costs_downstream_least)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("NV12", 64, 48, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("%s", choices[__i__].properties);

  rig->in_is_dmabuf = choices[__i__].from_dmabuf;
  rig_allow (rig, "%s", choices[__i__].downstream);
  rig_set_input (rig, &in->info);

  g_autoptr (GstBuffer) out = rig_process (
      rig, picture_to_buffer (in, rig->in_is_dmabuf ? heap : (Layout){ 0 }));
  const GstVideoInfo info = rig_get_output_info (rig);
  g_autoptr (Picture) actual = picture_from_buffer (out, info);

  fail_unless_equals_int (
      gst_is_dmabuf_memory (gst_buffer_peek_memory (out, 0)),
      choices[__i__].to_dmabuf);
  fail_unless (
      choices[__i__].to_dmabuf || gst_buffer_get_size (out) == info.size);
  if (info.width == in->info.width)
    assert_same_picture (actual, in);
  else
    assert_as_modelled (actual, in, 0.2);
}
GST_END_TEST;

GST_START_TEST (a_failed_export_is_an_error)
{
  const GstVideoInfo info = video_info ("NV12", 64, 48, NULL);
  g_autoptr (Rig) rig = rig_new ("scale=1.5");

  spy.failing_function = "vkGetMemoryFdKHR";
  rig_allow (rig, DMABUF_CAPS);
  rig_set_input (rig, &info);
  rig_expect_refusal (rig, buffer_new_garbage (&info, heap),
      "Out of memory for an output frame");
}
GST_END_TEST;

GST_START_TEST (a_recycled_buffer_is_imported_once)
{
  const GstVideoInfo info = video_info ("NV12", 64, 48, NULL);
  g_autoptr (Rig) rig = rig_new ("scale=1.5");
  g_autoptr (GstBuffer) one = buffer_new_garbage (&info, heap);
  g_autoptr (GstBuffer) other = buffer_new_garbage (&info, heap);
  int made = 0;

  rig_allow (rig, DMABUF_CAPS);
  rig_set_input (rig, &info);
  for (int i = 0; i < 8; i++) {
    made = i == 2 ? spy_count ("vkCreate") + spy_count ("vkAllocate") : made;
    /* A new GstBuffer each time, around the same memory. */
    gst_buffer_unref (rig_process (rig, gst_buffer_copy (i % 2 ? one : other)));
  }
  fail_unless_equals_int (
      spy_count ("vkCreate") + spy_count ("vkAllocate"), made);
  /* Shaders used the frames' own images, with no others beside them. */
  fail_unless (stat_number (rig->element, "memory") < 16384);
}
GST_END_TEST;

GST_START_TEST (a_new_layout_in_the_same_memory_is_noticed)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("GRAY8", 64, 48, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("scale=1.5");
  g_autoptr (Picture) expected = rig_scale (rig, in);
  g_autoptr (GstBuffer) buffer = picture_to_buffer (in,
      (Layout){ .row_padding = 64, .gap = 640, .allocate = dmabuf_from_heap });

  for (int i = 0; i < 3; i++) {
    g_autoptr (Picture) actual =
        rig_scale_buffer (rig, gst_buffer_ref (buffer));

    assert_same_picture (actual, expected);
    gst_buffer_get_video_meta (buffer)->offset[0] -= i == 0 ? 640 : 0;
    gst_buffer_get_video_meta (buffer)->stride[0] -= i == 1 ? 64 : 0;
    picture_write (in, buffer);
  }
}
GST_END_TEST;

static void
count_warnings (GstDebugCategory *category, GstDebugLevel level,
    const char *file, const char *function, int line, GObject *object,
    GstDebugMessage *message, gpointer count)
{
  *(int *) count += level == GST_LEVEL_WARNING &&
      strstr (gst_debug_message_get (message), "does not import");
}

static const struct {
  const char *hidden_extension, *failing_function, *path;
  int warnings;
} refusals[] = {
  { VK_EXT_IMAGE_DRM_FORMAT_MODIFIER_EXTENSION_NAME, NULL, "dmabuf", 2 },
  { VK_EXT_QUEUE_FAMILY_FOREIGN_EXTENSION_NAME, NULL, "dmabuf", 0 },
  { NULL, "vkGetMemoryFdPropertiesKHR", "copy", 4 },
  { VK_EXT_EXTERNAL_MEMORY_DMA_BUF_EXTENSION_NAME, NULL, "copy", 4 },
};

GST_START_TEST (a_refused_import_steps_down)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("NV12", 64, 48, NULL), 1);
  static int warnings;

  spy.hidden_extension = refusals[__i__].hidden_extension;
  spy.failing_function = refusals[__i__].failing_function;
  gst_debug_set_threshold_for_name ("nisscale", GST_LEVEL_WARNING);
  gst_debug_remove_log_function (gst_debug_log_default);
  gst_debug_add_log_function (count_warnings, &warnings, NULL);

  g_autoptr (Rig) rig = rig_new ("scale=1.5");

  rig->in_layout = heap;
  rig_allow (rig, DMABUF_CAPS);
  rig_offer_pool (rig, heap);
  for (int i = 0; i < 3; i++) {
    g_autoptr (Picture) out = rig_scale (rig, in);

    assert_as_modelled (out, in, 0.2);
  }
  fail_unless_equals_string (
      stat_string (rig->element, "input-path"), refusals[__i__].path);
  fail_unless_equals_string (
      stat_string (rig->element, "output-path"), refusals[__i__].path);
  fail_unless_equals_int (stat_number (rig->element, "bytes-copied") == 0,
      g_str_equal (refusals[__i__].path, "dmabuf"));
  fail_unless_equals_int (warnings, refusals[__i__].warnings);
}
GST_END_TEST;

GST_START_TEST (imports_leave_no_fd_behind)
{
  const GstVideoInfo info = video_info ("GRAY8", 4, 4, NULL);
  g_autoptr (Rig) rig = rig_new ("sharpness=0 width=1 height=1");
  Usage before = { 0 };

  rig_set_input (rig, &info);
  for (int i = -20; i < 4000; i++) {
    /* The first rounds make all that a copy needs. */
    const gboolean fails = i > -10 && i % 2;

    spy.failing_function = fails
        ? i < 0 ? "vkGetMemoryFdPropertiesKHR" : "vkAllocateMemory"
        : NULL;
    gst_buffer_unref (rig_process (rig, buffer_new_garbage (&info, heap)));
    fail_unless_equals_string (
        stat_string (rig->element, "input-path"), fails ? "copy" : "dmabuf");
    if (i == 100)
      before = usage_measure ();
  }
  assert_usage_is_flat (before, 1 << 20);
}
GST_END_TEST;

GST_START_TEST (the_cpu_takes_over_an_exported_stream)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("NV12", 64, 48, NULL), 1);

  spy.device_type = VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU;

  g_autoptr (Rig) rig = rig_new ("backend=auto scale=1.5");

  rig->in_layout = heap;
  rig->in_is_dmabuf = TRUE;
  rig_allow (rig, DMABUF_CAPS);
  for (int i = 0; i < 3; i++) {
    g_autoptr (Picture) out = rig_scale (rig, in);

    assert_as_modelled (out, in, 0.2);
    fail_unless_equals_string (
        stat_string (rig->element, "backend"), i == 0 ? "vulkan" : "cpu");
    spy.failing_function = "vkQueueSubmit";
  }
  bus_expect (rig->bus, GST_MESSAGE_WARNING,
      "vkQueueSubmit failed*Using the CPU instead");
}
GST_END_TEST;

GST_START_TEST (vulkan_images_mix_with_dmabufs)
{
  static const char *const chains[] = {
    "nisscale sharpness=0 ! " DMABUF_CAPS
    " ! nisscale name=nis scale=1.5 ! vulkandownload",
    "vulkanupload ! nisscale name=nis scale=1.5 ! " DMABUF_CAPS
    " ! nisscale sharpness=0",
  };
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("RGBA", 64, 48, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("scale=1.5");
  g_autoptr (Picture) expected = rig_scale (rig, in);
  g_autoptr (Picture) actual = NULL;
  GstElement *pipeline = pipeline_scale (chains[__i__], in, &actual);

  assert_same_picture (actual, expected);
  fail_unless_equals_string (stat_string (pipeline_get (pipeline, "nis"),
                                 __i__ ? "input-path" : "output-path"),
      "vulkan-image");
  pipeline_free (pipeline);
}
GST_END_TEST;

#if GST_CHECK_VERSION(1, 24, 0)
GST_START_TEST (only_tiles_that_can_be_read_are_offered)
{
  static const struct {
    const char *drm_format;
    gboolean offered;
  } table[] = {
    { "NV12", TRUE },
    { "NV12:0x0100000000000002", TRUE },
    { "XR24:0x0100000000000002", TRUE },
    { "NV12:0x0100000000000001", FALSE },
    { "XR24:0x0100000000000004", FALSE },
    { "P010:0x0100000000000002", FALSE },
    { "YUYV:0x0100000000000002", FALSE },
  };

  spy.has_tiles = TRUE;

  g_autoptr (Rig) rig = rig_new ("scale=1.5");
  g_autoptr (GstCaps) offered =
      gst_pad_peer_query_caps (rig->harness->srcpad, NULL);

  for (size_t i = 0; i < G_N_ELEMENTS (table); i++) {
    g_autofree char *text =
        g_strconcat (DMABUF_CAPS ",drm-format=", table[i].drm_format, NULL);
    g_autoptr (GstCaps) caps = gst_caps_from_string (text);

    fail_unless (gst_caps_can_intersect (caps, offered) == table[i].offered,
        "%s", table[i].drm_format);
  }
}
GST_END_TEST;
#endif

void
suite_add_tests (TCase *tests)
{
  dmabuf_need_allocators ();
  tcase_add_loop_test (tests, an_exported_fd_holds_the_picture, 0, 2);
  tcase_add_loop_test (tests, the_output_is_what_costs_downstream_least, 0,
      G_N_ELEMENTS (choices));
  tcase_add_test (tests, a_failed_export_is_an_error);
  tcase_add_test (tests, a_recycled_buffer_is_imported_once);
  tcase_add_test (tests, a_new_layout_in_the_same_memory_is_noticed);
  tcase_add_loop_test (
      tests, a_refused_import_steps_down, 0, G_N_ELEMENTS (refusals));
  tcase_add_test (tests, imports_leave_no_fd_behind);
  tcase_add_test (tests, the_cpu_takes_over_an_exported_stream);
  tcase_add_loop_test (tests, vulkan_images_mix_with_dmabufs, 0, 2);
#if GST_CHECK_VERSION(1, 24, 0)
  tcase_add_test (tests, only_tiles_that_can_be_read_are_offered);
#endif
  tcase_add_loop_test (tests, cleaning_copies_nothing, 0, 2);
  tcase_add_test (tests, a_temporal_network_copies_nothing);
  tcase_add_test (tests, guides_come_from_dmabufs);
}
