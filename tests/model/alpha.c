/* SPDX-License-Identifier: MIT */

/* Alpha bleeding and premultiplied reduction, which keep the colour of
 * transparent pixels out of the picture. */

#include <math.h>

#include "model/filters.h"

Plane
plane_reduce_with_alpha (
    const Plane *plane, const Plane *alpha, Axis axis, gboolean vertical)
{
  g_auto (Plane) weights = plane_new (plane->width, plane->height);
  g_auto (Plane) weighed = plane_new (plane->width, plane->height);

  EACH_SAMPLE (plane, x, y) {
    SAMPLE (&weights, x, y) = fmax (SAMPLE (alpha, x, y), pow (2, -20));
    SAMPLE (&weighed, x, y) = SAMPLE (&weights, x, y) * SAMPLE (plane, x, y);
  }

  g_auto (Plane) total = plane_reduce (&weights, axis, vertical);
  Plane out = plane_reduce (&weighed, axis, vertical);

  EACH_SAMPLE (&out, x, y)
    SAMPLE (&out, x, y) /= SAMPLE (&total, x, y);
  return out;
}

Plane
plane_bleed_alpha (const Plane *plane, const Plane *alpha)
{
  Plane out = plane_new (plane->width, plane->height);

  EACH_SAMPLE (&out, x, y) {
    double total = 0, energy = 0, colour = 0;

    for (int i = 0; i < 49; i++) {
      const int dx = i % 7 - 3, dy = i / 7 - 3;
      const double weight = 1.0 / (1 << 2 * (ABS (dx) + ABS (dy)));
      const double share = weight * pow (plane_get (alpha, x + dx, y + dy), 2);

      total += weight;
      energy += share;
      colour += share * plane_get (plane, x + dx, y + dy);
    }
    SAMPLE (&out, x, y) = pow (16 * SAMPLE (alpha, x, y), 2) * total < energy
        ? floor (colour / energy + 0.5)
        : SAMPLE (plane, x, y);
  }
  return out;
}
