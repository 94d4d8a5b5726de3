/* SPDX-License-Identifier: MIT */

#include "model/filters.h"

Plane
plane_bilinear (const Plane *plane, Axis x, Axis y)
{
  Plane out = plane_new (x.count, y.count);

  EACH_SAMPLE (&out, column, row) {
    double fx, fy;
    const int ix = locate (x, column, &fx), iy = locate (y, row, &fy);

    SAMPLE (&out, column, row) =
        mix (mix (plane_get (plane, ix, iy), plane_get (plane, ix + 1, iy), fx),
            mix (plane_get (plane, ix, iy + 1),
                plane_get (plane, ix + 1, iy + 1), fx),
            fy);
  }
  return out;
}
