/* SPDX-License-Identifier: MIT */

#include "negotiation/size.h"

#include <math.h>

#define WIDTH "width"
#define HEIGHT "height"
#define PAR "pixel-aspect-ratio"

typedef struct {
  int width, height;
  int par_n, par_d;
} Geometry;

/* A derived size is a whole number of these, so that encoders accept it. */
typedef struct {
  int x, y;
} Grain;

static Grain
grain_of (const NisFormat *format, const GstVideoInfo *info)
{
  return (Grain){ format->subsample_x,
    format->subsample_y * (GST_VIDEO_INFO_IS_INTERLACED (info) ? 2 : 1) };
}

static int
scale_length (int length, double factor, int subsample)
{
  const double samples = round (length * factor / subsample);

  /* Far past the size limit, for a message to show, but clear of overflow. */
  return (int) CLAMP (samples, 1, 1 << 28) * subsample;
}

static gboolean
keep_within_limit (GstStructure *allowed, const char *field)
{
  g_auto (GValue) range = G_VALUE_INIT;
  GValue common = G_VALUE_INIT;

  gst_value_set_int_range (
      g_value_init (&range, GST_TYPE_INT_RANGE), 1, NIS_MAX_SIZE);
  if (!gst_value_intersect (
          &common, gst_structure_get_value (allowed, field), &range))
    return FALSE;
  gst_structure_take_value (allowed, field, &common);
  return TRUE;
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

static gboolean
is_fixed (const GstStructure *allowed, const char *field)
{
  return gst_structure_has_field_typed (allowed, field, G_TYPE_INT);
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
  const int ideal_width = scale_length (out.height, shape, 1);
  const int ideal_height = scale_length (out.width, 1 / shape, 1);
  const int width = nearest_length (allowed, WIDTH, ideal_width);
  const int height = nearest_length (allowed, HEIGHT, ideal_height);

  if (is_fixed (allowed, HEIGHT) ||
      (!is_fixed (allowed, WIDTH) &&
          (gint64) ABS (width - ideal_width) * out.height <=
              (gint64) ABS (height - ideal_height) * out.width))
    out.width = width;
  else
    out.height = height;
  return out;
}

static gboolean
refuse (const GstStructure *allowed, const char *asked, GError **error)
{
  g_autofree char *width =
      gst_value_serialize (gst_structure_get_value (allowed, WIDTH));
  g_autofree char *height =
      gst_value_serialize (gst_structure_get_value (allowed, HEIGHT));

  g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
      "%s, but the output must have width %s and height %s (downstream's caps, "
      "within the limit of %d). Change the property or the caps",
      asked, width, height, NIS_MAX_SIZE);
  return FALSE;
}

static gboolean
fixate_by_sides (Geometry *out, const GstStructure *allowed,
    const GstVideoInfo *in, Grain grain, const GstNisSizeRequest *request,
    GError **error)
{
  int width = request->width, height = request->height;

  take_nearest_par (out, allowed, in->par_n, in->par_d);
  if (!width)
    width = scale_length (height, shape_of (in, out), grain.x);
  if (!height)
    height = scale_length (width, 1 / shape_of (in, out), grain.y);

  out->width = nearest_length (allowed, WIDTH, width);
  out->height = nearest_length (allowed, HEIGHT, height);
  if ((request->width && out->width != width) ||
      (request->height && out->height != height)) {
    g_autofree char *asked = g_strdup_printf (
        "The width and height properties ask for %dx%d", width, height);

    return refuse (allowed, asked, error);
  }

  /* Rounding alone is no reason to give up square pixels. */
  if ((request->width && request->height) || out->width != width ||
      out->height != height)
    take_compensating_par (out, allowed, in);
  return TRUE;
}

/* Either size may have been rounded from the other, and to the chroma of either
 * format. */
static gboolean
is_scaled (int in, int out, double scale, int subsample)
{
  return out == scale_length (in, scale, subsample) ||
      out == scale_length (in, scale, 1) ||
      in == scale_length (out, 1 / scale, 1) ||
      in == scale_length (out, 1 / scale, 2) ||
      in == scale_length (out, 1 / scale, 4);
}

static gboolean
fixate_by_scale (Geometry *out, const GstStructure *allowed,
    const GstVideoInfo *in, Grain grain, double scale, GError **error)
{
  const int width = scale_length (in->width, scale, grain.x);
  const int height = scale_length (in->height, scale, grain.y);

  take_nearest_par (out, allowed, in->par_n, in->par_d);
  out->width = nearest_length (allowed, WIDTH, width);
  out->height = nearest_length (allowed, HEIGHT, height);
  if (is_scaled (in->width, out->width, scale, grain.x) &&
      is_scaled (in->height, out->height, scale, grain.y))
    return TRUE;

  g_autofree char *asked = g_strdup_printf ("scale=%g turns %dx%d into %dx%d",
      scale, in->width, in->height, width, height);

  return refuse (allowed, asked, error);
}

gboolean
gst_nis_size_fixate (GstStructure *allowed, const NisFormat *format,
    const GstVideoInfo *in, const GstNisSizeRequest *request, GError **error)
{
  const Grain grain = grain_of (format, in);
  Geometry out;

  if (!keep_within_limit (allowed, WIDTH) ||
      !keep_within_limit (allowed, HEIGHT))
    return refuse (allowed,
        "A side may have " G_STRINGIFY (NIS_MAX_SIZE) " pixels at most", error);

  if (request->width || request->height) {
    if (!fixate_by_sides (&out, allowed, in, grain, request, error))
      return FALSE;
  } else if (request->scale > 0) {
    if (!fixate_by_scale (&out, allowed, in, grain, request->scale, error))
      return FALSE;
  } else {
    out = fixate_by_caps (allowed, in);
  }

  gst_structure_set (allowed, WIDTH, G_TYPE_INT, out.width, HEIGHT, G_TYPE_INT,
      out.height, PAR, GST_TYPE_FRACTION, out.par_n, out.par_d, NULL);
  return TRUE;
}

static gboolean
ask_side (GstStructure *in, const char *field, const GstStructure *out,
    int length, double scale, int subsample)
{
  if (!length && !gst_structure_get_int (out, field, &length))
    return FALSE;
  gst_structure_set (
      in, field, G_TYPE_INT, scale_length (length, 1 / scale, subsample), NULL);
  return TRUE;
}

gboolean
gst_nis_size_ask_upstream (GstStructure *in, const NisFormat *format,
    const GstStructure *out, const GstNisSizeRequest *request)
{
  if (request->scale == 0)
    return FALSE;

  const gboolean has_width = ask_side (
      in, WIDTH, out, request->width, request->scale, format->subsample_x);

  return ask_side (in, HEIGHT, out, request->height, request->scale,
             format->subsample_y) ||
      has_width;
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
    const GstVideoInfo *in, NisRect picture, const GstNisStream *stream)
{
  const GstVideoInfo *out = &stream->info;
  const Grain grain = grain_of (stream->storage.format->row, out);
  const double shape = (double) picture.width * in->par_n * out->par_d /
      ((double) picture.height * in->par_d * out->par_n);
  NisRect fit = { 0, 0, out->width, out->height };

  /* A pixel's rounding on each side does not earn a border. */
  if (out->width - 1 > (out->height + 1) * shape)
    centre (&fit.x, &fit.width, out->height * shape, grain.x);
  else if (out->height - 1 > (out->width + 1) / shape)
    centre (&fit.y, &fit.height, out->width / shape, grain.y);
  return fit;
}
