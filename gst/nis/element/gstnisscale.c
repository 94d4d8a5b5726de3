/* SPDX-License-Identifier: MIT */

/**
 * SECTION:element-nisscale
 * @title: nisscale
 * @see_also: videoscale
 *
 * Upscales and sharpens video with the NVIDIA Image Scaling algorithm or with a
 * small trained network, on a Vulkan device or on the CPU. At equal sizes it
 * only sharpens. It can first remove noise, with the help of earlier frames, or
 * reconstruct the frames of a renderer from their guides.
 *
 * It takes every raw format, and converts between them. It works on system
 * memory, DMA-BUFs and Vulkan images; other memory can only pass through.
 *
 * ## Example pipelines
 * |[
 * gst-launch-1.0 playbin uri=file:///clip.mp4 video-filter="nisscale scale=2"
 * ]|
 * Plays a file at twice its size.
 * |[
 * gst-launch-1.0 videotestsrc ! nisscale scale=1.5 width=1920 height=1080 ! \
 *     autovideosink
 * ]|
 * Asks the source for 1280x720 and makes 1920x1080 of it.
 */

#include "element/gstnisscale.h"

#include "element/allocation.h"
#include "element/caps-methods.h"
#include "element/pacing.h"
#include "element/presets.h"
#include "element/signals.h"
#include "element/va-display.h"
#include "negotiation/foreign.h"
#include "video/debug.h"

#define parent_class gst_nis_scale_parent_class
G_DEFINE_TYPE_WITH_CODE (GstNisScale, gst_nis_scale, GST_TYPE_VIDEO_FILTER,
    G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, gst_nis_presets_init))
GST_ELEMENT_REGISTER_DEFINE (
    nisscale, "nisscale", GST_RANK_NONE, GST_TYPE_NIS_SCALE)

static GstFlowReturn
gst_nis_scale_lose_frame (GstNisScale *self, const GError *error)
{
  if (gst_nis_drops_forgive (&self->drops, GST_ELEMENT (self), error)) {
    gst_nis_engine_count_drop (self->engine);
    return GST_BASE_TRANSFORM_FLOW_DROPPED;
  }
  gst_nis_scale_post_error (self, error);
  return GST_FLOW_ERROR;
}

static void
gst_nis_scale_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  GstNisScale *self = GST_NIS_SCALE (object);

  GST_OBJECT_LOCK (self);
  const gboolean known = gst_nis_properties_set (&self->properties, id, value);
  GST_OBJECT_UNLOCK (self);

  if (!known) {
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
  } else if (id == PROP_WIDTH || id == PROP_HEIGHT || id == PROP_SCALE) {
    gst_base_transform_reconfigure_src (GST_BASE_TRANSFORM (self));
    gst_base_transform_reconfigure_sink (GST_BASE_TRANSFORM (self));
  }
}

static void
gst_nis_scale_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *spec)
{
  GstNisScale *self = GST_NIS_SCALE (object);

  if (id == PROP_STATS) {
    g_value_take_boxed (value, gst_nis_engine_get_stats (self->engine));
    return;
  }

  GST_OBJECT_LOCK (self);
  const gboolean known = gst_nis_properties_get (&self->properties, id, value);
  GST_OBJECT_UNLOCK (self);

  if (!known)
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
}

static gboolean
gst_nis_scale_start (GstBaseTransform *trans)
{
  GstNisScale *self = GST_NIS_SCALE (trans);
  g_autoptr (GError) error = NULL;

  GST_OBJECT_LOCK (self);
  const GstNisBackend backend = self->properties.backend;
  g_autofree char *device = g_strdup (self->properties.device);
  GST_OBJECT_UNLOCK (self);

  g_autofree char *node = gst_nis_va_display_find_node (GST_ELEMENT (self));

  gst_nis_scale_reset_pacing (self);
  gst_nis_processor_start (self->processor);
  if (gst_nis_engine_start (self->engine, backend, device, node, &error))
    return TRUE;
  gst_nis_scale_post_error (self, error);
  return FALSE;
}

/* A decoder that is plugged later tells of its GPU before it asks for caps. */
static void
gst_nis_scale_set_context (GstElement *element, GstContext *context)
{
  g_autofree char *node = gst_nis_va_display_get_node (context);

  gst_nis_engine_follow (GST_NIS_SCALE (element)->engine, node);
  GST_ELEMENT_CLASS (parent_class)->set_context (element, context);
}

static gboolean
gst_nis_scale_stop (GstBaseTransform *trans)
{
  GstNisScale *self = GST_NIS_SCALE (trans);

  gst_nis_drops_reset (&self->drops);
  gst_nis_processor_stop (self->processor);
  gst_nis_engine_stop (self->engine);
  g_atomic_int_set (&self->has_warned, FALSE);
  GST_VIDEO_FILTER (self)->negotiated = FALSE;
  return TRUE;
}

static gboolean
gst_nis_scale_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstNisScale *self = GST_NIS_SCALE (trans);
  g_autoptr (GstEvent) caps_event =
      GST_EVENT_TYPE (event) == GST_EVENT_CAPS ? gst_event_ref (event) : NULL;
  GstCaps *caps;

  if (GST_EVENT_TYPE (event) == GST_EVENT_EOS &&
      gst_nis_drops_get_total_loss (&self->drops))
    gst_nis_scale_post_error (
        self, gst_nis_drops_get_total_loss (&self->drops));
  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP ||
      GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START ||
      GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT)
    self->is_discontinuous = TRUE;
  if (caps_event) {
    g_autofree char *node = gst_nis_va_display_find_node (GST_ELEMENT (self));

    gst_nis_engine_follow (self->engine, node);
    self->has_refused = FALSE;
  }
  if (GST_BASE_TRANSFORM_CLASS (parent_class)->sink_event (trans, event))
    return TRUE;
  if (caps_event) {
    gst_event_parse_caps (caps_event, &caps);
    gst_nis_scale_explain_refusal (self, caps);
  }
  return FALSE;
}

static gboolean
gst_nis_scale_src_event (GstBaseTransform *trans, GstEvent *event)
{
  GstNisScale *self = GST_NIS_SCALE (trans);

  gst_nis_scale_watch_event (self, event);
  if (GST_EVENT_TYPE (event) == GST_EVENT_NAVIGATION &&
      !gst_base_transform_is_passthrough (trans)) {
    GST_OBJECT_LOCK (self);
    const GstNisPlacement placement = self->placement;
    GST_OBJECT_UNLOCK (self);

    event = gst_nis_navigation_transform (event, &placement);
  }
  return GST_BASE_TRANSFORM_CLASS (parent_class)->src_event (trans, event);
}

static gboolean
gst_nis_scale_query (
    GstBaseTransform *trans, GstPadDirection direction, GstQuery *query)
{
  GstNisScale *self = GST_NIS_SCALE (trans);

  if (GST_QUERY_TYPE (query) == GST_QUERY_CAPS) {
    GstCaps *filter;

    gst_query_parse_caps (query, &filter);

    g_autoptr (GstCaps) caps =
        gst_nis_scale_query_caps (self, direction, filter);

    gst_query_set_caps_result (query, caps);
    return TRUE;
  }
  return gst_nis_engine_answer (self->engine, query) ||
      GST_BASE_TRANSFORM_CLASS (parent_class)->query (trans, direction, query);
}

/* The infos have no planes under DMA_DRM, so the caps are read again. */
static gboolean
gst_nis_scale_set_info (GstVideoFilter *filter, GstCaps *incaps,
    GstVideoInfo *in, GstCaps *outcaps, GstVideoInfo *out)
{
  GstNisScale *self = GST_NIS_SCALE (filter);
  const GstNisSettings settings = gst_nis_scale_resolve_settings (self);
  g_autoptr (GError) error = NULL;

  if (!gst_nis_processor_set_caps (
          self->processor, incaps, outcaps, &settings.planning, &error)) {
    gst_nis_scale_post_error (self, error);
    return FALSE;
  }

  GST_OBJECT_LOCK (self);
  gst_nis_auto_method_note_caps (&self->auto_method);
  GST_OBJECT_UNLOCK (self);

  self->allocation_passed_through = self->downstream_reads_meta = FALSE;
  gst_base_transform_set_passthrough (GST_BASE_TRANSFORM (self),
      self->processor->foreign ||
          gst_nis_processor_is_idle (self->processor, &settings));
  return TRUE;
}

static gboolean
gst_nis_scale_propose_allocation (
    GstBaseTransform *trans, GstQuery *decide_query, GstQuery *query)
{
  GstNisScale *self = GST_NIS_SCALE (trans);

  self->allocation_passed_through = decide_query == NULL;
  if (self->allocation_passed_through)
    return gst_pad_peer_query (trans->srcpad, query);
  return gst_nis_allocation_propose (self->engine, decide_query, query, NULL);
}

static gboolean
gst_nis_scale_decide_allocation (GstBaseTransform *trans, GstQuery *query)
{
  GstNisScale *self = GST_NIS_SCALE (trans);
  g_autoptr (GError) error = NULL;

  self->downstream_reads_meta =
      gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  if (gst_nis_allocation_decide (self->engine, query, &error))
    return TRUE;
  gst_nis_scale_post_error (self, error);
  return FALSE;
}

static gboolean
gst_nis_scale_can_pass (GstNisScale *self, GstBuffer *buffer)
{
  /* Whoever takes other kinds of memory must read their layout. */
  const gboolean takes_layout = self->downstream_reads_meta ||
      self->processor->out.storage.memory != GST_NIS_MEMORY_SYSTEM;

  return gst_nis_processor_is_idle (self->processor, &self->frame_settings) &&
      (self->allocation_passed_through || self->processor->foreign ||
          gst_nis_buffer_is_plain (buffer, &self->processor->in.info) ||
          (takes_layout && !gst_buffer_get_video_crop_meta (buffer)));
}

static void
gst_nis_scale_before_transform (GstBaseTransform *trans, GstBuffer *buffer)
{
  if (trans->segment.format != GST_FORMAT_TIME)
    return;

  const GstClockTime time = gst_segment_to_stream_time (
      &trans->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer));

  if (GST_CLOCK_TIME_IS_VALID (time))
    gst_object_sync_values (GST_OBJECT (trans), time);
}

static gboolean
gst_nis_scale_has_pool (GstBaseTransform *trans)
{
  g_autoptr (GstBufferPool) pool = gst_base_transform_get_buffer_pool (trans);

  return pool != NULL;
}

/* Settles how @buffer is treated, before an output and its metas are made. */
static GstFlowReturn
gst_nis_scale_prepare (GstNisScale *self, GstBuffer *buffer)
{
  GstBaseTransform *trans = GST_BASE_TRANSFORM (self);
  g_autoptr (GError) error = NULL;

  if (!GST_VIDEO_FILTER (self)->negotiated)
    return GST_FLOW_NOT_NEGOTIATED;

  self->frame_settings = gst_nis_scale_resolve_settings (self);
  if (gst_nis_scale_can_pass (self, buffer)) {
    gst_base_transform_set_passthrough (trans, TRUE);
    self->is_discontinuous = TRUE;
    if (!gst_nis_processor_check (self->processor, buffer, &error))
      return gst_nis_scale_lose_frame (self, error);
    gst_nis_drops_note_good_frame (&self->drops);
    return GST_FLOW_OK;
  }

  if (self->processor->foreign) {
    gst_nis_foreign_refuse_input (self->processor->foreign, &error);
    return gst_nis_scale_lose_frame (self, error);
  }

  /* Passthrough is negotiated without a pool, and new caps may turn it on. */
  while (!gst_nis_scale_has_pool (trans)) {
    gst_base_transform_set_passthrough (trans, FALSE);
    gst_base_transform_reconfigure_src (trans);
    if (!gst_base_transform_reconfigure (trans))
      return GST_PAD_IS_FLUSHING (trans->srcpad) ? GST_FLOW_FLUSHING
                                                 : GST_FLOW_NOT_NEGOTIATED;
  }
  gst_base_transform_set_passthrough (trans, FALSE);

  if (self->is_discontinuous)
    gst_nis_engine_forget (self->engine);
  self->is_discontinuous = FALSE;
  if (!gst_nis_processor_prepare (
          self->processor, buffer, &self->frame_settings.planning, &error))
    return gst_nis_scale_lose_frame (self, error);
  GST_OBJECT_LOCK (self);
  self->placement = self->processor->placement;
  GST_OBJECT_UNLOCK (self);
  return GST_FLOW_OK;
}

static GstFlowReturn
gst_nis_scale_submit_input_buffer (
    GstBaseTransform *trans, gboolean is_discont, GstBuffer *buffer)
{
  GstNisScale *self = GST_NIS_SCALE (trans);

  self->has_refused = FALSE;
  /* The buffer's own flags, and before QoS may drop it. */
  self->is_discontinuous |=
      GST_BUFFER_IS_DISCONT (buffer) || gst_nis_guides_ask_reset (buffer);
  self->n_arrived += self->n_arrived < G_MAXINT;

  GstFlowReturn flow = GST_BASE_TRANSFORM_CLASS (parent_class)
                           ->submit_input_buffer (trans, is_discont, buffer);

  if (flow == GST_BASE_TRANSFORM_FLOW_DROPPED)
    gst_nis_engine_count_late (self->engine);
  if (flow == GST_FLOW_NOT_NEGOTIATED) {
    g_autoptr (GstCaps) caps = gst_pad_get_current_caps (trans->sinkpad);

    gst_nis_scale_explain_refusal (self, caps);
  }
  if (flow == GST_FLOW_OK &&
      (flow = gst_nis_scale_prepare (self, trans->queued_buf)) != GST_FLOW_OK)
    gst_clear_buffer (&trans->queued_buf);
  return flow;
}

/* A pool that cannot allocate fails without a message. */
static GstFlowReturn
gst_nis_scale_prepare_output_buffer (
    GstBaseTransform *trans, GstBuffer *inbuf, GstBuffer **outbuf)
{
  const GstFlowReturn flow = GST_BASE_TRANSFORM_CLASS (parent_class)
                                 ->prepare_output_buffer (trans, inbuf, outbuf);

  if (flow == GST_FLOW_ERROR)
    GST_ELEMENT_ERROR (trans, RESOURCE, NO_SPACE_LEFT,
        ("Out of memory for an output frame"), (NULL));
  return flow;
}

static gboolean
gst_nis_scale_transform_meta (
    GstBaseTransform *trans, GstBuffer *outbuf, GstMeta *meta, GstBuffer *inbuf)
{
  const GstNisProcessor *processor = GST_NIS_SCALE (trans)->processor;

  gst_nis_meta_transform (outbuf, meta, inbuf, &processor->in, &processor->out,
      &processor->placement);
  return FALSE;
}

/* GstVideoFilter's own maps both buffers, and pushes an unwritten frame when it
 * cannot. */
static GstFlowReturn
gst_nis_scale_transform (
    GstBaseTransform *trans, GstBuffer *inbuf, GstBuffer *outbuf)
{
  GstNisScale *self = GST_NIS_SCALE (trans);
  g_autoptr (GError) error = NULL;
  const gboolean is_done = gst_nis_processor_process (self->processor, inbuf,
      outbuf, &self->frame_settings,
      trans->segment.rate < 0 ? -self->n_arrived : self->n_arrived, &error);

  gst_nis_scale_review_caps (self);
  if (!is_done)
    return gst_nis_scale_lose_frame (self, error);
  gst_nis_scale_pace (self, inbuf);
  self->n_arrived = 0;
  gst_nis_drops_note_good_frame (&self->drops);
  return GST_FLOW_OK;
}

static void
gst_nis_scale_finalize (GObject *object)
{
  GstNisScale *self = GST_NIS_SCALE (object);

  gst_nis_drops_reset (&self->drops);
  gst_nis_processor_stop (self->processor);
  g_free (self->processor);
  gst_nis_engine_free (self->engine);
  gst_nis_properties_clear (&self->properties);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_nis_scale_init (GstNisScale *self)
{
  self->engine = gst_nis_engine_new (GST_ELEMENT (self));
  /* Its plan is larger than a GObject may be. */
  self->processor = g_new0 (GstNisProcessor, 1);
  self->processor->element = GST_ELEMENT (self);
  self->processor->engine = self->engine;
  gst_nis_properties_init (&self->properties);
}

static void
gst_nis_scale_class_init (GstNisScaleClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  g_autoptr (GstCaps) caps =
      gst_nis_caps_template (gst_nis_engine_has_vulkan_images ());

  /* For what can only pass through. */
  gst_caps_append (caps, gst_caps_from_string ("video/x-raw(ANY)"));

  object_class->set_property = gst_nis_scale_set_property;
  object_class->get_property = gst_nis_scale_get_property;
  object_class->finalize = gst_nis_scale_finalize;
  gst_nis_properties_install (object_class);
  gst_nis_signals_install (object_class);

  gst_element_class_set_static_metadata (element_class, "NIS video scaler",
      "Filter/Converter/Video/Scaler",
      "Upscales and sharpens video with the NVIDIA Image Scaling algorithm",
      "The gst-nis authors");
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));

  element_class->set_context = gst_nis_scale_set_context;
  trans_class->start = gst_nis_scale_start;
  trans_class->stop = gst_nis_scale_stop;
  gst_nis_scale_install_caps_methods (trans_class);
  trans_class->query = gst_nis_scale_query;
  trans_class->sink_event = gst_nis_scale_sink_event;
  trans_class->src_event = gst_nis_scale_src_event;
  trans_class->propose_allocation = gst_nis_scale_propose_allocation;
  trans_class->decide_allocation = gst_nis_scale_decide_allocation;
  trans_class->before_transform = gst_nis_scale_before_transform;
  trans_class->submit_input_buffer = gst_nis_scale_submit_input_buffer;
  trans_class->prepare_output_buffer = gst_nis_scale_prepare_output_buffer;
  trans_class->transform_meta = gst_nis_scale_transform_meta;
  trans_class->transform = gst_nis_scale_transform;
  /* Or GstVideoFilter, seeing no transform_frame, would work in place. */
  trans_class->transform_ip = NULL;
  GST_VIDEO_FILTER_CLASS (klass)->set_info = gst_nis_scale_set_info;
}
