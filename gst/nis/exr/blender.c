/* SPDX-License-Identifier: MIT */

#include "exr/blender.h"

#include <math.h>
#include <string.h>

#include "core/picture/guides.h"
#include "exr/reflections.h"
#include "exr/sky.h"
#include "video/debug.h"

/* With less diffuse colour than this, a surface is a metal, glass or a lamp. */
#define MIN_DIFFUSE 0.004f

enum {
  COMBINED,
  VECTOR,
  DEPTH,
  NORMAL,
  DIFFUSE,
  GLOSSY,
  TRANSMISSION,
  /* These two follow a ray through mirrors and glass. */
  SEEN_ALBEDO,
  SEEN_NORMAL,
  N_PASSES,
};

static const struct {
  /* The second is a later Blender's. */
  const char *names[2], *channels;
  /* What makes it, if it is required. */
  const char *setting;
} passes[N_PASSES] = {
  [COMBINED] = { { "Combined" }, "RGB",
      "set Output > File Format to OpenEXR MultiLayer, and turn on View Layer "
      "> "
      "Passes > Data > Combined" },
  [VECTOR] = { { "Vector" }, "XY",
      "turn on View Layer > Passes > Data > Vector, and turn off Render > "
      "Motion Blur" },
  [DEPTH] = { { "Depth" }, "Z", "turn on View Layer > Passes > Data > Z" },
  [NORMAL] = { { "Normal" }, "XYZ" },
  [DIFFUSE] = { { "DiffCol", "Diffuse Color" }, "RGB" },
  [GLOSSY] = { { "GlossCol", "Glossy Color" }, "RGB" },
  [TRANSMISSION] = { { "TransCol", "Transmission Color" }, "RGB" },
  [SEEN_ALBEDO] = { { "Denoising Albedo" }, "RGB" },
  [SEEN_NORMAL] = { { "Denoising Normal" }, "XYZ" },
};

typedef struct {
  int width, height;
  gsize n_pixels;
  /* NULL for a pass that the file lacks. */
  float *of[N_PASSES];
} Passes;

static void
clear_passes (Passes *read)
{
  for (int i = 0; i < N_PASSES; i++)
    g_free (read->of[i]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Passes, clear_passes)

static char *
name_channel (const char *layer, const char *pass, char channel)
{
  return g_strdup_printf ("%s.%s.%c", layer, pass, channel);
}

/* Returns the name by which @layer has all of @pass, or NULL. */
static const char *
find_pass (const GstNisExrFile *file, const char *layer, int pass)
{
  for (int i = 0; i < 2 && passes[pass].names[i]; i++) {
    gboolean has_all = TRUE;

    for (const char *c = passes[pass].channels; *c; c++) {
      g_autofree char *name = name_channel (layer, passes[pass].names[i], *c);

      has_all &= g_strv_contains (gst_nis_exr_file_list_channels (file), name);
    }
    if (has_all)
      return passes[pass].names[i];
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
          ? passes[pass].setting ? N_PASSES : 1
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
    if (passes[pass].setting && !find_pass (file, layer, pass))
      g_string_append_printf (faults, "%s has no %s pass: in Blender, %s",
          faults->len ? ". It" : "The EXR file", passes[pass].names[0],
          passes[pass].setting);
  }
  return faults->len == 0 ||
      NIS_FAIL (error, STREAM, FORMAT, "%s", faults->str);
}

static gboolean
read_passes (Passes *read, GstNisExrFile *file, GError **error)
{
  g_autofree char *layer = choose_layer (file);

  if (!check_required (file, layer, error))
    return FALSE;
  gst_nis_exr_file_get_size (file, &read->width, &read->height);
  read->n_pixels = (gsize) read->width * read->height;
  for (int pass = 0; pass < N_PASSES; pass++) {
    const char *name = find_pass (file, layer, pass);
    const int step = (int) strlen (passes[pass].channels);

    if (!name ||
        ((pass == GLOSSY || pass == TRANSMISSION) &&
            find_pass (file, layer, SEEN_ALBEDO)))
      continue;
    if (!(read->of[pass] = g_try_new0 (float, read->n_pixels *step)))
      return NIS_FAIL (error, RESOURCE, NO_SPACE_LEFT,
          "Out of memory for an EXR file of %dx%d", read->width, read->height);
    for (int c = 0; c < step; c++) {
      g_autofree char *channel =
          name_channel (layer, name, passes[pass].channels[c]);

      gst_nis_exr_file_want (file, channel, read->of[pass] + c, step);
    }
  }
  return gst_nis_exr_file_read (file, error);
}

/* Whether each pixel shows a surface with no diffuse colour. */
static guint8 *
find_reflections (const Passes *read)
{
  guint8 *mask = g_malloc (read->n_pixels);

  for (gsize i = 0; i < read->n_pixels; i++) {
    const float *diffuse = read->of[DIFFUSE] + 3 * i;

    mask[i] = read->of[DEPTH][i] < NIS_SKY_DEPTH &&
        MAX (MAX (diffuse[0], diffuse[1]), diffuse[2]) < MIN_DIFFUSE;
  }
  return mask;
}

/* The diffuse colour is exact, and is the better guide wherever there is some.
 * The others are noisy, or white. They serve elsewhere, as a specular albedo,
 * which is left in the pass that this returns. */
static int
merge_albedos (Passes *read)
{
  const int specular = read->of[SEEN_ALBEDO] ? SEEN_ALBEDO
      : read->of[GLOSSY]                     ? GLOSSY
                                             : TRANSMISSION;
  const float *more = specular == GLOSSY ? read->of[TRANSMISSION] : NULL;
  g_autofree guint8 *mask = find_reflections (read);
  float *albedo = read->of[specular];

  /* They still serve if this fails. */
  if (read->of[SEEN_ALBEDO] && read->of[SEEN_NORMAL])
    gst_nis_reflections_calm (&(GstNisReflections){
        read->width, read->height, mask, albedo, read->of[SEEN_NORMAL] });
  for (gsize i = 0; i < 3 * read->n_pixels; i++) {
    if (albedo)
      albedo[i] = !mask[i / 3] ? 0
          : more               ? MAX (albedo[i], more[i])
                               : albedo[i];
    if (mask[i / 3] && read->of[NORMAL] && read->of[SEEN_NORMAL])
      read->of[NORMAL][i] = read->of[SEEN_NORMAL][i];
  }
  return specular;
}

/* Takes *@values, unless that is NULL. */
static void
give (GstStructure *fields, int guide, gsize n_pixels, float **values)
{
  static const char *const formats[] = { NULL, "R32F", "RG32F", "RGB32F" };
  const NisGuideKind *kind = &nis_guide_kinds[guide];

  if (!*values)
    return;

  g_autofree char *format_name = g_strconcat (kind->name, "-format", NULL);
  g_autoptr (GstBuffer) buffer = gst_buffer_new_wrapped (
      g_steal_pointer (values), n_pixels * kind->channels * sizeof (float));

  gst_structure_set (fields, kind->name, GST_TYPE_BUFFER, buffer, format_name,
      G_TYPE_STRING, formats[kind->channels], NULL);
}

static gboolean
read_note (const char *note, GstStructure *fields, GError **error)
{
  const char *jitter = strstr (note, "jitter=");
  double x = 0, y = NAN;
  char *end;

  if (!jitter)
    return TRUE;
  x = g_ascii_strtod (jitter += strlen ("jitter="), &end);
  if (end > jitter && *end == ',') {
    jitter = end + 1;
    y = g_ascii_strtod (jitter, &end);
  }
  if (end == jitter || !(fabs (x) <= 0.5 && fabs (y) <= 0.5)) {
    g_autofree char *shown = g_strescape (note, NULL);

    return NIS_FAIL (error, STREAM, FORMAT,
        "The EXR file's Note is \"%.80s\". It must be jitter=X,Y, with each "
        "from -0.5 to 0.5",
        shown);
  }
  gst_structure_set (fields, "jitter-x", G_TYPE_DOUBLE, x, "jitter-y",
      G_TYPE_DOUBLE, y, "reset", G_TYPE_BOOLEAN,
      g_str_has_prefix (end, " reset"), NULL);
  return TRUE;
}

gboolean
gst_nis_blender_read_guides (
    GstNisExrFile *file, GstStructure *fields, GError **error)
{
  const char *note = gst_nis_exr_file_get_text (file, "Note");
  g_auto (Passes) read = { 0 };

  if ((note && !read_note (note, fields, error)) ||
      !read_passes (&read, file, error))
    return FALSE;

  float *reactive = gst_nis_sky_make_mask (&(GstNisSkyGuides){ read.width,
      read.height, read.of[COMBINED], read.of[VECTOR], read.of[DEPTH] });
  const gsize count = read.n_pixels;

  give (fields, NIS_GUIDE_REACTIVE, count, &reactive);
  if (read.of[DIFFUSE])
    give (fields, NIS_GUIDE_SPECULAR_ALBEDO, count,
        &read.of[merge_albedos (&read)]);
  give (fields, NIS_GUIDE_DIFFUSE_ALBEDO, count,
      &read.of[read.of[DIFFUSE] ? DIFFUSE : SEEN_ALBEDO]);
  give (fields, NIS_GUIDE_NORMALS, count,
      &read.of[read.of[NORMAL] ? NORMAL : SEEN_NORMAL]);
  give (fields, NIS_GUIDE_RADIANCE, count, &read.of[COMBINED]);
  give (fields, NIS_GUIDE_MOTION, count, &read.of[VECTOR]);
  give (fields, NIS_GUIDE_DEPTH, count, &read.of[DEPTH]);
  /* Blender's rows run up. */
  gst_structure_set (fields, "motion-scale-y", G_TYPE_DOUBLE, -1.0, NULL);
  return TRUE;
}
