/* SPDX-License-Identifier: MIT */

/* The kernel of the neural family: all the layers of a network, a row at a
 * time.
 */

#pragma once

#include "core/neural/network.h"
#include "cpu/kernels/tier.h"
#include "cpu/kernels/tile.h"

/* In pixels: the input of a tile, the network's reach, and a vector's excess.
 */
#define NIS_FEATURE_STRIDE (NIS_TILE_WIDTH / 2 + 2 * NIS_MAX_LANES)
#define NIS_MAX_OUTPUTS (NIS_MAX_LAYERS * NIS_MAX_FEATURES)

/* A network, and what the kernel wants worked out beforehand. */
typedef struct {
  const NisNetwork *network;
  /* Each row of the first layer's taps as two pairs, the last with a 0. */
  int16_t first_pairs[NIS_MAX_FEATURES][3][2][2];
  /* For features that are held less 128. */
  int32_t signed_biases[NIS_MAX_OUTPUTS];
} NisFixedNetwork;

void nis_fixed_network_init (NisFixedNetwork *fixed, const NisNetwork *network);

/* Four bytes for each pixel: a group of features, or two neighbouring samples.
 */
typedef uint32_t NisFeatureRow[NIS_FEATURE_STRIDE];

/* The latest three rows that each layer reads. */
typedef struct {
  _Alignas(NIS_CACHE_LINE) NisFeatureRow samples[3];
  NisFeatureRow features[NIS_MAX_LAYERS - 1][3]
                        [NIS_MAX_FEATURES / NIS_FEATURE_GROUP];
  /* The input rows so far, and their width. The caller sets these to start. */
  int n_rows, width;
} NisLayers;

typedef struct {
  /* Takes the next row of input samples. Once twice the network's reach has
   * come before, it adds @gain times the corrections to two rows of output
   * samples. Those are for the pixels that lie the reach inside the input. */
  void (*feed) (NisLayers *layers, const NisFixedNetwork *network,
      const int16_t *luma, int16_t *const out[2], int16_t gain);
} NisNeuralKernels;

NIS_DECLARE_TIERED (nis_layers_init, NisNeuralKernels);
/* With the instructions for dot products that some processors of a tier have.
 */
NIS_DECLARE_TIERED (nis_layers_dot_init, NisNeuralKernels);
