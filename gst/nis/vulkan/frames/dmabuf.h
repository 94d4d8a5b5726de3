/* SPDX-License-Identifier: MIT */

/* DMA-BUFs into Vulkan and out of it. The caller keeps its fds. */

#pragma once

#include "vulkan/frames/import.h"

/* Fills in @import from @fd as its key says. After a failure it is empty. */
gboolean nis_vk_dmabuf_import (NisVkImport *import, int fd, GError **error);

/* New memory of the device, which lives as long as *@fd or any import of it. */
gboolean nis_vk_dmabuf_allocate (
    const NisVkDevice *device, gsize size, int *fd, GError **error);

/* The queue family that stands for whoever else uses a DMA-BUF. */
uint32_t nis_vk_dmabuf_owner (const NisVkDevice *device);
