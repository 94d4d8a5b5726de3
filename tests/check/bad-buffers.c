/* SPDX-License-Identifier: MIT */

/* Each is dropped with a warning that says what is wrong, and harms no later
 * frame. */

#include <fcntl.h>
#include <gst/allocators/gstfdmemory.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/rig.h"

#define SIZE (64 * 48 * 3 / 2)
#define CHROMA ((gsize) 64 * 48)

static const struct {
  gsize size;
  /* No meta if the first is 0. */
  int strides[4];
  gsize offsets[4];
  const char *message;
} layouts[] = {
  { 0, { 0 }, { 0 }, "*has 0 bytes*needs 4608" },
  { SIZE - 1, { 0 }, { 0 }, "*has 4607 bytes*needs 4608" },
  { SIZE - 1, { 64, 64 }, { 0, CHROMA }, "Plane 1*runs past*" },
  { SIZE, { 63, 64 }, { 0, CHROMA }, "Plane 0*stride of 63*64 bytes" },
  { SIZE, { 64, 0 }, { 0, CHROMA }, "Plane 1*stride of 0*" },
  { SIZE, { 64, 64 }, { 0, SIZE }, "Plane 1*past its end*" },
  { SIZE, { 64, 64 }, { G_MAXSIZE - 8, CHROMA }, "Plane 0*past its end*" },
  { SIZE, { G_MAXINT, 64 }, { 0, CHROMA }, "Plane 0*runs past*" },
  /* 47 of these strides wrap to a small number in 32 bits. */
  { SIZE, { 91382283, 64 }, { 0, CHROMA }, "Plane 0*runs past*" },
  { SIZE, { G_MININT, 64 }, { 0, CHROMA }, "Plane 0*runs past*" },
  { SIZE, { -64, 64 }, { 0, CHROMA }, "Plane 0*runs past*" },
};

static const struct {
  guint x, y, width, height;
} crops[] = { { 0, 0, 65, 48 }, { 1, 0, 64, 48 }, { 0, 40, 8, 9 },
  { 0, 0, 0, 8 }, { G_MAXUINT, 0, 2, 2 }, { 2, 2, 8, G_MAXUINT } };

static void
expect_drop (GstBuffer *buffer, const char *message)
{
  g_autoptr (Rig) rig = rig_new ("scale=2");
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("NV12", 64, 48, NULL), 1);

  rig_set_input (rig, &in->info);
  rig_expect_drop (rig, buffer, message);

  g_autoptr (Picture) out = rig_scale (rig, in);

  assert_as_modelled (out, in, 0.2);
}

static GstBuffer *
zeroed_buffer (gsize size)
{
  return size ? gst_buffer_new_wrapped (g_malloc0 (size), size)
              : gst_buffer_new ();
}

GST_START_TEST (a_layout_must_fit_its_memory)
{
  g_autoptr (Rig) keeps_the_device = rig_new (" ");

  for (size_t i = 0; i < G_N_ELEMENTS (layouts); i++) {
    GstBuffer *buffer = zeroed_buffer (layouts[i].size);

    if (layouts[i].strides[0])
      gst_buffer_add_video_meta_full (buffer, 0, GST_VIDEO_FORMAT_NV12, 64, 48,
          2, (gsize *) layouts[i].offsets, (int *) layouts[i].strides);
    expect_drop (buffer, layouts[i].message);
  }
}
GST_END_TEST;

GST_START_TEST (a_crop_must_lie_in_the_frame)
{
  g_autoptr (Rig) keeps_the_device = rig_new (" ");

  for (size_t i = 0; i < G_N_ELEMENTS (crops); i++) {
    GstBuffer *buffer = zeroed_buffer (SIZE);

    buffer_add_crop (
        buffer, crops[i].x, crops[i].y, crops[i].width, crops[i].height);
    expect_drop (buffer, "A crop of * is no part of a 64x48 frame");
  }

  /* The meta allows this crop, and the memory does not. */
  GstBuffer *buffer = zeroed_buffer (SIZE);

  gst_buffer_add_video_meta_full (buffer, 0, GST_VIDEO_FORMAT_NV12, 64, 480, 2,
      (gsize[4]){ 0, CHROMA }, (int[4]){ 64, 64 });
  buffer_add_crop (buffer, 0, 400, 64, 48);
  expect_drop (buffer, "Plane 0*runs past*");
}
GST_END_TEST;

GST_START_TEST (a_meta_must_agree_with_the_caps)
{
  g_autoptr (Rig) keeps_the_device = rig_new (" ");
  GstBuffer *other_format = zeroed_buffer (SIZE),
            *smaller = zeroed_buffer (SIZE);

  gst_buffer_add_video_meta (other_format, 0, GST_VIDEO_FORMAT_NV21, 64, 48);
  expect_drop (other_format, "*meta says NV21*caps say NV12*");
  gst_buffer_add_video_meta (smaller, 0, GST_VIDEO_FORMAT_NV12, 64, 24);
  expect_drop (smaller, "*meta says NV12 at 64x24*64x48");
}
GST_END_TEST;

/* GStreamer maps no file that it was given no right to read. */
static GstMemory *
unmappable_memory (gsize size)
{
  g_autoptr (GstAllocator) allocator = gst_fd_allocator_new ();

  return gst_fd_allocator_alloc (
      allocator, open ("/dev/null", O_WRONLY), size, GST_FD_MEMORY_FLAG_NONE);
}

GST_START_TEST (memory_must_map)
{
  g_autoptr (Rig) keeps_the_device = rig_new (" ");
  GstBuffer *buffer = gst_buffer_new ();

  gst_buffer_append_memory (buffer, unmappable_memory (SIZE));
  expect_drop (buffer, "The input buffer cannot be mapped*");
}
GST_END_TEST;

static GstMemory *
half_of (gsize size)
{
  return gst_allocator_alloc (NULL, size / 2, NULL);
}

GST_START_TEST (downstream_is_checked_too)
{
  const GstVideoInfo info = video_info ("NV12", 64, 48, NULL);
  g_autoptr (Rig) rig = rig_new ("scale=2");

  rig_offer_pool (rig, (Layout){ .gap = 16, .allocate = half_of });
  rig_set_input (rig, &info);
  rig_expect_drop (
      rig, zeroed_buffer (SIZE), "Plane 0 of the output buffer runs past*");
}
GST_END_TEST;

GST_START_TEST (planes_may_run_across_memories_without_a_meta)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("NV12", 64, 48, NULL), 1);
  g_autoptr (GstBuffer) whole = picture_to_buffer (in, (Layout){ 0 });
  g_autoptr (Rig) rig = rig_new ("scale=2");

  rig_set_input (rig, &in->info);

  g_autoptr (Picture) out = rig_scale_buffer (rig,
      gst_buffer_append (
          gst_buffer_copy_region (whole, GST_BUFFER_COPY_MEMORY, 0, 1000),
          gst_buffer_copy_region (
              whole, GST_BUFFER_COPY_MEMORY, 1000, SIZE - 1000)));

  assert_as_modelled (out, in, 0.2);
}
GST_END_TEST;

#define GUARDED_SIZE (1 << 20)

static void
unmap_guarded (gpointer pages)
{
  munmap (pages, (size_t) 2 * GUARDED_SIZE);
}

/* The byte after it is a fault. */
static GstMemory *
guarded_memory (gsize size)
{
  guint8 *pages = mmap (NULL, (size_t) 2 * GUARDED_SIZE, PROT_NONE,
      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

  fail_if (mprotect (pages, GUARDED_SIZE, PROT_READ | PROT_WRITE));
  return gst_memory_new_wrapped (
      0, pages + GUARDED_SIZE - size, size, 0, size, pages, unmap_guarded);
}

GST_START_TEST (no_format_reaches_past_its_frame)
{
  const Layout guarded = { .allocate = guarded_memory };
  g_auto (GStrv) names = videoscale_formats ();
  g_autoptr (Rig) rig = rig_new ("add-borders=false height=256");

  rig_offer_pool (rig, guarded);
  for (char **name = names; *name; name++) {
    for (int width = 17; width < 20; width++) {
      const GstVideoInfo info = video_info (*name, width, 255, NULL);

      g_object_set (rig->element, "width", 36 - width, NULL);
      rig_set_input (rig, &info);
      gst_buffer_unref (rig_process (rig, buffer_new_garbage (&info, guarded)));
    }
  }
}
GST_END_TEST;

/* As USB cameras send them, to an element at work and to an idle one. */
GST_START_TEST (short_and_empty_buffers_cost_their_frames)
{
  static const char *const formats[] = { "YUY2", "v210" };
  const GstVideoInfo info = video_info (formats[__i__ / 2], 64, 48, NULL);
  g_autoptr (Rig) rig = rig_new (__i__ % 2 ? "sharpness=0" : "scale=2");

  rig_set_input (rig, &info);
  for (int i = 0; i < 3 * 29; i++) {
    GstBuffer *bad = zeroed_buffer (i % 2 ? 0 : info.size / 2 + i);

    if (i % 29 == 0)
      gst_buffer_unref (rig_process (rig, zeroed_buffer (info.size)));
    if (i % 2)
      GST_BUFFER_FLAG_SET (
          bad, i % 4 == 1 ? GST_BUFFER_FLAG_GAP : GST_BUFFER_FLAG_CORRUPTED);
    rig_expect_drop (rig, bad, i == 0 ? "*has * bytes*needs *" : NULL);
  }
  rig_expect_refusal (rig, zeroed_buffer (5), "*has 5 bytes*needs *");
}
GST_END_TEST;

GST_START_TEST (a_stream_of_bad_buffers_alone_ends_in_an_error)
{
  const GstVideoInfo info = video_info ("NV12", 64, 48, NULL);
  g_autoptr (Rig) rig = rig_new ("scale=2");

  rig_set_input (rig, &info);
  rig_expect_drop (rig, zeroed_buffer (5), "*has 5 bytes*");
  if (__i__)
    gst_buffer_unref (rig_process (rig, zeroed_buffer (SIZE)));
  gst_harness_push_event (rig->harness, gst_event_new_eos ());
  if (!__i__)
    bus_expect (rig->bus, GST_MESSAGE_ERROR, "*has 5 bytes*");
}
GST_END_TEST;

GST_START_TEST (a_repacked_format_is_checked_too)
{
  static const char *const formats[] = { "v210", "RGB8P", "NV12_4L4",
    "NV12_10LE40", "GRAY16_BE" };
  const GstVideoInfo info = video_info (formats[__i__], 64, 48, NULL);
  g_autoptr (Rig) rig = rig_new ("scale=2");

  rig_set_input (rig, &info);
  for (int missing = 0; missing < 2; missing++) {
    GstBuffer *buffer = zeroed_buffer (info.size - missing);

    gst_buffer_add_video_meta (buffer, 0, info.finfo->format, 64, 48);
    if (missing)
      rig_expect_drop (rig, buffer, "Plane * runs past*");
    else
      gst_buffer_unref (rig_process (rig, buffer));
  }
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_test (tests, a_layout_must_fit_its_memory);
  tcase_add_test (tests, a_crop_must_lie_in_the_frame);
  tcase_add_test (tests, a_meta_must_agree_with_the_caps);
  tcase_add_test (tests, memory_must_map);
  /* Only the CPU would fault. */
  if (!suite_is_on_vulkan ())
    tcase_add_test (tests, no_format_reaches_past_its_frame);
  tcase_add_test (tests, downstream_is_checked_too);
  tcase_add_test (tests, planes_may_run_across_memories_without_a_meta);
  tcase_add_loop_test (tests, short_and_empty_buffers_cost_their_frames, 0, 4);
  tcase_add_loop_test (
      tests, a_stream_of_bad_buffers_alone_ends_in_an_error, 0, 2);
  tcase_add_loop_test (tests, a_repacked_format_is_checked_too, 0, 5);
}
