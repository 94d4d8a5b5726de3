/* SPDX-License-Identifier: MIT */

#include "exr/blender.h"

#include <math.h>
#include <string.h>

#include "core/picture/guides.h"
#include "core/reconstruct/constants.h"
#include "exr/note.h"
#include "exr/reflections.h"
#include "exr/sky.h"

/* With less diffuse colour than this, a surface is a metal, glass or a lamp. */
#define MIN_DIFFUSE 0.004f
/* The squared difference between the normals of neighbours on a flat mirror. */
#define MAX_FLAT_TURN 1e-6f
/* As a share of the depth. Less is only rounding. */
#define MIN_HIT 0.005f
/* From this roughness on, what a surface reflects is no guide. */
#define BLURRY 0.2f

void
gst_nis_blender_convert_colours (GstNisPasses *passes)
{
  static const GstNisPass colours[] = { PASS_COMBINED, PASS_DIFFUSE,
    PASS_GLOSSY, PASS_TRANSMISSION, PASS_SPECULAR, PASS_SEEN_ALBEDO };

  for (gsize i = 0; i < G_N_ELEMENTS (colours); i++) {
    if (passes->of[colours[i]])
      gst_nis_exr_primaries_convert (
          &passes->primaries, passes->of[colours[i]], passes->n_pixels);
  }
}

/* Whether each pixel shows a surface with no diffuse colour. */
static guint8 *
find_reflections (const GstNisPasses *passes)
{
  const float *diffuse = passes->of[PASS_DIFFUSE],
              *depth = passes->of[PASS_DEPTH];
  const gsize count = passes->n_pixels;
  guint8 *mask = g_malloc (count);

  for (gsize i = 0; i < count; i++, diffuse += 3)
    mask[i] = depth[i] < NIS_SKY_DEPTH &&
        MAX (MAX (diffuse[0], diffuse[1]), diffuse[2]) < MIN_DIFFUSE;
  return mask;
}

/* Whether a neighbour, @step or minus @step pixels on, has the same normal. */
static gboolean
is_flat_along (const GstNisPasses *passes, gsize pixel, gsize step)
{
  const gsize others[] = { pixel - step, pixel + step };
  const float *normals = passes->of[PASS_NORMAL];

  for (int i = 0; i < 2; i++) {
    if (others[i] < passes->n_pixels &&
        gst_nis_normals_turn (normals + 3 * pixel, normals + 3 * others[i]) <
            MAX_FLAT_TURN)
      return TRUE;
  }
  return FALSE;
}

/* The denoising depth is the length of the whole path from the near plane on,
 * with the part after a mirror weighed by that mirror's albedo. Only flat
 * mirrors get a distance: the normals that are handed on are those of what is
 * reflected, so nisscale could not tell how the others are curved. */
static void
find_hit_distances (GstNisPasses *passes, const guint8 *mask, const float *lens)
{
  const float near = lens[14] / (lens[10] - 1);
  const float *specular = passes->of[PASS_SPECULAR];
  float *distances = passes->of[PASS_SEEN_DEPTH];

  for (gsize i = 0; i < passes->n_pixels; i++) {
    if (!mask[i] || !is_flat_along (passes, i, 1) ||
        !is_flat_along (passes, i, passes->width)) {
      distances[i] = 0;
      continue;
    }

    const gsize column = i % passes->width, row = i / passes->width;
    const float x = ((float) (2 * column + 1) / (float) passes->width - 1 +
                        lens[8]) /
        lens[0],
                y = (1 - (float) (2 * row + 1) / (float) passes->height +
                        lens[9]) /
        lens[5];
    const float depth = passes->of[PASS_DEPTH][i];
    const float rest =
        distances[i] - (depth - near) * sqrtf (x * x + y * y + 1);
    const float albedo = specular
        ? (specular[3 * i] + specular[3 * i + 1] + specular[3 * i + 2]) / 3
        : 1;

    distances[i] =
        rest > MIN_HIT * depth ? rest / fmaxf (albedo, MIN_DIFFUSE) : 0;
  }
}

/* A rough reflector's own albedo has no noise, unlike that of what it shows. */
static void
prefer_own_guides (GstNisPasses *passes, gsize pixel)
{
  const float share =
      fminf (fmaxf (passes->of[PASS_ROUGHNESS][pixel] / BLURRY, 0), 1);

  for (gsize i = 3 * pixel; i < 3 * pixel + 3; i++) {
    passes->of[PASS_SEEN_ALBEDO][i] += share *
        (passes->of[PASS_SPECULAR][i] - passes->of[PASS_SEEN_ALBEDO][i]);
    passes->of[PASS_SEEN_NORMAL][i] +=
        share * (passes->of[PASS_NORMAL][i] - passes->of[PASS_SEEN_NORMAL][i]);
  }
}

/* The diffuse colour is exact, and is the better guide wherever there is some.
 * The others are noisy, or white. They serve elsewhere, as a specular albedo,
 * which is left in the pass that this returns. */
static GstNisPass
merge_albedos (GstNisPasses *passes, const guint8 *mask)
{
  float *const *of = passes->of;
  const GstNisPass specular = of[PASS_SEEN_ALBEDO] ? PASS_SEEN_ALBEDO
      : of[PASS_SPECULAR]                          ? PASS_SPECULAR
      : of[PASS_GLOSSY]                            ? PASS_GLOSSY
                                                   : PASS_TRANSMISSION;
  const float *more = specular == PASS_GLOSSY ? of[PASS_TRANSMISSION] : NULL;
  const gboolean has_seen = of[PASS_SEEN_ALBEDO] && of[PASS_SEEN_NORMAL];
  const gboolean has_own =
      of[PASS_SPECULAR] && of[PASS_ROUGHNESS] && of[PASS_NORMAL];
  float *albedo = of[specular];

  /* They still serve if this fails. */
  if (has_seen)
    gst_nis_reflections_calm (&(GstNisReflections){
        passes->width, passes->height, mask, albedo, of[PASS_SEEN_NORMAL] });
  for (gsize pixel = 0; pixel < passes->n_pixels; pixel++) {
    if (!mask[pixel]) {
      if (albedo)
        memset (albedo + 3 * pixel, 0, 3 * sizeof *albedo);
      continue;
    }
    if (has_seen && has_own)
      prefer_own_guides (passes, pixel);
    for (gsize i = 3 * pixel; i < 3 * pixel + 3; i++) {
      if (more)
        albedo[i] = MAX (albedo[i], more[i]);
      if (of[PASS_NORMAL] && of[PASS_SEEN_NORMAL])
        of[PASS_NORMAL][i] = of[PASS_SEEN_NORMAL][i];
    }
  }
  return specular;
}

/* Does nothing without a @buffer. */
static void
give (GstStructure *fields, int guide, GstBuffer *buffer)
{
  static const char *const formats[] = { NULL, "R32F", "RG32F", "RGB32F" };
  const NisGuideKind *kind = &nis_guide_kinds[guide];
  g_autofree char *format_name = g_strconcat (kind->name, "-format", NULL);

  if (buffer)
    gst_structure_set (fields, kind->name, GST_TYPE_BUFFER, buffer, format_name,
        G_TYPE_STRING, formats[kind->channels], NULL);
}

static void
give_reflections (
    GstNisPasses *passes, const GstNisNote *note, GstStructure *fields)
{
  g_autofree guint8 *mask = find_reflections (passes);

  if (note->has_camera && passes->of[PASS_SEEN_DEPTH] &&
      passes->of[PASS_NORMAL]) {
    find_hit_distances (passes, mask, note->view_to_clip);
    give (fields, NIS_GUIDE_HIT_DISTANCE, passes->buffers[PASS_SEEN_DEPTH]);
  }
  give (fields, NIS_GUIDE_SPECULAR_ALBEDO,
      passes->buffers[merge_albedos (passes, mask)]);
  give (fields, NIS_GUIDE_ROUGHNESS, passes->buffers[PASS_ROUGHNESS]);
}

static void
mend_sky (GstNisPasses *passes, const GstNisNote *note, GstStructure *fields)
{
  const GstNisSkyGuides guides = { passes->width, passes->height,
    passes->of[PASS_COMBINED], passes->of[PASS_VECTOR],
    passes->of[PASS_DEPTH] };

  if (note->has_sky) {
    gst_nis_sky_set_motion (&guides, note->sky);
    return;
  }

  float *mask = gst_nis_sky_make_mask (&guides);
  g_autoptr (GstBuffer) buffer = mask
      ? gst_buffer_new_wrapped (mask, passes->n_pixels * sizeof *mask)
      : NULL;

  give (fields, NIS_GUIDE_REACTIVE, buffer);
}

static gboolean
is_opaque (const GstNisPasses *passes)
{
  const float *alpha = passes->of[PASS_ALPHA];

  for (gsize i = 0; alpha && i < passes->n_pixels; i++) {
    if (alpha[i] < 1)
      return FALSE;
  }
  return TRUE;
}

gboolean
gst_nis_blender_give_guides (GstNisPasses *passes, const GstNisExrFile *file,
    GstStructure *fields, GError **error)
{
  GstBuffer *const *buffers = passes->buffers;
  GstNisNote note;

  if (!gst_nis_note_read (
          &note, gst_nis_exr_file_get_text (file, "Note"), error))
    return FALSE;
  gst_nis_note_give (&note, fields);
  mend_sky (passes, &note, fields);
  if (buffers[PASS_DIFFUSE])
    give_reflections (passes, &note, fields);
  give (fields, NIS_GUIDE_DIFFUSE_ALBEDO,
      buffers[buffers[PASS_DIFFUSE] ? PASS_DIFFUSE : PASS_SEEN_ALBEDO]);
  give (fields, NIS_GUIDE_NORMALS,
      buffers[buffers[PASS_NORMAL] ? PASS_NORMAL : PASS_SEEN_NORMAL]);
  give (fields, NIS_GUIDE_RADIANCE, buffers[PASS_COMBINED]);
  give (fields, NIS_GUIDE_MOTION, buffers[PASS_VECTOR]);
  give (fields, NIS_GUIDE_DEPTH, buffers[PASS_DEPTH]);
  if (!is_opaque (passes))
    gst_structure_set (
        fields, "alpha", GST_TYPE_BUFFER, buffers[PASS_ALPHA], NULL);
  /* Blender's rows run up. */
  gst_structure_set (fields, "motion-scale-y", G_TYPE_DOUBLE, -1.0, NULL);
  return TRUE;
}
