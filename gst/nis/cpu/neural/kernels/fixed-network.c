/* SPDX-License-Identifier: MIT */

#include "cpu/neural/kernels/table.h"

#include "core/nis/banks.h"

static int
sum_weights (const NisNetwork *network, int output)
{
  const NisWeightBlock *blocks =
      nis_network_blocks (network, output - output % NIS_FEATURE_GROUP);
  int sum = 0;

  for (int i = 0; i < network->channels; i++) {
    for (int tap = 0; tap < NIS_LAYER_TAPS; tap++)
      sum += blocks[i / NIS_FEATURE_GROUP][tap][output % NIS_FEATURE_GROUP]
                   [i % NIS_FEATURE_GROUP];
  }
  return sum;
}

/* A pixel's first output lies three quarters of the way from the pixel before,
 * and its second a quarter of the way to the next. */
static void
init_plain_filter (NisFixedNetwork *fixed)
{
  for (int output = 0; output < 2; output++) {
    const NisFilterTaps taps =
        nis_banks_get ((output == 0 ? 3 : 1) * NIS_PHASES / 4);

    for (int i = 0; i < 2 * NIS_STEPS; i++) {
      const int16_t factor = nis_step_factor (taps.smooth, i / 2);

      fixed->across[output][i / 2][i % 2] = factor;
      fixed->down[output][i / 2][i % 2] = (int16_t) (2 * factor);
    }
  }
}

void
nis_fixed_network_init (NisFixedNetwork *fixed, const NisNetwork *network)
{
  *fixed = (NisFixedNetwork){ network };
  for (int i = 0; i < network->channels * NIS_LAYER_TAPS; i++)
    fixed->first_pairs[i / NIS_LAYER_TAPS][i / 3 % 3][i % 3 / 2][i % 3 % 2] =
        network->first_weights[i];
  for (int i = network->channels; i < nis_network_count_outputs (network); i++)
    fixed->signed_biases[i] =
        network->biases[i] + 128 * sum_weights (network, i);
  init_plain_filter (fixed);
}
