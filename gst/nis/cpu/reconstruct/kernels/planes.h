/* SPDX-License-Identifier: MIT */

/* What the stages share: reaching the planes of a row, and comparing surfaces.
 */

#pragma once

#include "cpu/reconstruct/kernels/table.h"
#include "cpu/vec/floats.h"

/* A vector of pixels in a row. */
typedef struct {
  float *first;
} Pixels;

ALWAYS_INLINE Pixels
ring_row (const NisSweep *sweep, const NisRing *ring, int y)
{
  return (Pixels){ nis_sweep_row (sweep, ring, y) };
}

ALWAYS_INLINE Pixels
along (Pixels at, int x)
{
  return (Pixels){ at.first + x };
}

ALWAYS_INLINE float *
plane_of (Pixels at, int plane)
{
  return at.first + plane * NIS_PLANE_LENGTH;
}

ALWAYS_INLINE Floats
get (Pixels at, int plane)
{
  return floats_load (plane_of (at, plane));
}

ALWAYS_INLINE void
put (Pixels at, int plane, Floats values)
{
  floats_store (plane_of (at, plane), values);
}

#define EACH_CHANNEL(c) \
  UNROLLED              \
  for (int c = 0; (c) < 3; (c)++)

typedef struct {
  Floats of[3];
} Triple;

ALWAYS_INLINE Triple
get_triple (Pixels at, int plane)
{
  return (
      Triple){ { get (at, plane), get (at, plane + 1), get (at, plane + 2) } };
}

ALWAYS_INLINE void
put_triple (Pixels at, int plane, Triple triple)
{
  EACH_CHANNEL (c)
    put (at, plane + c, triple.of[c]);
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

/* 1 on a matt surface, and @factor on a mirror. */
ALWAYS_INLINE Floats
by_gloss (Pixels surface, float factor)
{
  return 1 + (factor - 1) * get (surface, NIS_GLOSS);
}

typedef struct {
  Floats inverse_depth;
  /* Of a unit of difference in inverse depth. */
  Floats cost;
} Surface;

/* To be compared with pixels up to @distance away. */
ALWAYS_INLINE Surface
get_surface (Pixels at, float tolerance, float distance)
{
  const Floats inverse_depth = get (at, NIS_INVERSE_DEPTH);

  return (Surface){ inverse_depth,
    1 /
        (tolerance * floats_abs (inverse_depth) +
            NIS_SLOPE_TOLERANCE * distance * get (at, NIS_DEPTH_SLOPE) +
            NIS_TINY) };
}

/* The edge-stopping weight for depth: 1 on the same surface, and below 0 on
 * another. */
ALWAYS_INLINE Floats
depth_weight (Surface surface, Floats inverse_depth)
{
  return 1 - floats_abs (inverse_depth - surface.inverse_depth) * surface.cost;
}

/* 0 at rest, and towards 1 in fast motion. */
ALWAYS_INLINE Floats
speed_factor_of (Pixels at, int motion)
{
  const Floats speed =
      floats_abs (get (at, motion)) + floats_abs (get (at, motion + 1));

  return speed / (speed + NIS_SPEED_KNEE);
}
