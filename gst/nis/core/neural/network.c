/* SPDX-License-Identifier: MIT */

#include "core/neural/network.h"

/* Each flat limit is the highest at which training/flatness.py finds no piece
 * that loses more than 2 codes. */

const NisNetwork nis_network_small = {
#include "core/neural/weights/neural.inc"
  .flat_limit = 9,
};

const NisNetwork nis_network_large = {
#include "core/neural/weights/neural-large.inc"
  .flat_limit = 6,
};
