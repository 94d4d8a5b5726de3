/* SPDX-License-Identifier: MIT */

/* A network's numbers, in the order in which its shader reads them. */

#pragma once

#include <stddef.h>

#include "core/neural/network.h"

/* The weights after the first layer are bytes with @for_dot_products, and else
 * floats. The size is in bytes. */
size_t nis_vk_network_size (const NisNetwork *network, bool for_dot_products);
void nis_vk_network_write (
    const NisNetwork *network, bool for_dot_products, void *tables);
