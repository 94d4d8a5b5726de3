/* SPDX-License-Identifier: MIT */

/* A pool of the device's own DMA-BUFs, linear or tiled as its caps say. Each
 * frame is one fd with a video meta. Any thread may use it, and it keeps the
 * device open. */

#pragma once

#include "vulkan/frames/import.h"

/* NULL if the device exports nothing. */
GstBufferPool *nis_vk_export_pool_new (NisVkDevice *device);
