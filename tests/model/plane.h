/* SPDX-License-Identifier: MIT */

/* Planes of doubles. The filters on them are as docs/algorithm.md states them,
 * slow on purpose, and share no code with the plugin. */

#pragma once

#include <glib.h>

/* Keeps what is equal on paper equal in floating point. */
#define EPSILON 1e-9

typedef struct {
  int width, height;
  double *samples;
} Plane;

/* Output i of @count lies at start + i step in the input. */
typedef struct {
  int count;
  double start, step;
} Axis;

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

double mix (double a, double b, double t);
/* Returns the whole part of the position. */
int locate (Axis axis, int index, double *fraction);
