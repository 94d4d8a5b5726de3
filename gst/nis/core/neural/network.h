/* SPDX-License-Identifier: MIT */

/* The trained networks, which training/ makes. docs/neural.md describes them.
 *
 * A layer is a convolution of 3x3 in whole numbers. Each of its outputs is
 * (sum + bias) multiplier / 2^15, rounded. For features that is clamped to a
 * byte, and for the last layer's four corrections to NIS_MAX_CORRECTION.
 *
 * Kernels rely on two limits after the first layer. An output reaches its clamp
 * before sum + bias fills 16 bits. And an output's weights for inputs 2i and
 * 2i + 1 add up to less than 128 for either sign, so that their products with
 * bytes do not fill 16 bits either. The first layer's sums stay within the 24
 * bits that a float holds exactly. */

#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/neural/constants.h"
#include "core/nis/banks.h"

#define NIS_MAX_FEATURES 16
#define NIS_MAX_LAYERS 9

/* By tap, output and input. */
typedef int8_t NisWeightBlock[NIS_LAYER_TAPS][NIS_FEATURE_GROUP]
                             [NIS_FEATURE_GROUP];

typedef struct NisNetwork {
  /* NIS_MAX_FEATURES channels, or a half or a quarter as many. Each layer looks
   * one pixel further, so @n_layers is also its reach. */
  int channels, n_layers;
  /* By output and tap. Those of an output sum to 0. */
  const int16_t *first_weights;
  /* Of the other layers: a NisWeightBlock for each group of outputs and, within
   * that, of inputs. */
  const int8_t *weights;
  /* By layer and output. */
  const int32_t *biases;
  const int16_t *multipliers;
  /* In codes: the most activity of a piece that is skipped. */
  int flat_limit;
  /* It corrects the cubic filter, and not the smooth bank. */
  bool corrects_cubic;
} NisNetwork;

extern const NisNetwork nis_network_fast, nis_network_small, nis_network_large;

/* Its smooth taps are the filter that @network corrects. */
NisBankFunc nis_network_plain_bank (const NisNetwork *network);

static inline int
nis_network_count_groups (const NisNetwork *network)
{
  return network->channels / NIS_FEATURE_GROUP;
}

/* Over all the layers. */
static inline int
nis_network_count_outputs (const NisNetwork *network)
{
  return (network->n_layers - 1) * network->channels + NIS_FEATURE_GROUP;
}

/* The blocks for the group that starts with @output, counted over all the
 * layers. Not for the first layer. */
static inline const NisWeightBlock *
nis_network_blocks (const NisNetwork *network, int output)
{
  const int index = (output - network->channels) / NIS_FEATURE_GROUP *
      nis_network_count_groups (network);

  return (const NisWeightBlock *) network->weights + index;
}
