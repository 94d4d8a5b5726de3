/* SPDX-License-Identifier: MIT */

#include "gstniscaps.h"

static void
allow_any_size (GstStructure *structure)
{
  gst_structure_set (structure, "width", GST_TYPE_INT_RANGE, 1, NIS_MAX_SIZE,
      "height", GST_TYPE_INT_RANGE, 1, NIS_MAX_SIZE, NULL);
  /* Not a range: some sources would fixate one to its absurd lower end. */
  gst_structure_remove_field (structure, "pixel-aspect-ratio");
}

GstCaps *
gst_nis_caps_template (void)
{
  g_autoptr (GArray) formats =
      g_array_new (FALSE, FALSE, sizeof (GstVideoFormat));
  const NisFormat *row;

  for (size_t i = 0; (row = nis_format_nth (i)); i++) {
    const GstVideoFormat format = gst_video_format_from_string (row->name);

    g_array_append_val (formats, format);
  }

  GstCaps *caps =
      gst_video_make_raw_caps ((GstVideoFormat *) formats->data, formats->len);

  allow_any_size (gst_caps_get_structure (caps, 0));
  return caps;
}

/* The greatest length that @out and the property allow. */
static int
greatest_length (const GstStructure *out, const char *field, int requested)
{
  g_autoptr (GstStructure) trial = gst_structure_copy (out);
  int length = NIS_MAX_SIZE;

  if (requested)
    return requested;
  if (gst_structure_has_field (trial, field)) {
    gst_structure_fixate_field_nearest_int (trial, field, NIS_MAX_SIZE);
    gst_structure_get_int (trial, field, &length);
  }
  return CLAMP (length, 1, NIS_MAX_SIZE);
}

/* Appends @any, a structure of any size, narrowed to the given sizes. */
static GstCaps *
prefer (GstCaps *caps, const GstStructure *any, int min_width, int max_width,
    int min_height, int max_height)
{
  g_autoptr (GstStructure) narrowed = gst_structure_copy (any);

  if (!gst_nis_size_restrict (
          narrowed, min_width, max_width, min_height, max_height))
    return caps;
  return gst_caps_merge_structure (caps, g_steal_pointer (&narrowed));
}

static gboolean
is_decided (const GstStructure *out, const char *field, int requested)
{
  return requested || gst_structure_has_field_typed (out, field, G_TYPE_INT);
}

/* Appends the input of output / scale, which may differ by format. */
static GstCaps *
prefer_scaled (
    GstCaps *caps, const GstStructure *any, int width, int height, double scale)
{
  const NisFormat *format;

  for (size_t i = 0; (format = nis_format_nth (i)); i++) {
    g_autoptr (GstStructure) one = gst_structure_copy (any);
    const int w = gst_nis_size_scale (width, 1 / scale, format->subsample_x);
    const int h = gst_nis_size_scale (height, 1 / scale, format->subsample_y);

    gst_structure_set (one, "format", G_TYPE_STRING, format->name, NULL);
    if (gst_structure_can_intersect (one, any)) {
      caps = prefer (caps, one, width ? w : 1, width ? w : NIS_MAX_SIZE,
          height ? h : 1, height ? h : NIS_MAX_SIZE);
    }
  }
  return caps;
}

/* Appends the inputs that suit @out best. */
static GstCaps *
prefer_inputs (GstCaps *caps, const GstStructure *any, const GstStructure *out,
    const GstNisSizeRequest *request)
{
  const int width = greatest_length (out, "width", request->width);
  const int height = greatest_length (out, "height", request->height);
  const gboolean has_width = is_decided (out, "width", request->width);
  const gboolean has_height = is_decided (out, "height", request->height);

  if (request->scale > 0 && (has_width || has_height)) {
    caps = prefer_scaled (caps, any, has_width ? width : 0,
        has_height ? height : 0, request->scale);
  }
  return prefer (caps, any, 1, width, 1, height);
}

GstCaps *
gst_nis_caps_transform (const GstCaps *caps, GstPadDirection direction,
    const GstNisSizeRequest *request)
{
  g_autoptr (GstCaps) template = gst_nis_caps_template ();
  g_autoptr (GstCaps) usable = gst_caps_intersect_full (
      (GstCaps *) caps, template, GST_CAPS_INTERSECT_FIRST);
  GstCaps *preferred = gst_caps_new_empty ();
  GstCaps *rest = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (usable); i++) {
    const GstStructure *structure = gst_caps_get_structure (usable, i);
    GstStructure *any = gst_structure_copy (structure);

    allow_any_size (any);
    if (direction == GST_PAD_SRC)
      preferred = prefer_inputs (preferred, any, structure, request);
    rest = gst_caps_merge_structure (rest, any);
  }
  return gst_caps_merge (preferred, rest);
}

static void
fixate_string (GstStructure *structure, const char *field, const char *value)
{
  if (!value)
    return;
  if (gst_structure_has_field (structure, field))
    gst_structure_fixate_field_string (structure, field, value);
  else
    gst_structure_set (structure, field, G_TYPE_STRING, value, NULL);
}

/* Caps that leave these out imply them by the picture's height, so a new height
 * would change the colours. */
static void
state_colour (GstStructure *out, const GstVideoInfo *in)
{
  g_autofree char *colorimetry =
      gst_video_colorimetry_to_string (&in->colorimetry);
  g_autofree char *site = gst_video_chroma_site_to_string (in->chroma_site);

  fixate_string (out, "colorimetry", colorimetry);
  if (GST_VIDEO_INFO_IS_YUV (in))
    fixate_string (out, "chroma-site", site);
}

static gboolean
shrinks (const GstStructure *out, const GstVideoInfo *in)
{
  int width = 0, height = 0;

  gst_structure_get_int (out, "width", &width);
  gst_structure_get_int (out, "height", &height);
  return width < in->width || height < in->height;
}

GstCaps *
gst_nis_caps_fixate (const GstCaps *in, const GstCaps *allowed,
    const GstNisSizeRequest *request, GError **error)
{
  g_autoptr (GError) first_failure = NULL;
  g_autoptr (GstStructure) best = NULL;
  GstVideoInfo info;

  if (!gst_video_info_from_caps (&info, in)) {
    g_autofree char *text = gst_caps_to_string (in);

    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "The input caps do not describe raw video: %s", text);
    return NULL;
  }

  /* A size that shrinks is the last resort; set_caps then explains it. */
  for (guint i = 0;
       i < gst_caps_get_size (allowed) && (!best || shrinks (best, &info));
       i++) {
    g_autoptr (GstStructure) out =
        gst_structure_copy (gst_caps_get_structure (allowed, i));

    if (gst_nis_size_fixate (
            out, &info, request, first_failure ? NULL : &first_failure) &&
        (!best || !shrinks (out, &info))) {
      gst_clear_structure (&best);
      best = g_steal_pointer (&out);
    }
  }
  if (!best) {
    g_propagate_error (error, g_steal_pointer (&first_failure));
    return NULL;
  }

  state_colour (best, &info);
  return gst_caps_fixate (gst_caps_new_full (g_steal_pointer (&best), NULL));
}
