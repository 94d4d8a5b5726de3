/* SPDX-License-Identifier: MIT */

#include "vulkan/device/api.h"

#include <gmodule.h>

#include "video/debug.h"

#define LOADER "libvulkan.so.1"

gboolean
nis_vk_api_load (NisVkApi *vk, GError **error)
{
  GModule *loader = g_module_open (LOADER, G_MODULE_BIND_LOCAL);
  gpointer entry = NULL;

  if (!loader || !g_module_symbol (loader, "vkGetInstanceProcAddr", &entry)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
        "The Vulkan loader is not installed: %s", g_module_error ());
    g_clear_pointer (&loader, g_module_close);
    return FALSE;
  }

  /* Other instances may be inside it at any time. */
  g_module_make_resident (loader);
  g_module_close (loader);

  vk->GetInstanceProcAddr = (PFN_vkGetInstanceProcAddr) entry;
  vk->CreateInstance =
      (PFN_vkCreateInstance) vk->GetInstanceProcAddr (NULL, "vkCreateInstance");
  return TRUE;
}

void
nis_vk_api_load_instance (NisVkApi *vk, VkInstance instance)
{
#define LOAD(name) \
  vk->name = (PFN_vk##name) vk->GetInstanceProcAddr (instance, "vk" #name);
  NIS_VK_INSTANCE_FUNCTIONS (LOAD)
#undef LOAD
}

void
nis_vk_api_load_device (NisVkApi *vk, VkDevice device)
{
#define LOAD(name) \
  vk->name = (PFN_vk##name) vk->GetDeviceProcAddr (device, "vk" #name);
  NIS_VK_DEVICE_FUNCTIONS (LOAD)
#undef LOAD
}

static const char *
describe (VkResult result)
{
  switch (result) {
    case VK_ERROR_OUT_OF_HOST_MEMORY:
      return "out of host memory";
    case VK_ERROR_OUT_OF_DEVICE_MEMORY:
      return "out of device memory";
    case VK_ERROR_INITIALIZATION_FAILED:
      return "the driver could not start";
    case VK_ERROR_DEVICE_LOST:
      return "the device was lost";
    case VK_ERROR_MEMORY_MAP_FAILED:
      return "the memory could not be mapped";
    case VK_ERROR_LAYER_NOT_PRESENT:
      return "a layer is missing";
    case VK_ERROR_INCOMPATIBLE_DRIVER:
      return "no driver for Vulkan 1.1 is installed";
    case VK_ERROR_INVALID_EXTERNAL_HANDLE:
    case VK_ERROR_INVALID_DRM_FORMAT_MODIFIER_PLANE_LAYOUT_EXT:
      return "the driver refuses this DMA-BUF";
    default:
      return "unexpected result";
  }
}

gboolean
nis_vk_check (VkResult result, const char *function, GError **error)
{
  return result >= VK_SUCCESS ||
      NIS_FAIL (error, LIBRARY, FAILED, "%s failed: %s (%d)", function,
          describe (result), result);
}
