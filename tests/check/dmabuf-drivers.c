/* SPDX-License-Identifier: MIT */

/* The ways round real drivers' limits, with lavapipe playing those drivers so
 * that the bytes can be checked. */

#include "spy/spy.h"
#include "support/dmabuf.h"
#include "support/rig.h"

static Picture *
scene (const char *format)
{
  return picture_new_scene (video_info (format, 72, 48, NULL), 1);
}

static void
expect_no_cpu_copy (Rig *rig, const char *format, Layout layout)
{
  g_autoptr (Picture) in = scene (format);

  layout.allocate = dmabuf_from_heap;
  rig->in_layout = layout;
  rig_allow (rig, DMABUF_CAPS);
  rig_offer_pool (rig, layout);

  g_autoptr (Picture) out = rig_scale (rig, in);

  assert_as_modelled (out, in, 0.2);
  fail_unless_equals_string (
      stat_string (rig->element, "input-path"), "dmabuf");
  fail_unless_equals_string (
      stat_string (rig->element, "output-path"), "dmabuf");
  fail_unless_equals_uint64 (stat_number (rig->element, "bytes-copied"), 0);
}

GST_START_TEST (a_buffer_leaves_room_for_the_drivers_slack)
{
  spy.hidden_extension = VK_EXT_IMAGE_DRM_FORMAT_MODIFIER_EXTENSION_NAME;
  spy.buffer_slack = 64;

  g_autoptr (Rig) rig = rig_new ("scale=1.5");

  expect_no_cpu_copy (rig, "NV12", (Layout){ .row_padding = 6, .gap = 34 });
}
GST_END_TEST;

GST_START_TEST (a_layout_that_the_driver_changes_is_not_used)
{
  spy.rounds_pitch_to = 32;

  g_autoptr (Rig) rig = rig_new ("scale=1.5");

  expect_no_cpu_copy (rig, "NV12", (Layout){ .extra_rows = 16 });
}
GST_END_TEST;

static GstBuffer *
next_output (Rig *rig, const Picture *in, gboolean is_dmabuf)
{
  rig_set_input (rig, &in->info);

  GstBuffer *out = rig_process (rig, picture_to_buffer (in, rig->in_layout));
  g_autoptr (Picture) actual =
      picture_from_buffer (out, rig_get_output_info (rig));

  assert_as_modelled (actual, in, 0.2);
  fail_unless_equals_int (
      gst_is_dmabuf_memory (gst_buffer_peek_memory (out, 0)), is_dmabuf);
  return out;
}

GST_START_TEST (a_job_beyond_the_device_gets_system_memory)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("GRAY8", 3000, 8, NULL), 1);

  spy.device_type = VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU;
  spy.max_image_side = 4096;

  g_autoptr (Rig) rig = rig_new ("backend=auto scale=1.5");

  rig_allow (rig, DMABUF_CAPS "; video/x-raw");
  gst_buffer_unref (next_output (rig, in, FALSE));
  bus_expect (rig->bus, GST_MESSAGE_WARNING, "4500x12 is beyond*");
}
GST_END_TEST;

/* Downstream takes only DMA-BUFs, and then system memory too. */
GST_START_TEST (a_stuck_device_keeps_the_dmabuf_that_it_may_write)
{
  g_autoptr (Picture) in = scene ("NV12");

  spy.device_type = VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU;

  Rig *rig = rig_new ("backend=auto scale=1.5");

  rig_allow (rig, __i__ ? DMABUF_CAPS "; video/x-raw" : DMABUF_CAPS);

  GstBuffer *out = next_output (rig, in, TRUE);
  /* The pool has no other. */
  const GstMemory *at_risk = gst_buffer_peek_memory (out, 0);

  gst_buffer_unref (out);
  g_atomic_int_set (&spy.stall, TRUE);
  fail_unless_equals_int (
      gst_harness_push (rig->harness, picture_to_buffer (in, rig->in_layout)),
      GST_FLOW_OK);
  fail_unless_equals_int (gst_harness_buffers_in_queue (rig->harness), 0);
  bus_expect (
      rig->bus, GST_MESSAGE_WARNING, "*in 5 seconds. Using the CPU instead");
  bus_expect (rig->bus, GST_MESSAGE_WARNING,
      "The output buffer's DMA-BUF is still in use*");
  for (int i = 0; i < 2; i++) {
    out = next_output (rig, in, !__i__);
    fail_if (gst_buffer_peek_memory (out, 0) == at_risk);
    gst_buffer_unref (out);
  }

  rig_free (rig);
  g_atomic_int_set (&spy.stall, FALSE);
  while (g_atomic_int_get (&spy.live_instances) > 0)
    g_usleep (G_TIME_SPAN_MILLISECOND);
}
GST_END_TEST;

#if GST_CHECK_VERSION(1, 24, 0)
static const guint64 tiles[] = { SPY_TILES_FOR_SHADERS, SPY_TILES_FOR_COPIES };

static char *
tiled_caps (guint64 modifier)
{
  g_autofree char *name =
      gst_video_dma_drm_fourcc_to_string (DRM_FORMAT_NV12, modifier);

  return g_strconcat (DMABUF_CAPS ",format=DMA_DRM,drm-format=", name, NULL);
}

GST_START_TEST (tiles_are_exported_and_imported_with_a_crop)
{
  g_autoptr (Picture) in = scene ("NV12");
  g_autofree char *caps = tiled_caps (tiles[__i__]);

  spy.has_tiles = TRUE;

  g_autoptr (Rig) writer = rig_new ("scale=2");
  g_autoptr (Rig) reader = rig_new ("width=90 height=60");

  rig_allow (writer, "%s", caps);
  rig_set_input (writer, &in->info);

  GstBuffer *frame =
      rig_process (writer, picture_to_buffer (in, writer->in_layout));
  g_autoptr (Picture) written =
      picture_from_buffer (frame, video_info ("NV12", 144, 96, NULL));
  g_autoptr (Picture) shown = picture_crop (written, 8, 4, 60, 40);

  assert_as_modelled (written, in, 0.2);
  fail_unless_equals_string (
      stat_string (writer->element, "output-path"), "dmabuf");

  buffer_add_crop (frame, 8, 4, 60, 40);
  gst_harness_set_src_caps (
      reader->harness, pad_get_caps (writer->element, "src"));

  g_autoptr (Picture) out = rig_scale_buffer (reader, frame);

  assert_as_modelled (out, shown, 0.2);
  fail_unless_equals_string (
      stat_string (reader->element, "input-path"), "dmabuf");
}
GST_END_TEST;

GST_START_TEST (the_cpu_takes_over_from_tiles_in_system_memory)
{
  g_autoptr (Picture) in = scene ("NV12");
  g_autofree char *caps = tiled_caps (SPY_TILES_FOR_SHADERS);

  spy.has_tiles = TRUE;
  spy.device_type = VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU;
  spy.failing_function = "vkQueueSubmit";

  g_autoptr (Rig) rig = rig_new ("backend=auto scale=1.5");

  rig_allow (rig, "%s; video/x-raw", caps);
  rig_set_input (rig, &in->info);
  fail_unless_equals_int (
      gst_harness_push (rig->harness, picture_to_buffer (in, rig->in_layout)),
      GST_FLOW_OK);
  bus_expect (rig->bus, GST_MESSAGE_WARNING, "*Using the CPU instead");
  bus_expect (rig->bus, GST_MESSAGE_WARNING, "The output buffer is tiled*");
  gst_buffer_unref (next_output (rig, in, FALSE));
}
GST_END_TEST;
#endif

void
suite_add_tests (TCase *tests)
{
  dmabuf_need_allocators ();
  tcase_add_test (tests, a_buffer_leaves_room_for_the_drivers_slack);
  tcase_add_test (tests, a_layout_that_the_driver_changes_is_not_used);
  tcase_add_test (tests, a_job_beyond_the_device_gets_system_memory);
  tcase_add_loop_test (
      tests, a_stuck_device_keeps_the_dmabuf_that_it_may_write, 0, 2);
#if GST_CHECK_VERSION(1, 24, 0)
  tcase_add_loop_test (tests, tiles_are_exported_and_imported_with_a_crop, 0,
      G_N_ELEMENTS (tiles));
  tcase_add_test (tests, the_cpu_takes_over_from_tiles_in_system_memory);
#endif
}
