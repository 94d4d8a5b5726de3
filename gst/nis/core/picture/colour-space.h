/* SPDX-License-Identifier: MIT */

/* A transfer function and primaries: how a picture's codes stand for linear
 * light. */

#pragma once

#include "core/picture/colour.h"

typedef struct {
  /* Between light and signal, both from 0 to 1, by the curve @transfer. */
  double (*encode) (int transfer, double light);
  double (*decode) (int transfer, double signal);
  int transfer;
  /* The light of reference white. */
  double white;
  /* The x and y of red, green, blue and white. */
  double primaries[4][2];
} NisColourSpace;

/* By rows, from linear RGB in one's primaries to the other's. Returns whether
 * they differ. White stays white. */
bool nis_colour_space_convert_primaries (
    float matrix[9], const NisColourSpace *from, const NisColourSpace *to);
