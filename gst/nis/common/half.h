/* SPDX-License-Identifier: MIT */

/* Half floats. nis-upscale uses this too. */

#pragma once

#include <math.h>
#include <stdint.h>

/* The exponent of infinity and NaN is read like any other. */
static inline float
nis_half_value (uint16_t bits)
{
  const int exponent = bits >> 10 & 31, fraction = bits & 1023;
  const float size = exponent
      ? ldexpf ((float) (fraction + 1024), exponent - 25)
      : ldexpf ((float) fraction, -24);

  return bits >> 15 ? -size : size;
}
