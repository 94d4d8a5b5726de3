/* SPDX-License-Identifier: MIT */

/* Producers that are still writing when their buffer arrives. */

#include <sys/mman.h>
#include <unistd.h>

#include "support/dmabuf.h"
#include "support/rig.h"

typedef struct {
  Fence fence;
  guint8 *pixels;
  gsize size;
  int number;
} Producer;

static gpointer
produce_late (gpointer data)
{
  const Producer *producer = data;

  g_usleep (300 * G_TIME_SPAN_MILLISECOND);
  memset (producer->pixels, producer->number, producer->size);
  fence_signal (producer->fence);
  return NULL;
}

GST_START_TEST (a_late_producer_is_waited_for)
{
  const GstVideoInfo info = video_info ("NV12", 64, 48, NULL);
  g_autoptr (Rig) rig = rig_new ("scale=1.5");
  g_autoptr (GstBuffer) buffer =
      buffer_new_garbage (&info, (Layout){ .allocate = dmabuf_from_udmabuf });
  GstMemory *memory = gst_buffer_peek_memory (buffer, 0);
  Producer producer = { .pixels = mmap (NULL, info.size, PROT_WRITE, MAP_SHARED,
                            gst_dmabuf_memory_get_fd (memory), 0),
    .size = info.size };

  rig_set_input (rig, &info);
  for (producer.number = 20; producer.number < 26; producer.number++) {
    producer.fence = fence_attach (memory);

    GThread *thread = g_thread_new (NULL, produce_late, &producer);
    g_autoptr (Picture) out = rig_scale_buffer (rig, gst_buffer_ref (buffer));
    g_autoptr (Picture) expected = picture_new_flat (out->info,
        (int[4]){ producer.number, producer.number, producer.number });

    g_thread_join (thread);
    assert_same_picture (out, expected);
  }

  /* vgem gives up on a fence after ten seconds, which is later than we do. */
  producer.fence = fence_attach (memory);
  rig_expect_refusal (
      rig, gst_buffer_ref (buffer), "*DMA-BUF is still busy after 5 seconds*");
  close (producer.fence.node);
  munmap (producer.pixels, info.size);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  dmabuf_need_allocators ();
  if (!fence_is_available ())
    suite_skip ("the kernel's vgem driver is not loaded");
  tcase_add_test (tests, a_late_producer_is_waited_for);
}
