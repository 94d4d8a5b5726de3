/* SPDX-License-Identifier: MIT */

/* DMA-BUFs into Vulkan and out of it. The caller keeps its fds. */

#pragma once

#include "vulkan/frames/import.h"

/* Imports @memory as @key says, unless that has been done or refused before. A
 * refused import is empty, and only a new refusal sets @refusal. */
NisVkImport *nis_vk_dmabuf_import_once (NisVkDevice *device, GstMemory *memory,
    NisVkImportKey key, GError **refusal);

typedef struct {
  VkSubresourceLayout rows;
  VkMemoryRequirements memory;
} NisVkPlaneLayout;

/* How the driver lays out the image of @key when it is free to choose. */
gboolean nis_vk_dmabuf_measure (const NisVkDevice *device, NisVkImportKey key,
    NisVkPlaneLayout *layout, GError **error);

/* New memory of the device, which lives as long as *@fd or any import of it. */
gboolean nis_vk_dmabuf_allocate (
    const NisVkDevice *device, gsize size, int *fd, GError **error);
/* The same, made for the image of @key, which has no stride. Some kernels keep
 * the kind of tiles with the memory. */
gboolean nis_vk_dmabuf_allocate_tiles (const NisVkDevice *device,
    const NisVkImportKey *key, int *fd, GError **error);

/* The queue family that stands for whoever else uses a DMA-BUF. */
uint32_t nis_vk_dmabuf_owner (const NisVkDevice *device);

/* The bytes of a buffer that a transfer uses, and how. */
typedef struct {
  VkBuffer buffer;
  VkDeviceSize offset, size;
  VkAccessFlags access;
} NisVkHandover;

/* Takes them from those users, or else gives them back. */
void nis_vk_dmabuf_hand_over (const NisVkDevice *device,
    VkCommandBuffer commands, NisVkHandover bytes, gboolean takes);
