/* SPDX-License-Identifier: MIT */

#include "alpha.h"

#include <string.h>

#include "headers/headers.h"
#include "pipeline.h"
#include "report.h"

#define NO_COLOUR 128

static void
map_for_writing (GstVideoFrame *frame, GstPad *pad, GstPadProbeInfo *info)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  GstVideoInfo video;

  info->data = gst_buffer_make_writable (info->data);
  if (!gst_video_info_from_caps (&video, caps) ||
      !gst_video_frame_map (frame, &video, info->data,
          GST_MAP_READWRITE | GST_VIDEO_FRAME_MAP_FLAG_NO_REF))
    report_failure ("a frame cannot be read");
}

static GstPadProbeReturn
lay_on_white (GstPad *pad, GstPadProbeInfo *info, gpointer extension)
{
  int zero[GST_VIDEO_MAX_COMPONENTS], span[GST_VIDEO_MAX_COMPONENTS];
  gboolean is_opaque = TRUE;
  GstVideoFrame frame;
  guint32 white[3];

  map_for_writing (&frame, pad, info);
  gst_video_color_range_offsets (
      frame.info.colorimetry.range, frame.info.finfo, zero, span);
  for (int c = 0; c < 3; c++)
    white[c] =
        zero[c] + (c == 0 || GST_VIDEO_INFO_IS_RGB (&frame.info) ? span[c] : 0);

  for (gssize y = 0; y < frame.info.height; y++) {
    guint16 *pixel =
        (guint16 *) ((guint8 *) frame.data[0] + y * frame.info.stride[0]);

    for (int x = 0; x < frame.info.width; x++, pixel += 4) {
      const guint32 alpha = pixel[0];

      is_opaque &= alpha == G_MAXUINT16;
      for (int c = 0; c < 3; c++)
        pixel[1 + c] =
            (pixel[1 + c] * alpha + white[c] * (G_MAXUINT16 - alpha)) /
            G_MAXUINT16;
      pixel[0] = G_MAXUINT16;
    }
  }
  gst_video_frame_unmap (&frame);
  if (!is_opaque)
    report_warning ("%s holds no transparency, so the picture is laid on white",
        (char *) extension);
  return GST_PAD_PROBE_OK;
}

void
alpha_flatten (GstElement *bin, const char *extension)
{
  bin_add_probe (bin, "flattener", "src", GST_PAD_PROBE_TYPE_BUFFER,
      lay_on_white, (gpointer) extension);
}

/* With no queue between, each frame's alpha is coded before its colour. Both
 * have their keyframes at the same fixed distance. */
char *
alpha_describe_encoders (const char *encoder)
{
  return g_strdup_printf (
      "tee name=both ! videoconvert name=shade ! video/x-raw,format=I420 ! %s "
      "! fakesink name=alpha sync=false async=false "
      "both. ! videoconvert ! video/x-raw,format=I420 ! %s ! identity "
      "name=joiner",
      encoder, encoder);
}

static GstPadProbeReturn
show_alpha_as_grey (GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
  GstVideoFrame frame;

  map_for_writing (&frame, pad, info);
  for (gssize y = 0; y < frame.info.height; y++) {
    memcpy ((guint8 *) frame.data[0] + y * frame.info.stride[0],
        (guint8 *) frame.data[3] + y * frame.info.stride[3], frame.info.width);
    for (int plane = 1; plane < 3; plane++)
      memset ((guint8 *) frame.data[plane] + y / 2 * frame.info.stride[plane],
          NO_COLOUR, (frame.info.width + 1) / 2);
  }
  gst_video_frame_unmap (&frame);
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
join_packets (GstPad *pad, GstPadProbeInfo *info, gpointer alpha_sink)
{
  g_autoptr (GstSample) sample = NULL;

  g_object_get (alpha_sink, "last-sample", &sample, NULL);
  if (!sample ||
      GST_BUFFER_PTS (gst_sample_get_buffer (sample)) !=
          GST_BUFFER_PTS (info->data))
    report_failure ("the encoder lost a frame's transparency");
  info->data = matroska_join_alpha (
      info->data, gst_buffer_ref (gst_sample_get_buffer (sample)));
  return GST_PAD_PROBE_OK;
}

void
alpha_code (GstElement *bin)
{
  bin_add_probe (bin, "shade", "sink", GST_PAD_PROBE_TYPE_BUFFER,
      show_alpha_as_grey, NULL);
  bin_add_probe (bin, "joiner", "src", GST_PAD_PROBE_TYPE_BUFFER, join_packets,
      bin_get (bin, "alpha"));
}
