/* SPDX-License-Identifier: MIT */

/**
 * SECTION:element-nisscale
 * @title: nisscale
 * @see_also: videoscale
 *
 * Upscales and sharpens video with the NVIDIA Image Scaling algorithm, on a
 * Vulkan device or on the CPU. At equal sizes it only sharpens.
 *
 * ## Example pipelines
 * |[
 * gst-launch-1.0 filesrc location=clip.mp4 ! decodebin ! nisscale scale=2 !
 * videoconvert ! autovideosink
 * ]|
 * Plays a file at twice its size.
 * |[
 * gst-launch-1.0 videotestsrc ! nisscale scale=1.5 !
 * video/x-raw,width=1920,height=1080 ! fakesink
 * ]|
 * Asks the source for 1280x720 and makes 1920x1080 of it.
 */

#include "gstnisscale.h"

#include <string.h>

#include "gstnisbuffer.h"
#include "gstniscaps.h"
#include "gstnisplan.h"
#include "gstnisproperties.h"

GST_DEBUG_CATEGORY_EXTERN (gst_nis_debug);
#define GST_CAT_DEFAULT gst_nis_debug

struct _GstNisScale {
  GstVideoFilter parent;

  GstNisEngine *engine;

  /* Under the object lock. */
  GstNisProperties properties;

  /* The rest belongs to the streaming thread. */
  GstNisSettings frame_settings;
  /* Downstream reads strides from a video meta. */
  gboolean downstream_reads_meta;
  /* Upstream's allocation query went straight to downstream, which can
   * therefore take whatever upstream sends. */
  gboolean allocation_passed_through;

  NisPlan plan;
  /* What the plan was made for, besides the caps. The viewport is empty when
   * there is no plan. */
  NisRect planned_viewport;
  gboolean planned_borders;
};

#define parent_class gst_nis_scale_parent_class
G_DEFINE_TYPE (GstNisScale, gst_nis_scale, GST_TYPE_VIDEO_FILTER)
GST_ELEMENT_REGISTER_DEFINE (
    nisscale, "nisscale", GST_RANK_NONE, GST_TYPE_NIS_SCALE)

static GstNisSettings
gst_nis_scale_get_settings (GstNisScale *self)
{
  GST_OBJECT_LOCK (self);
  const GstNisSettings settings = self->properties.live;
  GST_OBJECT_UNLOCK (self);

  return settings;
}

static void
gst_nis_scale_post_error (GstNisScale *self, const GError *error)
{
  GST_ERROR_OBJECT (self, "%s", error->message);
  gst_element_message_full (GST_ELEMENT (self), GST_MESSAGE_ERROR,
      error->domain, error->code, g_strdup (error->message), NULL, __FILE__,
      GST_FUNCTION, __LINE__);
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

  if (gst_nis_engine_start (self->engine, backend, device, &error))
    return TRUE;
  gst_nis_scale_post_error (self, error);
  return FALSE;
}

static gboolean
gst_nis_scale_stop (GstBaseTransform *trans)
{
  GstNisScale *self = GST_NIS_SCALE (trans);

  gst_nis_engine_stop (self->engine);
  self->planned_viewport = (NisRect){ 0 };
  GST_VIDEO_FILTER (self)->negotiated = FALSE;
  return TRUE;
}

static GstCaps *
gst_nis_scale_transform_caps (GstBaseTransform *trans,
    GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  const GstNisSettings settings =
      gst_nis_scale_get_settings (GST_NIS_SCALE (trans));
  g_autoptr (GstCaps) other =
      gst_nis_caps_transform (caps, direction, &settings.size);

  if (!filter)
    return g_steal_pointer (&other);
  return gst_caps_intersect_full (filter, other, GST_CAPS_INTERSECT_FIRST);
}

static GstCaps *
gst_nis_scale_fixate_caps (GstBaseTransform *trans, GstPadDirection direction,
    GstCaps *caps, GstCaps *othercaps)
{
  GstNisScale *self = GST_NIS_SCALE (trans);
  const GstNisSettings settings = gst_nis_scale_get_settings (self);
  g_autoptr (GError) error = NULL;

  if (direction == GST_PAD_SRC)
    return gst_caps_fixate (othercaps);

  GstCaps *fixed =
      gst_nis_caps_fixate (caps, othercaps, &settings.size, &error);

  gst_caps_unref (othercaps);
  if (fixed)
    return fixed;
  gst_nis_scale_post_error (self, error);
  return gst_caps_new_empty ();
}

static gboolean
gst_nis_scale_plan (GstNisScale *self, const GstVideoInfo *in, NisRect viewport,
    const GstVideoInfo *out, gboolean add_borders, GError **error)
{
  self->planned_viewport = (NisRect){ 0 };
  if (!gst_nis_plan_make (&self->plan, in, viewport, out, add_borders, error) ||
      !gst_nis_engine_configure (self->engine, &self->plan, error))
    return FALSE;

  GST_INFO_OBJECT (self, "%s %dx%d to %dx%d", GST_VIDEO_INFO_NAME (in),
      viewport.width, viewport.height, out->width, out->height);
  self->planned_viewport = viewport;
  self->planned_borders = add_borders;
  return TRUE;
}

static gboolean
gst_nis_scale_set_info (GstVideoFilter *filter, GstCaps *incaps,
    GstVideoInfo *in, GstCaps *outcaps, GstVideoInfo *out)
{
  GstNisScale *self = GST_NIS_SCALE (filter);
  const GstNisSettings settings = gst_nis_scale_get_settings (self);
  const NisRect whole = { 0, 0, in->width, in->height };
  g_autoptr (GError) error = NULL;

  if (!gst_nis_scale_plan (
          self, in, whole, out, settings.add_borders, &error)) {
    gst_nis_scale_post_error (self, error);
    return FALSE;
  }

  self->allocation_passed_through = FALSE;
  gst_base_transform_set_passthrough (GST_BASE_TRANSFORM (self),
      settings.sharpness == 0 && gst_nis_plan_is_same_picture (in, out));
  return TRUE;
}

static gboolean
gst_nis_scale_propose_allocation (
    GstBaseTransform *trans, GstQuery *decide_query, GstQuery *query)
{
  GST_NIS_SCALE (trans)->allocation_passed_through = decide_query == NULL;
  return GST_BASE_TRANSFORM_CLASS (parent_class)
      ->propose_allocation (trans, decide_query, query);
}

static gboolean
gst_nis_scale_decide_allocation (GstBaseTransform *trans, GstQuery *query)
{
  GST_NIS_SCALE (trans)->downstream_reads_meta =
      gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return GST_BASE_TRANSFORM_CLASS (parent_class)
      ->decide_allocation (trans, query);
}

/* Whether this frame's settings and caps leave the picture as it is. */
static gboolean
gst_nis_scale_is_idle (GstNisScale *self)
{
  const GstVideoFilter *filter = GST_VIDEO_FILTER (self);

  return filter->negotiated && self->frame_settings.sharpness == 0 &&
      gst_nis_plan_is_same_picture (&filter->in_info, &filter->out_info);
}

static gboolean
gst_nis_scale_downstream_takes (GstNisScale *self, GstBuffer *buffer)
{
  return self->allocation_passed_through ||
      gst_nis_buffer_is_plain (buffer, &GST_VIDEO_FILTER (self)->in_info) ||
      (self->downstream_reads_meta && !gst_buffer_get_video_crop_meta (buffer));
}

static void
gst_nis_scale_before_transform (GstBaseTransform *trans, GstBuffer *buffer)
{
  GstNisScale *self = GST_NIS_SCALE (trans);
  const GstClockTime time = gst_segment_to_stream_time (
      &trans->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer));

  if (GST_CLOCK_TIME_IS_VALID (time))
    gst_object_sync_values (GST_OBJECT (self), time);
  self->frame_settings = gst_nis_scale_get_settings (self);

  const gboolean pass = gst_nis_scale_is_idle (self) &&
      gst_nis_scale_downstream_takes (self, buffer);

  /* Passthrough may have been negotiated without a pool. */
  if (!pass && gst_base_transform_is_passthrough (trans))
    gst_base_transform_reconfigure_src (trans);
  gst_base_transform_set_passthrough (trans, pass);
}

static gboolean
gst_nis_scale_process (
    GstNisScale *self, GstBuffer *inbuf, GstBuffer *outbuf, GError **error)
{
  const GstVideoInfo *in_info = &GST_VIDEO_FILTER (self)->in_info;
  const GstVideoInfo *out_info = &GST_VIDEO_FILTER (self)->out_info;
  const GstNisSettings *settings = &self->frame_settings;
  g_auto (GstNisMapping) in = { 0 };
  g_auto (GstNisMapping) out = { 0 };
  NisRect viewport;

  if (!gst_nis_buffer_get_viewport (inbuf, in_info, &viewport, error) ||
      !gst_nis_buffer_map (
          &in, inbuf, in_info, viewport, GST_MAP_READ, error) ||
      !gst_nis_buffer_map (&out, outbuf, out_info,
          (NisRect){ 0, 0, out_info->width, out_info->height }, GST_MAP_WRITE,
          error))
    return FALSE;

  if ((memcmp (&viewport, &self->planned_viewport, sizeof viewport) != 0 ||
          settings->add_borders != self->planned_borders) &&
      !gst_nis_scale_plan (
          self, in_info, viewport, out_info, settings->add_borders, error))
    return FALSE;

  /* Only the layout kept this frame from passing through. */
  if (gst_nis_scale_is_idle (self) &&
      nis_plan_copy (&self->plan, &in.frame, &out.frame))
    return TRUE;

  const NisFrameOptions options = {
    .tuning = nis_tuning_make (&self->plan.levels, settings->sharpness),
    .n_threads = settings->n_threads,
  };

  return gst_nis_engine_process (
      self->engine, &options, &in.frame, &out.frame, error);
}

/* GstVideoFilter's own pushes an unwritten frame when a buffer will not map. */
static GstFlowReturn
gst_nis_scale_transform (
    GstBaseTransform *trans, GstBuffer *inbuf, GstBuffer *outbuf)
{
  GstNisScale *self = GST_NIS_SCALE (trans);
  g_autoptr (GError) error = NULL;

  if (!GST_VIDEO_FILTER (self)->negotiated)
    return GST_FLOW_NOT_NEGOTIATED;
  if (gst_nis_scale_process (self, inbuf, outbuf, &error))
    return GST_FLOW_OK;
  gst_nis_scale_post_error (self, error);
  return GST_FLOW_ERROR;
}

static void
gst_nis_scale_finalize (GObject *object)
{
  GstNisScale *self = GST_NIS_SCALE (object);

  gst_nis_engine_free (self->engine);
  gst_nis_properties_clear (&self->properties);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_nis_scale_init (GstNisScale *self)
{
  self->engine = gst_nis_engine_new (GST_ELEMENT (self));
  gst_nis_properties_init (&self->properties);
}

static void
gst_nis_scale_class_init (GstNisScaleClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_nis_caps_template ();

  object_class->set_property = gst_nis_scale_set_property;
  object_class->get_property = gst_nis_scale_get_property;
  object_class->finalize = gst_nis_scale_finalize;
  gst_nis_properties_install (object_class);

  gst_element_class_set_static_metadata (element_class, "NIS video scaler",
      "Filter/Converter/Video/Scaler",
      "Upscales and sharpens video with the NVIDIA Image Scaling algorithm",
      "The gst-nis authors");
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));

  trans_class->start = gst_nis_scale_start;
  trans_class->stop = gst_nis_scale_stop;
  trans_class->transform_caps = gst_nis_scale_transform_caps;
  trans_class->fixate_caps = gst_nis_scale_fixate_caps;
  trans_class->propose_allocation = gst_nis_scale_propose_allocation;
  trans_class->decide_allocation = gst_nis_scale_decide_allocation;
  trans_class->before_transform = gst_nis_scale_before_transform;
  trans_class->transform = gst_nis_scale_transform;
  /* Or GstVideoFilter, seeing no transform_frame, would work in place. */
  trans_class->transform_ip = NULL;
  GST_VIDEO_FILTER_CLASS (klass)->set_info = gst_nis_scale_set_info;
}
