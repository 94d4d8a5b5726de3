/* SPDX-License-Identifier: MIT */

/* The core's half of a temporal network's state. A history is the network's
 * last output, for whole frames or for one field. Each goes with the denoiser's
 * history of the same index, whose vectors it follows. */

#pragma once

#include "core/denoise/denoiser.h"
#include "core/neural/network.h"

typedef struct {
  int n_histories;
  struct {
    NisScan scan;
    /* Of the input. Both are 0 if this one is not used. */
    int width, height;
  } histories[NIS_MAX_HISTORIES];
} NisNeuralConfig;

typedef struct {
  /* The frames that each history has seen. */
  uint64_t ages[NIS_MAX_HISTORIES];
} NisNeuralParams;

/* Its config is a NisNeuralConfig. */
extern const NisStateOps nis_neural_state;

/* The denoiser decides when to forget, but its history may be the older. */
static inline NisVariant
nis_neural_choose_variant (
    const NisNeuralParams *params, const NisDenoiseParams *motion, int history)
{
  if (params->ages[history] == 0 || motion->ages[history] == 0)
    return NIS_VARIANT_SINGLE_FRAME;
  return motion->is_compressed ? NIS_VARIANT_COMPRESSED : NIS_VARIANT_OWN;
}
