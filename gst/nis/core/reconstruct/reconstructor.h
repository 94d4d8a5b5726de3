/* SPDX-License-Identifier: MIT */

/* The core's half of the reconstruction's state: how each rendered frame
 * relates to the one before. */

#pragma once

#include "core/plan/state.h"
#include "core/reconstruct/reconstruction.h"

/* What a back end is told of a frame. Declared again in
 * shaders/reconstruct/uniforms.glsl. */
typedef struct {
  /* With the motion scaled to span any frames that were dropped. */
  NisRenderInfo render;
  float previous_jitter[2];
  float exposure_change;
  float sharpening;
  int32_t has_history;
  /* The copy of the histories that this frame writes. */
  int32_t copy;
  /* Known only if the hit distance is to be used. */
  NisParallax parallax;
} NisReconstructParams;

/* Its config is a NisReconstruction. */
extern const NisStateOps nis_reconstruct_state;
