/* SPDX-License-Identifier: MIT */

#include "model/plane.h"

#include <math.h>

Plane
plane_new (int width, int height)
{
  return (Plane){ width, height, g_new0 (double, (size_t) width *height) };
}

void
plane_clear (Plane *plane)
{
  g_clear_pointer (&plane->samples, g_free);
}

double
plane_get (const Plane *plane, int x, int y)
{
  return SAMPLE (
      plane, CLAMP (x, 0, plane->width - 1), CLAMP (y, 0, plane->height - 1));
}

double
mix (double a, double b, double t)
{
  return a + (b - a) * t;
}

int
locate (Axis axis, int index, double *fraction)
{
  const double position = axis.start + index * axis.step;
  const double whole = floor (position + EPSILON);

  *fraction = fmax (position - whole, 0);
  return (int) whole;
}
