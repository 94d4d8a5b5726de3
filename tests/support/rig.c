/* SPDX-License-Identifier: MIT */

#include "support/rig.h"

#include <gst/base/gstbasetransform.h>

#include "model/model.h"
#include "support/dmabuf.h"

#define FORMAT_ARGUMENTS(text, format)                          \
  va_list arguments;                                            \
  va_start (arguments, format);                                 \
  g_autofree char *text = g_strdup_vprintf (format, arguments); \
  va_end (arguments)

static GstElement *
parse (const char *description)
{
  g_autoptr (GString) text = g_string_new (description);
  g_autoptr (GError) error = NULL;

  g_string_replace (text, "nisscale",
      suite_is_on_vulkan () ? "nisscale backend=vulkan"
                            : "nisscale backend=cpu",
      0);

  GstElement *element = gst_parse_launch (text->str, &error);

  fail_if (error, "%s: %s", text->str, error ? error->message : "");
  return gst_object_ref_sink (element);
}

Rig *
rig_new (const char *properties, ...)
{
  FORMAT_ARGUMENTS (text, properties);
  g_autofree char *description = g_strconcat ("nisscale ", text, NULL);
  Rig *rig = g_new0 (Rig, 1);

  rig->element = parse (description);
  rig->bus = gst_bus_new ();
  gst_element_set_bus (rig->element, rig->bus);
  rig->harness = gst_harness_new_with_element (rig->element, "sink", "src");
  gst_harness_set_sink_caps_str (rig->harness, "video/x-raw");
  return rig;
}

Picture *
rig_scale_lasting (Rig *rig, const Picture *picture, GstClockTime duration)
{
  GstBuffer *buffer = picture_to_buffer (picture, rig->in_layout);

  GST_BUFFER_PTS (buffer) = GST_CLOCK_TIME_NONE;
  GST_BUFFER_DURATION (buffer) = duration;
  rig_set_input (rig, &picture->info);
  return rig_scale_buffer (rig, buffer);
}

Picture *
rig_scale_with_qos (Rig *rig, const Picture *picture, int late_ms)
{
  gst_harness_push_upstream_event (rig->harness,
      gst_event_new_qos (GST_QOS_TYPE_UNDERFLOW, 1,
          late_ms * (GstClockTimeDiff) GST_MSECOND, GST_SECOND));
  return rig_scale_lasting (rig, picture, 1000 * GST_SECOND);
}

char *
message_get_text (GstMessage *message)
{
  g_autoptr (GError) error = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    gst_message_parse_error (message, &error, NULL);
  else
    gst_message_parse_warning (message, &error, NULL);
  return g_strdup (error->message);
}

void
bus_expect_no_complaint (GstBus *bus)
{
  GstMessage *message =
      gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);

  if (message)
    fail ("Unexpected message: %s", message_get_text (message));
}

void
rig_free (Rig *rig)
{
  /* First, or messages about the teardown would keep the harness's pads. */
  gst_element_set_bus (rig->element, NULL);
  bus_expect_no_complaint (rig->bus);
  gst_harness_teardown (rig->harness);
  gst_object_unref (rig->element);
  gst_object_unref (rig->bus);
  g_free (rig);
}

void
rig_allow (Rig *rig, const char *caps, ...)
{
  FORMAT_ARGUMENTS (text, caps);

  gst_harness_set_sink_caps_str (rig->harness, text);
}

static GstPadProbeReturn
offer_pool (GstPad *pad, GstPadProbeInfo *probe, gpointer user_data)
{
  GstQuery *query = GST_PAD_PROBE_INFO_QUERY (probe);
  const Rig *rig = user_data;
  GstCaps *caps;

  if (GST_QUERY_TYPE (query) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;
  gst_query_parse_allocation (query, &caps, NULL);
  if (!caps)
    return GST_PAD_PROBE_OK;

  g_autoptr (GstBufferPool) pool = buffer_pool_new_garbage (rig->out_layout);

  gst_query_add_allocation_pool (
      query, pool, video_info_of_caps (caps).size, 0, 0);
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return GST_PAD_PROBE_HANDLED;
}

void
rig_offer_pool (Rig *rig, Layout layout)
{
  rig->out_layout = layout;
  gst_pad_add_probe (rig->harness->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM,
      offer_pool, rig, NULL);
}

void
rig_set_input (Rig *rig, const GstVideoInfo *info)
{
  g_autoptr (GstCaps) caps =
      rig->in_is_dmabuf ? dmabuf_caps (info) : gst_video_info_to_caps (info);
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (rig->harness->srcpad);

  if (!current || !gst_caps_is_equal (caps, current))
    gst_harness_set_src_caps (rig->harness, g_steal_pointer (&caps));
}

GstVideoInfo
rig_get_output_info (Rig *rig)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (rig->harness->sinkpad);

  if (!caps)
    bus_expect_no_complaint (rig->bus);
  fail_unless (caps, "Nothing was negotiated");
  return video_info_of_caps (caps);
}

void
rig_push_segment (Rig *rig, double rate)
{
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.rate = rate;
  segment.stop = 10 * GST_SECOND;
  fail_unless (
      gst_harness_push_event (rig->harness, gst_event_new_segment (&segment)));
}

void
rig_drop_for_qos (Rig *rig, GstBuffer *late)
{
  GST_BUFFER_PTS (late) = 0;
  gst_base_transform_update_qos (
      GST_BASE_TRANSFORM (rig->element), 1, 0, GST_SECOND);
  fail_unless_equals_int (gst_harness_push (rig->harness, late), GST_FLOW_OK);
  fail_unless_equals_int (gst_harness_buffers_in_queue (rig->harness), 0);
}

GstBuffer *
rig_process (Rig *rig, GstBuffer *buffer)
{
  const GstFlowReturn flow = gst_harness_push (rig->harness, buffer);

  if (flow != GST_FLOW_OK)
    bus_expect_no_complaint (rig->bus);
  fail_unless_equals_string (gst_flow_get_name (flow), "ok");
  fail_unless_equals_int (gst_harness_buffers_in_queue (rig->harness), 1);
  return gst_harness_pull (rig->harness);
}

Picture *
rig_scale_buffer (Rig *rig, GstBuffer *buffer)
{
  g_autoptr (GstBuffer) out = rig_process (rig, buffer);
  const GstVideoInfo info = rig_get_output_info (rig);

  if (out->pool && g_str_equal (G_OBJECT_TYPE_NAME (out->pool), "GarbagePool"))
    fail_unless (buffer_guards_are_intact (out, &info),
        "A byte outside the picture was written");
  return picture_from_buffer (out, info);
}

Picture *
rig_scale (Rig *rig, const Picture *picture)
{
  rig_set_input (rig, &picture->info);
  return rig_scale_buffer (rig, picture_to_buffer (picture, rig->in_layout));
}

void
bus_expect (GstBus *bus, GstMessageType type, const char *pattern)
{
  g_autoptr (GstMessage) message = gst_bus_pop_filtered (bus, type);

  fail_unless (message, "No message like \"%s\"", pattern);

  g_autofree char *text = message_get_text (message);

  fail_unless (g_pattern_match_simple (pattern, text),
      "\"%s\" is not like \"%s\"", text, pattern);
}

void
rig_expect_refusal (Rig *rig, GstBuffer *buffer, const char *pattern)
{
  fail_unless (
      gst_harness_push (rig->harness, buffer) <= GST_FLOW_NOT_NEGOTIATED,
      "Expected \"%s\", but the buffer was taken", pattern);
  fail_unless_equals_int (gst_harness_buffers_in_queue (rig->harness), 0);
  bus_expect (rig->bus, GST_MESSAGE_ERROR, pattern);

  /* GstBaseTransform adds its own, and tries again for each buffer. */
  gst_bus_set_flushing (rig->bus, TRUE);
  gst_bus_set_flushing (rig->bus, FALSE);
}

void
rig_expect_drop (Rig *rig, GstBuffer *buffer, const char *pattern)
{
  const guint64 before = stat_number (rig->element, "dropped");

  fail_unless_equals_int (gst_harness_push (rig->harness, buffer), GST_FLOW_OK);
  fail_unless_equals_int (gst_harness_buffers_in_queue (rig->harness), 0);
  fail_unless_equals_uint64 (stat_number (rig->element, "dropped"), before + 1);
  if (pattern) {
    g_autofree char *whole = g_strconcat (pattern, ". Such frames *", NULL);

    bus_expect (rig->bus, GST_MESSAGE_WARNING, whole);
  }
  bus_expect_no_complaint (rig->bus);
}

const char *
stat_string (GstElement *element, const char *field)
{
  g_autoptr (GstStructure) stats = NULL;

  g_object_get (element, "stats", &stats, NULL);
  fail_unless (gst_structure_has_field_typed (stats, field, G_TYPE_STRING));
  return g_intern_string (gst_structure_get_string (stats, field));
}

guint64
stat_number (GstElement *element, const char *field)
{
  g_autoptr (GstStructure) stats = NULL;
  guint64 number = 0;

  g_object_get (element, "stats", &stats, NULL);
  fail_unless (gst_structure_get_uint64 (stats, field, &number));
  return number;
}

GstElement *
pipeline_new (const char *description, ...)
{
  FORMAT_ARGUMENTS (text, description);

  return parse (text);
}

void
pipeline_run (GstElement *pipeline)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);

  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  g_autoptr (GstMessage) message =
      gst_bus_timed_pop_filtered (bus, GST_CLOCK_TIME_NONE,
          GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);

  if (GST_MESSAGE_TYPE (message) != GST_MESSAGE_EOS)
    fail ("%s: %s", GST_MESSAGE_SRC_NAME (message), message_get_text (message));
}

GstElement *
pipeline_get (GstElement *pipeline, const char *name)
{
  GstElement *element = gst_bin_get_by_name (GST_BIN (pipeline), name);

  fail_unless (element, "There is no %s", name);
  gst_object_unref (element);
  return element;
}

void
pipeline_free (GstElement *pipeline)
{
  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_object_unref (pipeline);
}

GStrv
videoscale_formats (void)
{
  g_autoptr (GstElement) peer =
      gst_object_ref_sink (gst_element_factory_make ("videoscale", NULL));
  g_autoptr (GstCaps) caps =
      gst_pad_template_get_caps (gst_element_get_pad_template (peer, "sink"));
  const GValue *list =
      gst_structure_get_value (gst_caps_get_structure (caps, 0), "format");
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();

  for (guint i = 0; i < gst_value_list_get_size (list); i++)
    g_strv_builder_add (
        names, g_value_get_string (gst_value_list_get_value (list, i)));
  return g_strv_builder_end (names);
}

GstCaps *
pad_get_caps (GstElement *element, const char *name)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, name);
  GstCaps *caps = gst_pad_get_current_caps (pad);

  fail_unless (caps, "The %s pad has no caps", name);
  return caps;
}

GstVideoInfo
pad_get_info (GstElement *element, const char *name)
{
  g_autoptr (GstCaps) caps = pad_get_caps (element, name);

  return video_info_of_caps (caps);
}

#define DESCRIBE(picture)                                        \
  GST_VIDEO_INFO_NAME (&(picture)->info), (picture)->info.width, \
      (picture)->info.height

void
assert_conforms (const Picture *actual, const Picture *expected)
{
  const Difference difference = picture_compare (
      actual, expected, MIN (actual->n_planes, expected->n_planes), 0);

  /* In a picture of a few samples, one tie that rounds the other way is enough
   * to miss the PSNR. */
  fail_unless (difference_conforms (difference) ||
          (actual->info.width * actual->info.height < 256 &&
              difference.worst <= 1),
      "%s %dx%d: %.1f dB, %.2f%% outliers, at worst %g codes off",
      DESCRIBE (actual), difference.psnr, 100 * difference.outliers,
      difference.worst);
}

void
assert_same_picture (const Picture *actual, const Picture *expected)
{
  const Difference difference =
      picture_compare (actual, expected, expected->n_planes, 0);

  fail_unless (difference.worst == 0, "%s %dx%d differs by up to %g codes",
      DESCRIBE (actual), difference.worst);
}

/* Where a reduction's weights cancel, the colour is 0 over 0 and unseen. */
static void
excuse_hidden_colour (Picture *expected, const Picture *actual)
{
  for (int i = 0; i < 3 && MIN (expected->n_planes, actual->n_planes) == 4;
       i++) {
    if (expected->planes[i].width != expected->planes[3].width)
      continue;
    EACH_SAMPLE (&expected->planes[i], x, y) {
      if (SAMPLE (&expected->planes[3], x, y) == 0)
        SAMPLE (&expected->planes[i], x, y) = SAMPLE (&actual->planes[i], x, y);
    }
  }
}

void
assert_as_modelled (const Picture *actual, const Picture *in, double sharpness)
{
  g_autoptr (Picture) expected =
      model_run_unrounded (in, actual->info, sharpness);

  picture_round_ties_towards (expected, actual);
  excuse_hidden_colour (expected, actual);
  assert_conforms (actual, expected);
}
