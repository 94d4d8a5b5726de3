/* SPDX-License-Identifier: MIT */

/* The spy layer's account of memory. A type can be made up, whose cache
 * really goes stale. */

#include <string.h>

#include "spy/hooks.h"

#define PAGE 4096

typedef struct {
  /* What the CPU is given, and what the device uses. */
  guint8 *cache, *real;
} Cached;

/* The made-up type, and the device's own cached one that stands behind it. */
static uint32_t cached_type, real_type;

static GMutex lock;
/* By their VkDeviceMemory. */
static GHashTable *cached;

static Cached *
find (VkDeviceMemory memory)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);

  return cached ? g_hash_table_lookup (cached, memory) : NULL;
}

void
spy_GetPhysicalDeviceMemoryProperties (
    VkPhysicalDevice physical, VkPhysicalDeviceMemoryProperties *properties)
{
  VkMemoryType *types = properties->memoryTypes;

  NEXT (GetPhysicalDeviceMemoryProperties) (physical, properties);
  if (!spy.has_incoherent_cache)
    return;

  cached_type = properties->memoryTypeCount++;
  for (uint32_t i = 0; i < cached_type; i++) {
    if (types[i].propertyFlags & VK_MEMORY_PROPERTY_HOST_CACHED_BIT) {
      real_type = i;
      types[cached_type] = types[i];
      types[i].propertyFlags &= ~VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
    }
  }
  types[cached_type].propertyFlags &= ~VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
}

void
spy_GetBufferMemoryRequirements (
    VkDevice device, VkBuffer buffer, VkMemoryRequirements *requirements)
{
  NEXT (GetBufferMemoryRequirements) (device, buffer, requirements);
  requirements->size += spy.buffer_slack;
  if (spy.has_incoherent_cache)
    requirements->memoryTypeBits |= 1 << cached_type;
}

VkResult
spy_AllocateMemory (VkDevice device, const VkMemoryAllocateInfo *info,
    const VkAllocationCallbacks *allocator, VkDeviceMemory *memory)
{
  const gboolean is_cached =
      spy.has_incoherent_cache && info->memoryTypeIndex == cached_type;
  VkMemoryAllocateInfo real = *info;

  if (FAILS (AllocateMemory))
    return spy.failure;
  if (is_cached)
    real.memoryTypeIndex = real_type;
  /* Validation knows the true size of a buffer that has memory to itself. */
  for (const VkMemoryDedicatedAllocateInfo *next = info->pNext; next;
       next = next->pNext) {
    if (next->sType == VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO &&
        next->buffer)
      real.allocationSize -= spy.buffer_slack;
  }

  const VkResult result =
      NEXT (AllocateMemory) (device, &real, allocator, memory);

  if (result == VK_SUCCESS && is_cached) {
    g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
    Cached *entry = g_new0 (Cached, 1);

    entry->cache = g_aligned_alloc0 (1, info->allocationSize, PAGE);
    if (!cached)
      cached = g_hash_table_new_full (NULL, NULL, NULL, g_free);
    g_hash_table_insert (cached, *memory, entry);
  }
  return result;
}

void
spy_FreeMemory (VkDevice device, VkDeviceMemory memory,
    const VkAllocationCallbacks *allocator)
{
  const Cached *entry = find (memory);

  if (entry) {
    g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);

    g_aligned_free (entry->cache);
    g_hash_table_remove (cached, memory);
  }
  NEXT (FreeMemory) (device, memory, allocator);
}

VkResult
spy_MapMemory (VkDevice device, VkDeviceMemory memory, VkDeviceSize offset,
    VkDeviceSize size, VkMemoryMapFlags flags, void **data)
{
  Cached *entry = find (memory);
  const VkResult result = FAILS (MapMemory)
      ? spy.failure
      : NEXT (MapMemory) (device, memory, offset, size, flags, data);

  if (result == VK_SUCCESS && entry) {
    entry->real = *data;
    *data = entry->cache;
  }
  return result;
}

VkResult
spy_FlushMappedMemoryRanges (
    VkDevice device, uint32_t count, const VkMappedMemoryRange *ranges)
{
  for (const VkMappedMemoryRange *range = ranges; range < ranges + count;
       range++) {
    const Cached *entry = find (range->memory);

    if (entry)
      memcpy (entry->real + range->offset, entry->cache + range->offset,
          range->size);
  }
  return FAILS (FlushMappedMemoryRanges)
      ? spy.failure
      : NEXT (FlushMappedMemoryRanges) (device, count, ranges);
}

VkResult
spy_InvalidateMappedMemoryRanges (
    VkDevice device, uint32_t count, const VkMappedMemoryRange *ranges)
{
  for (const VkMappedMemoryRange *range = ranges; range < ranges + count;
       range++) {
    const Cached *entry = find (range->memory);

    if (entry)
      memcpy (entry->cache + range->offset, entry->real + range->offset,
          range->size);
  }
  return FAILS (InvalidateMappedMemoryRanges)
      ? spy.failure
      : NEXT (InvalidateMappedMemoryRanges) (device, count, ranges);
}
