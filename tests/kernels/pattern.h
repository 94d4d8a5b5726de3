/* SPDX-License-Identifier: MIT */

/* What the kernels are given to work on. */

#pragma once

#include "random.h"
#include "surface.h"

typedef enum {
  /* No direction can be skipped. */
  PATTERN_NOISE,
  /* The largest sums and overshoots. */
  PATTERN_EXTREMES,
  PATTERN_CHECKS,
  /* Hard edges in every direction. */
  PATTERN_RINGS,
  /* Gradients near the edge threshold and tied with each other, at all levels.
   */
  PATTERN_GRAIN,
  /* Flat but for a few lanes of a vector. */
  PATTERN_SPECKS,
  /* Random also in the bits that the format says are 0. */
  PATTERN_GARBAGE,
} Pattern;

#define N_PATTERNS (PATTERN_GARBAGE + 1)

/* Of 8-bit RGB. */
typedef struct {
  int width, height;
  uint8_t *pixels;
} Photograph;

const char *pattern_name (Pattern pattern);
void pattern_draw (Pattern pattern, const Surface *surface,
    const NisFormat *format, Random *random);

/* Reads a binary PPM without comments, or exits. Free the pixels. */
Photograph photograph_load (const char *path);
/* Crops or repeats it to fit. */
void photograph_draw (const Photograph *photograph, const Surface *surface,
    const NisFormat *format);
