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
 * bits that a float holds exactly.
 *
 * A temporal network's second layer takes the residual as one more group of
 * features, and the hints as a group with only a centre tap. Its last layer has
 * one more group of outputs, the gates, which are clamped like features. Each
 * correction then goes its gate's share of the way to minus the residual. */

#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/neural/constants.h"
#include "core/nis/banks.h"

#define NIS_MAX_FEATURES 16
#define NIS_MAX_LAYERS 9
/* Of a temporal network's second layer, besides the features. */
#define NIS_PAST_INPUTS (2 * NIS_FEATURE_GROUP)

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
  /* If it is temporal, for the second layer: a NisWeightBlock for each group of
   * outputs, and the hints' weights by output and hint. */
  const int8_t *residual_weights, *hint_weights;
  /* By layer and output. */
  const int32_t *biases;
  const int16_t *multipliers;
  /* In codes: the most activity of a piece that is skipped. */
  int flat_limit;
  /* It corrects the cubic filter, and not the smooth bank. */
  bool corrects_cubic;
  /* If it is temporal, those that take its place on compressed video, and where
   * there is no history. They have as many channels and layers. */
  const struct NisNetwork *compressed, *single_frame;
} NisNetwork;

/* Which network runs on a frame in the place of a pass's own. */
typedef enum {
  NIS_VARIANT_OWN,
  NIS_VARIANT_COMPRESSED,
  NIS_VARIANT_SINGLE_FRAME,
  NIS_N_VARIANTS,
} NisVariant;

extern const NisNetwork nis_network_fast, nis_network_small, nis_network_large,
    nis_network_small_temporal, nis_network_large_temporal;

/* Its smooth taps are the filter that @network corrects. */
NisBankFunc nis_network_plain_bank (const NisNetwork *network);

/* For an @output after the first layer, counted over all the layers. The
 * residual's four inputs follow the features, and the hints follow those. */
int nis_network_weight (
    const NisNetwork *network, int output, int tap, int input);
/* All of them. Features that are held less 128 need 128 times this as bias. */
int nis_network_sum_weights (const NisNetwork *network, int output);

static inline int
nis_network_count_groups (const NisNetwork *network)
{
  return network->channels / NIS_FEATURE_GROUP;
}

static inline bool
nis_network_is_temporal (const NisNetwork *network)
{
  return network->single_frame;
}

static inline int
nis_network_count_variants (const NisNetwork *network)
{
  return nis_network_is_temporal (network) ? NIS_N_VARIANTS : 1;
}

static inline const NisNetwork *
nis_network_get_variant (const NisNetwork *network, NisVariant variant)
{
  const NisNetwork *variants[] = { network, network->compressed,
    network->single_frame };

  return variants[variant];
}

/* The depth in whose codes the flat limit counts, for a picture of @depth. A
 * temporal network keeps its history of 8 bits out of smooth areas. */
static inline int
nis_network_limit_depth (const NisNetwork *network, int depth)
{
  const int most = nis_network_is_temporal (network) ? 8 : NIS_NETWORK_BITS;

  return depth < most ? depth : most;
}

/* Over all the layers. */
static inline int
nis_network_count_outputs (const NisNetwork *network)
{
  return (network->n_layers - 1) * network->channels +
      NIS_FEATURE_GROUP * (1 + nis_network_is_temporal (network));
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

/* Likewise its block for the residual, or NULL if it does not read that. */
static inline const NisWeightBlock *
nis_network_residual_block (const NisNetwork *network, int output)
{
  const int index = (output - network->channels) / NIS_FEATURE_GROUP;

  return network->residual_weights && index < nis_network_count_groups (network)
      ? (const NisWeightBlock *) network->residual_weights + index
      : NULL;
}
