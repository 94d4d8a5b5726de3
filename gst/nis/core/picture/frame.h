/* SPDX-License-Identifier: MIT */

#pragma once

#include "core/picture/geometry.h"

/* Where one plane's rows lie in the CPU's memory. Its shape is in the plan. */
typedef struct {
  uint8_t *data;
  ptrdiff_t stride;
  /* The row at @data, where only some of the rows are in memory. */
  int first_row;
} NisPlane;

typedef struct {
  NisPlane planes[NIS_MAX_PLANES];
} NisFrame;

/* Leaves the padding alone, and returns the number of bytes copied. */
size_t nis_plane_copy (NisPlane to, NisPlane from, NisShape shape);

/* The pixel at @x, @y of @view, which is of one of @planes. */
static inline uint8_t *
nis_view_pixel (const NisView *view, const NisPlane *planes, int x, int y)
{
  const NisPlane *plane = &planes[view->group.plane];

  return plane->data +
      (view->y + y * view->row_step - plane->first_row) * plane->stride +
      (ptrdiff_t) (view->x + x) * view->group.step;
}
