/* SPDX-License-Identifier: MIT */

#include "negotiation/fixate.h"

static void
prefer_string (GstStructure *structure, const char *field, const char *value)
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
state_colour (
    GstStructure *out, const NisFormat *format, const GstNisStream *in)
{
  GstVideoColorimetry colour = in->info.colorimetry;
  GstVideoChromaSite site = in->info.chroma_site;

  /* Only the matrix and the range are converted. */
  if (nis_format_is_rgb (format) != nis_format_is_rgb (in->storage.format)) {
    GstVideoInfo usual;
    int height = 1;

    gst_structure_get_int (out, "height", &height);
    gst_video_info_set_format (
        &usual, gst_video_format_from_string (format->name), 2, height);
    colour.range = usual.colorimetry.range;
    colour.matrix = usual.colorimetry.matrix;
    if (!nis_format_is_rgb (format) &&
        colour.primaries == GST_VIDEO_COLOR_PRIMARIES_BT2020)
      colour.matrix = GST_VIDEO_COLOR_MATRIX_BT2020;
    site = usual.chroma_site;
  }

  g_autofree char *colour_name = gst_video_colorimetry_to_string (&colour);
  g_autofree char *site_name = gst_video_chroma_site_to_string (site);

  prefer_string (out, "colorimetry", colour_name);
  if (format->n_groups > 1)
    prefer_string (out, "chroma-site", site_name);
}

/* Narrows @out to the best storage that it allows. */
static const NisFormat *
fixate_format (
    GstCaps *out, const GstNisAbilities *abilities, const GstNisStream *in)
{
  const GstNisMemory memory =
      gst_nis_memory_from_features (gst_caps_get_features (out, 0));
  GstStructure *structure = gst_caps_get_structure (out, 0);
  const GstNisStorage *best = NULL;

  for (guint i = 0; i < abilities->outputs->len; i++) {
    const GstNisStorage *storage =
        &g_array_index (abilities->outputs, GstNisStorage, i);

    if (storage->memory == memory &&
        gst_nis_storage_is_allowed (storage, structure) &&
        (!best ||
            (storage->format->groups[0].has_alpha ==
                    in->storage.format->groups[0].has_alpha &&
                best->format->groups[0].has_alpha !=
                    storage->format->groups[0].has_alpha)))
      best = storage;
  }
  g_assert (best);
  gst_nis_storage_list (best, 1, structure);
  return best->format;
}

static void
explain_no_format (const GstCaps *in, const GstCaps *allowed, GError **error)
{
  g_autoptr (GstCaps) first = gst_caps_is_empty (allowed)
      ? gst_caps_new_empty ()
      : gst_caps_copy_nth (allowed, 0);
  g_autofree char *from = gst_caps_to_string (in);
  g_autofree char *to = gst_caps_to_string (first);

  g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
      "The input (%s) cannot become what downstream takes (%s%s). Add a "
      "videoconvert or change the caps",
      from, to, gst_caps_get_size (allowed) > 1 ? "; and more" : "");
}

GstCaps *
gst_nis_fixate (const GstCaps *in, const GstCaps *allowed,
    const GstNisAbilities *abilities, const GstNisSizeRequest *request,
    GError **error)
{
  g_autoptr (GError) first_failure = NULL;
  GstNisStream stream;

  if (!gst_nis_stream_from_caps (&stream, in, error))
    return NULL;

  g_autoptr (GstCaps) possible =
      gst_nis_caps_transform (in, GST_PAD_SINK, abilities, request);

  /* In our order of formats and memories, and then in downstream's. */
  for (guint i = 0; i < gst_caps_get_size (possible); i++) {
    g_autoptr (GstCaps) kind = gst_caps_copy_nth (possible, i);
    g_autoptr (GstCaps) common = gst_caps_intersect_full (
        (GstCaps *) allowed, kind, GST_CAPS_INTERSECT_FIRST);

    for (guint j = 0; j < gst_caps_get_size (common); j++) {
      g_autoptr (GstCaps) out = gst_caps_copy_nth (common, j);
      GstStructure *structure = gst_caps_get_structure (out, 0);
      const NisFormat *format = fixate_format (out, abilities, &stream);

      if (gst_nis_size_fixate (structure, format, &stream.info, request,
              first_failure ? NULL : &first_failure)) {
        state_colour (structure, format, &stream);
        return gst_caps_fixate (g_steal_pointer (&out));
      }
    }
  }

  if (first_failure)
    g_propagate_error (error, g_steal_pointer (&first_failure));
  else
    explain_no_format (in, allowed, error);
  return NULL;
}
