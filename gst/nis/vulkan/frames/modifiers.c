/* SPDX-License-Identifier: MIT */

#include "vulkan/frames/modifiers.h"

#include "video/stream.h"

#define MAX_MODIFIERS 128

typedef struct {
  uint32_t count;
  VkDrmFormatModifierPropertiesEXT entries[MAX_MODIFIERS];
} Modifiers;

static void
list_modifiers (Modifiers *modifiers, const NisVkDevice *device, NisTexel texel)
{
  VkDrmFormatModifierPropertiesListEXT list = {
    VK_STRUCTURE_TYPE_DRM_FORMAT_MODIFIER_PROPERTIES_LIST_EXT, NULL,
    MAX_MODIFIERS, modifiers->entries
  };
  VkFormatProperties2 properties = { VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2,
    &list };

  /* A driver may leave the list alone for a format that has no modifiers. */
  *modifiers = (Modifiers){ 0 };
  if (device->has[NIS_VK_MODIFIERS]) {
    device->vk.GetPhysicalDeviceFormatProperties2 (
        device->physical, nis_vk_texel_format (texel), &properties);
    modifiers->count = MIN (list.drmFormatModifierCount, MAX_MODIFIERS);
  }
}

static gboolean
is_listed (const NisVkDevice *device, NisTexel texel, guint64 modifier,
    VkImageUsageFlags usage)
{
  const VkFormatFeatureFlags feature = usage == VK_IMAGE_USAGE_SAMPLED_BIT
      ? VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT
      : usage == VK_IMAGE_USAGE_STORAGE_BIT
      ? VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT
      : usage == VK_IMAGE_USAGE_TRANSFER_SRC_BIT
      ? VK_FORMAT_FEATURE_TRANSFER_SRC_BIT
      : VK_FORMAT_FEATURE_TRANSFER_DST_BIT;
  Modifiers modifiers;

  list_modifiers (&modifiers, device, texel);
  for (uint32_t i = 0; i < modifiers.count; i++) {
    const VkDrmFormatModifierPropertiesEXT *entry = &modifiers.entries[i];

    /* A second memory plane holds compression data, of which no meta tells. */
    if (entry->drmFormatModifier == modifier &&
        entry->drmFormatModifierPlaneCount == 1)
      return (entry->drmFormatModifierTilingFeatures & feature) != 0;
  }
  return FALSE;
}

gboolean
nis_vk_can_import_image (const NisVkDevice *device, NisShape shape,
    guint64 modifier, VkImageUsageFlags usage)
{
  const VkImageCreateInfo image = nis_vk_image_describe (device, shape, usage);
  const VkPhysicalDeviceImageDrmFormatModifierInfoEXT tiling = {
    .sType =
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_DRM_FORMAT_MODIFIER_INFO_EXT,
    .drmFormatModifier = modifier,
  };
  const VkPhysicalDeviceExternalImageFormatInfo handle = {
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO, &tiling,
    NIS_VK_DMA_BUF_HANDLE
  };
  const VkPhysicalDeviceImageFormatInfo2 question = {
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_FORMAT_INFO_2, &handle,
    image.format, image.imageType, VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT,
    usage
  };
  VkExternalImageFormatProperties external = {
    .sType = VK_STRUCTURE_TYPE_EXTERNAL_IMAGE_FORMAT_PROPERTIES
  };
  VkImageFormatProperties2 answer = {
    VK_STRUCTURE_TYPE_IMAGE_FORMAT_PROPERTIES_2, &external
  };

  /* Tiles depend on the size of a pixel, which loose samples do not have. */
  if (nis_texel_is_loose (shape.texel) &&
      (modifier != DRM_FORMAT_MOD_LINEAR || image.arrayLayers > 1))
    return FALSE;
  return is_listed (device, shape.texel, modifier, usage) &&
      device->vk.GetPhysicalDeviceImageFormatProperties2 (
          device->physical, &question, &answer) == VK_SUCCESS &&
      (external.externalMemoryProperties.externalMemoryFeatures &
          VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT) &&
      image.extent.width <= answer.imageFormatProperties.maxExtent.width &&
      image.extent.height <= answer.imageFormatProperties.maxExtent.height;
}

gboolean
nis_vk_can_share_buffer (
    const NisVkDevice *device, VkExternalMemoryFeatureFlags feature)
{
  const VkPhysicalDeviceExternalBufferInfo question = {
    .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_BUFFER_INFO,
    .usage = NIS_VK_TRANSFERS,
    .handleType = NIS_VK_DMA_BUF_HANDLE,
  };
  VkExternalBufferProperties answer = {
    .sType = VK_STRUCTURE_TYPE_EXTERNAL_BUFFER_PROPERTIES
  };

  if (device->has[NIS_VK_DMA_BUF])
    device->vk.GetPhysicalDeviceExternalBufferProperties (
        device->physical, &question, &answer);
  return (answer.externalMemoryProperties.externalMemoryFeatures & feature) !=
      0;
}

VkImageUsageFlags
nis_vk_shader_usage (GstPadDirection direction)
{
  return direction == GST_PAD_SINK ? VK_IMAGE_USAGE_SAMPLED_BIT
                                   : VK_IMAGE_USAGE_STORAGE_BIT;
}

VkImageUsageFlags
nis_vk_copy_usage (GstPadDirection direction)
{
  return direction == GST_PAD_SINK ? VK_IMAGE_USAGE_TRANSFER_SRC_BIT
                                   : VK_IMAGE_USAGE_TRANSFER_DST_BIT;
}

static gboolean
imports_as_images (const NisVkDevice *device, const GstNisStorage *storage,
    GstPadDirection direction)
{
  const NisFormat *format = storage->format->row;

  if (nis_format_count_planes (format) > 1 &&
      (device->quirks->ignores_offsets ||
          (device->quirks->tiles_whole_frames &&
              storage->modifier != DRM_FORMAT_MOD_LINEAR)))
    return FALSE;
  for (int i = 0; i < format->n_groups; i++) {
    const NisShape pixel = { format->groups[i].texel, format->groups[i].step,
      1 };

    if (!nis_vk_can_import_image (device, pixel, storage->modifier,
            nis_vk_shader_usage (direction)) &&
        !nis_vk_can_import_image (
            device, pixel, storage->modifier, nis_vk_copy_usage (direction)))
      return FALSE;
  }
  return TRUE;
}

void
nis_vk_list_imports (
    const NisVkDevice *device, GstPadDirection direction, GArray *storages)
{
  const gboolean imports_buffers = nis_vk_can_share_buffer (
      device, VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT);
  g_autoptr (GArray) linear =
      g_array_new (FALSE, FALSE, sizeof (GstNisStorage));
  Modifiers modifiers;

  gst_nis_storage_append_linear (linear, GST_NIS_MEMORY_DMABUF);
  for (guint i = 0; i < linear->len; i++) {
    GstNisStorage storage = g_array_index (linear, GstNisStorage, i);

    if (imports_buffers || imports_as_images (device, &storage, direction))
      g_array_append_val (storages, storage);
    list_modifiers (&modifiers, device, storage.format->row->groups[0].texel);
    for (uint32_t j = 0; j < modifiers.count; j++) {
      storage.modifier = modifiers.entries[j].drmFormatModifier;
      if (storage.modifier != DRM_FORMAT_MOD_LINEAR &&
          imports_as_images (device, &storage, direction))
        g_array_append_val (storages, storage);
    }
  }
}
