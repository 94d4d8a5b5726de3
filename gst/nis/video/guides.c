/* SPDX-License-Identifier: MIT */

#include "video/guides.h"

#include <gst/allocators/gstdmabuf.h>
#include <math.h>

#include "video/debug.h"
#include "video/dmabuf-file.h"

#define MAX_MOTION_SCALE 65536

/* In the order of their channels, with halves first. */
static const char *const formats[] = { "R16F", "RG16F", "RGB16F", "RGBA16F",
  "R32F", "RG32F", "RGB32F", "RGBA32F", NULL };
static const char *const depth_kinds[] = { [NIS_DEPTH_LINEAR] = "linear",
  [NIS_DEPTH_STANDARD] = "standard",
  [NIS_DEPTH_REVERSED] = "reversed",
  NULL };
static const char *const tone_curves[] = {
  [NIS_TONE_CURVE_CLIP] = "clip", [NIS_TONE_CURVE_REINHARD] = "reinhard", NULL
};

/* videoconvert asks for a scaling even when it keeps the size. */
static gboolean
transform_meta (GstBuffer *to, GstCustomMeta *meta, GstBuffer *from,
    GQuark type, gpointer data, gpointer unused)
{
  const GstVideoMetaTransform *scaling = data;

  if (!GST_META_TRANSFORM_IS_COPY (type) &&
      !(GST_VIDEO_META_TRANSFORM_IS_SCALE (type) &&
          scaling->in_info->width == scaling->out_info->width &&
          scaling->in_info->height == scaling->out_info->height))
    return FALSE;
  gst_nis_guides_attach (to, gst_custom_meta_get_structure (meta));
  return TRUE;
}

void
gst_nis_guides_register_meta (void)
{
  static const char *tags[] = { GST_META_TAG_VIDEO_STR,
    GST_META_TAG_VIDEO_SIZE_STR, GST_META_TAG_VIDEO_ORIENTATION_STR, NULL };

  /* A program may have needed it before the plugin was loaded. */
  if (!gst_meta_get_info (GST_NIS_GUIDES_META))
    gst_meta_register_custom (
        GST_NIS_GUIDES_META, tags, transform_meta, NULL, NULL);
}

void
gst_nis_guides_attach (GstBuffer *buffer, const GstStructure *fields)
{
  GstCustomMeta *meta =
      gst_buffer_get_custom_meta (buffer, GST_NIS_GUIDES_META);
  GstStructure *own = gst_custom_meta_get_structure (
      meta ? meta : gst_buffer_add_custom_meta (buffer, GST_NIS_GUIDES_META));

  gst_structure_remove_all_fields (own);
  for (int i = 0; i < gst_structure_n_fields (fields); i++) {
    const char *name = gst_structure_nth_field_name (fields, i);

    gst_structure_set_value (own, name, gst_structure_get_value (fields, name));
  }
}

static const GstStructure *
get_fields (GstBuffer *buffer)
{
  GstCustomMeta *meta =
      gst_buffer_get_custom_meta (buffer, GST_NIS_GUIDES_META);

  return meta ? gst_custom_meta_get_structure (meta) : NULL;
}

gboolean
gst_nis_guides_ask_reset (GstBuffer *buffer)
{
  const GstStructure *fields = get_fields (buffer);
  gboolean resets = FALSE;

  return fields && gst_structure_get_boolean (fields, "reset", &resets) &&
      resets;
}

/* Of any type of number, since bindings choose their own. These two leave the
 * result alone if there is no such field. */
static gboolean
read_number (const GstStructure *fields, const char *name, double most,
    double *number, GError **error)
{
  const GValue *given = gst_structure_get_value (fields, name);
  GValue converted = G_VALUE_INIT;

  if (!given)
    return TRUE;
  if (!g_value_transform (given, g_value_init (&converted, G_TYPE_DOUBLE)))
    return NIS_REJECT (error, "The guides' %s is a %s, and must be a number",
        name, G_VALUE_TYPE_NAME (given));
  *number = g_value_get_double (&converted);
  return fabs (*number) <= most ||
      NIS_REJECT (error, "The guides' %s is %g, and must be from -%g to %g",
          name, *number, most, most);
}

static gboolean
read_choice (const GstStructure *fields, const char *name,
    const char *const *choices, int32_t *choice, GError **error)
{
  if (!gst_structure_has_field (fields, name))
    return TRUE;
  for (*choice = 0; choices[*choice]; ++*choice) {
    if (g_strcmp0 (gst_structure_get_string (fields, name), choices[*choice]) ==
        0)
      return TRUE;
  }

  g_autofree char *given =
      g_strdup_value_contents (gst_structure_get_value (fields, name));
  g_autofree char *list = g_strjoinv (", ", (char **) choices);

  return NIS_REJECT (
      error, "The guides' %s is %s, and must be one of %s", name, given, list);
}

static gboolean
read_boolean (const GstStructure *fields, const char *name, gboolean *value,
    GError **error)
{
  return !gst_structure_has_field (fields, name) ||
      gst_structure_get_boolean (fields, name, value) ||
      NIS_REJECT (error, "The guides' %s must be a boolean", name);
}

static gboolean
read_render_info (
    NisRenderInfo *render, const GstStructure *fields, GError **error)
{
  double jitter[2] = { 0 }, scale[2] = { 1, 1 }, stops = 0, headroom = 0;
  gboolean resets, is_packed = FALSE;

  if (!read_number (fields, "jitter-x", 0.5, &jitter[0], error) ||
      !read_number (fields, "jitter-y", 0.5, &jitter[1], error) ||
      !read_number (
          fields, "motion-scale-x", MAX_MOTION_SCALE, &scale[0], error) ||
      !read_number (
          fields, "motion-scale-y", MAX_MOTION_SCALE, &scale[1], error) ||
      !read_number (fields, "exposure", GST_NIS_MAX_STOPS, &stops, error) ||
      !read_number (fields, "headroom", GST_NIS_MAX_STOPS, &headroom, error) ||
      !read_boolean (fields, "reset", &resets, error) ||
      !read_boolean (fields, "roughness-in-normals", &is_packed, error))
    return FALSE;

  *render = (NisRenderInfo){ { (float) jitter[0], (float) jitter[1] },
    { (float) scale[0], (float) scale[1] }, (float) exp2 (stops),
    (float) exp2 (-headroom), .normals_have_roughness = is_packed };
  if (!read_choice (
          fields, "depth-kind", depth_kinds, &render->depth_kind, error) ||
      !read_choice (
          fields, "tone-curve", tone_curves, &render->tone_curve, error))
    return FALSE;
  /* The picture has been through both already. */
  if (!gst_structure_has_field (fields, "radiance")) {
    render->exposure = 1;
    render->tone_curve = NIS_TONE_CURVE_CLIP;
  }
  return TRUE;
}

static gboolean
read_layout (NisGuide *guide, const GstStructure *fields,
    const NisGuideKind *kind, int width, GError **error)
{
  g_autofree char *format_name = g_strconcat (kind->name, "-format", NULL);
  g_autofree char *stride_name = g_strconcat (kind->name, "-stride", NULL);
  int32_t format = -1;

  if (!read_choice (fields, format_name, formats, &format, error))
    return FALSE;
  if (format < 0)
    return NIS_REJECT (
        error, "The %s guide has no field %s", kind->name, format_name);
  *guide =
      (NisGuide){ format % NIS_MAX_CHANNELS + 1, format < NIS_MAX_CHANNELS };
  if (guide->channels < kind->channels)
    return NIS_REJECT (error, "The %s guide is %s, but needs %d channels",
        kind->name, formats[format], kind->channels);

  const int row_bytes = width * nis_guide_pixel_bytes (guide);
  double stride = row_bytes;

  if (!read_number (fields, stride_name, G_MAXINT, &stride, error))
    return FALSE;
  guide->stride = (ptrdiff_t) stride;
  return ABS (guide->stride) >= row_bytes ||
      NIS_REJECT (error,
          "The %s guide has a stride of %d, but its rows have %d bytes",
          kind->name, (int) stride, row_bytes);
}

/* A larger guide is most likely one of the output's size. But a device rounds
 * its memory up. */
static gboolean
check_memory (GstBuffer *buffer, const NisGuide *guide, const char *name,
    int width, int height, GError **error)
{
  const gint64 size = (gint64) gst_buffer_get_size (buffer);
  const gint64 most = (gint64) ABS (guide->stride) * height;
  const gint64 least = most - ABS (guide->stride) +
      (gint64) width * nis_guide_pixel_bytes (guide);
  gboolean has_dmabuf = FALSE;

  for (guint i = 0; i < gst_buffer_n_memory (buffer); i++) {
    GstMemory *memory = gst_buffer_peek_memory (buffer, i);

    if (!gst_is_dmabuf_memory (memory))
      continue;
    has_dmabuf = TRUE;
    if (!gst_nis_dmabuf_check_size (
            memory, name, (gint64) (memory->offset + memory->size), error) ||
        !gst_nis_dmabuf_wait (memory, name, GST_PAD_SINK, error))
      return FALSE;
  }
  return (size >= least && (size <= most || has_dmabuf)) ||
      NIS_REJECT (error,
          "The %s guide has %" G_GINT64_FORMAT
          " bytes, but %dx%d in its format and stride has %" G_GINT64_FORMAT,
          name, size, width, height, most);
}

/* @whole is the frame before any crop. */
static gboolean
read_guide (GstNisGuides *guides, int index, const GstStructure *fields,
    NisRect whole, NisRect viewport, GError **error)
{
  const NisGuideKind *kind = &nis_guide_kinds[index];
  const GValue *value = gst_structure_get_value (fields, kind->name);
  NisGuide *guide = &guides->of[index];

  if (!value)
    return !kind->is_required ||
        NIS_REJECT (
            error, "The %s guide is missing, and is required", kind->name);
  if (!GST_VALUE_HOLDS_BUFFER (value) || !gst_value_get_buffer (value))
    return NIS_REJECT (error, "The %s guide is %s, and must be a GstBuffer",
        kind->name,
        GST_VALUE_HOLDS_BUFFER (value) ? "NULL" : G_VALUE_TYPE_NAME (value));

  GstBuffer *buffer = gst_value_get_buffer (value);

  if (!read_layout (guide, fields, kind, whole.width, error) ||
      !check_memory (
          buffer, guide, kind->name, whole.width, whole.height, error))
    return FALSE;

  const int row =
      guide->stride > 0 ? viewport.y : whole.height - 1 - viewport.y;

  guides->sources[index] = (GstNisGuideSource){ buffer,
    (gsize) row * ABS (guide->stride) +
        (gsize) viewport.x * nis_guide_pixel_bytes (guide) };
  return TRUE;
}

static gboolean
check_packed_roughness (const GstNisGuides *guides, GError **error)
{
  if (guides->of[NIS_GUIDE_ROUGHNESS].channels > 0)
    return NIS_REJECT (
        error, "The guides have both roughness and roughness-in-normals");
  return guides->of[NIS_GUIDE_NORMALS].channels == NIS_MAX_CHANNELS ||
      NIS_REJECT (error,
          "With roughness-in-normals, the normals guide needs 4 channels");
}

static gboolean
read_matrix (const GstStructure *fields, const char *name, float matrix[16],
    GError **error)
{
  const gsize size = 16 * sizeof *matrix;
  g_autoptr (GstBuffer) buffer = NULL;

  gst_structure_get (fields, name, GST_TYPE_BUFFER, &buffer, NULL);
  return (buffer && gst_buffer_get_size (buffer) == size &&
             gst_buffer_extract (buffer, 0, matrix, size) == size) ||
      NIS_REJECT (error,
          "The specular-hit-distance guide needs the field %s, as a GstBuffer "
          "of 16 floats",
          name);
}

static gboolean
read_camera (GstNisGuides *guides, const GstStructure *fields, NisRect whole,
    NisRect viewport, GError **error)
{
  float world_to_view[16], view_to_clip[16];

  if (guides->of[NIS_GUIDE_HIT_DISTANCE].channels == 0 ||
      guides->of[NIS_GUIDE_SPECULAR_MOTION].channels > 0)
    return TRUE;
  return read_matrix (fields, "world-to-view", world_to_view, error) &&
      read_matrix (fields, "view-to-clip", view_to_clip, error) &&
      (nis_camera_init (
           &guides->camera, world_to_view, view_to_clip, whole, viewport) ||
          NIS_REJECT (error,
              "The guides' world-to-view and view-to-clip are not those of a "
              "perspective camera. Each must have its translation in floats 12 "
              "to 14"));
}

gboolean
gst_nis_guides_init (GstNisGuides *guides, GstBuffer *buffer,
    const GstVideoInfo *info, NisRect viewport, GError **error)
{
  const GstStructure *fields = get_fields (buffer);
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  const NisRect whole = meta && gst_buffer_get_video_crop_meta (buffer)
      ? (NisRect){ 0, 0, (int) MIN (meta->width, NIS_MAX_SIZE),
          (int) MIN (meta->height, NIS_MAX_SIZE) }
      : (NisRect){ 0, 0, info->width, info->height };

  *guides = (GstNisGuides){ 0 };
  if (!fields)
    return NIS_REJECT (error,
        "The input buffer has no " GST_NIS_GUIDES_META
        ", so the motion and depth guides are missing");
  for (int i = 0; i < NIS_N_GUIDES; i++) {
    if (!read_guide (guides, i, fields, whole, viewport, error))
      return FALSE;
  }
  return read_render_info (&guides->render, fields, error) &&
      (!guides->render.normals_have_roughness ||
          check_packed_roughness (guides, error)) &&
      read_camera (guides, fields, whole, viewport, error);
}

gboolean
gst_nis_guides_map (GstNisGuides *guides, int index, GError **error)
{
  GstNisGuideSource *source = &guides->sources[index];

  if (!source->buffer || guides->of[index].data)
    return TRUE;
  if (!gst_buffer_map (source->buffer, &source->map, GST_MAP_READ))
    return NIS_REJECT (error,
        "The %s guide cannot be mapped: its memory is not for the CPU",
        nis_guide_kinds[index].name);
  guides->of[index].data = source->map.data + source->offset;
  return TRUE;
}

void
gst_nis_guides_unmap (GstNisGuides *guides)
{
  for (int i = 0; i < NIS_N_GUIDES; i++) {
    if (g_steal_pointer (&guides->of[i].data))
      gst_buffer_unmap (guides->sources[i].buffer, &guides->sources[i].map);
  }
}
