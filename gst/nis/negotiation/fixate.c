/* SPDX-License-Identifier: MIT */

#include "negotiation/fixate.h"

#include <string.h>

#include "negotiation/foreign.h"
#include "negotiation/job.h"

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

/* The input's, as far as @format can have it. */
static GstVideoColorimetry
carry_colour (const GstVideoInfo *in, const GstVideoInfo *usual)
{
  GstVideoColorimetry colour = in->colorimetry;

  if (GST_VIDEO_INFO_IS_RGB (in) == GST_VIDEO_INFO_IS_RGB (usual) &&
      GST_VIDEO_INFO_IS_GRAY (in) == GST_VIDEO_INFO_IS_GRAY (usual))
    return colour;

  colour.range = usual->colorimetry.range;
  colour.matrix = usual->colorimetry.matrix;
  if (GST_VIDEO_INFO_IS_YUV (usual) &&
      colour.primaries == GST_VIDEO_COLOR_PRIMARIES_BT2020)
    colour.matrix = GST_VIDEO_COLOR_MATRIX_BT2020;
  /* Grey seldom says. */
  if (colour.primaries == GST_VIDEO_COLOR_PRIMARIES_UNKNOWN)
    colour.primaries = usual->colorimetry.primaries;
  if (colour.transfer == GST_VIDEO_TRANSFER_UNKNOWN)
    colour.transfer = usual->colorimetry.transfer;
  return colour;
}

/* Caps that leave these out, or partly unknown, imply them by the picture's
 * height, so a new height would change the colours. Returns whether @out allows
 * those that change least. */
static gboolean
state_colour (
    GstStructure *out, const GstNisFormat *format, const GstVideoInfo *in)
{
  GstVideoInfo usual;
  int height = 1;

  gst_structure_get_int (out, "height", &height);
  gst_video_info_set_format (&usual, format->info->format, 2, height);

  const GstVideoColorimetry colour = carry_colour (in, &usual);
  g_autofree char *colour_name = gst_video_colorimetry_to_string (&colour);
  g_autofree char *site_name = gst_video_chroma_site_to_string (
      GST_VIDEO_INFO_IS_YUV (in) ? in->chroma_site : usual.chroma_site);

  prefer_string (out, "colorimetry", colour_name);
  if (nis_format_has_chroma (format->row))
    prefer_string (out, "chroma-site", site_name);
  return !colour_name || gst_nis_field_allows (out, "colorimetry", colour_name);
}

static gboolean
has_same_samples (const GstVideoFormatInfo *a, const GstVideoFormatInfo *b)
{
  return GST_VIDEO_FORMAT_INFO_IS_YUV (a) == GST_VIDEO_FORMAT_INFO_IS_YUV (b) &&
      memcmp (a->depth, b->depth, sizeof a->depth) == 0 &&
      a->w_sub[1] == b->w_sub[1] && a->h_sub[1] == b->h_sub[1];
}

static int
compare_repackings (gconstpointer a, gconstpointer b, gpointer in)
{
  const GstNisStorage *pair[] = { a, b };
  int is_free[2];

  for (int i = 0; i < 2; i++)
    is_free[i] = pair[i]->memory == GST_NIS_MEMORY_DMABUF &&
        has_same_samples (pair[i]->format->info, in);
  return is_free[1] - is_free[0];
}

/* By their format, and then by their memory. But a device puts the same samples
 * in another order at no cost, which is better than leaving its memory. */
static GArray *
rank_outputs (const GstNisAbilities *abilities, const GstNisStream *in)
{
  const GstNisMemory best =
      gst_nis_abilities_best_output (abilities, in->storage.memory);
  GArray *ranked = g_array_new (FALSE, FALSE, sizeof (GstNisStorage));

  for (int round = 0; round < 2; round++) {
    for (guint i = 0; i < abilities->outputs->len; i++) {
      const GstNisStorage *storage =
          &g_array_index (abilities->outputs, GstNisStorage, i);

      if ((storage->memory == best) == (round == 0))
        g_array_append_vals (ranked, storage, 1);
    }
  }
  gst_nis_storages_sort (ranked, in->storage.format);
  if (best == GST_NIS_MEMORY_DMABUF)
    g_array_sort_with_data (
        ranked, compare_repackings, (gpointer) in->info.finfo);
  return ranked;
}

/* The first of @allowed that can be @storage and keeps the colours, else the
 * first that can be @storage. Only the first failure is kept. */
static GstCaps *
fixate_as (const GstNisStorage *storage, const GstCaps *allowed,
    const GstNisStream *in, const GstNisSizeRequest *request, GError **failure)
{
  g_autoptr (GstCaps) recoloured = NULL;

  for (guint i = 0; i < gst_caps_get_size (allowed); i++) {
    if (gst_nis_memory_from_features (gst_caps_get_features (allowed, i)) !=
            storage->memory ||
        !gst_nis_storage_is_allowed (
            storage, gst_caps_get_structure (allowed, i)))
      continue;

    g_autoptr (GstCaps) out = gst_caps_copy_nth (allowed, i);
    GstStructure *structure = gst_caps_get_structure (out, 0);

    gst_nis_storage_list (storage, 1, structure);
    if (gst_structure_has_field (structure, "interlace-mode"))
      gst_structure_fixate_field_string (structure, "interlace-mode",
          gst_video_interlace_mode_to_string (in->info.interlace_mode));
    if (!gst_nis_size_fixate (structure, storage->format->row, &in->info,
            request, *failure ? NULL : failure))
      continue;
    if (state_colour (structure, storage->format, &in->info))
      return g_steal_pointer (&out);
    if (!recoloured)
      recoloured = g_steal_pointer (&out);
  }
  return g_steal_pointer (&recoloured);
}

/* Nothing costs less than passing the frames on. They may need work later, so
 * it must be able to make their memory. */
static GstCaps *
fixate_as_input (const GstCaps *allowed, const GstNisStream *in,
    const GstNisAbilities *abilities, const GstNisSizeRequest *request)
{
  g_autoptr (GError) failure = NULL;
  g_autoptr (GstCaps) out = NULL;
  GstNisStream stream;

  if (in->storage.memory != GST_NIS_MEMORY_DMABUF || abilities->exports)
    out = fixate_as (&in->storage, allowed, in, request, &failure);
  if (!out)
    return NULL;
  out = gst_caps_fixate (out);
  return gst_nis_stream_from_caps (&stream, out, NULL) &&
          gst_nis_job_is_same_picture (in, &stream)
      ? g_steal_pointer (&out)
      : NULL;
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
      "videorate or a deinterlace if those fields differ, or change the caps",
      from, to, gst_caps_get_size (allowed) > 1 ? "; and more" : "");
}

GstCaps *
gst_nis_fixate (const GstCaps *in, const GstCaps *allowed,
    const GstNisAbilities *abilities, const GstNisSizeRequest *request,
    gboolean may_be_idle, GError **error)
{
  g_autoptr (GError) first_failure = NULL;
  GstNisStream stream;

  if (gst_nis_foreign_is (in, abilities))
    return gst_nis_foreign_fixate (in, allowed, request, error);
  if (!gst_nis_stream_from_caps (&stream, in, error))
    return NULL;

  g_autoptr (GstCaps) possible =
      gst_nis_caps_transform (in, GST_PAD_SINK, abilities, request);
  g_autoptr (GstCaps) common = gst_caps_intersect_full (
      (GstCaps *) allowed, possible, GST_CAPS_INTERSECT_FIRST);
  g_autoptr (GArray) ranked = rank_outputs (abilities, &stream);
  GstCaps *out = may_be_idle
      ? fixate_as_input (common, &stream, abilities, request)
      : NULL;

  if (out)
    return out;
  for (guint i = 0; i < ranked->len; i++) {
    out = fixate_as (&g_array_index (ranked, GstNisStorage, i), common, &stream,
        request, &first_failure);
    if (out)
      return gst_caps_fixate (out);
  }

  if (first_failure)
    g_propagate_error (error, g_steal_pointer (&first_failure));
  else if (gst_nis_foreign_check_output (allowed, abilities, error))
    explain_no_format (in, allowed, error);
  return NULL;
}
