/* SPDX-License-Identifier: MIT */

/* Runs the pipeline on its command line, with the plugin linked in rather than
 * loaded from a file. */

#include <gst/gst.h>
#include <stdlib.h>

GST_PLUGIN_STATIC_DECLARE (nis);

static void
run_to_end (GstElement *pipeline, GError **error)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);

  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  g_autoptr (GstMessage) last = gst_bus_timed_pop_filtered (
      bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);

  if (GST_MESSAGE_TYPE (last) == GST_MESSAGE_ERROR)
    gst_message_parse_error (last, error, NULL);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  GST_PLUGIN_STATIC_REGISTER (nis);

  g_autoptr (GError) error = NULL;
  g_autoptr (GstElement) pipeline = gst_parse_launchv_full (
      (const char **) argv + 1, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &error);

  if (pipeline && GST_IS_PIPELINE (pipeline)) {
    run_to_end (pipeline, &error);
    if (!error)
      return EXIT_SUCCESS;
  }
  g_printerr ("embed: %s\n", error ? error->message : "not a whole pipeline");
  return EXIT_FAILURE;
}
