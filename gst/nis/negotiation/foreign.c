/* SPDX-License-Identifier: MIT */

#include "negotiation/foreign.h"

#include "video/debug.h"

typedef struct {
  const char *feature, *download, *upload;
} Remedy;

static const Remedy remedies[] = {
  { "memory:GLMemory", "gldownload", "glupload" },
  { "memory:CUDAMemory", "cudadownload", "cudaupload" },
  { "memory:VulkanImage", "vulkandownload", "vulkanupload" },
  { "memory:VulkanBuffer", "vulkandownload", "vulkanupload" },
  { "memory:VAMemory", "vapostproc", "vapostproc" },
  { "memory:VASurface", "vaapipostproc", "vaapipostproc" },
  { "memory:DMABuf", "vapostproc or another converter to linear frames",
      "vapostproc or another converter from linear frames" },
  { NULL, "converter to plain video/x-raw",
      "converter from plain video/x-raw" },
};

static const Remedy *
find_remedy (const GstCaps *caps)
{
  const Remedy *remedy = remedies;

  while (remedy->feature &&
      !gst_caps_features_contains (
          gst_caps_get_features (caps, 0), remedy->feature))
    remedy++;
  return remedy;
}

static gboolean
leads_nowhere (const GstCaps *caps, GstPadDirection direction,
    const GstNisAbilities *abilities)
{
  g_autoptr (GstCaps) other = gst_nis_caps_transform (
      caps, direction, abilities, &(GstNisSizeRequest){ 0 });

  return gst_caps_is_empty (other);
}

gboolean
gst_nis_foreign_is (const GstCaps *in, const GstNisAbilities *abilities)
{
  return leads_nowhere (in, GST_PAD_SINK, abilities);
}

GstCaps *
gst_nis_foreign_offer (const GstCaps *caps)
{
  g_autoptr (GstCaps) raw = gst_caps_from_string ("video/x-raw(ANY)");
  GstCaps *same =
      gst_caps_intersect_full ((GstCaps *) caps, raw, GST_CAPS_INTERSECT_FIRST);
  GstCaps *loose = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (same); i++) {
    GstStructure *any = gst_structure_copy (gst_caps_get_structure (same, i));

    gst_structure_remove_fields (any, "format", "drm-format", "width", "height",
        "pixel-aspect-ratio", "colorimetry", "chroma-site", NULL);
    loose = gst_caps_merge_structure_full (
        loose, any, gst_caps_features_new_any ());
  }
  return gst_caps_merge (same, loose);
}

static gboolean
keeps_size (const GstStructure *in, const GstNisSizeRequest *request)
{
  int width = 0, height = 0;

  gst_structure_get_int (in, "width", &width);
  gst_structure_get_int (in, "height", &height);
  if (!request->width && !request->height)
    return request->scale == 0 || request->scale == 1;
  return (!request->width || request->width == width) &&
      (!request->height || request->height == height);
}

GstCaps *
gst_nis_foreign_fixate (const GstCaps *in, const GstCaps *allowed,
    const GstNisSizeRequest *request, GError **error)
{
  if (keeps_size (gst_caps_get_structure (in, 0), request) &&
      gst_caps_can_intersect (in, allowed))
    return gst_caps_copy (in);
  gst_nis_foreign_refuse_input (in, error);
  return NULL;
}

/* The features, and the modifier that may be what is wrong. */
static char *
describe (const GstCaps *caps)
{
  g_autofree char *features =
      gst_caps_features_to_string (gst_caps_get_features (caps, 0));
  const char *drm_format =
      gst_structure_get_string (gst_caps_get_structure (caps, 0), "drm-format");

  return g_strjoin (" as ", features, drm_format, NULL);
}

gboolean
gst_nis_foreign_refuse_input (const GstCaps *in, GError **error)
{
  g_autofree char *kind = describe (in);

  return NIS_FAIL (error, CORE, NEGOTIATION,
      "The input is in %s, which can only pass through: with sharpness=0 and "
      "the same caps on both sides. Add a %s before nisscale",
      kind, find_remedy (in)->download);
}

gboolean
gst_nis_foreign_check_output (
    const GstCaps *allowed, const GstNisAbilities *abilities, GError **error)
{
  if (gst_caps_get_size (allowed) == 0 ||
      !leads_nowhere (allowed, GST_PAD_SRC, abilities))
    return TRUE;

  g_autofree char *kind = describe (allowed);

  return NIS_FAIL (error, CORE, NEGOTIATION,
      "Downstream takes only %s, which cannot be written. Add a %s after "
      "nisscale",
      kind, find_remedy (allowed)->upload);
}
