/* SPDX-License-Identifier: MIT */

/* A layer that sits below validation. Lavapipe and Turnip 25.0 fill in only the
 * older of the two lists of DRM modifiers, and validation reads only the newer,
 * so it would reject every imported image. This copies one list to the other.
 */

#include "spy/layer.h"

#define MAX_MODIFIERS 128

static PFN_vkGetInstanceProcAddr next_instance_function;
static PFN_vkGetDeviceProcAddr next_device_function;
static PFN_vkCreateDevice next_create_device;
static PFN_vkGetPhysicalDeviceFormatProperties2 next_get_format;

static void
get_format (
    VkPhysicalDevice physical, VkFormat format, VkFormatProperties2 *properties)
{
  VkDrmFormatModifierPropertiesEXT entries[MAX_MODIFIERS];
  VkDrmFormatModifierPropertiesListEXT older = {
    VK_STRUCTURE_TYPE_DRM_FORMAT_MODIFIER_PROPERTIES_LIST_EXT, NULL,
    MAX_MODIFIERS, entries
  };
  VkDrmFormatModifierPropertiesList2EXT *newer = properties->pNext;

  next_get_format (physical, format, properties);
  while (newer &&
      newer->sType !=
          VK_STRUCTURE_TYPE_DRM_FORMAT_MODIFIER_PROPERTIES_LIST_2_EXT)
    newer = newer->pNext;
  if (!newer)
    return;

  next_get_format (
      physical, format, &(VkFormatProperties2){ properties->sType, &older });
  /* A driver without modifiers leaves the count alone. */
  if (older.drmFormatModifierCount == MAX_MODIFIERS)
    return;
  if (!newer->pDrmFormatModifierProperties)
    newer->drmFormatModifierCount = older.drmFormatModifierCount;
  for (uint32_t i = 0; newer->pDrmFormatModifierProperties &&
       i < newer->drmFormatModifierCount && i < older.drmFormatModifierCount;
       i++) {
    VkDrmFormatModifierProperties2EXT *entry =
        &newer->pDrmFormatModifierProperties[i];

    if (entry->drmFormatModifierPlaneCount == 0) {
      *entry =
          (VkDrmFormatModifierProperties2EXT){ entries[i].drmFormatModifier,
            entries[i].drmFormatModifierPlaneCount,
            entries[i].drmFormatModifierTilingFeatures };
    }
  }
}

static VkResult
create_instance (const VkInstanceCreateInfo *info,
    const VkAllocationCallbacks *allocator, VkInstance *instance)
{
  next_instance_function = layer_follow_instance_link (info);

  const VkResult result = ((PFN_vkCreateInstance) next_instance_function (
      NULL, "vkCreateInstance")) (info, allocator, instance);

  if (result == VK_SUCCESS) {
    next_create_device = (PFN_vkCreateDevice) next_instance_function (
        *instance, "vkCreateDevice");
    next_get_format =
        (PFN_vkGetPhysicalDeviceFormatProperties2) next_instance_function (
            *instance, "vkGetPhysicalDeviceFormatProperties2");
  }
  return result;
}

static VkResult
create_device (VkPhysicalDevice physical, const VkDeviceCreateInfo *info,
    const VkAllocationCallbacks *allocator, VkDevice *device)
{
  next_device_function = layer_follow_device_link (info);
  return next_create_device (physical, info, allocator, device);
}

static PFN_vkVoidFunction
find_device_function (VkDevice device, const char *name)
{
  return next_device_function (device, name);
}

static PFN_vkVoidFunction
find_instance_function (VkInstance instance, const char *name)
{
  if (g_str_equal (name, "vkCreateInstance"))
    return (PFN_vkVoidFunction) create_instance;
  if (g_str_equal (name, "vkCreateDevice"))
    return (PFN_vkVoidFunction) create_device;
  if (g_str_has_prefix (name, "vkGetPhysicalDeviceFormatProperties2"))
    return (PFN_vkVoidFunction) get_format;
  return next_instance_function ? next_instance_function (instance, name)
                                : NULL;
}

LAYER_DEFINE (find_instance_function, find_device_function)
