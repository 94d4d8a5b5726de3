/* SPDX-License-Identifier: MIT */

/* A pool of system memory that a device reaches without a copy. Any thread may
 * use it, and it keeps the device open. */

#pragma once

#include "vulkan/frames/import.h"

/* Its memories carry an import with a zeroed key. NULL if the device has no
 * such memory. */
GstBufferPool *nis_vk_host_pool_new (NisVkDevice *device);
