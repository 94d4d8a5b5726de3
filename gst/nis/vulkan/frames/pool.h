/* SPDX-License-Identifier: MIT */

/* Pools of memory that a device reaches without a copy. Any thread may use
 * them, and they keep the device open. */

#pragma once

#include "vulkan/frames/import.h"

/* Of DMA-BUFs, or of system memory that carries an import with a zeroed key.
 * NULL if the device has no such memory. */
GstBufferPool *nis_vk_pool_new (NisVkDevice *device, GstNisMemory memory);
