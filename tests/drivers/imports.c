/* SPDX-License-Identifier: MIT */

/* Gives the element DMA-BUFs in awkward layouts, and then its own exports with
 * each modifier. Prints a line for each, of cells between tabs: the format, the
 * layout, and how the device reached it to write and to read. */

#include <gst/allocators/gstdmabuf.h>
#include <gst/check/gstharness.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/buffers.h"

#define DMABUF "video/x-raw(memory:DMABuf),format=DMA_DRM,framerate=30/1"
#define CROP 136

static const struct {
  const char *drm_format, *name;
  int width, height;
  Layout layout;
} layouts[] = {
  { "NV12", "aligned", 1280, 720, { .gap = 4096 } },
  { "NV12", "tight", 1920, 1080 },
  { "NV12", "stride 720", 720, 576, { .extra_rows = 16 } },
  { "NV12", "stride 722, offset 34", 720, 576,
      { .row_padding = 2, .gap = 34 } },
  { "NV12", "stride 721, offset 1", 720, 576, { .row_padding = 1, .gap = 1 } },
  { "NV12", "two fds", 1280, 720,
      { .extra_rows = 2, .memory_per_plane = TRUE } },
  { "NV12", "whole pages", 1024, 512 },
  { "YU12", "odd size", 853, 481 },
  { "XR24", "aligned", 1280, 720, { .extra_rows = 1 } },
  { "XR24", "offset 4", 1280, 720, { .gap = 4 } },
  { "XR24", "stride 5464", 1366, 768, { .extra_rows = 1 } },
  { "YUYV", "stride 1440", 720, 480 },
};

static const char *const exported_formats[] = { "NV12", "XR24" };

/* Of the latest frame. */
static gboolean was_no_image;

static void
watch_log (GstDebugCategory *category, GstDebugLevel level, const char *file,
    const char *function, int line, GObject *object, GstDebugMessage *message,
    gpointer unused)
{
  was_no_image |= strstr (gst_debug_message_get (message),
                      "does not import as an image") != NULL;
}

/* The drm-shim's DMA-BUFs are memfds, of whole pages as the kernel's are. */
static GstMemory *
allocate (gsize size)
{
  g_autoptr (GstAllocator) allocator = gst_dmabuf_allocator_new ();
  const int fd = memfd_create ("dmabuf", MFD_CLOEXEC);

  g_assert_true (
      ftruncate (fd, (off_t) GST_ROUND_UP_N (size, (gsize) getpagesize ())) ==
      0);
  return gst_dmabuf_allocator_alloc (allocator, fd, size);
}

static GstCaps *
caps_of (const char *drm_format, int width, int height)
{
  GstCaps *caps = gst_caps_from_string (DMABUF);

  gst_caps_set_simple (caps, "drm-format", G_TYPE_STRING, drm_format, "width",
      G_TYPE_INT, width, "height", G_TYPE_INT, height, NULL);
  return caps;
}

static GstPadProbeReturn
offer_pool (GstPad *pad, GstPadProbeInfo *probe, gpointer pool)
{
  GstQuery *query = GST_PAD_PROBE_INFO_QUERY (probe);

  if (GST_QUERY_TYPE (query) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;
  gst_query_add_allocation_pool (query, pool, 0, 0, 0);
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return GST_PAD_PROBE_HANDLED;
}

static GstHarness *
harness_new (void)
{
  g_autoptr (GstElement) element =
      gst_object_ref_sink (gst_element_factory_make ("nisscale", NULL));

  gst_util_set_object_arg (G_OBJECT (element), "backend", "vulkan");
  return gst_harness_new_with_element (element, "sink", "src");
}

/* Takes @in. Prints how the device reached the side that @path names. */
static GstBuffer *
convert (GstBuffer *in, GstCaps *from, GstCaps *to, GstBufferPool *pool,
    const char *path)
{
  GstHarness *harness = harness_new ();
  g_autoptr (GstStructure) stats = NULL;

  if (pool)
    gst_pad_add_probe (harness->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM,
        offer_pool, pool, NULL);
  gst_harness_set_caps (harness, gst_caps_ref (from), gst_caps_ref (to));
  was_no_image = FALSE;
  gst_harness_push (harness, in);

  GstBuffer *out = gst_harness_try_pull (harness);

  g_object_get (harness->element, "stats", &stats, NULL);
  g_print ("\t%s",
      !out ? "lost"
          : g_str_equal (gst_structure_get_string (stats, path), "copy")
          ? "cpu-copy"
          : was_no_image ? "gpu-copy"
                         : "in-place");
  gst_harness_teardown (harness);
  return out;
}

/* From system memory to @caps, and back. */
static void
write_and_read (GstCaps *caps, GstBufferPool *pool, int crop)
{
  const GstVideoInfo info = video_info_of_caps (caps);
  g_autoptr (GstCaps) plain = gst_video_info_to_caps (&info);
  GstBuffer *frame = convert (gst_buffer_new_allocate (NULL, info.size, NULL),
      plain, caps, pool, "output-path");

  if (frame) {
    if (crop)
      buffer_add_crop (
          frame, 0, 0, info.width - 4 * crop, info.height - 2 * crop);
    frame = convert (frame, caps, plain, NULL, "input-path");
  }
  gst_clear_buffer (&frame);
  g_print ("\n");
}

static void
try_layouts (void)
{
  for (size_t i = 0; i < G_N_ELEMENTS (layouts); i++) {
    g_autoptr (GstCaps) caps =
        caps_of (layouts[i].drm_format, layouts[i].width, layouts[i].height);
    Layout layout = layouts[i].layout;

    layout.allocate = allocate;

    g_autoptr (GstBufferPool) pool = buffer_pool_new_garbage (layout);

    g_print ("%s\t%s", layouts[i].drm_format, layouts[i].name);
    write_and_read (caps, pool, 0);
  }
}

static void
try_exports (GstHarness *harness, const char *fourcc)
{
  g_autoptr (GstCaps) filter = gst_caps_from_string (DMABUF);
  g_autoptr (GstCaps) offered =
      gst_caps_normalize (gst_pad_peer_query_caps (harness->sinkpad, filter));
  g_autoptr (GHashTable) tried = g_hash_table_new (g_str_hash, g_str_equal);

  for (guint i = 0; i < gst_caps_get_size (offered); i++) {
    const char *name = gst_structure_get_string (
        gst_caps_get_structure (offered, i), "drm-format");

    if (g_str_has_prefix (name, fourcc) &&
        g_hash_table_add (tried, (char *) name)) {
      g_autoptr (GstCaps) caps = caps_of (name, 1366, 768);

      g_print ("%s\texported, cropped", name);
      write_and_read (caps, NULL, CROP);
    }
  }
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  gst_debug_set_threshold_for_name ("nisscale", GST_LEVEL_WARNING);
  gst_debug_add_log_function (watch_log, NULL, NULL);

  /* It also keeps the device open for the others. */
  GstHarness *harness = harness_new ();

  try_layouts ();
  for (size_t i = 0; i < G_N_ELEMENTS (exported_formats); i++)
    try_exports (harness, exported_formats[i]);
  gst_harness_teardown (harness);
  return EXIT_SUCCESS;
}
