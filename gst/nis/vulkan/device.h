/* SPDX-License-Identifier: MIT */

#pragma once

#include "vulkan/api.h"

/* An open device with one compute queue. Read-only once open; whoever opened
 * it submits to the queue, from one thread at a time. */
typedef struct {
  NisVkApi vk;
  VkInstance instance;
  VkPhysicalDevice physical;
  VkPhysicalDeviceProperties properties;
  VkPhysicalDeviceMemoryProperties memory;
  VkDevice handle;
  uint32_t queue_family;
  VkQueue queue;
} NisVkDevice;

/* Opens the fastest kind of device that works, among those that @selector
 * names by index or by part of their name, or among all if it is NULL.
 * GST_RESOURCE_ERROR_NOT_FOUND says that there was nothing to try. */
NisVkDevice *nis_vk_device_open (
    const char *selector, gboolean allow_software, GError **error);
void nis_vk_device_free (NisVkDevice *device);

/* NIS_VK_TRY for vkCreate<type>, and the call that undoes it, which is safe on
 * a handle that was never made. */
#define NIS_VK_CREATE(device, type, info, object) \
  NIS_VK_TRY (&(device)->vk, Create##type, (device)->handle, info, NULL, object)
#define NIS_VK_DESTROY(device, type, object) \
  (device)->vk.Destroy##type ((device)->handle, object, NULL)
