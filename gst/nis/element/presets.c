/* SPDX-License-Identifier: MIT */

#include "element/presets.h"

typedef struct {
  const char *name;
  double scale;
} Preset;

static const Preset presets[] = {
  { "Native", 1 },
  { "Ultra Quality", 1.3 },
  { "Quality", 1.5 },
  { "Balanced", 1.7 },
  { "Performance", 2 },
  { "Ultra Performance", 3 },
};

/* GStreamer's implementation, which keeps presets in files. */
static GstPresetInterface stored;

static const Preset *
find_built_in (GstPreset *preset, const char *name)
{
  g_auto (GStrv) saved = stored.get_preset_names (preset);

  for (size_t i = 0; i < G_N_ELEMENTS (presets); i++) {
    if (g_str_equal (name, presets[i].name))
      return saved && g_strv_contains ((const char *const *) saved, name)
          ? NULL
          : &presets[i];
  }
  return NULL;
}

static char **
get_preset_names (GstPreset *preset)
{
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();
  g_auto (GStrv) saved = stored.get_preset_names (preset);

  for (size_t i = 0; i < G_N_ELEMENTS (presets); i++) {
    if (find_built_in (preset, presets[i].name))
      g_strv_builder_add (names, presets[i].name);
  }
  for (char **name = saved; name && *name; name++)
    g_strv_builder_add (names, *name);
  return g_strv_builder_end (names);
}

static gboolean
load_preset (GstPreset *preset, const char *name)
{
  const Preset *built_in = find_built_in (preset, name);

  if (!built_in)
    return stored.load_preset (preset, name);
  g_object_set (
      preset, "scale", built_in->scale, "width", 0, "height", 0, NULL);
  return TRUE;
}

static gboolean
get_meta (GstPreset *preset, const char *name, const char *tag, char **value)
{
  const Preset *built_in = name && g_str_equal (tag, "comment")
      ? find_built_in (preset, name)
      : NULL;

  if (!built_in)
    return stored.get_meta (preset, name, tag, value);
  *value = built_in->scale == 1
      ? g_strdup ("Sharpen only")
      : g_strdup_printf ("Scale by %g", built_in->scale);
  return TRUE;
}

/* GStreamer's list has the element's name and parent too. Loading goes by this
 * list, so files that have those still load. */
static char **
get_property_names (GstPreset *preset)
{
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();
  g_auto (GStrv) all = stored.get_property_names (preset);

  for (char **name = all; name && *name; name++) {
    if (g_object_class_find_property (G_OBJECT_GET_CLASS (preset), *name)
            ->owner_type != GST_TYPE_OBJECT)
      g_strv_builder_add (names, *name);
  }
  return g_strv_builder_end (names);
}

void
gst_nis_presets_init (GstPresetInterface *iface)
{
  stored = *iface;
  iface->get_preset_names = get_preset_names;
  iface->get_property_names = get_property_names;
  iface->load_preset = load_preset;
  iface->get_meta = get_meta;
}
