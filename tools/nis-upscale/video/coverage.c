/* SPDX-License-Identifier: MIT */

#include "video/coverage.h"

#include "video/exr.h"
#include "video/pixels.h"

/* So dark, it is averaged linearly and holds no fireflies. */
#define STOPS (-6.0)

struct Coverage {
  Element *element;
  gboolean has_history;
};

Coverage *
coverage_new (void)
{
  Coverage *self =
      g_memdup2 (&(Coverage){ element_new ("nisscale") }, sizeof *self);

  gst_util_set_object_arg (
      G_OBJECT (self->element->element), "method", "reconstruct");
  return self;
}

void
coverage_free (Coverage *self)
{
  element_free (self->element);
  g_free (self);
}

static GstBuffer *
make_grey (GstBuffer *alpha)
{
  const gsize count = gst_buffer_get_size (alpha) / sizeof (float);
  float *grey = g_new (float, 3 * count);

  /* From the end, so that it can be done in place. */
  gst_buffer_extract (alpha, 0, grey, count * sizeof (float));
  for (gsize i = 3 * count; i-- > 0;)
    grey[i] = grey[i / 3];
  return gst_buffer_new_wrapped (grey, 3 * count * sizeof (float));
}

static GstBuffer *
make_input (const Coverage *self, GstSample *render, GstBuffer *alpha)
{
  GstBuffer *buffer = gst_buffer_copy (gst_sample_get_buffer (render));
  GstStructure *guides = exr_get_guides (buffer);
  g_autoptr (GstBuffer) grey = make_grey (alpha);

  gst_structure_remove_fields (
      guides, "diffuse-albedo", "specular-albedo", NULL);
  gst_structure_set (guides, "radiance", GST_TYPE_BUFFER, grey, "exposure",
      G_TYPE_DOUBLE, STOPS, "headroom", G_TYPE_DOUBLE, STOPS, NULL);
  if (!self->has_history)
    gst_structure_set (guides, "reset", G_TYPE_BOOLEAN, TRUE, NULL);
  return buffer;
}

void
coverage_add (Coverage *self, GstSample *render, AVFrame *out)
{
  const GValue *alpha = gst_structure_get_value (
      exr_get_guides (gst_sample_get_buffer (render)), "alpha");

  if (!alpha) {
    self->has_history = FALSE;
    return;
  }

  g_autoptr (AVFrame) grey =
      frame_new_like (out, out->format, out->width, out->height);

  grey->color_trc = AVCOL_TRC_LINEAR;
  gst_caps_take (&self->element->allowed, pixels_to_caps (grey));
  element_set_caps (self->element, gst_sample_get_caps (render));

  g_autoptr (GstBuffer) result = element_process (
      self->element, make_input (self, render, gst_value_get_buffer (alpha)));

  pixels_from_buffer (grey, result, self->element->out_caps);
  for (int y = 0; y < out->height; y++) {
    const guint16 *greys = (const guint16 *) PIXELS_ROW (grey, 0, y);
    guint16 *codes = (guint16 *) PIXELS_ROW (out, 0, y);

    for (int i = 0; i < 4 * out->width; i += 4)
      codes[i + 3] = greys[i];
  }
  self->has_history = TRUE;
}
