/* SPDX-License-Identifier: MIT */

/* The traces that a codec has left in one channel: steps on the grid of its
 * blocks, and DCT coefficients that are smaller on that grid than off it. */

#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/repair/constants.h"

#define NIS_SIZE_BINS 9
/* Two grids and two bands of frequencies have a feature for each bin but the
 * lowest. Three more are of the steps, and one says whether it is chroma. */
#define NIS_DAMAGE_FEATURES (4 * (NIS_SIZE_BINS - 1) + 4)

/* With NIS_REPAIR_BITS. */
typedef struct {
  int16_t samples[NIS_PATCH_SIDE][NIS_PATCH_SIDE];
} NisPatch;

/* Sums over patches. It starts zeroed. */
typedef struct {
  float n_patches;
  /* Across and down, by their place in the grid. */
  float steps[2][NIS_DCT_SIDE];
  /* Where the grid starts in a patch. */
  int grid[2];
  /* Histograms of the coefficients' sizes, an octave to a bin: on the grid and
   * off it, at low frequencies and at high ones. */
  float sizes[2][2][NIS_SIZE_BINS];
} NisDamage;

/* Takes in a frame's patches, and lets those of earlier frames fade. Unless the
 * steps show otherwise, the grid starts at @x, @y of each patch. */
void nis_damage_update (
    NisDamage *damage, const NisPatch *patches, int count, int x, int y);

/* Returns false if it has seen nothing but flat patches. */
bool nis_damage_describe (const NisDamage *damage, bool is_chroma,
    float features[NIS_DAMAGE_FEATURES]);
