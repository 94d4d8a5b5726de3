/* SPDX-License-Identifier: MIT */

/* What the spy layer makes lavapipe say of itself. */

#include <string.h>
#include <sys/sysmacros.h>

#include "spy/hooks.h"

static VkPhysicalDevice second;

static gboolean
is_second (VkPhysicalDevice physical)
{
  return spy.second_render_node && physical == second;
}

VkResult
spy_EnumeratePhysicalDevices (
    VkInstance instance, uint32_t *count, VkPhysicalDevice *devices)
{
  const VkResult result =
      NEXT (EnumeratePhysicalDevices) (instance, count, devices);

  if (spy.second_render_node && devices && *count > 1)
    second = devices[1];
  return result;
}

void
spy_GetPhysicalDeviceProperties (
    VkPhysicalDevice physical, VkPhysicalDeviceProperties *properties)
{
  NEXT (GetPhysicalDeviceProperties) (physical, properties);
  if (spy.shared_memory &&
      (properties->deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU ||
          spy.shared_memory < properties->limits.maxComputeSharedMemorySize))
    properties->limits.maxComputeSharedMemorySize = spy.shared_memory;
  spy.claimed_shared_memory = properties->limits.maxComputeSharedMemorySize;
  if (spy.device_type)
    properties->deviceType = spy.device_type;
  if (is_second (physical)) {
    properties->deviceType = VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU;
    g_strlcpy (properties->deviceName, "second", sizeof properties->deviceName);
  }
  if (spy.vendor)
    properties->vendorID = spy.vendor;
  if (spy.max_image_side)
    properties->limits.maxImageDimension2D = spy.max_image_side;
}

static void
claim_dot_products (VkPhysicalDeviceShaderIntegerDotProductPropertiesKHR *dot)
{
  if (spy.accelerates_dot_products && dot &&
      dot->sType ==
          VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_INTEGER_DOT_PRODUCT_PROPERTIES_KHR)
    dot->integerDotProduct4x8BitPackedSignedAccelerated = VK_TRUE;
}

void
spy_GetPhysicalDeviceProperties2 (
    VkPhysicalDevice physical, VkPhysicalDeviceProperties2 *properties)
{
  VkPhysicalDeviceDrmPropertiesEXT *drm = properties->pNext;
  const dev_t node =
      is_second (physical) ? spy.second_render_node : spy.render_node;

  if (!node || !drm ||
      drm->sType != VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRM_PROPERTIES_EXT) {
    NEXT (GetPhysicalDeviceProperties2) (physical, properties);
    claim_dot_products (properties->pNext);
    return;
  }
  drm->hasRender = VK_TRUE;
  drm->renderMajor = major (node);
  drm->renderMinor = minor (node);
}

/* Adds tiles that cannot be read, tiles with a plane of compression data, and
 * tiles that are good for all but P010's chroma. */
void
spy_GetPhysicalDeviceFormatProperties2 (
    VkPhysicalDevice physical, VkFormat format, VkFormatProperties2 *properties)
{
  const VkDrmFormatModifierPropertiesEXT tiles[] = {
    { I915_FORMAT_MOD_X_TILED, 1, VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT },
    { I915_FORMAT_MOD_Y_TILED_CCS, 2, VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT },
    { I915_FORMAT_MOD_Y_TILED, 1,
        format == VK_FORMAT_R16G16_UNORM
            ? 0
            : VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT },
    { SPY_TILES_FOR_SHADERS, 1,
        VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT |
            VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT },
    { SPY_TILES_FOR_COPIES, 1,
        VK_FORMAT_FEATURE_TRANSFER_SRC_BIT |
            VK_FORMAT_FEATURE_TRANSFER_DST_BIT },
  };
  VkDrmFormatModifierPropertiesListEXT *list = properties->pNext;

  NEXT (GetPhysicalDeviceFormatProperties2) (physical, format, properties);
  if (spy.has_tiles && list &&
      list->sType ==
          VK_STRUCTURE_TYPE_DRM_FORMAT_MODIFIER_PROPERTIES_LIST_EXT) {
    memcpy (list->pDrmFormatModifierProperties + list->drmFormatModifierCount,
        tiles, sizeof tiles);
    list->drmFormatModifierCount += G_N_ELEMENTS (tiles);
  }
}

VkResult
spy_GetPhysicalDeviceImageFormatProperties2 (VkPhysicalDevice physical,
    const VkPhysicalDeviceImageFormatInfo2 *info,
    VkImageFormatProperties2 *properties)
{
  for (VkBaseOutStructure *next = (void *) info->pNext; spy.has_tiles && next;
       next = next->pNext) {
    if (next->sType ==
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_DRM_FORMAT_MODIFIER_INFO_EXT)
      ((VkPhysicalDeviceImageDrmFormatModifierInfoEXT *) next)
          ->drmFormatModifier = DRM_FORMAT_MOD_LINEAR;
  }
  return NEXT (GetPhysicalDeviceImageFormatProperties2) (
      physical, info, properties);
}

VkResult
spy_EnumerateDeviceExtensionProperties (VkPhysicalDevice physical,
    const char *layer, uint32_t *count, VkExtensionProperties *extensions)
{
  const VkResult result = NEXT (EnumerateDeviceExtensionProperties) (
      physical, layer, count, extensions);

  for (uint32_t i = 0; result >= VK_SUCCESS && extensions && i < *count; i++) {
    if (g_strcmp0 (extensions[i].extensionName, spy.hidden_extension) == 0)
      extensions[i].extensionName[0] = '_';
    /* In the place of one that the plugin does not use. */
    if (spy.render_node &&
        g_str_equal (
            extensions[i].extensionName, VK_KHR_8BIT_STORAGE_EXTENSION_NAME))
      g_strlcpy (extensions[i].extensionName,
          VK_EXT_PHYSICAL_DEVICE_DRM_EXTENSION_NAME,
          VK_MAX_EXTENSION_NAME_SIZE);
  }
  return result;
}

VkResult
spy_CreateImage (VkDevice device, const VkImageCreateInfo *info,
    const VkAllocationCallbacks *allocator, VkImage *image)
{
  if (FAILS (CreateImage))
    return spy.failure;
  if (info->tiling != VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT)
    return NEXT (CreateImage) (device, info, allocator, image);

  /* The plugin's chain: the external memory, and then the modifier. */
  VkExternalMemoryImageCreateInfo external =
      *(const VkExternalMemoryImageCreateInfo *) info->pNext;
  const VkImageDrmFormatModifierExplicitCreateInfoEXT *given = external.pNext;
  const gboolean is_given = given->sType ==
      VK_STRUCTURE_TYPE_IMAGE_DRM_FORMAT_MODIFIER_EXPLICIT_CREATE_INFO_EXT;
  VkSubresourceLayout layout =
      is_given ? *given->pPlaneLayouts : (VkSubresourceLayout){ 0 };
  const VkImageDrmFormatModifierExplicitCreateInfoEXT these_rows = {
    given->sType, NULL, DRM_FORMAT_MOD_LINEAR, 1, &layout
  };
  const VkImageDrmFormatModifierListCreateInfoEXT any_rows = { given->sType,
    NULL, 1, &these_rows.drmFormatModifier };
  VkImageCreateInfo linear = *info;

  while (spy.rounds_pitch_to && layout.rowPitch % spy.rounds_pitch_to)
    layout.rowPitch++;
  external.pNext = is_given ? (const void *) &these_rows : &any_rows;
  linear.pNext = &external;
  return NEXT (CreateImage) (device, &linear, allocator, image);
}
