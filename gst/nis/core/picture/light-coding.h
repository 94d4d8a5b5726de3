/* SPDX-License-Identifier: MIT */

/* How a picture's codes stand for light. */

#pragma once

#include "core/picture/colour.h"

typedef struct {
  /* Between light and signal, both from 0 to 1, by the curve @transfer. */
  double (*encode) (int transfer, double light);
  double (*decode) (int transfer, double signal);
  int transfer;
  /* The light of a white that is not a highlight. */
  double white;
  /* The x and y of red, green, blue and white. */
  double primaries[4][2];
} NisLightCoding;

/* By rows, from linear RGB in one's primaries to the other's. Returns whether
 * they differ. White stays white. */
bool nis_light_convert_primaries (
    float matrix[9], const NisLightCoding *from, const NisLightCoding *to);
