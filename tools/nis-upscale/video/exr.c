/* SPDX-License-Identifier: MIT */

#include "video/exr.h"

#include <math.h>

#include "common/half.h"
#include "report.h"
#include "video/pixels.h"

Element *
exr_new_decoder (const Source *source, const Options *options)
{
  Element *decoder = element_new ("nisexrdec");
  g_autoptr (GstCaps) caps = gst_caps_new_simple ("image/x-exr", "framerate",
      GST_TYPE_FRACTION, options->rate.num, options->rate.den, NULL);

  g_object_set (decoder->element, "exposure", options->exposure,
      "convert-primaries", !source->keeps_light, NULL);
  if (options->tone_curve)
    gst_util_set_object_arg (
        G_OBJECT (decoder->element), "tone-curve", options->tone_curve);
  element_set_caps (decoder, caps);
  return decoder;
}

static void
release_sample (void *unused, uint8_t *sample)
{
  gst_sample_unref ((GstSample *) sample);
}

AVFrame *
exr_decode (Element *decoder, const AVPacket *packet)
{
  AVPacket *own = packet_copy (packet);
  GstBuffer *file = gst_buffer_new_wrapped_full (GST_MEMORY_FLAG_READONLY,
      own->data, own->size, 0, own->size, own, (GDestroyNotify) packet_free);
  GstVideoInfo info;

  GST_BUFFER_PTS (file) = av_rescale (packet->pts, GST_SECOND, SECOND);

  g_autoptr (GstBuffer) picture = element_process (decoder, file);

  gst_video_info_from_caps (&info, decoder->out_caps);

  AVFrame *frame =
      frame_new_like (NULL, AV_PIX_FMT_RGB0, info.width, info.height);

  pixels_from_buffer (frame, picture, decoder->out_caps);
  frame->best_effort_timestamp = packet->pts;
  frame->sample_aspect_ratio = (AVRational){ info.par_n, info.par_d };
  frame->color_primaries =
      gst_video_color_primaries_to_iso (info.colorimetry.primaries);
  frame->color_trc =
      gst_video_transfer_function_to_iso (info.colorimetry.transfer);
  frame->opaque_ref = av_buffer_create (
      (uint8_t *) gst_sample_new (picture, decoder->out_caps, NULL, NULL), 0,
      release_sample, NULL, 0);
  return frame;
}

GstSample *
exr_get_sample (const AVFrame *frame)
{
  return frame->opaque_ref ? (GstSample *) frame->opaque_ref->data : NULL;
}

GstStructure *
exr_get_guides (GstBuffer *buffer)
{
  return gst_custom_meta_get_structure (
      gst_buffer_get_custom_meta (buffer, "GstNisGuidesMeta"));
}

/* Newer versions of FFmpeg leave half floats as they are. */
static float
read_light (
    const AVFrame *frame, const AVComponentDescriptor *part, int x, int y)
{
  const void *sample = PIXELS_ROW (frame, part->plane, y) + part->offset +
      (ptrdiff_t) x * part->step;
  const float light = part->depth == 16
      ? nis_half_value (*(const guint16 *) sample)
      : *(const float *) sample;

  return light > 0 ? MIN (light, 65504) : 0;
}

static float
encode_srgb (float light)
{
  return light < 0.0031308F ? 12.92F * light
                            : 1.055F * powf (light, 1 / 2.4F) - 0.055F;
}

static float
show (float light, const Source *source, gboolean is_reinhard)
{
  if (source->keeps_light)
    return exr_encode_light (light);
  light = MAX (light, 0);
  return encode_srgb (is_reinhard ? light / (1 + light) : MIN (light, 1));
}

AVFrame *
exr_tone_map (
    const AVFrame *frame, const Source *source, const Options *options)
{
  const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get (frame->format);
  const int has_alpha = pixels_have_alpha (frame->format),
            n_colours = layout->nb_components - has_alpha;
  const gboolean is_reinhard = g_strcmp0 (options->tone_curve, "reinhard") == 0;
  const float gain = (float) exp2 (options->exposure);
  AVFrame *out =
      frame_new_like (frame, has_alpha ? AV_PIX_FMT_RGBA64 : AV_PIX_FMT_RGB48,
          frame->width, frame->height);

  if (!source->keeps_light && exr_colours_get_unknown (source->colours))
    report_warning ("its colour space is not known (%.80s), and is taken for "
                    "linear Rec. 709",
        exr_colours_get_unknown (source->colours));
  for (int y = 0; y < frame->height; y++) {
    guint16 *code = (guint16 *) PIXELS_ROW (out, 0, y);

    for (int x = 0; x < frame->width; x++) {
      const float alpha = has_alpha
          ? fminf (read_light (frame, &layout->comp[n_colours], x, y), 1)
          : 1;
      float light[3];

      /* EXR's colours are multiplied by alpha. */
      for (int c = 0; c < 3; c++)
        light[c] = gain *
            read_light (frame, &layout->comp[c % n_colours], x, y) /
            fmaxf (alpha, 1e-6F);
      if (!source->keeps_light)
        exr_colours_convert (source->colours, light);
      for (int c = 0; c < 3; c++)
        *code++ = lrintf (G_MAXUINT16 * show (light[c], source, is_reinhard));
      if (has_alpha)
        *code++ = lrintf (G_MAXUINT16 * alpha);
    }
  }
  out->color_trc =
      source->keeps_light ? AVCOL_TRC_SMPTE2084 : AVCOL_TRC_IEC61966_2_1;
  out->color_primaries = AVCOL_PRI_BT709;
  return out;
}
