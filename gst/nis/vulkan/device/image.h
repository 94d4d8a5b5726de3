/* SPDX-License-Identifier: MIT */

/* One plane as an image, and the barriers between its uses. */

#pragma once

#include "core/picture/geometry.h"
#include "vulkan/device/memory.h"

typedef struct {
  VkImageLayout layout;
  VkPipelineStageFlags stage;
  VkAccessFlags access;
  /* VK_QUEUE_FAMILY_IGNORED while the image is ours. */
  uint32_t owner;
} NisVkUse;

#define NIS_VK_USE(layout, stage, access)                                 \
  ((NisVkUse){ VK_IMAGE_LAYOUT_##layout, VK_PIPELINE_STAGE_##stage##_BIT, \
      access, VK_QUEUE_FAMILY_IGNORED })
/* Its contents are not needed, and no work on it is pending. */
#define NIS_VK_UNUSED NIS_VK_USE (UNDEFINED, TOP_OF_PIPE, 0)
#define NIS_VK_SAMPLED \
  NIS_VK_USE (         \
      SHADER_READ_ONLY_OPTIMAL, COMPUTE_SHADER, VK_ACCESS_SHADER_READ_BIT)
#define NIS_VK_STORED \
  NIS_VK_USE (GENERAL, COMPUTE_SHADER, VK_ACCESS_SHADER_WRITE_BIT)
#define NIS_VK_COPIED_FROM \
  NIS_VK_USE (TRANSFER_SRC_OPTIMAL, TRANSFER, VK_ACCESS_TRANSFER_READ_BIT)
#define NIS_VK_COPIED_TO \
  NIS_VK_USE (TRANSFER_DST_OPTIMAL, TRANSFER, VK_ACCESS_TRANSFER_WRITE_BIT)

typedef struct {
  VkImage handle;
  VkDeviceMemory memory;
  VkDeviceSize allocated;
  /* None if shaders cannot use it. */
  VkImageView view;
  /* The latest among the commands recorded for this frame. */
  NisVkUse use;
} NisVkImage;

VkFormat nis_vk_texel_format (NisTexel texel);

/* The widest that a row of loose samples gets before it is folded into the next
 * layer. */
uint32_t nis_vk_fold (const VkPhysicalDeviceProperties *device);
/* For four samples a pixel, on a device with the least that Vulkan allows. */
#define NIS_VK_MAX_LAYERS (4 * NIS_MAX_SIZE / 4096)

VkImageCreateInfo nis_vk_image_describe (
    const NisVkDevice *device, NisShape shape, VkImageUsageFlags usage);
/* Fails, naming the limit, if the device can have no such image. */
gboolean nis_vk_image_check (const NisVkDevice *device, NisShape shape,
    VkImageUsageFlags usage, GError **error);

gboolean nis_vk_image_init (NisVkImage *image, const NisVkDevice *device,
    NisShape shape, VkImageUsageFlags usage, GError **error);
gboolean nis_vk_image_add_view (NisVkImage *image, const NisVkDevice *device,
    NisTexel texel, GError **error);
void nis_vk_image_clear (NisVkImage *image, const NisVkDevice *device);

/* Records the barrier from the image's latest use to @use, if one is needed. */
void nis_vk_image_use (NisVkImage *image, const NisVkDevice *device,
    VkCommandBuffer commands, NisVkUse use);
