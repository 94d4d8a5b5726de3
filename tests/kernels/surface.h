/* SPDX-License-Identifier: MIT */

/* A frame that shows up stray accesses: each plane touches a page that faults,
 * and all else around its rows is guard bytes. */

#pragma once

#include "core/picture/frame.h"

typedef struct {
  /* Bytes from the end of a row to the start of the next. */
  int padding;
  /* Whether the faulting page is before the first row or after the last. */
  bool is_flush_with_start;
  /* What the rows hold at first. */
  uint8_t filler;
} SurfaceLayout;

typedef struct {
  NisFrame frame;
  NisShape shapes[NIS_MAX_PLANES];
  /* Without the faulting pages. */
  uint8_t *pages[NIS_MAX_PLANES];
  size_t sizes[NIS_MAX_PLANES];
} Surface;

/* Takes the shapes of NIS_MAX_PLANES planes. */
Surface surface_make (const NisShape *shapes, SurfaceLayout layout);
void surface_clear (Surface *surface);

void surface_forbid_writes (const Surface *surface);

/* These say on stdout what is wrong. */
bool surface_guards_are_intact (const Surface *surface);
bool surface_equals (const Surface *actual, const Surface *expected);
