/* SPDX-License-Identifier: MIT */

/* Buffers and images, each with memory of its own. Every object in vulkan/
 * starts zeroed, and its clear function is safe after a failed init. */

#pragma once

#include "vulkan/device.h"

/* Always mapped and coherent. */
typedef struct {
  VkBuffer handle;
  VkDeviceMemory memory;
  VkDeviceSize allocated;
  void *data;
} NisVkBuffer;

/* One plane. */
typedef struct {
  VkImage handle;
  VkDeviceMemory memory;
  VkDeviceSize allocated;
  VkImageView view;
  VkExtent2D extent;
  int channels;
  /* Its latest use among the commands recorded for this frame. */
  VkImageLayout layout;
  VkPipelineStageFlags stage;
  VkAccessFlags access;
} NisVkImage;

#define NIS_VK_WHOLE_IMAGE \
  ((VkImageSubresourceRange){ VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1 })

/* Takes memory with the @preferred flags too, where the device has some. */
gboolean nis_vk_buffer_init (NisVkBuffer *buffer, const NisVkDevice *device,
    VkDeviceSize size, VkBufferUsageFlags usage,
    VkMemoryPropertyFlags preferred, GError **error);
void nis_vk_buffer_clear (NisVkBuffer *buffer, const NisVkDevice *device);

gboolean nis_vk_image_init (NisVkImage *image, const NisVkDevice *device,
    VkExtent2D extent, int channels, VkImageUsageFlags usage, GError **error);
void nis_vk_image_clear (NisVkImage *image, const NisVkDevice *device);

/* Starts a frame that will write all of @image. No work may be pending. */
void nis_vk_image_discard (NisVkImage *image);

/* Records the barrier from the image's latest use to this one. */
void nis_vk_image_use (NisVkImage *image, const NisVkDevice *device,
    VkCommandBuffer commands, VkImageLayout layout, VkPipelineStageFlags stage,
    VkAccessFlags access);
