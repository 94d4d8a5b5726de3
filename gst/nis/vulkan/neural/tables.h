/* SPDX-License-Identifier: MIT */

/* A network's numbers, in the order in which its shader reads them. */

#pragma once

#include <stddef.h>

#include "core/neural/network.h"

/* In bytes. It is enough for either kind of weights. */
size_t nis_vk_network_size (const NisNetwork *network);
/* The weights after the first layer are bytes with @for_dot_products, and else
 * floats. */
void nis_vk_network_write (
    const NisNetwork *network, bool for_dot_products, void *tables);
