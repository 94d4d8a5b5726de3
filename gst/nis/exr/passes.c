/* SPDX-License-Identifier: MIT */

#include "exr/passes.h"

#include <string.h>

#include "video/debug.h"

static const struct {
  /* The second is a later Blender's. */
  const char *names[2], *channels;
  /* What makes it, if it is required. */
  const char *setting;
} kinds[N_PASSES] = {
  [PASS_COMBINED] = { { "Combined" }, "RGB",
      "set Output > File Format to OpenEXR MultiLayer, and turn on View Layer "
      "> Passes > Data > Combined" },
  [PASS_ALPHA] = { { "Combined" }, "A" },
  [PASS_VECTOR] = { { "Vector" }, "XY",
      "turn on View Layer > Passes > Data > Vector, and turn off Render > "
      "Motion Blur" },
  [PASS_DEPTH] = { { "Depth" }, "Z", "turn on View Layer > Passes > Data > Z" },
  [PASS_NORMAL] = { { "Normal" }, "XYZ" },
  [PASS_DIFFUSE] = { { "DiffCol", "Diffuse Color" }, "RGB" },
  [PASS_GLOSSY] = { { "GlossCol", "Glossy Color" }, "RGB" },
  [PASS_TRANSMISSION] = { { "TransCol", "Transmission Color" }, "RGB" },
  [PASS_SPECULAR] = { { "Denoising Specular Albedo" }, "RGB" },
  [PASS_ROUGHNESS] = { { "Denoising Roughness" }, "X" },
  [PASS_SEEN_ALBEDO] = { { "Denoising Albedo" }, "RGB" },
  [PASS_SEEN_NORMAL] = { { "Denoising Normal" }, "XYZ" },
  [PASS_SEEN_DEPTH] = { { "Denoising Depth" }, "Z" },
};

static char *
name_channel (const char *layer, const char *pass, char channel)
{
  return g_strdup_printf ("%s.%s.%c", layer, pass, channel);
}

/* Returns the name by which @layer has all of @pass, or NULL. */
static const char *
find_pass (const GstNisExrFile *file, const char *layer, int pass)
{
  for (int i = 0; i < 2 && kinds[pass].names[i]; i++) {
    gboolean has_all = TRUE;

    for (const char *c = kinds[pass].channels; *c; c++) {
      g_autofree char *name = name_channel (layer, kinds[pass].names[i], *c);

      has_all &= g_strv_contains (gst_nis_exr_file_list_channels (file), name);
    }
    if (has_all)
      return kinds[pass].names[i];
  }
  return NULL;
}

/* The first with the most passes. The compositor's has only the picture. */
static char *
choose_layer (const GstNisExrFile *file)
{
  static const char suffix[] = ".Combined.R";
  g_autofree char *best = g_strdup ("");
  int most = 0;

  for (const char *const *name = gst_nis_exr_file_list_channels (file); *name;
       name++) {
    if (!g_str_has_suffix (*name, suffix))
      continue;

    g_autofree char *layer =
        g_strndup (*name, strlen (*name) - strlen (suffix));
    int count = 0;

    for (int pass = 0; pass < N_PASSES; pass++)
      count += find_pass (file, layer, pass)
          ? kinds[pass].setting ? N_PASSES : 1
          : 0;
    if (count > most) {
      most = count;
      g_free (best);
      best = g_steal_pointer (&layer);
    }
  }
  return g_steal_pointer (&best);
}

static gboolean
check_required (const GstNisExrFile *file, const char *layer, GError **error)
{
  g_autoptr (GString) faults = g_string_new (NULL);

  for (int pass = 0; pass < N_PASSES; pass++) {
    if (kinds[pass].setting && !find_pass (file, layer, pass))
      g_string_append_printf (faults, "%s has no %s pass: in Blender, %s",
          faults->len ? ". It" : "The EXR file", kinds[pass].names[0],
          kinds[pass].setting);
  }
  return faults->len == 0 ||
      NIS_FAIL (error, STREAM, FORMAT, "%s", faults->str);
}

void
gst_nis_pass_pools_clear (GstNisPassPools *pools)
{
  for (gsize i = 0; i < G_N_ELEMENTS (pools->by_channels); i++) {
    if (pools->by_channels[i])
      gst_buffer_pool_set_active (pools->by_channels[i], FALSE);
    gst_clear_object (&pools->by_channels[i]);
  }
}

/* NULL if memory runs out. */
static GstBuffer *
acquire (GstNisPassPools *pools, gsize n_pixels, int channels)
{
  GstBufferPool **pool = &pools->by_channels[channels - 1];
  GstBuffer *buffer = NULL;

  if (pools->n_pixels != n_pixels)
    gst_nis_pass_pools_clear (pools);
  pools->n_pixels = n_pixels;
  if (!*pool) {
    *pool = gst_buffer_pool_new ();

    GstStructure *config = gst_buffer_pool_get_config (*pool);

    gst_buffer_pool_config_set_params (
        config, NULL, n_pixels * channels * sizeof (float), 0, 0);
    gst_buffer_pool_set_config (*pool, config);
    gst_buffer_pool_set_active (*pool, TRUE);
  }
  gst_buffer_pool_acquire_buffer (*pool, &buffer, NULL);
  return buffer;
}

gboolean
gst_nis_passes_read (GstNisPasses *passes, GstNisExrFile *file,
    GstNisPassPools *pools, GError **error)
{
  g_autofree char *layer = choose_layer (file);
  g_autofree char *red =
      name_channel (layer, kinds[PASS_COMBINED].names[0], 'R');

  if (!check_required (file, layer, error))
    return FALSE;
  gst_nis_exr_file_get_size (file, &passes->width, &passes->height);
  passes->n_pixels = (gsize) passes->width * passes->height;
  passes->primaries = gst_nis_exr_file_get_primaries (file, red);
  for (int pass = 0; pass < N_PASSES; pass++) {
    const char *name = find_pass (file, layer, pass);
    const int step = (int) strlen (kinds[pass].channels);

    if (!name ||
        ((pass == PASS_GLOSSY || pass == PASS_TRANSMISSION) &&
            find_pass (file, layer, PASS_SEEN_ALBEDO)))
      continue;
    passes->buffers[pass] = acquire (pools, passes->n_pixels, step);
    if (!passes->buffers[pass] ||
        !gst_buffer_map (
            passes->buffers[pass], &passes->maps[pass], GST_MAP_READWRITE))
      return NIS_FAIL (error, RESOURCE, NO_SPACE_LEFT,
          "Out of memory for an EXR file of %dx%d", passes->width,
          passes->height);
    passes->of[pass] = (float *) passes->maps[pass].data;
    for (int c = 0; c < step; c++) {
      g_autofree char *channel =
          name_channel (layer, name, kinds[pass].channels[c]);

      gst_nis_exr_file_want (file, channel, passes->of[pass] + c, step);
    }
  }
  return gst_nis_exr_file_read (file, error);
}

void
gst_nis_passes_clear (GstNisPasses *passes)
{
  for (int i = 0; i < N_PASSES; i++) {
    if (passes->of[i])
      gst_buffer_unmap (passes->buffers[i], &passes->maps[i]);
    gst_clear_buffer (&passes->buffers[i]);
  }
}
