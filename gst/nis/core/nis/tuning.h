/* SPDX-License-Identifier: MIT */

#pragma once

#include "core/picture/levels.h"

#define NIS_DEFAULT_SHARPNESS 0.2

/* All that follows from the sharpness slider and the picture's levels.
 *
 * Levels are in codes, not in 0..1. Sums of whole codes are exact in float and
 * in fixed point alike, so the back ends break ties in the edge tests the same
 * way. The shaders take this struct as their push constants: keep it in step
 * with shaders/common.glsl. */
typedef struct {
  float luma_weights[3];
  /* The code of black, and how far above it white is. */
  float code_black, range;
  /* Black as the filters see it. In linear mode they see the square root of
   * the light, from 0 to @range. */
  float black;
  float edge_threshold;
  /* Keeps the contrast ratio finite on flat ground. */
  float contrast_floor;
  /* Detail fades out as the contrast ratio goes from start to end. */
  float contrast_start, contrast_end;
  /* Gain and limit go from dark to light between these levels. */
  float ramp_start, ramp_end;
  float gain_dark, gain_light;
  float limit_dark, limit_light;
  /* A pixel takes its neighbours' colour where its alpha is under this share of
   * the root mean square around it. */
  float bleed_threshold;
  /* How much of a network's correction is added: 0 to 2. */
  float correction;
} NisTuning;

/* @sharpness runs from 0 to 1. */
NisTuning nis_tuning_make (const NisLevels *levels, double sharpness);

/* Makes the sharpener leave every code as it is. Sharpness 0 does not. */
void nis_tuning_mute (NisTuning *tuning);
