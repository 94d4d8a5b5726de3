/* SPDX-License-Identifier: MIT */

/* The functions that the spy layer intercepts, for its own files. */

#pragma once

#include "spy/spy.h"

/* clang-format off */
#define CREATE(F, type) \
  F (Create##type, (VkDevice a, const Vk##type##CreateInfo *b, const VkAllocationCallbacks *c, Vk##type *d), (a, b, c, d))

/* Those that need nothing but counting and failing. */
#define PLAIN_FUNCTIONS(F) \
  CREATE (F, Buffer) CREATE (F, ImageView) CREATE (F, Fence) \
  CREATE (F, Semaphore) CREATE (F, QueryPool) CREATE (F, CommandPool) \
  CREATE (F, DescriptorPool) CREATE (F, DescriptorSetLayout) \
  CREATE (F, PipelineLayout) \
  F (AllocateDescriptorSets, (VkDevice a, const VkDescriptorSetAllocateInfo *b, VkDescriptorSet *c), (a, b, c)) \
  F (AllocateCommandBuffers, (VkDevice a, const VkCommandBufferAllocateInfo *b, VkCommandBuffer *c), (a, b, c)) \
  F (BindBufferMemory, (VkDevice a, VkBuffer b, VkDeviceMemory c, VkDeviceSize d), (a, b, c, d)) \
  F (BindImageMemory, (VkDevice a, VkImage b, VkDeviceMemory c, VkDeviceSize d), (a, b, c, d)) \
  F (GetMemoryFdKHR, (VkDevice a, const VkMemoryGetFdInfoKHR *b, int *c), (a, b, c)) \
  F (GetMemoryFdPropertiesKHR, (VkDevice a, VkExternalMemoryHandleTypeFlagBits b, int c, VkMemoryFdPropertiesKHR *d), (a, b, c, d)) \
  F (ResetCommandPool, (VkDevice a, VkCommandPool b, VkCommandPoolResetFlags c), (a, b, c)) \
  F (BeginCommandBuffer, (VkCommandBuffer a, const VkCommandBufferBeginInfo *b), (a, b)) \
  F (EndCommandBuffer, (VkCommandBuffer a), (a)) \
  F (ResetFences, (VkDevice a, uint32_t b, const VkFence *c), (a, b, c)) \
  F (QueueSubmit, (VkQueue a, uint32_t b, const VkSubmitInfo *c, VkFence d), (a, b, c, d)) \
  F (QueueWaitIdle, (VkQueue a), (a)) \
  F (DeviceWaitIdle, (VkDevice a), (a))

#define ALL_FUNCTIONS(F) PLAIN_FUNCTIONS (F) \
  F (CreateInstance, , ) F (DestroyInstance, , ) F (GetInstanceProcAddr, , ) \
  F (CreateDevice, , ) F (DestroyDevice, , ) F (GetDeviceProcAddr, , ) \
  F (GetPhysicalDeviceProperties, , ) F (EnumerateDeviceExtensionProperties, , ) \
  F (GetPhysicalDeviceProperties2, , ) F (GetPhysicalDeviceFormatProperties2, , ) \
  F (GetPhysicalDeviceImageFormatProperties2, , ) \
  F (EnumeratePhysicalDevices, , ) F (CreateImage, , ) \
  F (GetPhysicalDeviceMemoryProperties, , ) F (GetBufferMemoryRequirements, , ) \
  F (AllocateMemory, , ) F (FreeMemory, , ) F (MapMemory, , ) \
  F (FlushMappedMemoryRanges, , ) F (InvalidateMappedMemoryRanges, , ) \
  F (CreateShaderModule, , ) F (CmdDispatchBase, , ) F (GetQueryPoolResults, , ) \
  F (CreateComputePipelines, , ) F (WaitForFences, , ) F (CmdPipelineBarrier, , )

#define AS_INDEX(name, parameters, arguments) INDEX_##name,
#define AS_PROTOTYPE(name, parameters, arguments) __typeof__ (*(PFN_vk##name) NULL) spy_##name;

enum { ALL_FUNCTIONS (AS_INDEX) N_HOOKS };
ALL_FUNCTIONS (AS_PROTOTYPE)
/* clang-format on */

typedef struct {
  const char *name;
  /* The next layer is always validation, whose functions serve every device. */
  PFN_vkVoidFunction own, next;
  int calls;
} Hook;

extern Hook hooks[N_HOOKS];

gboolean count_and_decide (int index);
void wait_for_compiler (void);

#define NEXT(name) ((PFN_vk##name) hooks[INDEX_##name].next)
#define FAILS(name) count_and_decide (INDEX_##name)
