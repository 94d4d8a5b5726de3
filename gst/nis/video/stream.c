/* SPDX-License-Identifier: MIT */

#include "video/stream.h"

#include <gst/allocators/gstdmabuf.h>

#include "core/picture/geometry.h"
#include "video/debug.h"

static const char *const memory_names[GST_NIS_N_MEMORIES] = {
  [GST_NIS_MEMORY_SYSTEM] = GST_CAPS_FEATURE_MEMORY_SYSTEM_MEMORY,
  [GST_NIS_MEMORY_DMABUF] = GST_CAPS_FEATURE_MEMORY_DMABUF,
  [GST_NIS_MEMORY_VULKAN_IMAGE] = "memory:VulkanImage",
};

const char *
gst_nis_memory_name (GstNisMemory memory)
{
  return memory_names[memory];
}

GstNisMemory
gst_nis_memory_from_features (const GstCapsFeatures *features)
{
  GstNisMemory memory = GST_NIS_N_MEMORIES - 1;

  while (memory != GST_NIS_MEMORY_SYSTEM &&
      !gst_caps_features_contains (features, memory_names[memory]))
    memory--;
  return memory;
}

gboolean
gst_nis_memory_is_named (GstNisMemory memory, const GstCapsFeatures *features)
{
  return !gst_caps_features_is_any (features) &&
      gst_nis_memory_from_features (features) == memory;
}

gboolean
gst_nis_caps_name_memory (const GstCaps *caps, GstNisMemory memory)
{
  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    if (gst_nis_memory_is_named (memory, gst_caps_get_features (caps, i)))
      return TRUE;
  }
  return FALSE;
}

static gboolean
is_named_by_drm (GstNisMemory memory)
{
  return GST_NIS_HAVE_DMA_DRM && memory == GST_NIS_MEMORY_DMABUF;
}

static char *
name_of (const GstNisStorage *storage)
{
#if GST_NIS_HAVE_DMA_DRM
  if (is_named_by_drm (storage->memory))
    return gst_video_dma_drm_fourcc_to_string (
        storage->format->row->fourcc, storage->modifier);
#endif
  return g_strdup (storage->format->info->name);
}

/* Gives @plain the format that its drm-format stands for, if it has one. */
static void
translate_drm_format (GstStructure *plain, guint64 *modifier)
{
#if GST_NIS_HAVE_DMA_DRM
  const char *name = gst_structure_get_string (plain, "drm-format");
  const guint32 fourcc =
      name ? gst_video_dma_drm_fourcc_from_string (name, modifier) : 0;
  const GstNisFormat *format;

  for (guint i = 0; fourcc && (format = gst_nis_format_nth (i)); i++) {
    if (!format->is_repacked && format->row->fourcc == fourcc)
      gst_structure_set (
          plain, "format", G_TYPE_STRING, format->row->name, NULL);
  }
#endif
}

/* gst_video_info_from_caps() replaces the whole colorimetry by a default if its
 * matrix is unknown or does not suit the format. This puts back the parts that
 * @stated does give, and leaves the default in the others. */
static void
restore_colorimetry (GstVideoInfo *info, const char *stated)
{
  GstVideoColorimetry *colour = &info->colorimetry, given;

  if (!stated || !gst_video_colorimetry_from_string (&given, stated) ||
      given.matrix == colour->matrix)
    return;
  if (given.range != GST_VIDEO_COLOR_RANGE_UNKNOWN)
    colour->range = given.range;
  if (given.transfer != GST_VIDEO_TRANSFER_UNKNOWN)
    colour->transfer = given.transfer;
  if (given.primaries != GST_VIDEO_COLOR_PRIMARIES_UNKNOWN)
    colour->primaries = given.primaries;
  if (GST_VIDEO_INFO_IS_YUV (info) &&
      given.primaries == GST_VIDEO_COLOR_PRIMARIES_BT2020)
    colour->matrix = GST_VIDEO_COLOR_MATRIX_BT2020;
}

gboolean
gst_nis_stream_from_caps (
    GstNisStream *stream, const GstCaps *caps, GError **error)
{
  g_autoptr (GstCaps) plain = gst_caps_copy_nth (caps, 0);
  GstStructure *structure = gst_caps_get_structure (plain, 0);
  GstNisStorage *storage = &stream->storage;
  int width = 0, height = 0;

  gst_structure_get_int (structure, "width", &width);
  gst_structure_get_int (structure, "height", &height);
  if (width > NIS_MAX_SIZE || height > NIS_MAX_SIZE) {
    return NIS_FAIL (error, CORE, NEGOTIATION,
        "%dx%d is beyond the limit of %d pixels a side. Crop or shrink it "
        "first",
        width, height, NIS_MAX_SIZE);
  }

  *storage = (GstNisStorage){ gst_nis_memory_from_features (
                                  gst_caps_get_features (plain, 0)),
    NULL, DRM_FORMAT_MOD_LINEAR };
  if (is_named_by_drm (storage->memory))
    translate_drm_format (structure, &storage->modifier);
  if (gst_video_info_from_caps (&stream->info, plain))
    storage->format =
        gst_nis_format_find (GST_VIDEO_INFO_FORMAT (&stream->info));
  if (storage->format) {
    const char *site = gst_structure_get_string (structure, "chroma-site");

    /* GStreamer 1.22 forgets it when the caps have no colorimetry. */
    if (site)
      stream->info.chroma_site = gst_video_chroma_site_from_string (site);
    restore_colorimetry (
        &stream->info, gst_structure_get_string (structure, "colorimetry"));
    return TRUE;
  }

  g_autofree char *text = gst_caps_to_string (caps);

  return NIS_FAIL (error, CORE, NEGOTIATION,
      "These caps describe no video that can be scaled: %s", text);
}

/* Lists have over a hundred names, and gst_value_intersect() is slow. */
static gboolean
value_allows (const GValue *allowed, const char *name)
{
  if (G_VALUE_HOLDS_STRING (allowed))
    return g_strcmp0 (g_value_get_string (allowed), name) == 0;
  for (guint i = 0;
       GST_VALUE_HOLDS_LIST (allowed) && i < gst_value_list_get_size (allowed);
       i++) {
    if (value_allows (gst_value_list_get_value (allowed, i), name))
      return TRUE;
  }
  return FALSE;
}

gboolean
gst_nis_field_allows (
    const GstStructure *structure, const char *field, const char *name)
{
  const GValue *allowed = gst_structure_get_value (structure, field);

  return !allowed || value_allows (allowed, name);
}

gboolean
gst_nis_storage_is_allowed (
    const GstNisStorage *storage, const GstStructure *structure)
{
  g_autofree char *name = name_of (storage);

  if (is_named_by_drm (storage->memory))
    return gst_nis_field_allows (structure, "format", "DMA_DRM") &&
        gst_nis_field_allows (structure, "drm-format", name);
  return gst_nis_field_allows (structure, "format", name);
}

void
gst_nis_storage_list (
    const GstNisStorage *storages, guint count, GstStructure *structure)
{
  g_auto (GValue) names = G_VALUE_INIT;

  gst_value_list_init (&names, count);
  for (guint i = 0; i < count; i++) {
    GValue name = G_VALUE_INIT;

    /* Without DMA_DRM, only a buffer can tell of its modifier. */
    if (!GST_NIS_HAVE_DMA_DRM && i > 0 &&
        storages[i].format == storages[i - 1].format)
      continue;
    g_value_take_string (
        g_value_init (&name, G_TYPE_STRING), name_of (&storages[i]));
    gst_value_list_append_and_take_value (&names, &name);
  }

  gst_structure_remove_field (structure, "drm-format");
  gst_structure_set (structure, "format", G_TYPE_STRING, "DMA_DRM", NULL);
  gst_structure_set_value (structure,
      is_named_by_drm (storages->memory) ? "drm-format" : "format",
      gst_value_list_get_size (&names) == 1
          ? gst_value_list_get_value (&names, 0)
          : &names);
}

static gboolean
can_hold (GstNisMemory memory, const GstNisFormat *format)
{
  /* Every version of GStreamer's Vulkan library has images for these. */
  static const char *const images[] = { "NV12", "NV21", "I420", "YV12", "Y42B",
    "Y444", "GRAY8", "RGBA", "BGRA", "ARGB", "ABGR", "RGBx", "BGRx", "xRGB",
    "xBGR", NULL };

  if (memory == GST_NIS_MEMORY_VULKAN_IMAGE)
    return g_strv_contains (images, format->info->name);
  return memory == GST_NIS_MEMORY_SYSTEM ||
      (!format->is_repacked && format->row->fourcc != DRM_FORMAT_INVALID);
}

void
gst_nis_storage_append_linear (GArray *storages, GstNisMemory memory)
{
  GstNisStorage storage = { memory, NULL, DRM_FORMAT_MOD_LINEAR };

  for (guint i = 0; (storage.format = gst_nis_format_nth (i)); i++) {
    if (can_hold (memory, storage.format))
      g_array_append_val (storages, storage);
  }
}
