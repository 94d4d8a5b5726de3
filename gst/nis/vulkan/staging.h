/* SPDX-License-Identifier: MIT */

/* The way in and out for a plane in ordinary memory: the CPU copies between it
 * and a buffer, and the device between that buffer and an image. */

#pragma once

#include "core/frame.h"
#include "vulkan/memory.h"

typedef enum {
  NIS_VK_UPLOAD,
  NIS_VK_DOWNLOAD,
} NisVkDirection;

typedef struct {
  NisVkBuffer buffer;
  NisVkImage image;
} NisVkStaging;

gboolean nis_vk_staging_init (NisVkStaging *staging, const NisVkDevice *device,
    NisVkDirection direction, VkExtent2D extent, int channels, GError **error);
void nis_vk_staging_clear (NisVkStaging *staging, const NisVkDevice *device);

/* The CPU's halves. They return the number of bytes copied. */
size_t nis_vk_staging_write (const NisVkStaging *staging, NisPlane from);
size_t nis_vk_staging_read (const NisVkStaging *staging, NisPlane to);

/* The device's halves. */
void nis_vk_staging_record_upload (
    NisVkStaging *staging, const NisVkDevice *device, VkCommandBuffer commands);
void nis_vk_staging_record_download (
    NisVkStaging *staging, const NisVkDevice *device, VkCommandBuffer commands);
