/* SPDX-License-Identifier: MIT */

#include "element/pacing.h"

#include "video/debug.h"

/* For a stream that has neither durations nor a frame rate. */
#define USUAL_DURATION (GST_SECOND / 30)

void
gst_nis_scale_reset_pacing (GstNisScale *self)
{
  GST_OBJECT_LOCK (self);
  gst_nis_auto_method_init (&self->auto_method);
  GST_OBJECT_UNLOCK (self);
  self->is_synchronised = FALSE;
  self->previous_time = GST_CLOCK_TIME_NONE;
}

/* Of the outermost bin. A sink answers that it is live if it waits for the
 * clock, even one that sends no QoS, such as udpsink. */
static gboolean
has_synchronised_sink (GstElement *element)
{
  g_autoptr (GstObject) top = gst_object_ref (element);
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  gboolean is_live = FALSE;

  for (GstObject *parent; (parent = gst_object_get_parent (top)); top = parent)
    gst_object_unref (top);
  if (GST_IS_BIN (top) && gst_element_query (GST_ELEMENT (top), query))
    gst_query_parse_latency (query, &is_live, NULL, NULL);
  return is_live;
}

static gboolean
has_live_source (GstPad *sinkpad)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  gboolean is_live = FALSE;

  if (gst_pad_peer_query (sinkpad, query))
    gst_query_parse_latency (query, &is_live, NULL, NULL);
  return is_live;
}

void
gst_nis_scale_watch_event (GstNisScale *self, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_LATENCY) {
    g_atomic_int_set (&self->has_new_latency, TRUE);
  } else if (GST_EVENT_TYPE (event) == GST_EVENT_QOS) {
    GST_OBJECT_LOCK (self);
    gst_nis_auto_method_note_qos (&self->auto_method, event);
    GST_OBJECT_UNLOCK (self);
  }
}

/* The method that runs goes on until a GPU's shaders for the next are compiled.
 * The reconstruction cannot, as the guides may have ended. */
static gboolean
must_wait_for (const GstNisProcessor *processor, NisMethod method)
{
  return processor->has_plan && processor->planning.method != method &&
      !gst_nis_job_needs_guides (&processor->planning) &&
      !gst_nis_processor_precompile (processor, method);
}

GstNisSettings
gst_nis_scale_resolve_settings (GstNisScale *self)
{
  GST_OBJECT_LOCK (self);
  GstNisSettings settings = self->properties.live;

  self->is_auto = settings.planning.method == NIS_METHOD_AUTO;
  gst_nis_auto_method_note_temporal (
      &self->auto_method, settings.planning.is_temporal);
  if (self->is_auto)
    settings.planning.method = gst_nis_auto_method_get (&self->auto_method);
  GST_OBJECT_UNLOCK (self);

  if (self->is_auto &&
      must_wait_for (self->processor, settings.planning.method)) {
    settings.planning.method = self->processor->planning.method;
    self->is_auto = FALSE;
  }
  return settings;
}

/* In the stream's own time. */
static GstClockTime
find_duration (const GstNisScale *self, GstBuffer *buffer)
{
  const GstVideoInfo *info = &self->processor->in.info;
  const GstClockTime time = GST_BUFFER_PTS (buffer);

  if (GST_BUFFER_DURATION_IS_VALID (buffer) && GST_BUFFER_DURATION (buffer) > 0)
    return GST_BUFFER_DURATION (buffer);
  if (info->fps_n > 0)
    return gst_util_uint64_scale_int (
        GST_SECOND, info->fps_d, GST_VIDEO_INFO_FIELD_RATE_N (info));
  /* A longer gap is a pause or a seek, and says nothing of the next frame. */
  if (GST_CLOCK_TIME_IS_VALID (time) &&
      GST_CLOCK_TIME_IS_VALID (self->previous_time) &&
      time > self->previous_time && time - self->previous_time <= GST_SECOND)
    return (time - self->previous_time) / MAX (self->n_arrived, 1);
  return USUAL_DURATION;
}

void
gst_nis_scale_pace (GstNisScale *self, GstBuffer *buffer)
{
  const double rate = ABS (GST_BASE_TRANSFORM (self)->segment.rate);
  const GstClockTime duration =
      (GstClockTime) ((double) find_duration (self, buffer) / rate);
  const NisMethod before = self->frame_settings.planning.method;

  self->previous_time = GST_BUFFER_PTS (buffer);
  /* Where nothing is enlarged, the time says nothing of any network. */
  if (!self->is_auto || !self->processor->plan.levels.has_network)
    return;

  /* The pipeline sends that as it starts to play, when all can answer. */
  if (g_atomic_int_compare_and_exchange (&self->has_new_latency, TRUE, FALSE))
    self->is_synchronised =
        has_live_source (GST_BASE_TRANSFORM_SINK_PAD (self)) ||
        has_synchronised_sink (GST_ELEMENT (self));

  GST_OBJECT_LOCK (self);
  gst_nis_auto_method_note_frame (&self->auto_method,
      self->processor->frame_time, duration,
      self->is_synchronised && GST_ELEMENT_CLOCK (self));
  const NisMethod after = gst_nis_auto_method_get (&self->auto_method);
  const NisMethod lower = gst_nis_auto_method_get_lower (&self->auto_method);
  GST_OBJECT_UNLOCK (self);

  /* A step up can wait for its shaders, but a step down is urgent. */
  if (self->processor->n_frames == 1)
    gst_nis_processor_precompile (self->processor, lower);

  if (after != before)
    GST_INFO_OBJECT (self,
        "method=auto moves from %s to %s, after %.1f ms for a frame of %.1f ms",
        gst_nis_method_get_name (before), gst_nis_method_get_name (after),
        (double) self->processor->frame_time / GST_MSECOND,
        (double) duration / GST_MSECOND);
}
