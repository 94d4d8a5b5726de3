/* SPDX-License-Identifier: MIT */

/* Device memory, and buffers that have some of their own. Every object in
 * vulkan/ starts zeroed, and its clear function is safe after a failed init. */

#pragma once

#include "vulkan/device/device.h"

#define NIS_VK_DMA_BUF_HANDLE VK_EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT
#define NIS_VK_VISIBLE VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT
#define NIS_VK_COHERENT VK_MEMORY_PROPERTY_HOST_COHERENT_BIT
#define NIS_VK_CACHED VK_MEMORY_PROPERTY_HOST_CACHED_BIT
#define NIS_VK_TRANSFERS \
  (VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT)

typedef struct {
  VkMemoryRequirements requirements;
  /* Types that have the @preferred flags too are tried first, and among visible
   * ones the coherent. */
  VkMemoryPropertyFlags required, preferred;
  /* For VkMemoryAllocateInfo. */
  const void *next;
} NisVkMemoryNeeds;

/* @flags, which may be NULL, gets those of the type that was chosen. */
gboolean nis_vk_memory_allocate (const NisVkDevice *device,
    const NisVkMemoryNeeds *needs, VkDeviceMemory *memory,
    VkMemoryPropertyFlags *flags, GError **error);
gboolean nis_vk_memory_exists (
    const NisVkDevice *device, VkMemoryPropertyFlags flags);

typedef struct {
  VkBuffer handle;
  VkDeviceMemory memory;
  VkDeviceSize allocated;
  /* Of a mapped one. */
  void *data;
  VkMemoryPropertyFlags flags;
} NisVkBuffer;

/* Makes the handle alone. @next is for VkBufferCreateInfo. */
gboolean nis_vk_buffer_create (NisVkBuffer *buffer, const NisVkDevice *device,
    VkDeviceSize size, VkBufferUsageFlags usage, const void *next,
    VkMemoryRequirements *requirements, GError **error);
/* A whole buffer, mapped. */
gboolean nis_vk_buffer_init (NisVkBuffer *buffer, const NisVkDevice *device,
    VkDeviceSize size, VkBufferUsageFlags usage, VkMemoryPropertyFlags required,
    VkMemoryPropertyFlags preferred, GError **error);
/* Not mapped, and for shaders alone. */
gboolean nis_vk_buffer_init_storage (NisVkBuffer *buffer,
    const NisVkDevice *device, VkDeviceSize size, GError **error);
void nis_vk_buffer_clear (NisVkBuffer *buffer, const NisVkDevice *device);

/* Before the device uses these bytes, and after it has written them. They do
 * nothing unless the buffer is mapped and not coherent. */
gboolean nis_vk_buffer_flush (const NisVkBuffer *buffer,
    const NisVkDevice *device, VkDeviceSize offset, VkDeviceSize size,
    GError **error);
gboolean nis_vk_buffer_invalidate (const NisVkBuffer *buffer,
    const NisVkDevice *device, VkDeviceSize offset, VkDeviceSize size,
    GError **error);

static inline VkDescriptorBufferInfo
nis_vk_buffer_describe (const NisVkBuffer *buffer)
{
  return (VkDescriptorBufferInfo){ buffer->handle, 0, VK_WHOLE_SIZE };
}
