/* SPDX-License-Identifier: MIT */

#include "gstnissize.h"

#include <math.h>

#define WIDTH "width"
#define HEIGHT "height"
#define PAR "pixel-aspect-ratio"

typedef struct {
  int width, height;
  int par_n, par_d;
} Geometry;

static const NisFormat *
format_of (const GstVideoInfo *info)
{
  return nis_format_find (GST_VIDEO_INFO_NAME (info));
}

int
gst_nis_size_scale (int length, double factor, int subsample)
{
  const double samples = round (length * factor / subsample);

  /* Far past the size limit, for a message to show, but clear of overflow. */
  return (int) CLAMP (samples, 1, 1 << 28) * subsample;
}

static gboolean
restrict_field (GstStructure *allowed, const char *field, int min, int max)
{
  g_auto (GValue) range = G_VALUE_INIT;
  GValue common = G_VALUE_INIT;

  if (min == max) {
    g_value_set_int (g_value_init (&range, G_TYPE_INT), min);
  } else {
    gst_value_set_int_range (
        g_value_init (&range, GST_TYPE_INT_RANGE), min, max);
  }
  if (!gst_value_intersect (
          &common, gst_structure_get_value (allowed, field), &range))
    return FALSE;
  gst_structure_take_value (allowed, field, &common);
  return TRUE;
}

gboolean
gst_nis_size_restrict (GstStructure *allowed, int min_width, int max_width,
    int min_height, int max_height)
{
  g_autoptr (GstStructure) trial = gst_structure_copy (allowed);

  return restrict_field (trial, HEIGHT, min_height, max_height) &&
      restrict_field (allowed, WIDTH, min_width, max_width) &&
      restrict_field (allowed, HEIGHT, min_height, max_height);
}

static int
nearest_length (const GstStructure *allowed, const char *field, int wanted)
{
  g_autoptr (GstStructure) trial = gst_structure_copy (allowed);
  int length = wanted;

  gst_structure_fixate_field_nearest_int (trial, field, wanted);
  gst_structure_fixate_field (trial, field);
  gst_structure_get_int (trial, field, &length);
  return length;
}

static void
take_nearest_par (Geometry *out, const GstStructure *allowed, int n, int d)
{
  g_autoptr (GstStructure) trial = gst_structure_copy (allowed);

  out->par_n = n;
  out->par_d = d;
  if (gst_structure_has_field (trial, PAR)) {
    gst_structure_fixate_field_nearest_fraction (trial, PAR, n, d);
    gst_structure_fixate_field (trial, PAR);
    gst_structure_get_fraction (trial, PAR, &out->par_n, &out->par_d);
  }
}

/* Takes the ratio that makes up for any change of shape. */
static void
take_compensating_par (
    Geometry *out, const GstStructure *allowed, const GstVideoInfo *in)
{
  int n, d;

  if (!gst_util_fraction_multiply (in->par_n, in->par_d,
          in->width * out->height, in->height * out->width, &n, &d)) {
    n = in->par_n;
    d = in->par_d;
  }
  take_nearest_par (out, allowed, n, d);
}

/* Width over height, in the pixels of @out, of a picture in the shape of @in.
 */
static double
shape_of (const GstVideoInfo *in, const Geometry *out)
{
  return (double) in->width * in->par_n * out->par_d /
      ((double) in->height * in->par_d * out->par_n);
}

/* As videoscale: change the size no more than the caps demand, and keep the
 * shape by the pixel aspect ratio if that is free, else by the other side. */
static Geometry
fixate_by_caps (const GstStructure *allowed, const GstVideoInfo *in)
{
  Geometry out = {
    .width = nearest_length (allowed, WIDTH, in->width),
    .height = nearest_length (allowed, HEIGHT, in->height),
  };

  take_compensating_par (&out, allowed, in);

  const double shape = shape_of (in, &out);
  const int ideal_width = gst_nis_size_scale (out.height, shape, 1);
  const int ideal_height = gst_nis_size_scale (out.width, 1 / shape, 1);
  const int width = nearest_length (allowed, WIDTH, ideal_width);
  const int height = nearest_length (allowed, HEIGHT, ideal_height);

  if (ABS (width - ideal_width) <= ABS (height - ideal_height))
    out.width = width;
  else
    out.height = height;
  return out;
}

static gboolean
refuse (const GstStructure *allowed, const char *wish, GError **error)
{
  g_autofree char *width =
      gst_value_serialize (gst_structure_get_value (allowed, WIDTH));
  g_autofree char *height =
      gst_value_serialize (gst_structure_get_value (allowed, HEIGHT));

  g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
      "%s, but the output must have width %s and height %s (downstream's caps, "
      "within the limit of %d). Change the property or the caps",
      wish, width, height, NIS_MAX_SIZE);
  return FALSE;
}

static gboolean
fixate_by_sides (Geometry *out, const GstStructure *allowed,
    const GstVideoInfo *in, const GstNisSizeRequest *request, GError **error)
{
  const NisFormat *format = format_of (in);
  int width = request->width, height = request->height;

  take_nearest_par (out, allowed, in->par_n, in->par_d);
  if (!width)
    width =
        gst_nis_size_scale (height, shape_of (in, out), format->subsample_x);
  if (!height)
    height =
        gst_nis_size_scale (width, 1 / shape_of (in, out), format->subsample_y);

  out->width = nearest_length (allowed, WIDTH, width);
  out->height = nearest_length (allowed, HEIGHT, height);
  if ((request->width && out->width != width) ||
      (request->height && out->height != height)) {
    g_autofree char *wish = g_strdup_printf (
        "The width and height properties ask for %dx%d", width, height);

    return refuse (allowed, wish, error);
  }

  /* Rounding alone is no reason to give up square pixels. */
  if ((request->width && request->height) || out->width != width ||
      out->height != height)
    take_compensating_par (out, allowed, in);
  return TRUE;
}

/* Either size may have been rounded from the other. */
static gboolean
is_scaled (int in, int out, double scale, int subsample)
{
  return out == gst_nis_size_scale (in, scale, subsample) ||
      in == gst_nis_size_scale (out, 1 / scale, subsample);
}

static gboolean
fixate_by_scale (Geometry *out, const GstStructure *allowed,
    const GstVideoInfo *in, double scale, GError **error)
{
  const NisFormat *format = format_of (in);
  const int width = gst_nis_size_scale (in->width, scale, format->subsample_x);
  const int height =
      gst_nis_size_scale (in->height, scale, format->subsample_y);

  take_nearest_par (out, allowed, in->par_n, in->par_d);
  out->width = nearest_length (allowed, WIDTH, width);
  out->height = nearest_length (allowed, HEIGHT, height);
  if (is_scaled (in->width, out->width, scale, format->subsample_x) &&
      is_scaled (in->height, out->height, scale, format->subsample_y))
    return TRUE;

  g_autofree char *wish = g_strdup_printf ("scale=%g turns %dx%d into %dx%d",
      scale, in->width, in->height, width, height);

  return refuse (allowed, wish, error);
}

gboolean
gst_nis_size_fixate (GstStructure *allowed, const GstVideoInfo *in,
    const GstNisSizeRequest *request, GError **error)
{
  Geometry out;

  if (request->width || request->height) {
    if (!fixate_by_sides (&out, allowed, in, request, error))
      return FALSE;
  } else if (request->scale > 0) {
    if (!fixate_by_scale (&out, allowed, in, request->scale, error))
      return FALSE;
  } else {
    /* Where the caps leave any way to do so, neither side shrinks. */
    gst_nis_size_restrict (
        allowed, in->width, NIS_MAX_SIZE, in->height, NIS_MAX_SIZE);
    out = fixate_by_caps (allowed, in);
  }

  gst_structure_set (allowed, WIDTH, G_TYPE_INT, out.width, HEIGHT, G_TYPE_INT,
      out.height, PAR, GST_TYPE_FRACTION, out.par_n, out.par_d, NULL);
  return TRUE;
}

/* Puts @ideal pixels in the middle of *@length, on whole chroma samples. */
static void
centre (int *origin, int *length, double ideal, int subsample)
{
  const int pixels = MAX ((int) round (ideal), 1);
  const int fitted = MIN (GST_ROUND_UP_N (pixels, subsample), *length);

  *origin = GST_ROUND_DOWN_N ((*length - fitted) / 2, subsample);
  *length = fitted;
}

NisRect
gst_nis_size_fit (
    const GstVideoInfo *in, NisRect picture, const GstVideoInfo *out)
{
  const NisFormat *format = format_of (out);
  const double shape = (double) picture.width * in->par_n * out->par_d /
      ((double) picture.height * in->par_d * out->par_n);
  NisRect fit = { 0, 0, out->width, out->height };

  /* A pixel's rounding on each side does not earn a border. */
  if (out->width - 1 > (out->height + 1) * shape)
    centre (&fit.x, &fit.width, out->height * shape, format->subsample_x);
  else if (out->height - 1 > (out->width + 1) / shape)
    centre (&fit.y, &fit.height, out->width / shape, format->subsample_y);
  return fit;
}
