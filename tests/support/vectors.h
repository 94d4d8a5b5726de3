/* SPDX-License-Identifier: MIT */

/* The conformance cases of tests/data/vectors. */

#pragma once

#include "model/picture.h"

#define N_VECTORS 18

typedef struct {
  char *name;
  double sharpness;
  Picture *in, *expected;
} Vector;

Vector vector_load (int index);
void vector_clear (Vector *vector);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Vector, vector_clear)

/* Over the samples that a case speaks for. The result is also printed. */
Difference vector_compare (const Vector *vector, const Picture *actual);
