/* SPDX-License-Identifier: MIT */

/* Vulkan's entry points. The loader is opened at run time, so that the plugin
 * also loads on a machine that has none. */

#pragma once

#define VK_NO_PROTOTYPES
#include <glib.h>
#include <vulkan/vulkan_core.h>

/* clang-format off */
#define NIS_VK_INSTANCE_FUNCTIONS(F) \
  F (DestroyInstance) \
  F (EnumeratePhysicalDevices) \
  F (EnumerateDeviceExtensionProperties) \
  F (GetPhysicalDeviceProperties) F (GetPhysicalDeviceProperties2) \
  F (GetPhysicalDeviceFeatures2) \
  F (GetPhysicalDeviceFormatProperties) F (GetPhysicalDeviceFormatProperties2) \
  F (GetPhysicalDeviceImageFormatProperties2) \
  F (GetPhysicalDeviceExternalBufferProperties) \
  F (GetPhysicalDeviceMemoryProperties) \
  F (GetPhysicalDeviceQueueFamilyProperties) \
  F (CreateDevice) F (DestroyDevice) \
  F (GetDeviceProcAddr)

#define NIS_VK_DEVICE_FUNCTIONS(F) \
  F (GetDeviceQueue) F (QueueSubmit) \
  F (AllocateMemory) F (FreeMemory) F (MapMemory) \
  F (FlushMappedMemoryRanges) F (InvalidateMappedMemoryRanges) \
  F (CreateBuffer) F (DestroyBuffer) \
  F (GetBufferMemoryRequirements) F (BindBufferMemory) \
  F (CreateImage) F (DestroyImage) \
  F (GetImageMemoryRequirements) F (BindImageMemory) \
  F (GetImageSubresourceLayout) \
  F (CreateImageView) F (DestroyImageView) \
  F (CreateShaderModule) F (DestroyShaderModule) \
  F (CreateDescriptorSetLayout) F (DestroyDescriptorSetLayout) \
  F (CreateDescriptorPool) F (DestroyDescriptorPool) \
  F (AllocateDescriptorSets) F (UpdateDescriptorSets) \
  F (CreatePipelineLayout) F (DestroyPipelineLayout) \
  F (CreateComputePipelines) F (DestroyPipeline) \
  F (CreateCommandPool) F (DestroyCommandPool) F (ResetCommandPool) \
  F (AllocateCommandBuffers) F (BeginCommandBuffer) F (EndCommandBuffer) \
  F (CreateFence) F (DestroyFence) F (ResetFences) F (WaitForFences) \
  F (CmdBindPipeline) F (CmdBindDescriptorSets) F (CmdPushConstants) \
  F (CmdDispatchBase) F (CmdPipelineBarrier) F (CmdCopyBuffer) F (CmdCopyImage) \
  F (CmdCopyBufferToImage) F (CmdCopyImageToBuffer) \
  F (CreateQueryPool) F (DestroyQueryPool) F (GetQueryPoolResults) \
  F (CmdResetQueryPool) F (CmdWriteTimestamp) \
  F (GetMemoryFdKHR) F (GetMemoryFdPropertiesKHR)
/* clang-format on */

#define NIS_VK_DECLARE(name) PFN_vk##name name;

typedef struct {
  PFN_vkGetInstanceProcAddr GetInstanceProcAddr;
  PFN_vkCreateInstance CreateInstance;
  NIS_VK_INSTANCE_FUNCTIONS (NIS_VK_DECLARE)
  NIS_VK_DEVICE_FUNCTIONS (NIS_VK_DECLARE)
} NisVkApi;

/* To be called in this order. A function of an extension is NULL where that is
 * not enabled. */
gboolean nis_vk_api_load (NisVkApi *vk, GError **error);
void nis_vk_api_load_instance (NisVkApi *vk, VkInstance instance);
void nis_vk_api_load_device (NisVkApi *vk, VkDevice device);

/* Sets @error, naming @function, if @result is an error. */
gboolean nis_vk_check (VkResult result, const char *function, GError **error);

/* Calls a function of @vk. If it fails, sets `error` and returns FALSE from the
 * caller. Whoever owns the half-built object then clears it. */
#define NIS_VK_TRY(vk, function, ...)                                        \
  do {                                                                       \
    if (!nis_vk_check ((vk)->function (__VA_ARGS__), "vk" #function, error)) \
      return FALSE;                                                          \
  } while (0)
