/* SPDX-License-Identifier: MIT */

#include "vulkan/device/image.h"

#include "common/minmax.h"
#include "video/debug.h"

#define WRITES (VK_ACCESS_SHADER_WRITE_BIT | VK_ACCESS_TRANSFER_WRITE_BIT)

/* All are UNORM, the only kind that Intel's driver takes with modifiers. */
static const VkFormat formats[NIS_N_TEXELS] = {
  [NIS_TEXEL_R8] = VK_FORMAT_R8_UNORM,
  [NIS_TEXEL_RG8] = VK_FORMAT_R8G8_UNORM,
  [NIS_TEXEL_RGBA8] = VK_FORMAT_R8G8B8A8_UNORM,
  [NIS_TEXEL_R16] = VK_FORMAT_R16_UNORM,
  [NIS_TEXEL_RG16] = VK_FORMAT_R16G16_UNORM,
  [NIS_TEXEL_RGBA16] = VK_FORMAT_R16G16B16A16_UNORM,
  [NIS_TEXEL_RGB10A2] = VK_FORMAT_A2B10G10R10_UNORM_PACK32,
  [NIS_TEXEL_BYTE] = VK_FORMAT_R8_UNORM,
  [NIS_TEXEL_WORD] = VK_FORMAT_R16_UNORM,
};

static const VkImageSubresourceRange whole_image = { VK_IMAGE_ASPECT_COLOR_BIT,
  0, 1, 0, VK_REMAINING_ARRAY_LAYERS };

VkFormat
nis_vk_texel_format (NisTexel texel)
{
  return formats[texel];
}

uint32_t
nis_vk_fold (const VkPhysicalDeviceProperties *device)
{
  return MIN (device->limits.maxImageDimension2D, NIS_MAX_SIZE);
}

VkImageCreateInfo
nis_vk_image_describe (
    const NisVkDevice *device, NisShape shape, VkImageUsageFlags usage)
{
  const int length = shape.row_bytes / nis_texel_bytes (shape.texel);
  const int width = nis_texel_is_loose (shape.texel)
      ? MIN (length, (int) nis_vk_fold (&device->properties))
      : length;

  return (VkImageCreateInfo){
    .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
    .imageType = VK_IMAGE_TYPE_2D,
    .format = formats[shape.texel],
    .extent = { width, shape.rows, 1 },
    .mipLevels = 1,
    .arrayLayers = nis_divide_up (length, width),
    .samples = VK_SAMPLE_COUNT_1_BIT,
    .tiling = VK_IMAGE_TILING_OPTIMAL,
    .usage = usage,
  };
}

gboolean
nis_vk_image_check (const NisVkDevice *device, NisShape shape,
    VkImageUsageFlags usage, GError **error)
{
  const VkImageCreateInfo info = nis_vk_image_describe (device, shape, usage);
  const uint32_t limit = device->properties.limits.maxImageDimension2D;
  const VkFormatFeatureFlags needed = VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT |
      (usage & VK_IMAGE_USAGE_STORAGE_BIT ? VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT
                                          : 0);
  VkFormatProperties format;

  if (info.extent.width > limit || info.extent.height > limit) {
    return NIS_FAIL (error, LIBRARY, SETTINGS,
        "%ux%u is beyond the %u pixels a side that %s can do",
        info.extent.width, info.extent.height, limit,
        device->properties.deviceName);
  }
  device->vk.GetPhysicalDeviceFormatProperties (
      device->physical, info.format, &format);
  return (format.optimalTilingFeatures & needed) == needed ||
      NIS_FAIL (error, LIBRARY, SETTINGS,
          "%s cannot work on planes of %d bytes a pixel and %d bits a sample",
          device->properties.deviceName, nis_texel_bytes (shape.texel),
          nis_texel_depth (shape.texel));
}

gboolean
nis_vk_image_init (NisVkImage *image, const NisVkDevice *device, NisShape shape,
    VkImageUsageFlags usage, GError **error)
{
  const VkImageCreateInfo info = nis_vk_image_describe (device, shape, usage);
  NisVkMemoryNeeds needs = { .preferred = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT };

  NIS_VK_CREATE (device, Image, &info, &image->handle);
  device->vk.GetImageMemoryRequirements (
      device->handle, image->handle, &needs.requirements);
  if (!nis_vk_memory_allocate (device, &needs, &image->memory, NULL, error))
    return FALSE;
  image->allocated = needs.requirements.size;
  NIS_VK_TRY (&device->vk, BindImageMemory, device->handle, image->handle,
      image->memory, 0);
  return nis_vk_image_add_view (image, device, shape.texel, error);
}

gboolean
nis_vk_image_add_view (NisVkImage *image, const NisVkDevice *device,
    NisTexel texel, GError **error)
{
  const VkImageViewCreateInfo info = {
    .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
    .image = image->handle,
    .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
    .format = formats[texel],
    .subresourceRange = whole_image,
  };

  NIS_VK_CREATE (device, ImageView, &info, &image->view);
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
nis_vk_image_use (NisVkImage *image, const NisVkDevice *device,
    VkCommandBuffer commands, NisVkUse use)
{
  const NisVkUse last = image->use;
  const gboolean changes_hands = last.owner != use.owner;
  const VkImageMemoryBarrier barrier = {
    .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
    .srcAccessMask = last.access,
    .dstAccessMask = use.access,
    .oldLayout = last.layout,
    .newLayout = use.layout,
    .srcQueueFamilyIndex =
        changes_hands && last.owner == VK_QUEUE_FAMILY_IGNORED
        ? device->queue_family
        : last.owner,
    .dstQueueFamilyIndex = changes_hands && use.owner == VK_QUEUE_FAMILY_IGNORED
        ? device->queue_family
        : use.owner,
    .image = image->handle,
    .subresourceRange = whole_image,
  };

  /* The same read again needs none, so that such dispatches can overlap. */
  if (changes_hands || last.layout != use.layout || last.stage != use.stage ||
      last.access != use.access || (use.access & WRITES))
    device->vk.CmdPipelineBarrier (
        commands, last.stage, use.stage, 0, 0, NULL, 0, NULL, 1, &barrier);
  image->use = use;
}
