/* SPDX-License-Identifier: MIT */

/* What the stages share: reaching the planes of a row, and comparing surfaces.
 */

#pragma once

#include "cpu/reconstruct/kernels/table.h"
#include "cpu/vec/floats.h"

/* A vector of pixels in a row. */
typedef struct {
  float *first;
} Place;

ALWAYS_INLINE Place
place_row (const NisSweep *sweep, const NisRing *ring, int y)
{
  return (Place){ nis_sweep_row (sweep, ring, y) };
}

ALWAYS_INLINE Place
along (Place place, int x)
{
  return (Place){ place.first + x };
}

ALWAYS_INLINE float *
plane_of (Place place, int plane)
{
  return place.first + plane * NIS_PLANE_LENGTH;
}

ALWAYS_INLINE Floats
get (Place place, int plane)
{
  return floats_load (plane_of (place, plane));
}

ALWAYS_INLINE void
put (Place place, int plane, Floats values)
{
  floats_store (plane_of (place, plane), values);
}

#define EACH_CHANNEL(c) \
  UNROLLED              \
  for (int c = 0; (c) < 3; (c)++)

typedef struct {
  Floats of[3];
} Triple;

ALWAYS_INLINE Triple
get_triple (Place place, int plane)
{
  return (Triple){ { get (place, plane), get (place, plane + 1),
      get (place, plane + 2) } };
}

ALWAYS_INLINE void
put_triple (Place place, int plane, Triple triple)
{
  EACH_CHANNEL (c)
    put (place, plane + c, triple.of[c]);
}

ALWAYS_INLINE Floats
luma_of (Triple colour)
{
  return 0.25f * (colour.of[0] + colour.of[2]) + 0.5f * colour.of[1];
}

ALWAYS_INLINE Floats
distance_squared (Triple a, Triple b)
{
  EACH_CHANNEL (c)
    a.of[c] -= b.of[c];
  return a.of[0] * a.of[0] + a.of[1] * a.of[1] + a.of[2] * a.of[2];
}

typedef struct {
  Floats nearness;
  /* Of a unit of difference in that. */
  Floats cost;
} Surface;

/* To be compared with pixels up to @distance away. */
ALWAYS_INLINE Surface
get_surface (Place place, float slack, float distance)
{
  const Floats nearness = get (place, NIS_NEARNESS);

  return (Surface){ nearness,
    1 /
        (slack * floats_abs (nearness) +
            NIS_SLOPE_SLACK * distance * get (place, NIS_SLOPE) + NIS_TINY) };
}

/* From 1 down, and below 0 for another surface. */
ALWAYS_INLINE Floats
likeness (Surface surface, Floats nearness)
{
  return 1 - floats_abs (nearness - surface.nearness) * surface.cost;
}

/* From 0 at rest towards 1. */
ALWAYS_INLINE Floats
haste_of (Place place, int motion)
{
  const Floats speed =
      floats_abs (get (place, motion)) + floats_abs (get (place, motion + 1));

  return speed / (speed + NIS_SPEED_KNEE);
}
