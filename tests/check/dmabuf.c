/* SPDX-License-Identifier: MIT */

/* Real DMA-BUFs as input and output, on either back end. */

#include <drm_fourcc.h>
#include <unistd.h>

#include "support/dmabuf.h"
#include "support/rig.h"

static const char *
direct_path (void)
{
  return suite_is_on_vulkan () ? "dmabuf" : "mapped";
}

static const struct {
  const char *format;
  Layout layout;
} inputs[] = {
  { "NV12", { .allocate = dmabuf_from_udmabuf } },
  { "NV12",
      { .row_padding = 64,
          .extra_rows = 8,
          .gap = 4096,
          .allocate = dmabuf_from_heap } },
  { "NV12",
      { .row_padding = 6,
          .gap = 34,
          .memory_per_plane = TRUE,
          .allocate = dmabuf_from_heap } },
  { "I420",
      { .row_padding = 32,
          .memory_per_plane = TRUE,
          .allocate = dmabuf_from_udmabuf } },
  { "BGRx", { .row_padding = 256, .allocate = dmabuf_from_heap } },
  { "RGBA", { .gap = 64, .allocate = dmabuf_from_udmabuf } },
  { "P010_10LE",
      { .row_padding = 64, .gap = 128, .allocate = dmabuf_from_heap } },
  { "YUY2", { .row_padding = 64, .allocate = dmabuf_from_heap } },
  { "BGR10A2_LE", { .row_padding = 64, .allocate = dmabuf_from_heap } },
};

GST_START_TEST (a_dmabuf_gives_the_bytes_of_system_memory)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info (inputs[__i__].format, 64, 46, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("scale=1.5");
  g_autoptr (Picture) expected = rig_scale (rig, in);

  rig->in_layout = inputs[__i__].layout;
  /* Under plain caps, and then under its own. */
  for (; rig->in_is_dmabuf < 2; rig->in_is_dmabuf++) {
    g_autoptr (Picture) actual = rig_scale (rig, in);

    assert_same_picture (actual, expected);
    fail_unless_equals_string (
        stat_string (rig->element, "input-path"), direct_path ());
  }
}
GST_END_TEST;

GST_START_TEST (a_part_of_a_memory_keeps_its_offset)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("NV12", 64, 48, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("scale=1.5");
  g_autoptr (Picture) expected = rig_scale (rig, in);
  GstBuffer *buffer = gst_buffer_new ();

  gst_buffer_append_memory (buffer, dmabuf_from_heap (in->info.size + 1024));
  gst_buffer_resize (buffer, 1024, (gssize) in->info.size);
  picture_write (in, buffer);

  g_autoptr (Picture) actual = rig_scale_buffer (rig, buffer);

  assert_same_picture (actual, expected);
  fail_unless_equals_string (
      stat_string (rig->element, "input-path"), direct_path ());
}
GST_END_TEST;

GST_START_TEST (it_writes_into_the_pool_of_downstream)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info (inputs[__i__].format, 64, 46, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("scale=1.5");
  g_autoptr (Picture) expected = rig_scale (rig, in);

  rig_allow (rig, DMABUF_CAPS);
  rig_offer_pool (rig, inputs[__i__].layout);

  g_autoptr (Picture) actual = rig_scale (rig, in);

  assert_same_picture (actual, expected);
  fail_unless_equals_string (
      stat_string (rig->element, "output-path"), direct_path ());
}
GST_END_TEST;

GST_START_TEST (a_dmabuf_smaller_than_it_claims_is_refused)
{
  const GstVideoInfo info = video_info ("NV12", 640, 480, NULL);
  g_autoptr (Rig) rig = rig_new ("scale=1.5");
  g_autoptr (GstMemory) small = dmabuf_from_heap (4096);
  GstBuffer *buffer = gst_buffer_new ();

  gst_buffer_append_memory (buffer,
      gst_dmabuf_allocator_alloc (
          small->allocator, dup (gst_dmabuf_memory_get_fd (small)), info.size));
  gst_buffer_add_video_meta (buffer, 0, GST_VIDEO_FORMAT_NV12, 640, 480);
  rig->in_is_dmabuf = TRUE;
  rig_set_input (rig, &info);
  rig_expect_drop (rig, buffer,
      "The input buffer's DMA-BUF has 12288 bytes, but its planes need 307200");
}
GST_END_TEST;

/* As pipewiresrc passes on what wlroots and Hyprland give: each plane's offset
 * is then the sum of the sizes before it. */
static const struct {
  const char *format;
  gsize size;
  gboolean memory_per_plane, is_under_plain_caps;
} dummies[] = {
  { "BGRx", 9 },
  { "BGRx", 9, FALSE, TRUE },
  { "BGRx", 4096 },
  { "NV12", 9 },
  { "NV12", 9, TRUE },
  { "NV12", 0, TRUE },
};

GST_START_TEST (a_dummy_size_is_ignored)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info (dummies[__i__].format, 64, 46, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("scale=1.5");
  g_autoptr (Picture) expected = rig_scale (rig, in);
  g_autoptr (GstBuffer) honest = picture_to_buffer (in,
      (Layout){ .row_padding = 64,
          .memory_per_plane = dummies[__i__].memory_per_plane,
          .allocate = dmabuf_from_heap });
  GstBuffer *buffer = gst_buffer_new ();
  GstVideoMeta *meta = gst_buffer_get_video_meta (honest);

  meta = gst_buffer_add_video_meta_full (buffer, meta->flags, meta->format,
      meta->width, meta->height, meta->n_planes, meta->offset, meta->stride);
  for (guint i = 0; i < gst_buffer_n_memory (honest); i++) {
    GstMemory *real = gst_buffer_peek_memory (honest, i);

    meta->offset[i] = gst_buffer_get_size (buffer);
    gst_buffer_append_memory (buffer,
        gst_dmabuf_allocator_alloc (real->allocator,
            dup (gst_dmabuf_memory_get_fd (real)), dummies[__i__].size));
  }
  rig->in_is_dmabuf = !dummies[__i__].is_under_plain_caps;
  rig_set_input (rig, &in->info);

  g_autoptr (Picture) actual = rig_scale_buffer (rig, buffer);

  assert_same_picture (actual, expected);
  fail_unless_equals_string (
      stat_string (rig->element, "input-path"), direct_path ());
}
GST_END_TEST;

GST_START_TEST (a_frame_that_a_camera_cut_short_is_still_dropped)
{
  const GstVideoInfo info = video_info ("YUY2", 64, 48, NULL);
  g_autoptr (Rig) rig = rig_new ("scale=1.5");
  GstBuffer *buffer = buffer_new_garbage (
      &info, (Layout){ .row_padding = 64, .allocate = dmabuf_from_heap });

  gst_buffer_set_size (buffer, 4096);
  rig_set_input (rig, &info);
  rig_expect_drop (rig, buffer,
      "Plane 0 of the input buffer runs past its memory of 4096 bytes");
}
GST_END_TEST;

GST_START_TEST (tiles_are_never_read_as_rows)
{
  static guint64 tiles = DRM_FORMAT_MOD_SAMSUNG_64_32_TILE;
  const GstVideoInfo info = video_info ("NV12", 128, 64, NULL);
  g_autoptr (Rig) rig = rig_new ("scale=1.5");
  g_autoptr (GstCaps) caps = dmabuf_caps (&info);
  GstBuffer *buffer =
      buffer_new_garbage (&info, (Layout){ .allocate = dmabuf_from_heap });

  /* From 1.24 on the caps tell, of tiles that no device has. */
  fail_unless (gst_pad_peer_query_accept_caps (rig->harness->srcpad, caps));
  if (gst_structure_has_field (
          gst_caps_get_structure (caps, 0), "drm-format")) {
    gst_caps_set_simple (
        caps, "drm-format", G_TYPE_STRING, "NV12:0x0400000000000001", NULL);
    fail_if (gst_pad_peer_query_accept_caps (rig->harness->srcpad, caps));
    bus_expect (rig->bus, GST_MESSAGE_WARNING, "*NV12:0x04*linear frames*");
  }

  gst_mini_object_set_qdata (
      GST_MINI_OBJECT (gst_buffer_peek_memory (buffer, 0)),
      g_quark_from_string ("DRMModifier"), &tiles, NULL);
  rig->in_is_dmabuf = TRUE;
  rig_set_input (rig, &info);
  rig_expect_drop (rig, buffer,
      "The input buffer is tiled (DRM modifier 0x400000000000001)*");
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  dmabuf_need_allocators ();
  tcase_add_loop_test (tests, a_dmabuf_gives_the_bytes_of_system_memory, 0,
      G_N_ELEMENTS (inputs));
  tcase_add_test (tests, a_part_of_a_memory_keeps_its_offset);
  tcase_add_loop_test (tests, it_writes_into_the_pool_of_downstream, 1, 5);
  tcase_add_test (tests, a_dmabuf_smaller_than_it_claims_is_refused);
  tcase_add_loop_test (
      tests, a_dummy_size_is_ignored, 0, G_N_ELEMENTS (dummies));
  tcase_add_test (tests, a_frame_that_a_camera_cut_short_is_still_dropped);
  tcase_add_test (tests, tiles_are_never_read_as_rows);
}
