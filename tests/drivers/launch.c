/* SPDX-License-Identifier: MIT */

/* Usage: launch PIPELINE
 *
 * Plays it to its end or its first error, and prints what its element named
 * "nis" did, as lines of NAME=VALUE. */

#include <gst/gst.h>
#include <stdlib.h>

#define PATIENCE (60 * GST_SECOND)

static void
print_pad (GstElement *element, const char *name)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, name);
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  const char *format = caps
      ? gst_structure_get_string (
            gst_caps_get_structure (caps, 0), "drm-format")
      : NULL;

  g_print ("%s=%s\n", name, format ? format : "system");
}

static void
print_stats (GstElement *element)
{
  g_autoptr (GstStructure) stats = NULL;

  g_object_get (element, "stats", &stats, NULL);
  for (int i = 0; i < gst_structure_n_fields (stats); i++) {
    const char *name = gst_structure_nth_field_name (stats, i);
    g_autofree char *value =
        gst_value_serialize (gst_structure_get_value (stats, name));

    g_print ("%s=%s\n", name, value);
  }
}

static void
print_end (GstMessage *message)
{
  g_autoptr (GError) error = NULL;

  if (message && GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
    gst_message_parse_error (message, &error, NULL);
    g_print ("end=%s: %s\n", GST_MESSAGE_SRC_NAME (message), error->message);
  } else {
    g_print ("end=%s\n", message ? "eos" : "hung");
  }
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;

  gst_init (&argc, &argv);

  g_autoptr (GstElement) pipeline =
      gst_parse_launch (argc > 1 ? argv[1] : "", &error);

  if (error) {
    g_printerr ("%s\n", error->message);
    return EXIT_FAILURE;
  }

  g_autoptr (GstElement) element =
      gst_bin_get_by_name (GST_BIN (pipeline), "nis");
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);

  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  g_autoptr (GstMessage) end = gst_bus_timed_pop_filtered (
      bus, PATIENCE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);

  print_end (end);
  print_pad (element, "sink");
  print_pad (element, "src");
  print_stats (element);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return EXIT_SUCCESS;
}
