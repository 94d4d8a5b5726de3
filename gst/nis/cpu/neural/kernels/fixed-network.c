/* SPDX-License-Identifier: MIT */

#include "cpu/neural/kernels/table.h"

/* A pixel's first output lies three quarters of the way from the pixel before,
 * and its second a quarter of the way to the next. */
static void
init_plain_filter (NisFixedNetwork *fixed)
{
  for (int output = 0; output < 2; output++) {
    const NisFilterTaps taps = nis_network_plain_bank (fixed->network) (
        (output == 0 ? 3 : 1) * NIS_PHASES / 4);

    fixed->plain[output] = nis_row_factors_make (&taps);
  }
}

static NisFirstOutput
make_first_output (const NisNetwork *network, int output)
{
  const int16_t multiplier =
      (int16_t) (network->multipliers[output] << NIS_FIRST_EXCESS_BITS);
  NisFirstOutput first = { .bias = network->biases[output],
    .multiplier = { multiplier, multiplier } };

  for (int i = 0; i < 2 * NIS_NEIGHBOUR_PAIRS; i++)
    first.weights[i / 2][i % 2] =
        network->first_weights[output * NIS_LAYER_TAPS + nis_neighbour_tap (i)];
  return first;
}

/* A code is 2^4 samples, so with weights that are multiples of 2^3 the sums are
 * multiples of 2^7. Fails unless the rest of them fits 16 bits. */
static bool
init_byte_layer (NisByteLayer *layer, const NisNetwork *network)
{
  const int weight_step = 1 << 3,
            sum_step = weight_step << (NIS_NETWORK_BITS - 8);
  bool fits = network->channels == NIS_FEATURE_GROUP;

  for (int c = 0; fits && c < NIS_FEATURE_GROUP; c++) {
    const int bias = network->biases[c] / sum_step;
    const int multiplier = network->multipliers[c] * sum_step;
    int positive = 0;

    for (int tap = 0; tap < NIS_LAYER_TAPS; tap++) {
      const int weight = network->first_weights[c * NIS_LAYER_TAPS + tap];

      fits &= weight % weight_step == 0;
      positive += weight > 0 ? weight / weight_step : 0;
      for (int copy = 0; copy < 4; copy += 2)
        layer->weights[tap / 3][tap % 3 / 2][c][copy + tap % 3 % 2] =
            (int8_t) (weight / weight_step);
    }
    layer->biases[c] = (int16_t) bias;
    layer->multipliers[c] = (int16_t) multiplier;
    fits &= positive <= INT8_MAX &&
        layer->biases[c] * sum_step == network->biases[c] &&
        multiplier > UINT8_MAX && multiplier <= INT16_MAX;
  }
  return fits;
}

void
nis_fixed_network_init (NisFixedNetwork *fixed, const NisNetwork *network)
{
  *fixed = (NisFixedNetwork){ network };
  for (int i = 0; i < network->channels; i++)
    fixed->first_layer[i] = make_first_output (network, i);
  for (int i = network->channels; i < nis_network_count_outputs (network); i++)
    fixed->signed_biases[i] =
        network->biases[i] + 128 * nis_network_sum_weights (network, i);
  for (int i = 0; i < 2 * (NIS_PIECES_ACROSS + 2); i++)
    fixed->unit_gains[i / 2][i % 2] = 1 << NIS_GAIN_BITS;
  fixed->has_byte_layer = init_byte_layer (&fixed->byte_layer, network);
  init_plain_filter (fixed);
}
