/* SPDX-License-Identifier: MIT */

/* What a device can do with DMA-BUFs. */

#pragma once

#include <gst/gst.h>

#include "vulkan/device/image.h"

/* Whether a plane of @shape with @modifier imports as an image for @usage,
 * which is a single flag. */
gboolean nis_vk_can_import_image (const NisVkDevice *device, NisShape shape,
    guint64 modifier, VkImageUsageFlags usage);
/* @feature is that of an import or of an export. */
gboolean nis_vk_can_share_buffer (
    const NisVkDevice *device, VkExternalMemoryFeatureFlags feature);

/* For shaders to use it in place, and else for the device to copy it. */
VkImageUsageFlags nis_vk_shader_usage (GstPadDirection direction);
VkImageUsageFlags nis_vk_copy_usage (GstPadDirection direction);

/* As NisBackend's list_imports(). */
void nis_vk_list_imports (
    const NisVkDevice *device, GstPadDirection direction, GArray *storages);
