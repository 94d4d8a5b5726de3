/* SPDX-License-Identifier: MIT */

#include "exr/reflections.h"

#include <string.h>

#define SPECKLE_REACH 2
#define BLUR_REACH 1
/* From this mean on, the blur is whole. */
#define FULL_SPECKLE 0.25f
/* A share of that which changes too little to be worth the time. */
#define MIN_SPECKLE 0.02f

typedef struct {
  gsize pixel;
  float albedo[3], normal[3];
} Blurred;

/* With the nearest pixel for one outside. */
static gsize
index_of (const GstNisReflections *picture, int x, int y)
{
  return (gsize) CLAMP (y, 0, picture->height - 1) * picture->width +
      CLAMP (x, 0, picture->width - 1);
}

/* How far a normal is from the nearer of two opposite neighbours. One beside an
 * edge agrees with one of them. */
static float
find_isolation (const GstNisReflections *picture, int x, int y, int dx, int dy)
{
  const float *own = picture->normals + 3 * index_of (picture, x, y);
  float least = 1;

  for (int side = -1; side <= 1; side += 2) {
    const float *other =
        picture->normals + 3 * index_of (picture, x + side * dx, y + side * dy);

    least = MIN (gst_nis_normals_turn (other, own), least);
  }
  return least;
}

/* Of the reflections around one, from 0 to 1. */
static float
find_speckle (
    const GstNisReflections *picture, const float *isolations, int x, int y)
{
  float sum = 0;
  int count = 0;

  for (int row = MAX (y - SPECKLE_REACH, 0);
       row <= MIN (y + SPECKLE_REACH, picture->height - 1); row++) {
    const gsize last = index_of (picture, x + SPECKLE_REACH, row);
    float row_sum = 0;

    for (gsize i = index_of (picture, x - SPECKLE_REACH, row); i <= last; i++) {
      row_sum += isolations[i];
      count += picture->mask[i];
    }
    sum += row_sum;
  }
  return MIN (sum / (FULL_SPECKLE * (float) count), 1);
}

static Blurred
blur (const GstNisReflections *picture, int x, int y, float amount)
{
  Blurred mean = { index_of (picture, x, y) };
  int count = 0;

  for (int row = MAX (y - BLUR_REACH, 0);
       row <= MIN (y + BLUR_REACH, picture->height - 1); row++) {
    const gsize last = index_of (picture, x + BLUR_REACH, row);

    for (gsize i = index_of (picture, x - BLUR_REACH, row); i <= last; i++) {
      for (int c = 0; picture->mask[i] && c < 3; c++) {
        mean.albedo[c] += picture->albedo[3 * i + c];
        mean.normal[c] += picture->normals[3 * i + c];
      }
      count += picture->mask[i];
    }
  }

  const float share = amount / (float) count;

  for (int c = 0; c < 3; c++) {
    mean.albedo[c] = share * mean.albedo[c] +
        (1 - amount) * picture->albedo[3 * mean.pixel + c];
    mean.normal[c] = share * mean.normal[c] +
        (1 - amount) * picture->normals[3 * mean.pixel + c];
  }
  return mean;
}

#define EACH_REFLECTION(picture, x, y)         \
  for (int y = 0; y < (picture)->height; y++)  \
    for (int x = 0; x < (picture)->width; x++) \
      if ((picture)->mask[(gsize) (y) * (picture)->width + (x)])

gboolean
gst_nis_reflections_calm (const GstNisReflections *reflections)
{
  const gsize n_pixels = (gsize) reflections->width * reflections->height;
  g_autofree float *isolations = g_try_new0 (float, n_pixels);
  /* Only as much of it is touched as there are speckles. */
  g_autofree Blurred *results = g_try_new (Blurred, n_pixels);
  gsize count = 0;

  if (!isolations || !results)
    return FALSE;
  EACH_REFLECTION (reflections, x, y) {
    isolations[index_of (reflections, x, y)] =
        (find_isolation (reflections, x, y, 1, 0) +
            find_isolation (reflections, x, y, 0, 1)) /
        2;
  }
  EACH_REFLECTION (reflections, x, y) {
    const float speckle = find_speckle (reflections, isolations, x, y);

    if (speckle > MIN_SPECKLE)
      results[count++] = blur (reflections, x, y, speckle);
  }
  for (const Blurred *each = results; each < results + count; each++) {
    memcpy (reflections->albedo + 3 * each->pixel, each->albedo,
        sizeof each->albedo);
    memcpy (reflections->normals + 3 * each->pixel, each->normal,
        sizeof each->normal);
  }
  return TRUE;
}
