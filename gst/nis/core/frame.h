/* SPDX-License-Identifier: MIT */

#pragma once

#include "core/format.h"

/* Where one plane's rows lie in memory. Its size is in the plan. */
typedef struct {
  uint8_t *data;
  ptrdiff_t stride;
} NisPlane;

/* Borrowed from the caller for the length of one call. */
typedef struct {
  NisPlane planes[NIS_MAX_PLANES];
} NisFrame;

/* Copies @rows rows of @row_bytes each and leaves the padding alone. */
void nis_plane_copy (NisPlane to, NisPlane from, size_t row_bytes, int rows);
