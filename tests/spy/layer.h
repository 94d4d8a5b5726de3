/* SPDX-License-Identifier: MIT */

/* What every Vulkan layer must do for the loader. */

#pragma once

#include <glib.h>
#include <vulkan/vk_layer.h>

/* The loader's instance and device links begin alike. */
static inline void *
layer_find_link (const void *chain, VkStructureType type)
{
  const VkLayerInstanceCreateInfo *link = chain;

  while (link->sType != type || link->function != VK_LAYER_LINK_INFO)
    link = link->pNext;
  return (void *) link;
}

/* Each returns the next layer's look-up, and moves the link on for it. */

static inline PFN_vkGetInstanceProcAddr
layer_follow_instance_link (const VkInstanceCreateInfo *info)
{
  VkLayerInstanceCreateInfo *link = layer_find_link (
      info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
  const VkLayerInstanceLink *own = link->u.pLayerInfo;

  link->u.pLayerInfo = own->pNext;
  return own->pfnNextGetInstanceProcAddr;
}

static inline PFN_vkGetDeviceProcAddr
layer_follow_device_link (const VkDeviceCreateInfo *info)
{
  VkLayerDeviceCreateInfo *link = layer_find_link (
      info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
  const VkLayerDeviceLink *own = link->u.pLayerInfo;

  link->u.pLayerInfo = own->pNext;
  return own->pfnNextGetDeviceProcAddr;
}

#define LAYER_DEFINE(find_instance_function, find_device_function)   \
  VkResult vkNegotiateLoaderLayerInterfaceVersion (                  \
      VkNegotiateLayerInterface *pVersionStruct)                     \
  {                                                                  \
    pVersionStruct->loaderLayerInterfaceVersion = 2;                 \
    pVersionStruct->pfnGetInstanceProcAddr = find_instance_function; \
    pVersionStruct->pfnGetDeviceProcAddr = find_device_function;     \
    pVersionStruct->pfnGetPhysicalDeviceProcAddr = NULL;             \
    return VK_SUCCESS;                                               \
  }
