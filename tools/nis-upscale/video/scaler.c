/* SPDX-License-Identifier: MIT */

#include "video/scaler.h"

#include "report.h"
#include "video/coverage.h"
#include "video/exr.h"
#include "video/pixels.h"

struct Scaler {
  const Job *job;
  Element *element;
  /* Only for a render that becomes EXR. */
  Coverage *coverage;
};

Scaler *
scaler_new (const Job *job, gboolean is_render)
{
  const Options *options = job->options;
  Scaler *self =
      g_memdup2 (&(Scaler){ job, element_new ("nisscale") }, sizeof *self);
  GObject *element = G_OBJECT (self->element->element);

  g_object_set (element, "denoise", options->denoise, "repair", options->repair,
      "temporal", options->temporal, NULL);
  if (options->method || is_render)
    gst_util_set_object_arg (
        element, "method", options->method ? options->method : "reconstruct");
  if (options->sharpness >= 0)
    g_object_set (element, "sharpness", options->sharpness, NULL);
  if (is_render && job->format->kind == KIND_EXR)
    self->coverage = coverage_new ();
  return self;
}

void
scaler_free (Scaler *self)
{
  element_free (self->element);
  g_clear_pointer (&self->coverage, coverage_free);
  g_free (self);
}

/* Of @frame, once it is in the nearest of the element's formats. The element
 * converts neither transfer nor primaries, so both sides have those of @out. */
static GstCaps *
describe (const AVFrame *frame, const AVFrame *out)
{
  g_autoptr (AVFrame) like = frame_new ();

  av_frame_copy_props (like, frame);
  like->format = pixels_find_nearest (frame->format);
  like->width = frame->width;
  like->height = frame->height;
  like->color_trc = out->color_trc;
  like->color_primaries = out->color_primaries;
  return pixels_to_caps (like);
}

static GstCaps *
set_caps (Scaler *self, const AVFrame *in, const AVFrame *out)
{
  GstSample *render = exr_get_sample (in);
  GstCaps *caps =
      render ? gst_caps_ref (gst_sample_get_caps (render)) : describe (in, out);
  g_autoptr (GstCaps) allowed = describe (out, out);

  if (!gst_caps_is_equal (allowed, self->element->allowed)) {
    gst_caps_replace (&self->element->allowed, allowed);
    gst_pad_mark_reconfigure (self->element->element->srcpads->data);
  }
  element_set_caps (self->element, caps);
  return caps;
}

void
scaler_choose_size (Scaler *self, const AVFrame *in, AVFrame *out)
{
  const Options *options = self->job->options;
  GstVideoInfo info;

  /* Without the ratio, it would fill a given size by stretching pixels. */
  out->sample_aspect_ratio = (AVRational){ options->scale == 0, 1 };
  g_object_set (self->element->element, "scale", options->scale, "width",
      options->width, "height", options->height, NULL);
  gst_caps_unref (set_caps (self, in, out));
  if (!self->element->out_caps ||
      !gst_video_info_from_caps (&info, self->element->out_caps))
    report_failure ("nisscale cannot scale such frames");
  out->width = info.width;
  out->height = info.height;
  out->sample_aspect_ratio = (AVRational){ info.par_n, info.par_d };
  /* A track has one size, even if the input's changes. */
  g_object_set (
      self->element->element, "scale", 0.0, "width", 0, "height", 0, NULL);
}

static GstBuffer *
make_buffer (const Scaler *self, const AVFrame *in, const GstCaps *caps,
    gboolean keeps_alpha)
{
  if (exr_get_sample (in)) {
    GstBuffer *buffer =
        gst_buffer_copy (gst_sample_get_buffer (exr_get_sample (in)));

    if (self->job->format->kind == KIND_EXR)
      gst_structure_set (
          exr_get_guides (buffer), "headroom", G_TYPE_INT, EXR_HEADROOM, NULL);
    return buffer;
  }

  g_autoptr (AVFrame) usable =
      pixels_convert (in, pixels_find_nearest (in->format));

  if (pixels_have_alpha (in->format) && !keeps_alpha &&
      pixels_lay_on_white (usable))
    report_warning ("%s holds no transparency in this codec, so the picture is "
                    "laid on white",
        self->job->format->extension);
  return pixels_to_buffer (usable, caps);
}

AVFrame *
scaler_scale (Scaler *self, const AVFrame *in, const AVFrame *like)
{
  g_autoptr (GstCaps) caps = set_caps (self, in, like);
  g_autoptr (GstBuffer) scaled = element_process (self->element,
      make_buffer (self, in, caps, pixels_have_alpha (like->format)));
  g_autoptr (AVFrame) out = frame_new_like (
      like, pixels_find_nearest (like->format), like->width, like->height);

  pixels_from_buffer (out, scaled, self->element->out_caps);
  if (self->coverage)
    coverage_add (self->coverage, exr_get_sample (in), out);
  out->pts = in->pts;
  FRAME_DURATION (out) = FRAME_DURATION (in);
  return pixels_convert (out, like->format);
}
