/* SPDX-License-Identifier: MIT */

#include "vulkan/neural/tables.h"

typedef union {
  float real;
  int32_t whole;
  int8_t bytes[NIS_FEATURE_GROUP];
} Number;

/* Declared again in shaders/neural/network.glsl. */
typedef struct {
  float flat_limit;
  /* Each layer has its biases, its multipliers, and its weights by tap, input
   * and output. */
  _Alignas(16) Number numbers[];
} Tables;

typedef struct {
  const NisNetwork *network;
  /* Its first output, counted over all the layers. */
  int first, n_outputs;
} Layer;

size_t
nis_vk_network_size (const NisNetwork *network, bool for_dot_products)
{
  const size_t outputs = nis_network_count_outputs (network),
               channels = network->channels;
  const size_t later_weights = NIS_LAYER_TAPS * channels * (outputs - channels);

  return sizeof (Tables) +
      sizeof (Number) * (2 * outputs + NIS_LAYER_TAPS * channels) +
      later_weights * (for_dot_products ? 1 : sizeof (Number));
}

static int8_t
weight_of (Layer layer, int output, int tap, int input)
{
  const int row = output % NIS_FEATURE_GROUP;
  const NisWeightBlock *blocks =
      nis_network_blocks (layer.network, layer.first + output - row);

  return blocks[input / NIS_FEATURE_GROUP][tap][row][input % NIS_FEATURE_GROUP];
}

/* For features that have had 128 taken off. */
static int32_t
raised_bias (Layer layer, int output)
{
  int32_t bias = layer.network->biases[layer.first + output];

  for (int tap = 0; tap < NIS_LAYER_TAPS; tap++) {
    for (int i = 0; i < layer.network->channels; i++)
      bias += 128 * weight_of (layer, output, tap, i);
  }
  return bias;
}

/* These return the end of what they wrote. */
static Number *
write_scaling (Number *next, Layer layer, bool for_dot_products)
{
  for (int i = 0; i < layer.n_outputs; i++, next++) {
    if (for_dot_products)
      next->whole = raised_bias (layer, i);
    else
      next->real = (float) layer.network->biases[layer.first + i];
  }
  for (int i = 0; i < layer.n_outputs; i++)
    next++->real =
        (float) layer.network->multipliers[layer.first + i] / (1 << 15);
  return next;
}

static Number *
write_first_weights (Number *next, const NisNetwork *network)
{
  for (int tap = 0; tap < NIS_LAYER_TAPS; tap++) {
    for (int i = 0; i < network->channels; i++)
      next++->real = network->first_weights[i * NIS_LAYER_TAPS + tap];
  }
  return next;
}

static Number *
write_float_weights (Number *next, Layer layer, int tap)
{
  for (int input = 0; input < layer.network->channels; input++) {
    for (int output = 0; output < layer.n_outputs; output++)
      next++->real = weight_of (layer, output, tap, input);
  }
  return next;
}

/* With a group of inputs to a number. */
static Number *
write_byte_weights (Number *next, Layer layer, int tap)
{
  for (int first = 0; first < layer.network->channels;
       first += NIS_FEATURE_GROUP) {
    for (int output = 0; output < layer.n_outputs; output++, next++) {
      for (int i = 0; i < NIS_FEATURE_GROUP; i++)
        next->bytes[i] = weight_of (layer, output, tap, first + i);
    }
  }
  return next;
}

void
nis_vk_network_write (
    const NisNetwork *network, bool for_dot_products, void *tables)
{
  Tables *self = tables;
  Number *next = self->numbers;

  self->flat_limit = (float) network->flat_limit;
  next = write_scaling (next, (Layer){ network, 0, network->channels }, false);
  next = write_first_weights (next, network);
  for (int i = 1; i < network->n_layers; i++) {
    const Layer layer = { network, i * network->channels,
      i == network->n_layers - 1 ? NIS_FEATURE_GROUP : network->channels };

    next = write_scaling (next, layer, for_dot_products);
    for (int tap = 0; tap < NIS_LAYER_TAPS; tap++)
      next = for_dot_products ? write_byte_weights (next, layer, tap)
                              : write_float_weights (next, layer, tap);
  }
}
