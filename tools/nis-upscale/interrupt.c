/* SPDX-License-Identifier: MIT */

#include "interrupt.h"

static GstPadProbeReturn
replace_with_eos (GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
  gst_pad_push_event (pad, gst_event_new_eos ());
  return GST_PAD_PROBE_DROP;
}

static gboolean
end_input (GstElement *element, GstPad *sink, gpointer unused)
{
  g_autoptr (GstPad) feeder = gst_pad_get_peer (sink);

  if (feeder)
    gst_pad_add_probe (
        feeder, GST_PAD_PROBE_TYPE_BUFFER, replace_with_eos, NULL, NULL);
  return TRUE;
}

/* Not sooner: the frames still in the encoder need their sound. */
static GstPadProbeReturn
end_audio_after_video (GstPad *pad, GstPadProbeInfo *info, gpointer muxer)
{
  if (GST_EVENT_TYPE (GST_PAD_PROBE_INFO_EVENT (info)) == GST_EVENT_EOS)
    gst_element_foreach_sink_pad (muxer, end_input, NULL);
  return GST_PAD_PROBE_OK;
}

void
interrupt_pipeline (GstElement *pipeline)
{
  GstBin *bin = GST_BIN (pipeline);
  g_autoptr (GstElement) scaler = gst_bin_get_by_name (bin, "scaler");
  g_autoptr (GstElement) encoder = gst_bin_get_by_name (bin, "encoder");
  g_autoptr (GstElement) muxer = gst_bin_get_by_name (bin, "muxer");
  g_autoptr (GstPad) coded = gst_element_get_static_pad (encoder, "src");

  if (muxer)
    gst_pad_add_probe (coded, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
        end_audio_after_video, muxer, NULL);
  gst_element_foreach_sink_pad (scaler, end_input, NULL);
}
