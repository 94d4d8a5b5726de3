/* SPDX-License-Identifier: MIT */

#include "pipeline.h"

#include <time.h>

#include "report.h"

#define TICK (100 * GST_MSECOND)
/* How many ticks may pass with no buffer, while the processor rests and while
 * it works: an encoder can take minutes over its first large frames. */
#define PATIENCE_AT_REST 150
#define PATIENCE_AT_WORK 6000
#define AT_WORK (CLOCKS_PER_SEC / 500)

static int n_buffers;

GstElement *
pipeline_new (void)
{
  return gst_object_ref_sink (gst_pipeline_new (NULL));
}

GstElement *
pipeline_add (GstElement *pipeline, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_autofree char *description = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  g_autoptr (GstParseContext) context = gst_parse_context_new ();
  g_autoptr (GError) error = NULL;
  GstElement *bin = gst_parse_bin_from_description_full (
      description, TRUE, context, GST_PARSE_FLAG_FATAL_ERRORS, &error);
  g_auto (GStrv) missing = gst_parse_context_get_missing_elements (context);

  if (missing)
    report_failure (
        "the GStreamer element %s is not installed, or not in GST_PLUGIN_PATH",
        missing[0]);
  if (!bin)
    report_failure ("%s", error->message);
  gst_bin_add (GST_BIN (pipeline), bin);
  return bin;
}

void
pipeline_attach (GstElement *bin, GstPad *source)
{
  g_autoptr (GstPad) sink = gst_element_get_static_pad (bin, "sink");

  gst_element_sync_state_with_parent (bin);
  gst_pad_link_full (source, sink, GST_PAD_LINK_CHECK_HIERARCHY);
}

GstElement *
bin_get (GstElement *bin, const char *name)
{
  GstElement *element = gst_bin_get_by_name (GST_BIN (bin), name);

  if (element)
    gst_object_unref (element);
  return element;
}

void
bin_add_probe (GstElement *bin, const char *name, const char *pad_name,
    GstPadProbeType type, GstPadProbeCallback callback, gpointer data)
{
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (bin_get (bin, name), pad_name);

  gst_pad_add_probe (pad, type, callback, data, NULL);
}

static GstPadProbeReturn
count_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
  g_atomic_int_inc (&n_buffers);
  return GST_PAD_PROBE_OK;
}

void
bin_watch (GstElement *bin, const char *name, const char *pad_name)
{
  bin_add_probe (bin, name, pad_name,
      GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_BUFFER_LIST, count_buffer,
      NULL);
}

/* Only the peer hears of it: jpegparse takes the end of the stream for an
 * error. */
static GstPadProbeReturn
replace_with_eos (GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
  g_autoptr (GstPad) peer = gst_pad_get_peer (pad);

  if (peer && !GST_PAD_IS_EOS (peer))
    gst_pad_send_event (peer, gst_event_new_eos ());
  return GST_PAD_PROBE_DROP;
}

void
pad_end_stream (GstPad *pad)
{
  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_BUFFER, replace_with_eos, NULL, NULL);
}

/* Returns whether it was the last. */
static gboolean
read_message (GstMessage *message)
{
  g_autoptr (GError) error = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING) {
    gst_message_parse_warning (message, &error, NULL);
    report_warning ("%s", error->message);
  } else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
    gst_message_parse_error (message, &error, NULL);
    report_failure ("%s%s",
        g_str_equal (GST_MESSAGE_SRC_NAME (message), "draft")
            ? "the result cannot be written: "
            : "",
        error->message);
  }
  return GST_MESSAGE_TYPE (message) == GST_MESSAGE_EOS;
}

void
pipeline_run (GstElement *pipeline, GSourceFunc tick, gpointer data)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  int seen = 0, waited = 0, rested = 0;
  clock_t used = clock ();

  /* A failure here also comes as a message, with its cause. */
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  while (tick (data)) {
    g_autoptr (GstMessage) message = gst_bus_timed_pop_filtered (
        bus, TICK, GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);

    if (message && read_message (message))
      break;

    waited = g_atomic_int_get (&n_buffers) == seen ? waited + !message : 0;
    rested = waited > 0 && clock () - used < AT_WORK ? rested + !message : 0;
    if (waited > PATIENCE_AT_WORK || rested > PATIENCE_AT_REST)
      report_failure (
          "nothing has moved for %d seconds, so GStreamer is stuck on it",
          (int) (waited * TICK / GST_SECOND));
    seen = g_atomic_int_get (&n_buffers);
    used = clock ();
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
