/* SPDX-License-Identifier: MIT */

#include "source.h"

#include <gst/pbutils/pbutils.h>
#include <string.h>

#include "elements/elements.h"
#include "pipeline.h"
#include "report.h"
#include "sequence.h"

/* GstAutoplugSelectResult, which no header declares. */
enum {
  AUTOPLUG_TRY = 0,
  AUTOPLUG_SKIP = 2
};

typedef struct {
  SourceCallback callback;
  gpointer data;
  const Media *media;
} Listener;

static void
set_rank (const char *name, guint rank)
{
  g_autoptr (GstElementFactory) factory = gst_element_factory_find (name);

  if (factory)
    gst_plugin_feature_set_rank (GST_PLUGIN_FEATURE (factory), rank);
}

void
source_init (void)
{
  gst_pb_utils_init ();
  gst_element_register (
      NULL, "nispngdec", GST_RANK_PRIMARY + 1, nis_png_decoder_get_type ());
  gst_element_register (
      NULL, "nisgifparse", GST_RANK_PRIMARY + 1, nis_gif_parser_get_type ());
  /* It gives the size of a photograph, and the sampling that is needed below.
   */
  set_rank ("jpegparse", GST_RANK_PRIMARY + 2);
  /* jpegdec halves all chroma, and displaces that of FFmpeg's files. */
  set_rank ("avdec_mjpeg", GST_RANK_PRIMARY + 1);
  /* flacdec mixes up seven and eight channels. */
  set_rank ("avdec_flac", GST_RANK_PRIMARY + 1);
  /* These want a whole picture in a buffer, and no parser makes one. */
  set_rank ("avdec_bmp", GST_RANK_NONE);
  set_rank ("avdec_tiff", GST_RANK_NONE);
  set_rank ("gdkpixbufdec", GST_RANK_MARGINAL);
}

const char *
caps_get_name (const GstCaps *caps)
{
  return gst_caps_get_size (caps) > 0
      ? gst_structure_get_name (gst_caps_get_structure (caps, 0))
      : "an unknown kind";
}

TrackKind
caps_get_kind (const GstCaps *caps)
{
  const char *name = caps_get_name (caps);

  if (g_regex_match_simple ("^(text|subpicture|subtitle)/|^application/"
                            "x-(ssa|ass|usf|subtitle-unknown)$",
          name, 0, 0))
    return TRACK_SUBTITLES;
  if (g_str_has_prefix (name, "video/") || g_str_has_prefix (name, "image/"))
    return TRACK_VIDEO;
  return g_str_has_prefix (name, "audio/") ? TRACK_AUDIO : TRACK_OTHER;
}

GstCaps *
pad_get_caps (GstPad *pad)
{
  GstCaps *caps = gst_pad_get_current_caps (pad);

  return caps ? caps : gst_pad_query_caps (pad, NULL);
}

static gboolean
is_whole_file (GstPad *pad)
{
  return GST_PAD_PARENT (pad) &&
      g_str_equal (GST_OBJECT_NAME (GST_PAD_PARENT (pad)), "typefind");
}

/* Subtitles are wanted as they are. */
static gboolean
should_parse (GstElement *parser, GstPad *pad, GstCaps *caps, gpointer unused)
{
  return caps_get_kind (caps) != TRACK_SUBTITLES;
}

/* Left alone, the bins would carry on without the picture or the sound. */
static void
on_undecodable (GstElement *bin, GstPad *pad, GstCaps *caps, gpointer unused)
{
  if (caps_get_kind (caps) == TRACK_VIDEO ||
      caps_get_kind (caps) == TRACK_AUDIO)
    report_failure ("GStreamer has no %s installed",
        gst_pb_utils_get_decoder_description (caps));
  if (is_whole_file (pad))
    report_failure (
        "no installed GStreamer plugin reads %s", caps_get_name (caps));
  report_warning ("leaving out a stream of %s", caps_get_name (caps));
}

/* matroskademux starts at the first packet's time, and starts anew if another
 * track's is earlier, which displaces the first frame. */
static GstPadProbeReturn
start_at_zero (GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
  GstSegment segment;

  if (GST_EVENT_TYPE (info->data) != GST_EVENT_SEGMENT)
    return GST_PAD_PROBE_OK;
  gst_event_copy_segment (info->data, &segment);
  if (segment.base == 0 && segment.start < GST_SECOND) {
    segment.start = segment.time = segment.position = 0;
    gst_event_take (
        (GstEvent **) &info->data, gst_event_new_segment (&segment));
  }
  return GST_PAD_PROBE_OK;
}

static void
on_stream (GstElement *parser, GstPad *pad, Listener *listener)
{
  g_autofree char *id = gst_pad_get_stream_id (pad);
  /* What comes before stands for the file. */
  const char *own = id ? strchr (id, '/') : NULL;

  if (listener->media->is_matroska)
    gst_pad_add_probe (
        pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, start_at_zero, NULL, NULL);
  listener->callback (pad, own ? own + 1 : "", listener->data);
}

/* qtdemux stops when a sample's own time reaches the movie's duration, which is
 * too early by as much as an edit list skips. It also ignores a video that is
 * much shorter than the movie. So it is told of no duration; the edit lists
 * still end each track. */
static GstPadProbeReturn
hide_duration (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  const Media *media = data;
  const guint64 start = GST_BUFFER_OFFSET (info->data),
                end = start + gst_buffer_get_size (info->data);
  const guint64 from = MAX (media->duration_offset, start),
                to = MIN (media->duration_offset + media->duration_size, end);

  if (from < to) {
    info->data = gst_buffer_make_writable (info->data);
    gst_buffer_memset (info->data, from - start, 0, to - from);
  }
  return GST_PAD_PROBE_OK;
}

/* Not in a bin of its own, so that its pads can be linked to other bins. */
static GstElement *
add_element (GstElement *pipeline, const char *name)
{
  GstElement *element = gst_element_factory_make (name, NULL);

  /* For its message. */
  if (!element)
    pipeline_add (pipeline, "%s", name);
  gst_bin_add (GST_BIN (pipeline), element);
  g_signal_connect (element, "unknown-type", G_CALLBACK (on_undecodable), NULL);
  return element;
}

void
source_add (GstElement *pipeline, const char *path, const Media *media,
    SourceCallback callback, gpointer data)
{
  GstElement *sequence = sequence_add_source (pipeline, path);

  if (sequence) {
    callback (sequence->srcpads->data, "", data);
    return;
  }

  GstElement *file = pipeline_add (pipeline, "filesrc name=file");
  GstElement *parser = add_element (pipeline, "parsebin");
  Listener *listener =
      g_memdup2 (&(Listener){ callback, data, media }, sizeof *listener);

  /* File names stay out of the description, where they would be syntax. */
  g_object_set (bin_get (file, "file"), "location", path, NULL);
  bin_watch (file, "file", "src");
  if (media->duration_size > 0)
    bin_add_probe (file, "file", "src", GST_PAD_PROBE_TYPE_BUFFER,
        hide_duration, (gpointer) media);
  gst_element_link (file, parser);

  g_object_set_data_full (G_OBJECT (parser), "listener", listener, g_free);
  g_signal_connect (
      parser, "autoplug-continue", G_CALLBACK (should_parse), NULL);
  g_signal_connect (parser, "pad-added", G_CALLBACK (on_stream), listener);
}

/* avdec_mjpeg crashes on 4:4:0, which is what turning a 4:2:2 file gives. */
static int
select_decoder (GstElement *decoder, GstPad *pad, GstCaps *caps,
    GstElementFactory *factory, gpointer unused)
{
  const char *sampling =
      gst_structure_get_string (gst_caps_get_structure (caps, 0), "sampling");

  return g_str_equal (GST_OBJECT_NAME (factory), "avdec_mjpeg") &&
          g_strcmp0 (sampling, "YCbCr-4:4:0") == 0
      ? AUTOPLUG_SKIP
      : AUTOPLUG_TRY;
}

GstElement *
source_new_decoder (GstElement *pipeline, GCallback callback, gpointer data)
{
  GstElement *decoder = add_element (pipeline, "decodebin");

  g_signal_connect (
      decoder, "autoplug-select", G_CALLBACK (select_decoder), NULL);
  g_signal_connect (decoder, "pad-added", callback, data);
  sequence_prepare_decoder (decoder);
  return decoder;
}

void
source_feed_decoder (GstElement *decoder, GstPad *packets)
{
  GstElement *queue = pipeline_add (GST_ELEMENT_PARENT (decoder), PACKET_QUEUE);

  gst_element_link (queue, decoder);
  gst_element_sync_state_with_parent (decoder);
  pipeline_attach (queue, packets);
}
