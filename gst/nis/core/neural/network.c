/* SPDX-License-Identifier: MIT */

#include "core/neural/network.h"

/* Each flat limit is the highest at which training/flatness.py finds that fewer
 * than one skipped piece in 2000 loses more than 2 codes. The fast network's is
 * one lower, because at 9 it lost 3 codes in a few pixels of camera video. The
 * large one's could be 9, but its temporal network was trained with 7. */

const NisNetwork nis_network_fast = {
#include "core/neural/weights/neural-fast.inc"
  .flat_limit = 8,
  .corrects_cubic = true,
};

const NisNetwork nis_network_small = {
#include "core/neural/weights/neural.inc"
  .flat_limit = 10,
};

const NisNetwork nis_network_large = {
#include "core/neural/weights/neural-large.inc"
  .flat_limit = 7,
};

/* These were trained with the skipping of their single-frame networks. */

static const NisNetwork small_compressed = {
#include "core/neural/weights/neural-temporal-compressed.inc"
  .flat_limit = 10,
  .single_frame = &nis_network_small,
};

const NisNetwork nis_network_small_temporal = {
#include "core/neural/weights/neural-temporal.inc"
  .flat_limit = 10,
  .compressed = &small_compressed,
  .single_frame = &nis_network_small,
};

static const NisNetwork large_compressed = {
#include "core/neural/weights/neural-large-temporal-compressed.inc"
  .flat_limit = 7,
  .single_frame = &nis_network_large,
};

const NisNetwork nis_network_large_temporal = {
#include "core/neural/weights/neural-large-temporal.inc"
  .flat_limit = 7,
  .compressed = &large_compressed,
  .single_frame = &nis_network_large,
};

NisBankFunc
nis_network_plain_bank (const NisNetwork *network)
{
  return network->corrects_cubic ? nis_banks_get_cubic : nis_banks_get;
}

int
nis_network_weight (const NisNetwork *network, int output, int tap, int input)
{
  const int row = output % NIS_FEATURE_GROUP,
            column = input % NIS_FEATURE_GROUP;
  const NisWeightBlock *residual =
      nis_network_residual_block (network, output - row);

  if (input < network->channels)
    return nis_network_blocks (
        network, output - row)[input / NIS_FEATURE_GROUP][tap][row][column];
  if (!residual)
    return 0;
  if (input < network->channels + NIS_FEATURE_GROUP)
    return (*residual)[tap][row][column];
  return tap == NIS_LAYER_TAPS / 2
      ? network->hint_weights[(output - network->channels) * NIS_FEATURE_GROUP +
            column]
      : 0;
}

int
nis_network_sum_weights (const NisNetwork *network, int output)
{
  int sum = 0;

  for (int i = 0; i < network->channels + NIS_PAST_INPUTS; i++) {
    for (int tap = 0; tap < NIS_LAYER_TAPS; tap++)
      sum += nis_network_weight (network, output, tap, i);
  }
  return sum;
}
