/* SPDX-License-Identifier: MIT */

#include <math.h>

#include "model/filters.h"

static double
sinc (double x)
{
  return fabs (x) < EPSILON ? 1 : sin (G_PI * x) / (G_PI * x);
}

Plane
plane_reduce (const Plane *plane, Axis axis, gboolean vertical)
{
  Plane out = plane_new (vertical ? plane->width : axis.count,
      vertical ? axis.count : plane->height);

  EACH_SAMPLE (&out, x, y) {
    const double centre = axis.start + (vertical ? y : x) * axis.step;
    double sum = 0, total = 0;

    for (int i = (int) ceil (centre - 3 * axis.step);
         i <= centre + 3 * axis.step; i++) {
      const double distance = (i - centre) / axis.step;
      const double weight = sinc (distance) * sinc (distance / 3);

      sum += weight * plane_get (plane, vertical ? x : i, vertical ? i : y);
      total += weight;
    }
    SAMPLE (&out, x, y) = sum / total;
  }
  return out;
}
