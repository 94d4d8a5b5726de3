/* SPDX-License-Identifier: MIT */

/* One picture through a pipeline of its own. */

#include <gst/app/gstappsrc.h>

#include "support/rig.h"

/* Enough that pooled buffers come round again. */
#define N_FRAMES 3

static GstElement *
start (const char *chain, const Picture *in)
{
  GstElement *pipeline = pipeline_new (
      "appsrc name=source format=time ! %s ! video/x-raw ! fakesink name=sink",
      chain);
  GstAppSrc *source = GST_APP_SRC (pipeline_get (pipeline, "source"));
  g_autoptr (GstCaps) caps = gst_video_info_to_caps (&in->info);
  /* vulkanupload takes no other in 1.22. */
  const Layout layout = { .memory_per_plane = TRUE };

  gst_app_src_set_caps (source, caps);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  /* Only the last is the picture, so that a stale frame shows. */
  for (int i = 1; i < N_FRAMES; i++)
    gst_app_src_push_buffer (source, buffer_new_garbage (&in->info, layout));
  gst_app_src_push_buffer (source, picture_to_buffer (in, layout));
  gst_app_src_end_of_stream (source);
  return pipeline;
}

Picture *
pipeline_last_picture (GstElement *pipeline)
{
  g_autoptr (GstSample) sample = NULL;

  g_object_get (pipeline_get (pipeline, "sink"), "last-sample", &sample, NULL);
  return picture_from_buffer (gst_sample_get_buffer (sample),
      video_info_of_caps (gst_sample_get_caps (sample)));
}

GstElement *
pipeline_scale (const char *chain, const Picture *in, Picture **out)
{
  GstElement *pipeline = start (chain, in);

  pipeline_run (pipeline);
  *out = pipeline_last_picture (pipeline);
  return pipeline;
}

char *
pipeline_try (GstElement *pipeline, GstClockTime patience)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);

  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  g_autoptr (GstMessage) end = gst_bus_timed_pop_filtered (
      bus, patience, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);

  if (!end)
    return g_strdup ("It hangs");
  return GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR ? message_get_text (end)
                                                     : NULL;
}

char *
pipeline_try_scale (const char *chain, const Picture *in, Picture **out)
{
  GstElement *pipeline = start (chain, in);
  char *error = pipeline_try (pipeline, GST_CLOCK_TIME_NONE);

  if (!error && out)
    *out = pipeline_last_picture (pipeline);
  pipeline_free (pipeline);
  return error;
}

void
expect_no_start (const char *properties, const char *pattern)
{
  GstElement *pipeline = pipeline_new ("nisscale %s ! fakesink", properties);
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);

  fail_unless_equals_int (gst_element_set_state (pipeline, GST_STATE_PAUSED),
      GST_STATE_CHANGE_FAILURE);
  bus_expect (bus, GST_MESSAGE_ERROR, pattern);
  pipeline_free (pipeline);
}
