/* SPDX-License-Identifier: MIT */

#include "vulkan/device/memory.h"

static gboolean
has_flags (
    const NisVkDevice *device, uint32_t type, VkMemoryPropertyFlags wanted)
{
  const VkMemoryPropertyFlags flags =
      device->memory.memoryTypes[type].propertyFlags;

  /* These two need features that we do not enable. */
  return (flags & wanted) == wanted &&
      !(flags &
          (VK_MEMORY_PROPERTY_DEVICE_COHERENT_BIT_AMD |
              VK_MEMORY_PROPERTY_PROTECTED_BIT));
}

gboolean
nis_vk_memory_exists (const NisVkDevice *device, VkMemoryPropertyFlags flags)
{
  for (uint32_t i = 0; i < device->memory.memoryTypeCount; i++) {
    if (has_flags (device, i, flags))
      return TRUE;
  }
  return FALSE;
}

#define BEST_RANK 3

static int
rank_type (
    const NisVkDevice *device, uint32_t type, const NisVkMemoryNeeds *needs)
{
  return 2 * has_flags (device, type, needs->preferred) +
      ((needs->required & NIS_VK_VISIBLE) &&
          has_flags (device, type, NIS_VK_COHERENT));
}

/* The fast heaps are often the small ones, so a failure leads to the next. */
gboolean
nis_vk_memory_allocate (const NisVkDevice *device,
    const NisVkMemoryNeeds *needs, VkDeviceMemory *memory,
    VkMemoryPropertyFlags *flags, GError **error)
{
  VkResult result = VK_ERROR_OUT_OF_DEVICE_MEMORY;

  for (int rank = BEST_RANK; rank >= 0; rank--) {
    for (uint32_t i = 0; i < device->memory.memoryTypeCount; i++) {
      const VkMemoryAllocateInfo info = {
        VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, needs->next,
        needs->requirements.size, i
      };
      const VkMemoryHeap *heap =
          &device->memory.memoryHeaps[device->memory.memoryTypes[i].heapIndex];
      VkDeviceMemory allocated;

      if (!(needs->requirements.memoryTypeBits & (1u << i)) ||
          !has_flags (device, i, needs->required) ||
          rank_type (device, i, needs) != rank ||
          info.allocationSize > heap->size)
        continue;

      result =
          device->vk.AllocateMemory (device->handle, &info, NULL, &allocated);
      if (result == VK_SUCCESS) {
        *memory = allocated;
        if (flags)
          *flags = device->memory.memoryTypes[i].propertyFlags;
        return TRUE;
      }
    }
  }
  return nis_vk_check (result, "vkAllocateMemory", error);
}

gboolean
nis_vk_buffer_create (NisVkBuffer *buffer, const NisVkDevice *device,
    VkDeviceSize size, VkBufferUsageFlags usage, const void *next,
    VkMemoryRequirements *requirements, GError **error)
{
  const VkBufferCreateInfo info = {
    .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
    .pNext = next,
    .size = size,
    .usage = usage,
  };

  NIS_VK_CREATE (device, Buffer, &info, &buffer->handle);
  device->vk.GetBufferMemoryRequirements (
      device->handle, buffer->handle, requirements);
  return TRUE;
}

gboolean
nis_vk_buffer_init (NisVkBuffer *buffer, const NisVkDevice *device,
    VkDeviceSize size, VkBufferUsageFlags usage, VkMemoryPropertyFlags required,
    VkMemoryPropertyFlags preferred, GError **error)
{
  NisVkMemoryNeeds needs = { .required = NIS_VK_VISIBLE | required,
    .preferred = preferred };

  if (!nis_vk_buffer_create (
          buffer, device, size, usage, NULL, &needs.requirements, error) ||
      !nis_vk_memory_allocate (
          device, &needs, &buffer->memory, &buffer->flags, error))
    return FALSE;
  buffer->allocated = needs.requirements.size;

  NIS_VK_TRY (&device->vk, BindBufferMemory, device->handle, buffer->handle,
      buffer->memory, 0);
  NIS_VK_TRY (&device->vk, MapMemory, device->handle, buffer->memory, 0,
      VK_WHOLE_SIZE, 0, &buffer->data);
  return TRUE;
}

gboolean
nis_vk_buffer_init_storage (NisVkBuffer *buffer, const NisVkDevice *device,
    VkDeviceSize size, GError **error)
{
  NisVkMemoryNeeds needs = { .preferred = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT };

  if (!nis_vk_buffer_create (buffer, device, size,
          VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, NULL, &needs.requirements,
          error) ||
      !nis_vk_memory_allocate (device, &needs, &buffer->memory, NULL, error))
    return FALSE;
  buffer->allocated = needs.requirements.size;
  NIS_VK_TRY (&device->vk, BindBufferMemory, device->handle, buffer->handle,
      buffer->memory, 0);
  return TRUE;
}

void
nis_vk_buffer_clear (NisVkBuffer *buffer, const NisVkDevice *device)
{
  NIS_VK_DESTROY (device, Buffer, buffer->handle);
  device->vk.FreeMemory (device->handle, buffer->memory, NULL);
  *buffer = (NisVkBuffer){ 0 };
}

static VkMappedMemoryRange
whole_atoms (const NisVkBuffer *buffer, const NisVkDevice *device,
    VkDeviceSize offset, VkDeviceSize size)
{
  const VkDeviceSize atom = device->properties.limits.nonCoherentAtomSize;
  const VkDeviceSize start = offset / atom * atom,
                     end = (offset + size + atom - 1) / atom * atom;

  return (VkMappedMemoryRange){ VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, NULL,
    buffer->memory, start, MIN (end, buffer->allocated) - start };
}

gboolean
nis_vk_buffer_flush (const NisVkBuffer *buffer, const NisVkDevice *device,
    VkDeviceSize offset, VkDeviceSize size, GError **error)
{
  const VkMappedMemoryRange range = whole_atoms (buffer, device, offset, size);

  if (buffer->data && !(buffer->flags & NIS_VK_COHERENT))
    NIS_VK_TRY (
        &device->vk, FlushMappedMemoryRanges, device->handle, 1, &range);
  return TRUE;
}

gboolean
nis_vk_buffer_invalidate (const NisVkBuffer *buffer, const NisVkDevice *device,
    VkDeviceSize offset, VkDeviceSize size, GError **error)
{
  const VkMappedMemoryRange range = whole_atoms (buffer, device, offset, size);

  if (buffer->data && !(buffer->flags & NIS_VK_COHERENT))
    NIS_VK_TRY (
        &device->vk, InvalidateMappedMemoryRanges, device->handle, 1, &range);
  return TRUE;
}
