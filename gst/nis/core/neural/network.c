/* SPDX-License-Identifier: MIT */

#include "core/network.h"

const NisNetwork nis_network_small = {
#include "core/networks/neural.inc"
};

const NisNetwork nis_network_large = {
#include "core/networks/neural-large.inc"
};
