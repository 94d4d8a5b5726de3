/* SPDX-License-Identifier: MIT */

#include "negotiation/caps.h"

#define OVERLAY GST_CAPS_FEATURE_META_GST_VIDEO_OVERLAY_COMPOSITION

/* The caps features besides the memory's, which pass from pad to pad. */
enum {
  HAS_OVERLAY = 1,
  HAS_FIELDS = 2,
  N_FEATURE_SETS = 4,
};

/* One structure of the caps, for one kind of memory. */
typedef struct {
  const GstStructure *structure;
  GstNisMemory memory;
  guint features;
  /* Those of its pad's storages that it allows. */
  GArray *storages;
} Given;

static GArray *
storages_new (void)
{
  return g_array_new (FALSE, FALSE, sizeof (GstNisStorage));
}

static const GstNisStorage *
storage_at (const GArray *storages, guint index)
{
  return &g_array_index (storages, GstNisStorage, index);
}

/* Keeps the storages of one format together. Tiles are quicker to read, but
 * rows are the safer output: any device takes them, and so does the CPU. */
static void
append_dmabufs (
    GArray *storages, const GArray *imports, GstPadDirection direction)
{
  g_autoptr (GArray) linear = storages_new ();

  gst_nis_storage_append_linear (linear, GST_NIS_MEMORY_DMABUF);
  for (guint i = 0; i < linear->len; i++) {
    const guint first = storages->len;

    /* Without DMA_DRM, downstream cannot be told of a modifier. */
    for (guint j = 0; j < imports->len &&
         (GST_NIS_HAVE_DMA_DRM || direction == GST_PAD_SINK);
         j++) {
      const GstNisStorage *import = storage_at (imports, j);

      if (import->format == storage_at (linear, i)->format &&
          import->modifier != DRM_FORMAT_MOD_LINEAR)
        g_array_append_vals (storages, import, 1);
    }
    g_array_insert_vals (storages,
        direction == GST_PAD_SINK ? storages->len : first,
        storage_at (linear, i), 1);
  }
}

GstNisAbilities *
gst_nis_abilities_new (const GArray *reads, const GArray *writes,
    gboolean exports, gboolean vulkan_images)
{
  GstNisAbilities *abilities = g_atomic_rc_box_new (GstNisAbilities);

  *abilities = (GstNisAbilities){ storages_new (), storages_new (),
    reads->len > 0, exports };
  if (abilities->imports)
    append_dmabufs (abilities->inputs, reads, GST_PAD_SINK);
  gst_nis_storage_append_linear (abilities->inputs, GST_NIS_MEMORY_SYSTEM);
  if (!abilities->imports)
    append_dmabufs (abilities->inputs, reads, GST_PAD_SINK);

  gst_nis_storage_append_linear (abilities->outputs, GST_NIS_MEMORY_SYSTEM);
  append_dmabufs (abilities->outputs, writes, GST_PAD_SRC);
  if (vulkan_images) {
    gst_nis_storage_append_linear (
        abilities->inputs, GST_NIS_MEMORY_VULKAN_IMAGE);
    gst_nis_storage_append_linear (
        abilities->outputs, GST_NIS_MEMORY_VULKAN_IMAGE);
  }
  return abilities;
}

static void
clear_abilities (gpointer data)
{
  GstNisAbilities *abilities = data;

  g_array_unref (abilities->inputs);
  g_array_unref (abilities->outputs);
}

void
gst_nis_abilities_unref (GstNisAbilities *abilities)
{
  g_atomic_rc_box_release_full (abilities, clear_abilities);
}

GstNisMemory
gst_nis_abilities_best_output (
    const GstNisAbilities *abilities, GstNisMemory in)
{
  /* A neighbour's Vulkan device does the work then, and it exports nothing. */
  if (in == GST_NIS_MEMORY_VULKAN_IMAGE)
    return in;
  return abilities->exports ? GST_NIS_MEMORY_DMABUF : GST_NIS_MEMORY_SYSTEM;
}

static void
allow_any_size (GstStructure *structure)
{
  gst_structure_set (structure, "width", GST_TYPE_INT_RANGE, 1, G_MAXINT,
      "height", GST_TYPE_INT_RANGE, 1, G_MAXINT, NULL);
  /* Not a range: some sources would fixate one to its absurd lower end. */
  gst_structure_remove_field (structure, "pixel-aspect-ratio");
}

static GstCapsFeatures *
make_features (GstNisMemory memory, guint set)
{
  GstCapsFeatures *features = gst_caps_features_new_empty ();

  /* GStreamer writes alternate fields without naming system memory. */
  if (memory != GST_NIS_MEMORY_SYSTEM || !(set & HAS_FIELDS))
    gst_caps_features_add (features, gst_nis_memory_name (memory));
  if (set & HAS_FIELDS)
    gst_caps_features_add (features, GST_CAPS_FEATURE_FORMAT_INTERLACED);
  if (set & HAS_OVERLAY)
    gst_caps_features_add (features, OVERLAY);
  return features;
}

GstCaps *
gst_nis_caps_template (gboolean vulkan_images)
{
  g_autoptr (GstStructure) any = gst_structure_new ("video/x-raw", "framerate",
      GST_TYPE_FRACTION_RANGE, 0, 1, G_MAXINT, 1, NULL);
  GstCaps *caps = gst_caps_new_empty ();

  allow_any_size (any);
  for (GstNisMemory memory = 0; memory < GST_NIS_N_MEMORIES; memory++) {
    g_autoptr (GArray) storages = storages_new ();
    g_autoptr (GstStructure) structure = gst_structure_copy (any);

    if (memory == GST_NIS_MEMORY_VULKAN_IMAGE && !vulkan_images)
      continue;
    gst_nis_storage_append_linear (storages, memory);
    gst_nis_storage_list (storage_at (storages, 0), storages->len, structure);
    /* The modifiers are not known until there is a device. */
    gst_structure_remove_field (structure, "drm-format");
    for (guint set = 0; set < N_FEATURE_SETS; set++)
      gst_caps_append_structure_full (
          caps, gst_structure_copy (structure), make_features (memory, set));
  }
  return caps;
}

static gpointer
make_workable (gpointer unused)
{
  GstCaps *caps = gst_nis_caps_template (TRUE);

  GST_MINI_OBJECT_FLAG_SET (caps, GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
  return caps;
}

GstCaps *
gst_nis_caps_get_workable (void)
{
  static GOnce once = G_ONCE_INIT;

  return g_once (&once, make_workable, NULL);
}

static gboolean
leads_to (const GstNisStorage *in, const GstNisStorage *out)
{
  /* A neighbour's Vulkan device imports nothing, so it needs linear rows. */
  return (in->modifier == DRM_FORMAT_MOD_LINEAR &&
             out->modifier == DRM_FORMAT_MOD_LINEAR) ||
      (in->memory != GST_NIS_MEMORY_VULKAN_IMAGE &&
          out->memory != GST_NIS_MEMORY_VULKAN_IMAGE);
}

typedef enum {
  /* And the same colorimetry. */
  SAME_FORMAT,
  CONVERTED,
  N_RELATIONS,
} Relation;

static gboolean
is_related (const Given *given, GstPadDirection direction,
    const GstNisStorage *other, Relation relation)
{
  for (guint i = 0; i < given->storages->len; i++) {
    const GstNisStorage *own = storage_at (given->storages, i);

    if ((relation == CONVERTED || own->format == other->format) &&
        (direction == GST_PAD_SINK ? leads_to (own, other)
                                   : leads_to (other, own)))
      return TRUE;
  }
  return FALSE;
}

static int
compare_losses (gconstpointer a, gconstpointer b, gpointer from)
{
  return (int) gst_nis_format_get_loss (
             from, ((const GstNisStorage *) a)->format->info) -
      (int) gst_nis_format_get_loss (
          from, ((const GstNisStorage *) b)->format->info);
}

void
gst_nis_storages_sort (GArray *storages, const GstNisFormat *from)
{
  g_array_sort_with_data (storages, compare_losses, (gpointer) from->info);
}

/* Moves out those that are subsampled as the first is. */
static GArray *
take_alike (GArray *storages)
{
  const NisFormat *first = storage_at (storages, 0)->format->row;
  GArray *alike = storages_new ();

  for (guint i = storages->len; i-- > 0;) {
    const NisFormat *row = storage_at (storages, i)->format->row;

    if (row->subsample_x == first->subsample_x &&
        row->subsample_y == first->subsample_y) {
      g_array_prepend_vals (alike, storage_at (storages, i), 1);
      g_array_remove_index (storages, i);
    }
  }
  return alike;
}

/* Appends @any for the formats of @storages, at the size that @request's scale
 * turns into the one of @out. */
static GstCaps *
append_scaled (GstCaps *caps, const GstStructure *any,
    const GstCapsFeatures *features, GArray *storages, const GstStructure *out,
    const GstNisSizeRequest *request)
{
  g_autoptr (GArray) left = g_array_copy (storages);

  while (left->len > 0) {
    g_autoptr (GArray) alike = take_alike (left);
    g_autoptr (GstStructure) one = gst_structure_copy (any);

    if (!gst_nis_size_ask_upstream (
            one, storage_at (alike, 0)->format->row, out, request))
      break;
    gst_nis_storage_list (storage_at (alike, 0), alike->len, one);
    caps = gst_caps_merge_structure_full (
        caps, g_steal_pointer (&one), gst_caps_features_copy (features));
  }
  return caps;
}

typedef struct {
  GstPadDirection direction;
  const GstNisAbilities *abilities;
  const GstNisSizeRequest *request;
  /* Best first. */
  GstCaps *scaled, *by_relation[N_RELATIONS];
} Transform;

static void
add_counterparts (Transform *transform, const Given *given, GstNisMemory memory,
    Relation relation)
{
  const GArray *all = transform->direction == GST_PAD_SINK
      ? transform->abilities->outputs
      : transform->abilities->inputs;
  g_autoptr (GArray) storages = storages_new ();

  for (guint i = 0; i < all->len; i++) {
    if (storage_at (all, i)->memory == memory &&
        is_related (given, transform->direction, storage_at (all, i), relation))
      g_array_append_vals (storages, storage_at (all, i), 1);
  }
  if (storages->len == 0)
    return;

  GstStructure *any = gst_structure_copy (given->structure);
  GstCapsFeatures *features = make_features (memory, given->features);

  allow_any_size (any);
  gst_structure_remove_field (any, "chroma-site");
  if (relation == CONVERTED) {
    gst_structure_remove_field (any, "colorimetry");
    gst_nis_storages_sort (storages, storage_at (given->storages, 0)->format);
  }
  gst_nis_storage_list (storage_at (storages, 0), storages->len, any);
  if (transform->direction == GST_PAD_SRC)
    transform->scaled = append_scaled (transform->scaled, any, features,
        storages, given->structure, transform->request);
  transform->by_relation[relation] = gst_caps_merge_structure_full (
      transform->by_relation[relation], any, features);
}

static void
add_given (Transform *transform, const GstStructure *structure,
    GstNisMemory memory, guint features)
{
  const gboolean is_input = transform->direction == GST_PAD_SINK;
  const GstNisAbilities *abilities = transform->abilities;
  const GArray *all = is_input ? abilities->inputs : abilities->outputs;
  g_autoptr (GArray) allowed = storages_new ();
  const Given given = { structure, memory, features, allowed };
  const GstNisMemory best = is_input
      ? gst_nis_abilities_best_output (abilities, memory)
      : storage_at (abilities->inputs, 0)->memory;

  for (guint i = 0; i < all->len; i++) {
    if (storage_at (all, i)->memory == memory &&
        gst_nis_storage_is_allowed (storage_at (all, i), structure))
      g_array_append_vals (allowed, storage_at (all, i), 1);
  }
  for (Relation relation = 0; relation < N_RELATIONS; relation++) {
    add_counterparts (transform, &given, best, relation);
    for (GstNisMemory other = 0; other < GST_NIS_N_MEMORIES; other++) {
      if (other != best)
        add_counterparts (transform, &given, other, relation);
    }
  }
}

GstCaps *
gst_nis_caps_transform (const GstCaps *caps, GstPadDirection direction,
    const GstNisAbilities *abilities, const GstNisSizeRequest *request)
{
  GstCaps *template = gst_nis_caps_get_workable ();
  g_autoptr (GstCaps) usable = gst_caps_intersect_full (
      (GstCaps *) caps, template, GST_CAPS_INTERSECT_FIRST);
  Transform transform = { direction, abilities, request,
    gst_caps_new_empty () };

  for (int i = 0; i < N_RELATIONS; i++)
    transform.by_relation[i] = gst_caps_new_empty ();
  for (guint i = 0; i < gst_caps_get_size (usable); i++) {
    const GstCapsFeatures *features = gst_caps_get_features (usable, i);

    add_given (&transform, gst_caps_get_structure (usable, i),
        gst_nis_memory_from_features (features),
        (gst_caps_features_contains (features, OVERLAY) ? HAS_OVERLAY : 0) |
            (gst_caps_features_contains (
                 features, GST_CAPS_FEATURE_FORMAT_INTERLACED)
                    ? HAS_FIELDS
                    : 0));
  }

  GstCaps *result = transform.scaled;

  for (int i = 0; i < N_RELATIONS; i++)
    result = gst_caps_merge (result, transform.by_relation[i]);
  return result;
}
