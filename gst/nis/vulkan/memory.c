/* SPDX-License-Identifier: MIT */

#include "vulkan/memory.h"

#include <gst/gst.h>

/* Tries the types that have @preferred as well, and then the rest: the fast
 * heaps are often the small ones. */
static gboolean
allocate (const NisVkDevice *device, const VkMemoryRequirements *needs,
    VkMemoryPropertyFlags required, VkMemoryPropertyFlags preferred,
    VkDeviceMemory *memory, GError **error)
{
  VkResult result = VK_ERROR_OUT_OF_DEVICE_MEMORY;

  for (int best = TRUE; best >= FALSE; best--) {
    for (uint32_t i = 0; i < device->memory.memoryTypeCount; i++) {
      const VkMemoryPropertyFlags flags =
          device->memory.memoryTypes[i].propertyFlags;
      const VkMemoryAllocateInfo info = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
        .allocationSize = needs->size,
        .memoryTypeIndex = i,
      };
      VkDeviceMemory allocated;

      /* AMD's coherent types need a feature that we do not enable. */
      if (!(needs->memoryTypeBits & (1u << i)) ||
          (flags & VK_MEMORY_PROPERTY_DEVICE_COHERENT_BIT_AMD) ||
          (flags & required) != required ||
          ((flags & preferred) == preferred) != best)
        continue;

      result =
          device->vk.AllocateMemory (device->handle, &info, NULL, &allocated);
      if (result == VK_SUCCESS) {
        *memory = allocated;
        return TRUE;
      }
    }
  }
  return nis_vk_check (result, "vkAllocateMemory", error);
}

gboolean
nis_vk_buffer_init (NisVkBuffer *buffer, const NisVkDevice *device,
    VkDeviceSize size, VkBufferUsageFlags usage,
    VkMemoryPropertyFlags preferred, GError **error)
{
  const NisVkApi *vk = &device->vk;
  const VkBufferCreateInfo info = {
    .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
    .size = size,
    .usage = usage,
  };
  VkMemoryRequirements needs;

  NIS_VK_CREATE (device, Buffer, &info, &buffer->handle);
  vk->GetBufferMemoryRequirements (device->handle, buffer->handle, &needs);
  if (!allocate (device, &needs,
          VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
              VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
          preferred, &buffer->memory, error))
    return FALSE;
  buffer->allocated = needs.size;

  NIS_VK_TRY (
      vk, BindBufferMemory, device->handle, buffer->handle, buffer->memory, 0);
  NIS_VK_TRY (vk, MapMemory, device->handle, buffer->memory, 0, VK_WHOLE_SIZE,
      0, &buffer->data);
  return TRUE;
}

void
nis_vk_buffer_clear (NisVkBuffer *buffer, const NisVkDevice *device)
{
  NIS_VK_DESTROY (device, Buffer, buffer->handle);
  device->vk.FreeMemory (device->handle, buffer->memory, NULL);
  *buffer = (NisVkBuffer){ 0 };
}

static VkFormat
format_for (int channels)
{
  switch (channels) {
    case 1:
      return VK_FORMAT_R8_UNORM;
    case 2:
      return VK_FORMAT_R8G8_UNORM;
    default:
      return VK_FORMAT_R8G8B8A8_UNORM;
  }
}

static gboolean
check_support (const NisVkDevice *device, VkExtent2D extent, int channels,
    VkImageUsageFlags usage, GError **error)
{
  const uint32_t limit = device->properties.limits.maxImageDimension2D;
  VkFormatProperties format;

  if (extent.width > limit || extent.height > limit) {
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
        "%ux%u is beyond the %u pixels a side that %s can do", extent.width,
        extent.height, limit, device->properties.deviceName);
    return FALSE;
  }

  /* Every device can sample and copy these formats; storage is optional. */
  device->vk.GetPhysicalDeviceFormatProperties (
      device->physical, format_for (channels), &format);
  if ((usage & VK_IMAGE_USAGE_STORAGE_BIT) &&
      !(format.optimalTilingFeatures & VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT)) {
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
        "%s cannot write planes of %d bytes a pixel",
        device->properties.deviceName, channels);
    return FALSE;
  }
  return TRUE;
}

gboolean
nis_vk_image_init (NisVkImage *image, const NisVkDevice *device,
    VkExtent2D extent, int channels, VkImageUsageFlags usage, GError **error)
{
  const VkImageCreateInfo info = {
    .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
    .imageType = VK_IMAGE_TYPE_2D,
    .format = format_for (channels),
    .extent = { extent.width, extent.height, 1 },
    .mipLevels = 1,
    .arrayLayers = 1,
    .samples = VK_SAMPLE_COUNT_1_BIT,
    .tiling = VK_IMAGE_TILING_OPTIMAL,
    .usage = usage,
  };
  VkMemoryRequirements needs;

  if (!check_support (device, extent, channels, usage, error))
    return FALSE;

  image->extent = extent;
  image->channels = channels;
  NIS_VK_CREATE (device, Image, &info, &image->handle);
  device->vk.GetImageMemoryRequirements (device->handle, image->handle, &needs);
  if (!allocate (device, &needs, 0, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT,
          &image->memory, error))
    return FALSE;
  image->allocated = needs.size;
  NIS_VK_TRY (&device->vk, BindImageMemory, device->handle, image->handle,
      image->memory, 0);

  const VkImageViewCreateInfo view = {
    .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
    .image = image->handle,
    .viewType = VK_IMAGE_VIEW_TYPE_2D,
    .format = info.format,
    .subresourceRange = NIS_VK_WHOLE_IMAGE,
  };

  NIS_VK_CREATE (device, ImageView, &view, &image->view);
  return TRUE;
}

void
nis_vk_image_clear (NisVkImage *image, const NisVkDevice *device)
{
  NIS_VK_DESTROY (device, ImageView, image->view);
  NIS_VK_DESTROY (device, Image, image->handle);
  device->vk.FreeMemory (device->handle, image->memory, NULL);
  *image = (NisVkImage){ 0 };
}

void
nis_vk_image_discard (NisVkImage *image)
{
  image->layout = VK_IMAGE_LAYOUT_UNDEFINED;
  image->stage = VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT;
  image->access = 0;
}

void
nis_vk_image_use (NisVkImage *image, const NisVkDevice *device,
    VkCommandBuffer commands, VkImageLayout layout, VkPipelineStageFlags stage,
    VkAccessFlags access)
{
  const VkImageMemoryBarrier barrier = {
    .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
    .srcAccessMask = image->access,
    .dstAccessMask = access,
    .oldLayout = image->layout,
    .newLayout = layout,
    .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
    .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
    .image = image->handle,
    .subresourceRange = NIS_VK_WHOLE_IMAGE,
  };

  device->vk.CmdPipelineBarrier (
      commands, image->stage, stage, 0, 0, NULL, 0, NULL, 1, &barrier);
  image->layout = layout;
  image->stage = stage;
  image->access = access;
}
