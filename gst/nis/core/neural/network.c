/* SPDX-License-Identifier: MIT */

#include "core/neural/network.h"

/* Each flat limit is the highest at which training/flatness.py finds that fewer
 * than one skipped piece in 2000 loses more than 2 codes. The fast network's is
 * one lower, because at 9 it lost 3 codes in a few pixels of camera video. */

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

NisBankFunc
nis_network_plain_bank (const NisNetwork *network)
{
  return network->corrects_cubic ? nis_banks_get_cubic : nis_banks_get;
}
