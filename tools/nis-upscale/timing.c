/* SPDX-License-Identifier: MIT */

#include "timing.h"

/* No codec holds back more frames. */
#define MAX_DELAY 16

struct Timing {
  Track *track;
  GstClockTime interval;
  GstSegment segment;
  GstClockTime latest;
  /* Atomic. */
  int n_packets_taken;
  GstClockTime delay;
};

static GstPadProbeReturn
count_packet (GstPad *pad, GstPadProbeInfo *info, gpointer timing)
{
  g_atomic_int_inc (&((Timing *) timing)->n_packets_taken);
  return GST_PAD_PROBE_OK;
}

/* In an AVI a frame is shown when it leaves the decoder, which B-frames make
 * later than its packet's time. Threads for whole frames would add to that. */
static void
measure_delay (GstBin *bin, GstElement *element, Timing *timing)
{
  if (!GST_IS_VIDEO_DECODER (element))
    return;
  if (g_object_class_find_property (
          G_OBJECT_GET_CLASS (element), "thread-type"))
    gst_util_set_object_arg (G_OBJECT (element), "thread-type", "slice");
  gst_pad_add_probe (GST_VIDEO_DECODER_SINK_PAD (element),
      GST_PAD_PROBE_TYPE_BUFFER, count_packet, timing, NULL);
}

Timing *
timing_new (Track *track, GstElement *decoder)
{
  Timing *timing = g_new (Timing, 1);

  *timing = (Timing){ track, track_get_interval (track, NULL) };
  g_object_set_data_full (G_OBJECT (decoder), "timing", timing, g_free);
  if (track->lacks_pts)
    g_signal_connect (
        decoder, "element-added", G_CALLBACK (measure_delay), timing);
  return timing;
}

static GstClockTime
time_of_packet (const Timing *timing, guint index)
{
  const GArray *times = timing->track->times;

  return index < times->len
      ? g_array_index (times, GstClockTime, index) + timing->delay
      : GST_CLOCK_TIME_NONE;
}

static gboolean
is_next (const Timing *timing, GstClockTime time)
{
  return GST_CLOCK_TIME_IS_VALID (time) &&
      (timing->track->n_decoded == 0 || time > timing->latest);
}

static void
retime (Timing *timing, GstBuffer *frame)
{
  Track *track = timing->track;
  GstClockTime time = GST_CLOCK_TIME_NONE;

  if (track->n_decoded == 0)
    timing->delay = timing->interval *
        CLAMP (g_atomic_int_get (&timing->n_packets_taken) - 1, 0, MAX_DELAY);
  if (!track->lacks_pts && timing->segment.format == GST_FORMAT_TIME)
    time = gst_segment_to_running_time (
        &timing->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (frame));

  if (!is_next (timing, time)) {
    const GstClockTime next = time_of_packet (timing, track->n_decoded + 1);

    time = time_of_packet (timing, track->n_decoded);
    if (!is_next (timing, time))
      time = track->n_decoded > 0 ? timing->latest + timing->interval : 0;
    GST_BUFFER_DURATION (frame) =
        (GST_CLOCK_TIME_IS_VALID (next) ? next : track->end + timing->delay) -
        time;
  }
  if ((gint64) GST_BUFFER_DURATION (frame) <= 0)
    GST_BUFFER_DURATION (frame) = timing->interval;
  GST_BUFFER_PTS (frame) = timing->latest = time;
  GST_BUFFER_DTS (frame) = GST_CLOCK_TIME_NONE;
  g_atomic_int_inc (&track->n_decoded);
}

static GstPadProbeReturn
on_data (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Timing *timing = data;
  GstSegment plain;

  if (info->type & GST_PAD_PROBE_TYPE_BUFFER) {
    info->data = gst_buffer_make_writable (info->data);
    retime (timing, info->data);
  } else if (GST_EVENT_TYPE (info->data) == GST_EVENT_GAP) {
    return GST_PAD_PROBE_DROP;
  } else if (GST_EVENT_TYPE (info->data) == GST_EVENT_SEGMENT) {
    gst_event_copy_segment (info->data, &timing->segment);
    if (timing->track->n_decoded > 0)
      return GST_PAD_PROBE_DROP;
    gst_segment_init (&plain, GST_FORMAT_TIME);
    gst_event_take ((GstEvent **) &info->data, gst_event_new_segment (&plain));
  }
  return GST_PAD_PROBE_OK;
}

void
timing_apply (Timing *timing, GstPad *pad)
{
  gst_pad_add_probe (pad,
      GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, on_data,
      timing, NULL);
}
