/* SPDX-License-Identifier: MIT */

#include "exr/reflections.h"

#include <string.h>

#define SPECKLE_REACH 2
#define BLUR_REACH 1
/* From this mean on, the blur is whole. */
#define FULL_SPECKLE 0.25f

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
    float distance = 0;

    for (int c = 0; c < 3; c++)
      distance += (other[c] - own[c]) * (other[c] - own[c]);
    least = MIN (distance, least);
  }
  return least;
}

/* Over the reflections around one. */
static void
find_mean (const GstNisReflections *picture, const float *values, int channels,
    int x, int y, int reach, float *mean)
{
  int count = 0;

  memset (mean, 0, channels * sizeof *mean);
  for (int row = MAX (y - reach, 0);
       row <= MIN (y + reach, picture->height - 1); row++) {
    const gsize last = index_of (picture, x + reach, row);

    for (gsize i = index_of (picture, x - reach, row); i <= last; i++) {
      for (int c = 0; picture->mask[i] && c < channels; c++)
        mean[c] += values[channels * i + c];
      count += picture->mask[i];
    }
  }
  for (int c = 0; c < channels; c++)
    mean[c] /= (float) count;
}

#define EACH_REFLECTION(picture, x, y)         \
  for (int y = 0; y < (picture)->height; y++)  \
    for (int x = 0; x < (picture)->width; x++) \
      if ((picture)->mask[index_of (picture, x, y)])

static void
blur (const GstNisReflections *picture, float *guide, const float *original,
    const float *speckles)
{
  EACH_REFLECTION (picture, x, y) {
    float *own = guide + 3 * index_of (picture, x, y);
    float speckle, mean[3];

    find_mean (picture, speckles, 1, x, y, SPECKLE_REACH, &speckle);
    find_mean (picture, original, 3, x, y, BLUR_REACH, mean);
    for (int c = 0; c < 3; c++)
      own[c] += MIN (speckle / FULL_SPECKLE, 1) * (mean[c] - own[c]);
  }
}

gboolean
gst_nis_reflections_calm (const GstNisReflections *reflections)
{
  const gsize n_pixels = (gsize) reflections->width * reflections->height;
  float *const guides[] = { reflections->albedo, reflections->normals };
  g_autofree float *speckles = g_try_new0 (float, n_pixels);
  g_autofree float *original = g_try_new (float, 3 * n_pixels);

  if (!speckles || !original)
    return FALSE;
  EACH_REFLECTION (reflections, x, y) {
    speckles[index_of (reflections, x, y)] =
        (find_isolation (reflections, x, y, 1, 0) +
            find_isolation (reflections, x, y, 0, 1)) /
        2;
  }
  for (gsize i = 0; i < G_N_ELEMENTS (guides); i++) {
    memcpy (original, guides[i], 3 * n_pixels * sizeof (float));
    blur (reflections, guides[i], original, speckles);
  }
  return TRUE;
}
