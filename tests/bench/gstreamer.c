/* SPDX-License-Identifier: MIT */

#include <err.h>
#include <gst/check/gstharness.h>
#include <gst/video/video.h>

#include "contender.h"

typedef struct {
  Contender parent;
  GstHarness *harness;
  GstBus *bus;
  GstBufferPool *pool;
  GstBuffer *inputs[N_INPUTS], *output;
} GstreamerContender;

/* The layout of the files: no row is padded. */
static GstVideoInfo
packed_info (GstPad *pad)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  GstVideoInfo info;

  if (!caps || !gst_video_info_from_caps (&info, caps))
    errx (1, "No video was negotiated");
  info.size = 0;
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES (&info); plane++) {
    int components[GST_VIDEO_MAX_COMPONENTS];

    gst_video_format_info_component (info.finfo, plane, components);
    info.offset[plane] = info.size;
    info.stride[plane] = GST_VIDEO_INFO_COMP_WIDTH (&info, components[0]) *
        GST_VIDEO_INFO_COMP_PSTRIDE (&info, components[0]);
    info.size += (gsize) info.stride[plane] *
        GST_VIDEO_INFO_COMP_HEIGHT (&info, components[0]);
  }
  return info;
}

/* A buffer without video meta is taken to be packed. */
static void
copy_frame (GstBuffer *to, GstBuffer *from, const GstVideoInfo *info)
{
  GstVideoFrame target, source;

  if (!gst_video_frame_map (&target, info, to, GST_MAP_WRITE) ||
      !gst_video_frame_map (&source, info, from, GST_MAP_READ) ||
      !gst_video_frame_copy (&target, &source))
    errx (1, "Cannot copy a frame");
  gst_video_frame_unmap (&target);
  gst_video_frame_unmap (&source);
}

/* The filter's own if it offers one, which is what a decoder would use. */
static GstBufferPool *
start_pool (GstPad *source)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (source);
  g_autoptr (GstQuery) query = gst_query_new_allocation (caps, TRUE);
  GstBufferPool *pool = NULL;
  guint size = 0;

  if (gst_pad_peer_query (source, query) &&
      gst_query_get_n_allocation_pools (query) > 0)
    gst_query_parse_nth_allocation_pool (query, 0, &pool, &size, NULL, NULL);
  if (!pool)
    errx (1, "The filter refuses %s, or offers no pool",
        gst_caps_to_string (caps));

  GstStructure *config = gst_buffer_pool_get_config (pool);

  gst_buffer_pool_config_set_params (config, caps, size, 0, 0);
  gst_buffer_pool_config_add_option (config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  if (!gst_buffer_pool_set_config (pool, config) ||
      !gst_buffer_pool_set_active (pool, TRUE))
    errx (1, "The filter's pool does not start");
  return pool;
}

static void
gstreamer_load (Contender *contender, GBytes *frames)
{
  GstreamerContender *self = (GstreamerContender *) contender;
  const GstVideoInfo info = packed_info (self->harness->srcpad);

  self->pool = start_pool (self->harness->srcpad);
  for (int i = 0; i < N_INPUTS; i++) {
    g_autoptr (GstBuffer) packed =
        gst_buffer_new_memdup (nth_frame (frames, info.size, i), info.size);

    if (gst_buffer_pool_acquire_buffer (self->pool, &self->inputs[i], NULL) !=
        GST_FLOW_OK)
      errx (1, "The filter's pool gives no buffer");
    copy_frame (self->inputs[i], packed, &info);
  }
}

static void
exit_on_error (GstBus *bus)
{
  g_autoptr (GstMessage) message =
      gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);
  g_autoptr (GError) error = NULL;

  if (message) {
    gst_message_parse_error (message, &error, NULL);
    errx (1, "%s", error->message);
  }
}

static void
gstreamer_process (Contender *contender, int index)
{
  GstreamerContender *self = (GstreamerContender *) contender;

  gst_clear_buffer (&self->output);
  gst_harness_push (self->harness, gst_buffer_ref (self->inputs[index]));
  self->output = gst_harness_try_pull (self->harness);
  if (!self->output) {
    exit_on_error (self->bus);
    errx (1, "The filter gave no frame");
  }
}

static GstStructure *
gstreamer_get_stats (Contender *contender)
{
  GstElement *element = ((GstreamerContender *) contender)->harness->element;
  GstStructure *stats = NULL;

  if (g_object_class_find_property (G_OBJECT_GET_CLASS (element), "stats"))
    g_object_get (element, "stats", &stats, NULL);
  return stats;
}

static void
gstreamer_write_output (Contender *contender, FILE *file)
{
  GstreamerContender *self = (GstreamerContender *) contender;
  const GstVideoInfo info = packed_info (self->harness->sinkpad);
  guint8 *bytes = g_malloc (info.size);
  g_autoptr (GstBuffer) packed = gst_buffer_new_wrapped (bytes, info.size);

  copy_frame (packed, self->output, &info);
  if (fwrite (bytes, info.size, 1, file) != 1)
    err (1, "Cannot write a frame");
}

static void
gstreamer_free (Contender *contender)
{
  GstreamerContender *self = (GstreamerContender *) contender;

  gst_clear_buffer (&self->output);
  for (int i = 0; i < N_INPUTS; i++)
    gst_clear_buffer (&self->inputs[i]);
  gst_buffer_pool_set_active (self->pool, FALSE);
  gst_object_unref (self->pool);
  gst_harness_teardown (self->harness);
  gst_object_unref (self->bus);
  g_free (self);
}

Contender *
gstreamer_contender_new (
    const char *filter, const char *in_caps, const char *out_caps)
{
  GstreamerContender *self = g_new0 (GstreamerContender, 1);
  g_autoptr (GError) error = NULL;
  g_autoptr (GstElement) element = gst_parse_launch (filter, &error);

  if (error)
    errx (1, "%s", error->message);
  gst_object_ref_sink (element);
  self->bus = gst_bus_new ();
  gst_element_set_bus (element, self->bus);
  /* The harness would abort, and not say why. */
  gst_element_set_state (element, GST_STATE_PAUSED);
  exit_on_error (self->bus);

  self->harness = gst_harness_new_with_element (element, "sink", "src");
  gst_harness_add_propose_allocation_meta (
      self->harness, GST_VIDEO_META_API_TYPE, NULL);
  gst_harness_set_caps_str (self->harness, in_caps, out_caps);
  self->parent = (Contender){ gstreamer_load, gstreamer_process,
    gstreamer_get_stats, gstreamer_write_output, gstreamer_free };
  return &self->parent;
}
