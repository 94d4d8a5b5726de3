/* SPDX-License-Identifier: MIT */

/* A network's numbers, in the order in which its shader reads them. */

#pragma once

#include "core/neural/network.h"
#include "vulkan/passes/shaders.h"

/* The weights after the first layer are bytes with @for_dot_products, and else
 * floats. The size is in bytes. */
size_t nis_vk_network_size (const NisNetwork *network, bool for_dot_products);
void nis_vk_network_write (
    const NisNetwork *network, bool for_dot_products, void *tables);

/* Those of the filter that it corrects are specialization constants. */
void nis_vk_network_set_plain_taps (
    const NisNetwork *network, NisVkShader *shader);
