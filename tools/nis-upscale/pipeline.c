/* SPDX-License-Identifier: MIT */

#include "pipeline.h"

#include <gst/pbutils/pbutils.h>

#include "jpeg.h"

/* Holds the audio that piles up while the video encoder looks ahead. */
#define AUDIO_QUEUE \
  "queue max-size-buffers=0 max-size-time=0 max-size-bytes=268435456"
#define VIDEO_QUEUE "queue max-size-buffers=3 max-size-time=0 max-size-bytes=0"
/* An encoder's own snapshot property can let a second frame through. */
#define FIRST_FRAME "imagefreeze num-buffers=1"
/* Or the scaler would fill a given size by stretching the pixels. */
#define SQUARE_PIXELS "video/x-raw, pixel-aspect-ratio=1/1"

/* Where the decoder's streams go. The pipeline owns it, and the elements. */
typedef struct {
  const Format *format;
  GstElement *pipeline;
  GstPad *video_pad;
  /* NULL for a still image. */
  GstElement *muxer;
} Router;

static void
router_free (gpointer data)
{
  Router *router = data;

  gst_object_unref (router->video_pad);
  g_free (router);
}

static GstElement *
find_element (GstElement *pipeline, const char *name)
{
  GstElement *element = gst_bin_get_by_name (GST_BIN (pipeline), name);

  /* The pipeline's own reference is enough. */
  if (element)
    gst_object_unref (element);
  return element;
}

/* gst_parse_launch(), with a plainer word for an element that is missing. */
static GstElement *
parse (const char *description, gboolean as_bin, GError **error)
{
  g_autoptr (GstParseContext) context = gst_parse_context_new ();
  g_autoptr (GError) failure = NULL;
  GstElement *element = as_bin
      ? gst_parse_bin_from_description_full (
            description, TRUE, context, GST_PARSE_FLAG_FATAL_ERRORS, &failure)
      : gst_parse_launch_full (
            description, context, GST_PARSE_FLAG_FATAL_ERRORS, &failure);

  if (element)
    return gst_object_ref_sink (element);

  g_auto (GStrv) missing = gst_parse_context_get_missing_elements (context);

  if (missing && failure->code == GST_PARSE_ERROR_NO_SUCH_ELEMENT)
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_MISSING_PLUGIN,
        "the GStreamer element %s is not installed, or not in GST_PLUGIN_PATH",
        missing[0]);
  else
    g_propagate_error (error, g_steal_pointer (&failure));
  return NULL;
}

static const char *
kind_of (const GstCaps *caps)
{
  return gst_caps_get_size (caps) > 0
      ? gst_structure_get_name (gst_caps_get_structure (caps, 0))
      : "an unknown kind";
}

static gboolean
is_kind (const GstCaps *caps, const char *prefix)
{
  return g_str_has_prefix (kind_of (caps), prefix);
}

/* Whether @caps is coded audio, in whole frames, that the muxer takes. */
static gboolean
can_copy_audio (const Router *router, const GstCaps *caps)
{
  gboolean whole_frames = is_kind (caps, "audio/x-opus");

  if (!router->muxer || !is_kind (caps, "audio/") || !gst_caps_is_fixed (caps))
    return FALSE;

  const GstStructure *structure = gst_caps_get_structure (caps, 0);
  g_autoptr (GstCaps) accepted = gst_pad_template_get_caps (
      gst_element_get_pad_template (router->muxer, "audio_%u"));

  if (!gst_structure_get_boolean (structure, "framed", &whole_frames))
    gst_structure_get_boolean (structure, "parsed", &whole_frames);
  return whole_frames && gst_caps_is_subset (caps, accepted);
}

static gboolean
should_decode (GstElement *decoder, GstPad *pad, GstCaps *caps, Router *router)
{
  return !can_copy_audio (router, caps);
}

static void
link_audio (Router *router, GstElement *decoder, GstPad *pad, gboolean raw)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *description = raw
      ? g_strconcat (AUDIO_QUEUE " ! audioconvert ! audioresample ! ",
            router->format->audio_encoder, NULL)
      : g_strdup (AUDIO_QUEUE);
  g_autoptr (GstElement) branch = parse (description, TRUE, &error);

  if (error) {
    GST_ELEMENT_ERROR (decoder, CORE, MISSING_PLUGIN,
        ("cannot encode the audio: %s", error->message), (NULL));
    return;
  }

  gst_bin_add (GST_BIN (router->pipeline), branch);
  if (!gst_element_link_pads (branch, "src", router->muxer, "audio_%u") ||
      !gst_element_sync_state_with_parent (branch) ||
      !gst_element_link_pads (decoder, GST_PAD_NAME (pad), branch, "sink"))
    GST_ELEMENT_ERROR (decoder, STREAM, MUX,
        ("%s cannot hold this audio", router->format->extension), (NULL));
}

static void
leave_out (GstElement *decoder, const GstCaps *caps)
{
  GST_ELEMENT_WARNING (decoder, STREAM, NOT_IMPLEMENTED,
      ("leaving out a stream of %s", kind_of (caps)), (NULL));
}

static void
on_stream (GstElement *decoder, GstPad *pad, Router *router)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);

  if (!caps)
    caps = gst_pad_query_caps (pad, NULL);

  if (is_kind (caps, "video/x-raw") && !gst_pad_is_linked (router->video_pad))
    gst_pad_link_full (pad, router->video_pad, GST_PAD_LINK_CHECK_HIERARCHY);
  else if (!router->muxer)
    return;
  else if (is_kind (caps, "audio/"))
    link_audio (router, decoder, pad, is_kind (caps, "audio/x-raw"));
  else
    leave_out (decoder, caps);
}

/* Left alone, decodebin would carry on without the picture or the sound. */
static void
on_undecodable (GstElement *decoder, GstPad *pad, GstCaps *caps, Router *router)
{
  if (is_kind (caps, "video/") || is_kind (caps, "image/") ||
      (is_kind (caps, "audio/") && router->muxer)) {
    g_autofree char *needed = gst_pb_utils_get_decoder_description (caps);

    GST_ELEMENT_ERROR (decoder, STREAM, CODEC_NOT_FOUND,
        ("GStreamer has no %s installed", needed), (NULL));
  } else if (g_strcmp0 (GST_OBJECT_NAME (GST_PAD_PARENT (pad)), "typefind") ==
      0) {
    GST_ELEMENT_ERROR (decoder, STREAM, WRONG_TYPE,
        ("no installed GStreamer plugin reads %s", kind_of (caps)), (NULL));
  } else {
    leave_out (decoder, caps);
  }
}

static void
on_last_stream (GstElement *decoder, Router *router)
{
  if (!gst_pad_is_linked (router->video_pad))
    GST_ELEMENT_ERROR (
        decoder, STREAM, WRONG_TYPE, ("holds no video or image"), (NULL));
}

/* The frames are upright by now, so a player must not turn them again. */
static GstPadProbeReturn
remove_orientation (GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
  GstEvent *event = GST_PAD_PROBE_INFO_EVENT (info);
  GstTagList *tags;

  if (GST_EVENT_TYPE (event) != GST_EVENT_TAG)
    return GST_PAD_PROBE_OK;

  gst_event_parse_tag (event, &tags);
  tags = gst_tag_list_copy (tags);
  gst_tag_list_remove_tag (tags, GST_TAG_IMAGE_ORIENTATION);
  GST_PAD_PROBE_INFO_DATA (info) = gst_event_new_tag (tags);
  gst_event_unref (event);
  return GST_PAD_PROBE_OK;
}

static void
set_up_scaler (GstElement *scaler, const Options *options)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (scaler, "sink");

  g_object_set (scaler, "scale", options->scale, "width", options->width,
      "height", options->height, NULL);
  if (options->sharpness >= 0)
    g_object_set (scaler, "sharpness", options->sharpness, NULL);
  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, remove_orientation, NULL, NULL);
}

static void
set_up_routing (GstElement *pipeline, const Format *format)
{
  GstElement *decoder = find_element (pipeline, "decoder");
  Router *router = g_new (Router, 1);

  *router = (Router){
    .format = format,
    .pipeline = pipeline,
    .video_pad =
        gst_element_get_static_pad (find_element (pipeline, "video"), "sink"),
    .muxer = find_element (pipeline, "muxer"),
  };
  g_object_set_data_full (G_OBJECT (pipeline), "router", router, router_free);

  g_signal_connect (
      decoder, "autoplug-continue", G_CALLBACK (should_decode), router);
  g_signal_connect (decoder, "pad-added", G_CALLBACK (on_stream), router);
  g_signal_connect (
      decoder, "unknown-type", G_CALLBACK (on_undecodable), router);
  g_signal_connect (
      decoder, "no-more-pads", G_CALLBACK (on_last_stream), router);
}

GstElement *
pipeline_new (const Options *options, const char *draft, GError **error)
{
  const Format *format = options->format;
  g_autoptr (GString) description = g_string_new (NULL);

  /* The pixel format is settled before the scaler: there are fewer pixels to
   * convert, and the scaler then rounds its size to suit the encoder. */
  g_string_printf (description,
      "filesrc name=source ! decodebin name=decoder "
      "videoconvert name=video ! videoflip video-direction=auto ! "
      "%s videoconvert ! %s ! nisscale name=scaler ! %s ! " VIDEO_QUEUE
      " ! %s name=encoder ! ",
      format->muxer ? "" : FIRST_FRAME " !", format->raw_caps,
      options->scale > 0 ? "video/x-raw" : SQUARE_PIXELS,
      format->video_encoder);
  if (format->muxer)
    g_string_append_printf (description, "%s name=muxer ! ", format->muxer);
  g_string_append (description, "filesink name=sink");

  GstElement *pipeline = parse (description->str, FALSE, error);

  if (!pipeline)
    return NULL;

  /* File names stay out of the description, where they would be syntax. */
  g_object_set (
      find_element (pipeline, "source"), "location", options->input, NULL);
  g_object_set (find_element (pipeline, "sink"), "location", draft, NULL);
  set_up_scaler (find_element (pipeline, "scaler"), options);
  set_up_routing (pipeline, format);
  jpeg_choose_elements (find_element (pipeline, "decoder"));
  return pipeline;
}
