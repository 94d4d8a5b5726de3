/* SPDX-License-Identifier: MIT */

/* The process's Vulkan instance, and the devices that it finds. */

#pragma once

#include "video/backend.h"
#include "vulkan/device/api.h"

typedef enum {
  NIS_VK_MEMORY_FD,
  NIS_VK_DMA_BUF,
  NIS_VK_FORMAT_LIST,
  NIS_VK_MODIFIERS,
  NIS_VK_FOREIGN_QUEUE,
  NIS_VK_FLOAT16,
  /* Only where it is faster than doing without. */
  NIS_VK_INTEGER_DOT,
  /* From here on they are only for queries. */
  NIS_VK_DRM_NODES,
  NIS_VK_DRIVER,
  NIS_VK_N_EXTENSIONS,
} NisVkExtension;

extern const char *const nis_vk_extension_names[NIS_VK_N_EXTENSIONS];

typedef struct {
  NisVkApi vk;
  VkInstance handle;
} NisVkInstance;

typedef struct {
  VkPhysicalDevice physical;
  VkPhysicalDeviceProperties properties;
  gboolean has[NIS_VK_N_EXTENSIONS];
  /* Zeroed without its extension. */
  VkPhysicalDeviceDriverProperties driver;
} NisVkCandidate;

gboolean nis_vk_instance_init (NisVkInstance *instance, GError **error);
void nis_vk_instance_clear (NisVkInstance *instance);

NisVkCandidate nis_vk_candidate_describe (
    const NisVkApi *vk, VkPhysicalDevice physical);

/* The NisVkCandidates that @request allows, best first. If there is none, the
 * error lists those that exist. */
GArray *nis_vk_instance_select (const NisVkInstance *instance,
    const NisDeviceRequest *request, GError **error);
