/* SPDX-License-Identifier: MIT */

/* The filters' parameters for a channel's damage. The shaders read this struct:
 * keep it in step with shaders/repair/channels.glsl. */

#pragma once

#include "core/repair/damage.h"

/* All in 8-bit codes. */
typedef struct {
  /* A DCT coefficient is removed up to half of this, and kept whole from this
   * on. */
  float threshold;
  /* Steps up to this height between flat areas are bands. */
  float band_limit;
  /* From the lowest value of the dither to its highest. */
  float dither;
} NisRepairTuning;

/* @depth is that of the codes which the picture will be rounded to. */
NisRepairTuning nis_repair_tuning_make (
    const NisDamage *damage, bool is_chroma, int depth, float strength);
