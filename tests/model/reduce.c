/* SPDX-License-Identifier: MIT */

#include <math.h>

#include "model/filters.h"

static double
sinc (double x)
{
  return fabs (x) < EPSILON ? 1 : sin (G_PI * x) / (G_PI * x);
}

static double
lanczos (double x)
{
  return sinc (x) * sinc (x / 3);
}

static double
catmull_rom (double x)
{
  const double t = fabs (x);

  return t < 1 ? (1 - t) * (1 + t - 1.5 * t * t)
               : (t < 2) * (1 - t) * (2 - t) * (2 - t) / 2;
}

static Plane
reduce (
    const Plane *plane, Axis axis, gboolean vertical, double (*kernel) (double))
{
  const double width = MAX (axis.step, 1);
  Plane out = plane_new (vertical ? plane->width : axis.count,
      vertical ? axis.count : plane->height);

  EACH_SAMPLE (&out, x, y) {
    const double centre = axis.start + (vertical ? y : x) * axis.step;
    double sum = 0, total = 0;

    for (int i = (int) ceil (centre - 3 * width); i <= centre + 3 * width;
         i++) {
      const double weight = kernel ((i - centre) / width);

      sum += weight * plane_get (plane, vertical ? x : i, vertical ? i : y);
      total += weight;
    }
    SAMPLE (&out, x, y) = sum / total;
  }
  return out;
}

Plane
plane_reduce (const Plane *plane, Axis axis, gboolean vertical)
{
  return reduce (plane, axis, vertical, lanczos);
}

Plane
plane_reduce_by_cubic (const Plane *plane, Axis axis, gboolean vertical)
{
  return reduce (plane, axis, vertical, catmull_rom);
}
