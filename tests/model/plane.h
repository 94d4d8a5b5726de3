/* SPDX-License-Identifier: MIT */

/* The algorithm on planes of doubles, as docs/algorithm.md states it. It is
 * slow on purpose and shares no code with the plugin. */

#pragma once

#include <glib.h>

typedef struct {
  int width, height;
  double *samples;
} Plane;

/* Output i of @count lies at start + i step in the input. */
typedef struct {
  int count;
  double start, step;
} Axis;

typedef enum {
  MODE_NONE,
  MODE_LINEAR,
  MODE_PQ
} Mode;

Plane plane_new (int width, int height);
void plane_clear (Plane *plane);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Plane, plane_clear)

#define SAMPLE(plane, x, y) \
  ((plane)->samples[(size_t) (y) * (plane)->width + (x)])
#define EACH_SAMPLE(plane, x, y)            \
  for (int y = 0; y < (plane)->height; y++) \
    for (int x = 0; x < (plane)->width; x++)

/* Outside the plane, the nearest sample inside it. */
double plane_get (const Plane *plane, int x, int y);

/* For these three, @luma has black at 0 and white at 1. */
Plane plane_scale (
    const Plane *luma, Axis x, Axis y, Mode mode, double sharpness);
Plane plane_sharpen (const Plane *luma, Mode mode, double sharpness);
/* For 0, 45, 90 and 135 degrees. */
void plane_edge_weights (
    const Plane *luma, int x, int y, Mode mode, double weights[4]);

Plane plane_interpolate (const Plane *plane, Axis x, Axis y);
Plane plane_bilinear (const Plane *plane, Axis x, Axis y);
/* Lanczos-3 along one axis, widened by its step. */
Plane plane_reduce (const Plane *plane, Axis axis, gboolean vertical);
