/* SPDX-License-Identifier: MIT */

#include "core/neural/network.h"

const NisNetwork nis_network_small = {
#include "core/neural/weights/neural.inc"
};

const NisNetwork nis_network_large = {
#include "core/neural/weights/neural-large.inc"
};
