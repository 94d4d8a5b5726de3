/* SPDX-License-Identifier: MIT */

/* The filters of each family: a source file has its name. */

#pragma once

#include "core/neural/network.h"
#include "model/plane.h"

typedef enum {
  MODE_NONE,
  MODE_LINEAR,
  MODE_PQ
} Mode;

typedef struct {
  double smooth[64][6], sharp[64][6];
} Banks;

/* For these three, @luma has black at 0 and white at 1. */
Plane plane_scale (
    const Plane *luma, Axis x, Axis y, Mode mode, double sharpness);
Plane plane_sharpen (const Plane *luma, Mode mode, double sharpness);
/* For 0, 45, 90 and 135 degrees. */
void plane_edge_weights (
    const Plane *luma, int x, int y, Mode mode, double weights[4]);

const Banks *get_banks (void);
int phase (double fraction);
/* The smooth bank both ways, at those fractions past the sample @ix, @iy. */
double smooth (const Plane *plane, int ix, int iy, double fx, double fy);
Plane plane_interpolate (const Plane *plane, Axis x, Axis y);
Plane plane_cubic (const Plane *plane, Axis x, Axis y);

/* @samples are on a scale of 12 bits, where a code of the format is @unit. So
 * is @history, which only a temporal network needs. Nothing may have moved. */
Plane plane_double (const Plane *samples, const Plane *history,
    const NisNetwork *network, double sharpness, double unit);

typedef struct {
  /* The last two are luma, at the samples of the input and of the output. */
  const Plane *colour, *small, *large;
  /* The codes in one code of 8 bits. */
  double unit;
  gboolean is_rgb;
} ChromaJob;

Plane plane_follow_luma (const ChromaJob *job, Axis x, Axis y);

/* Lanczos-3 or Catmull-Rom along one axis, widened by a step above 1. */
Plane plane_reduce (const Plane *plane, Axis axis, gboolean vertical);
Plane plane_reduce_by_cubic (const Plane *plane, Axis axis, gboolean vertical);

Plane plane_bilinear (const Plane *plane, Axis x, Axis y);

/* @alpha is in codes, at the size of @plane. */
Plane plane_reduce_with_alpha (
    const Plane *plane, const Plane *alpha, Axis axis, gboolean vertical);
Plane plane_bleed_alpha (const Plane *plane, const Plane *alpha);
