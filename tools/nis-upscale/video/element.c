/* SPDX-License-Identifier: MIT */

#include "video/element.h"

#include <gst/video/video.h>

#include "report.h"

static GstBusSyncReply
on_message (GstBus *bus, GstMessage *message, gpointer unused)
{
  g_autoptr (GError) error = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING) {
    gst_message_parse_warning (message, &error, NULL);
    report_warning ("%s", error->message);
  } else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
    gst_message_parse_error (message, &error, NULL);
    report_failure ("%s", error->message);
  }
  gst_message_unref (message);
  return GST_BUS_DROP;
}

static GstFlowReturn
on_buffer (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  Element *self = gst_pad_get_element_private (pad);

  gst_clear_buffer (&self->result);
  self->result = buffer;
  return GST_FLOW_OK;
}

static gboolean
on_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  Element *self = gst_pad_get_element_private (pad);
  GstCaps *caps;

  if (GST_EVENT_TYPE (event) == GST_EVENT_CAPS) {
    gst_event_parse_caps (event, &caps);
    gst_caps_replace (&self->out_caps, caps);
  }
  gst_event_unref (event);
  return TRUE;
}

static gboolean
on_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  const Element *self = gst_pad_get_element_private (pad);
  GstCaps *filter;

  if (GST_QUERY_TYPE (query) == GST_QUERY_ALLOCATION) {
    gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
    return TRUE;
  }
  if (GST_QUERY_TYPE (query) != GST_QUERY_CAPS)
    return gst_pad_query_default (pad, parent, query);

  gst_query_parse_caps (query, &filter);

  g_autoptr (GstCaps) caps = gst_caps_intersect_full (
      filter ? filter : GST_CAPS_ANY, self->allowed, GST_CAPS_INTERSECT_FIRST);

  gst_query_set_caps_result (query, caps);
  return TRUE;
}

Element *
element_new (const char *name)
{
  Element *self = g_new (Element, 1);
  g_autoptr (GstBus) bus = gst_bus_new ();

  *self = (Element){ gst_element_factory_make (name, NULL), gst_caps_new_any (),
    .feeder = gst_pad_new (NULL, GST_PAD_SRC),
    .taker = gst_pad_new (NULL, GST_PAD_SINK) };
  if (!self->element)
    report_failure (
        "the GStreamer element %s is not installed, or not in GST_PLUGIN_PATH",
        name);
  gst_bus_set_sync_handler (bus, on_message, NULL, NULL);
  gst_element_set_bus (self->element, bus);
  gst_pad_set_element_private (self->taker, self);
  gst_pad_set_chain_function (self->taker, on_buffer);
  gst_pad_set_event_function (self->taker, on_event);
  gst_pad_set_query_function (self->taker, on_query);
  gst_pad_link_full (
      self->feeder, self->element->sinkpads->data, GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_link_full (
      self->element->srcpads->data, self->taker, GST_PAD_LINK_CHECK_NOTHING);
  return self;
}

void
element_free (Element *self)
{
  gst_element_set_state (self->element, GST_STATE_NULL);
  gst_object_unref (self->element);
  gst_object_unref (self->feeder);
  gst_object_unref (self->taker);
  gst_clear_caps (&self->allowed);
  gst_clear_caps (&self->out_caps);
  g_free (self);
}

void
element_set_caps (Element *self, GstCaps *caps)
{
  g_autoptr (GstCaps) present = gst_pad_get_current_caps (self->feeder);
  GstSegment segment;

  if (present && gst_caps_is_equal (present, caps))
    return;
  if (!present) {
    gst_pad_set_active (self->feeder, TRUE);
    gst_pad_set_active (self->taker, TRUE);
    gst_element_set_state (self->element, GST_STATE_PLAYING);
    gst_pad_push_event (self->feeder, gst_event_new_stream_start ("video"));
  }
  gst_pad_push_event (self->feeder, gst_event_new_caps (caps));
  gst_segment_init (&segment, GST_FORMAT_TIME);
  if (!present)
    gst_pad_push_event (self->feeder, gst_event_new_segment (&segment));
}

GstBuffer *
element_process (Element *self, GstBuffer *buffer)
{
  const GstFlowReturn flow = gst_pad_push (self->feeder, buffer);

  if (!self->result)
    report_failure ("%s made nothing of a frame (%s)",
        GST_OBJECT_NAME (gst_element_get_factory (self->element)),
        gst_flow_get_name (flow));
  return g_steal_pointer (&self->result);
}
