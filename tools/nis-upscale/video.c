/* SPDX-License-Identifier: MIT */

/* Decodes a video track, turns it upright, scales it and codes it. */

#include "alpha.h"
#include "branch.h"
#include "report.h"
#include "source.h"

#define FRAME_QUEUE \
  "queue name=coder max-size-buffers=3 max-size-time=0 max-size-bytes=0"
/* JPEG is always full-range BT.601, and jpegenc does not convert. The transfer
 * and the primaries stay as they are. */
#define JPEG_PIXELS "{I420,Y42B,Y444},colorimetry=1:4:%d:%d"

typedef struct {
  /* The value of the format field, and any that follow it. */
  const char *pixels;
  char *encoder;
  gboolean keeps_alpha;
} Coding;

static gboolean
is_deep (const GstVideoInfo *info)
{
  return GST_VIDEO_INFO_COMP_DEPTH (info, 0) > 8;
}

static gboolean
is_hdr (const GstVideoInfo *info)
{
  return info->colorimetry.transfer == GST_VIDEO_TRANSFER_SMPTE2084 ||
      info->colorimetry.transfer == GST_VIDEO_TRANSFER_ARIB_STD_B67;
}

static gboolean
has_alpha (const GstVideoInfo *info)
{
  return GST_VIDEO_INFO_HAS_ALPHA (info) ||
      GST_VIDEO_FORMAT_INFO_HAS_PALETTE (info->finfo);
}

static Coding
choose_for_still (const Job *job, const GstVideoInfo *info)
{
  const int quality =
      job->options->quality ? job->options->quality : DEFAULT_JPEG_QUALITY;

  if (job->format->kind == KIND_JPEG) {
    g_autofree char *colour = g_strdup_printf (
        JPEG_PIXELS, info->colorimetry.transfer, info->colorimetry.primaries);

    if (is_deep (info))
      report_warning (
          "JPEG holds only 8 bits%s", is_hdr (info) ? ", and no HDR" : "");
    return (Coding){ GST_VIDEO_INFO_IS_GRAY (info) ? "GRAY8"
                                                   : g_intern_string (colour),
      g_strdup_printf ("jpegenc quality=%d", quality) };
  }
  return (Coding){ GST_VIDEO_INFO_IS_GRAY (info)
        ? is_deep (info) ? "GRAY16_BE" : "GRAY8"
        : is_deep (info)   ? "RGBA64_BE"
        : has_alpha (info) ? "RGBA"
                           : "RGB",
    g_strdup ("identity"), TRUE };
}

static gboolean
takes_ten_bits (const Codec *codec)
{
  g_autoptr (GstElementFactory) factory =
      gst_element_factory_find (codec->element);
  g_autoptr (GstCaps) caps =
      gst_caps_from_string ("video/x-raw,format=I420_10LE");

  return !factory || gst_element_factory_can_sink_any_caps (factory, caps);
}

static Coding
choose_for_video (const Branch *branch, const GstVideoInfo *info)
{
  const Options *options = branch->job->options;
  const Format *format = branch->job->format;
  const Codec *codec =
      options->codec ? options->codec : codec_choose (format, is_hdr (info));
  gboolean is_steady;

  /* mp4mux measures a track by its decoding times, so with B-frames it would
   * cut off the end of one whose frames come unevenly. */
  track_get_interval (branch->track, &is_steady);

  g_autofree char *encoder = codec_describe (codec,
      options->quality ? options->quality : DEFAULT_QUALITY,
      is_steady || format->kind != KIND_MP4);

  if (has_alpha (info) && format->kind != KIND_MP4 &&
      g_str_equal (codec->name, "vp9")) {
    if (is_deep (info))
      report_warning ("VP9 with transparency holds only 8 bits");
    branch->track->has_coded_alpha = TRUE;
    return (Coding){ "A420", alpha_describe_encoders (encoder), TRUE };
  }
  if (is_hdr (info) && !takes_ten_bits (codec))
    report_failure (
        "it is HDR, and this %s has only 8 bits; choose another --codec",
        codec->element);
  if (is_deep (info) && !takes_ten_bits (codec))
    report_warning ("this %s has only 8 bits", codec->element);
  return (
      Coding){ is_deep (info) && takes_ten_bits (codec) ? "I420_10LE" : "I420",
    g_steal_pointer (&encoder) };
}

/* A track has one size and one kind of pixel, so when the input's change, the
 * scaler is held to what it made of the first frame. */
static GstPadProbeReturn
hold_output (GstPad *pad, GstPadProbeInfo *info, gpointer bin)
{
  GstElement *scaler = bin_get (bin, "scaler");
  g_autoptr (GstPad) output = gst_element_get_static_pad (scaler, "src");
  g_autoptr (GstCaps) first = gst_pad_get_current_caps (output);

  if (GST_EVENT_TYPE (info->data) != GST_EVENT_CAPS || !first)
    return GST_PAD_PROBE_OK;

  g_autoptr (GstCaps) held = gst_caps_copy (first);

  gst_structure_remove_fields (gst_caps_get_structure (held, 0), "framerate",
      "interlace-mode", "field-order", "multiview-mode", "multiview-flags",
      NULL);
  g_object_set (scaler, "scale", 0.0, NULL);
  g_object_set (bin_get (bin, "size"), "caps", held, NULL);
  return GST_PAD_PROBE_REMOVE;
}

/* Nor may the encoder hear of a new frame rate, as it would start a new stream.
 * It needs some rate, though only the frames' times count. */
static GstPadProbeReturn
give_first_caps_only (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  const Branch *branch = data;
  const gboolean is_set = gst_pad_has_current_caps (pad);
  int frames = 0, seconds = 1;
  GstCaps *caps;

  if (info->type & GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM) {
    if (!is_set || GST_QUERY_TYPE (info->data) != GST_QUERY_CAPS)
      return GST_PAD_PROBE_OK;
    gst_query_parse_caps (info->data, &caps);
    gst_query_set_caps_result (info->data, caps ? caps : GST_CAPS_ANY);
    return GST_PAD_PROBE_HANDLED;
  }
  if (GST_EVENT_TYPE (info->data) != GST_EVENT_CAPS)
    return GST_PAD_PROBE_OK;
  if (is_set)
    return GST_PAD_PROBE_DROP;

  gst_event_parse_caps (info->data, &caps);

  g_autoptr (GstCaps) rated = gst_caps_copy (caps);

  gst_structure_get_fraction (
      gst_caps_get_structure (caps, 0), "framerate", &frames, &seconds);
  if (frames == 0) {
    gst_util_double_to_fraction (
        MAX ((double) GST_SECOND /
                (double) track_get_interval (branch->track, NULL),
            1),
        &frames, &seconds);
    gst_caps_set_simple (
        rated, "framerate", GST_TYPE_FRACTION, frames, seconds, NULL);
    gst_event_take ((GstEvent **) &info->data, gst_event_new_caps (rated));
  }
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
end_after_one (GstPad *pad, GstPadProbeInfo *info, gpointer branch)
{
  pad_end_stream (((Branch *) branch)->frames);
  return GST_PAD_PROBE_REMOVE;
}

static gboolean
is_sideways (GstVideoOrientationMethod method)
{
  return method == GST_VIDEO_ORIENTATION_90R ||
      method == GST_VIDEO_ORIENTATION_90L ||
      method == GST_VIDEO_ORIENTATION_UL_LR ||
      method == GST_VIDEO_ORIENTATION_UR_LL;
}

static void
set_up_scaler (GstElement *scaler, const Job *job, gboolean is_turned_later)
{
  const Options *options = job->options;

  if (path_is_exr (job->input))
    gst_util_set_object_arg (G_OBJECT (scaler), "method", "reconstruct");
  g_object_set (scaler, "denoise", options->denoise, "scale", options->scale,
      is_turned_later ? "height" : "width", options->width,
      is_turned_later ? "width" : "height", options->height, NULL);
  if (options->method)
    gst_util_set_object_arg (G_OBJECT (scaler), "method", options->method);
  if (options->sharpness >= 0)
    g_object_set (scaler, "sharpness", options->sharpness, NULL);
}

/* The scaler converts the pixels too. videoconvert would halve the chroma
 * before it is enlarged, and takes two ranges for the same. */
static GstElement *
add_chain (const Branch *branch, const Coding *coding, gboolean flattens)
{
  const Job *job = branch->job;
  const GstVideoOrientationMethod orientation = branch->track->orientation;
  /* videoflip has no 16-bit colour, so a PNG is turned as it is written. */
  const gboolean is_png = job->format->kind == KIND_PNG;
  g_autofree char *flip =
      orientation == GST_VIDEO_ORIENTATION_IDENTITY || is_png
      ? g_strdup ("")
      : g_strdup_printf (
            "videoconvert ! videoflip video-direction=%d !", orientation);
  /* Without the ratio, the scaler would fill a given size by stretching pixels.
   */
  GstElement *bin = pipeline_add (branch->pipeline,
      "identity name=frames ! %s %s nisscale name=scaler ! capsfilter "
      "name=size caps=\"video/x-raw,format=%s%s\" ! " FRAME_QUEUE " ! %s",
      flattens ? ALPHA_FLATTENER " !" : "", flip, coding->pixels,
      job->options->scale > 0 ? "" : ",pixel-aspect-ratio=1/1",
      coding->encoder);

  set_up_scaler (
      bin_get (bin, "scaler"), job, is_png && is_sideways (orientation));
  if (flattens)
    alpha_flatten (bin, job->format->extension);
  if (branch->track->has_coded_alpha)
    alpha_code (bin);
  return bin;
}

/* A container's or a decoder's, which a parser may not have told of. */
static void
note_hdr_data (Track *track, const GstCaps *decoded)
{
  GstVideoMasteringDisplayInfo display;
  GstVideoContentLightLevel light;

  track->caps = gst_caps_make_writable (track->caps);
  if (gst_video_mastering_display_info_from_caps (&display, decoded))
    gst_video_mastering_display_info_add_to_caps (&display, track->caps);
  if (gst_video_content_light_level_from_caps (&light, decoded))
    gst_video_content_light_level_add_to_caps (&light, track->caps);
}

static void
on_decoded (GstElement *decoder, GstPad *pad, Branch *branch)
{
  g_autoptr (GstCaps) caps = gst_caps_fixate (pad_get_caps (pad));
  const Job *job = branch->job;
  GstVideoInfo info;

  if (branch->frames || !gst_video_info_from_caps (&info, caps))
    report_failure ("its video changes to another kind, or cannot be decoded");
  note_hdr_data (branch->track, caps);

  const char *colour = gst_structure_get_string (
      gst_caps_get_structure (caps, 0), "colorimetry");

  /* The info has lost the transfer function if the matrix is unknown. */
  if (colour)
    gst_video_colorimetry_from_string (&info.colorimetry, colour);

  const Coding coding = job->format->muxer ? choose_for_video (branch, &info)
                                           : choose_for_still (job, &info);
  GstElement *bin =
      add_chain (branch, &coding, has_alpha (&info) && !coding.keeps_alpha);
  g_autoptr (GstPad) frames =
      gst_element_get_static_pad (bin_get (bin, "frames"), "src");

  g_free (coding.encoder);
  timing_apply (branch->timing, frames);
  bin_watch (bin, "coder", "src");
  bin_add_probe (bin, "frames", "sink", GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
      hold_output, bin);
  bin_add_probe (bin, "coder", "sink",
      GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM |
          GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH,
      give_first_caps_only, branch);
  if (!job->format->muxer)
    bin_add_probe (
        bin, "scaler", "src", GST_PAD_PROBE_TYPE_BUFFER, end_after_one, branch);
  g_atomic_pointer_set (&branch->frames, pad);
  branch_finish (branch, bin, pad);
}

void
video_connect (Branch *branch, GstPad *packets)
{
  GstElement *decoder =
      source_new_decoder (branch->pipeline, G_CALLBACK (on_decoded), branch);

  branch->timing = timing_new (branch->track, decoder);
  source_feed_decoder (decoder, packets);
}
