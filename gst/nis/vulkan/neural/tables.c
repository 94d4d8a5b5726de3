/* SPDX-License-Identifier: MIT */

#include "vulkan/neural/tables.h"

typedef union {
  float real;
  int32_t whole;
  int8_t bytes[NIS_FEATURE_GROUP];
} Number;

/* Declared again in shaders/neural/network.glsl. */
typedef struct {
  float flat_limit, least_step;
  /* Each layer has its biases, its multipliers, and its weights by tap, input
   * and output. A temporal network's gates come as one more layer, and then its
   * weights for the residual and the hints, as if those had all the taps. */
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
  const size_t past = nis_network_is_temporal (network) ? NIS_PAST_INPUTS : 0;
  const size_t later_weights =
      NIS_LAYER_TAPS * channels * (outputs - channels + past);

  return sizeof (Tables) +
      sizeof (Number) * (2 * outputs + NIS_LAYER_TAPS * channels) +
      later_weights * (for_dot_products ? 1 : sizeof (Number));
}

/* These return the end of what they wrote. */
static Number *
write_scaling (Number *next, Layer layer, bool for_dot_products)
{
  const NisNetwork *network = layer.network;

  /* Dot products take features that have had 128 taken off. */
  for (int i = layer.first; i < layer.first + layer.n_outputs; i++, next++) {
    if (for_dot_products)
      next->whole =
          network->biases[i] + 128 * nis_network_sum_weights (network, i);
    else
      next->real = (float) network->biases[i];
  }
  for (int i = layer.first; i < layer.first + layer.n_outputs; i++)
    next++->real = (float) network->multipliers[i] / (1 << 15);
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

/* For the inputs from @first up to @end. A number has a group of them as bytes,
 * or one as a float. */
static Number *
write_weights (
    Number *next, Layer layer, int first, int end, bool for_dot_products)
{
  const int step = for_dot_products ? NIS_FEATURE_GROUP : 1;

  for (int tap = 0; tap < NIS_LAYER_TAPS; tap++) {
    for (int input = first; input < end; input += step) {
      for (int i = 0; i < layer.n_outputs * step; i++) {
        const int weight = nis_network_weight (
            layer.network, layer.first + i / step, tap, input + i % step);

        if (for_dot_products)
          next[i / step].bytes[i % step] = (int8_t) weight;
        else
          next[i].real = (float) weight;
      }
      next += layer.n_outputs;
    }
  }
  return next;
}

void
nis_vk_network_write (
    const NisNetwork *network, bool for_dot_products, void *tables)
{
  const int channels = network->channels;
  const int last = (network->n_layers - 1) * channels;
  Tables *self = tables;
  Number *next = self->numbers;

  self->flat_limit = (float) network->flat_limit;
  self->least_step =
      (float) (1 << (NIS_NETWORK_BITS -
                   nis_network_limit_depth (network, NIS_NETWORK_BITS)));
  next = write_scaling (next, (Layer){ network, 0, channels }, false);
  next = write_first_weights (next, network);
  for (int first = channels; first < nis_network_count_outputs (network);) {
    const Layer layer = { network, first,
      first < last ? channels : NIS_FEATURE_GROUP };

    next = write_scaling (next, layer, for_dot_products);
    next = write_weights (next, layer, 0, channels, for_dot_products);
    first += layer.n_outputs;
  }
  if (nis_network_is_temporal (network))
    write_weights (next, (Layer){ network, channels, channels }, channels,
        channels + NIS_PAST_INPUTS, for_dot_products);
}

void
nis_vk_network_set_plain_taps (const NisNetwork *network, NisVkShader *shader)
{
  const NisFilterTaps plain = nis_network_plain_bank (network) (NIS_PHASES / 4);

  for (int i = 0; i < NIS_TAPS; i++)
    shader->specs[NIS_SPEC_PLAIN_TAPS + i] = (uint32_t) plain.smooth[i];
}
