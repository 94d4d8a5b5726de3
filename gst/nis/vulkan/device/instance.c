/* SPDX-License-Identifier: MIT */

#include "vulkan/device/instance.h"

#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "video/debug.h"
#include "vulkan/device/quirks.h"

#define MAX_DEVICES 32
/* The shaders with dot products keep a network in a uniform buffer. */
#define WEIGHTS_RANGE 32768

const char *const nis_vk_extension_names[NIS_VK_N_EXTENSIONS] = {
  [NIS_VK_MEMORY_FD] = VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME,
  [NIS_VK_DMA_BUF] = VK_EXT_EXTERNAL_MEMORY_DMA_BUF_EXTENSION_NAME,
  [NIS_VK_FORMAT_LIST] = VK_KHR_IMAGE_FORMAT_LIST_EXTENSION_NAME,
  [NIS_VK_MODIFIERS] = VK_EXT_IMAGE_DRM_FORMAT_MODIFIER_EXTENSION_NAME,
  [NIS_VK_FOREIGN_QUEUE] = VK_EXT_QUEUE_FAMILY_FOREIGN_EXTENSION_NAME,
  [NIS_VK_FLOAT16] = VK_KHR_SHADER_FLOAT16_INT8_EXTENSION_NAME,
  [NIS_VK_INTEGER_DOT] = VK_KHR_SHADER_INTEGER_DOT_PRODUCT_EXTENSION_NAME,
  [NIS_VK_DRM_NODES] = VK_EXT_PHYSICAL_DEVICE_DRM_EXTENSION_NAME,
  [NIS_VK_DRIVER] = VK_KHR_DRIVER_PROPERTIES_EXTENSION_NAME,
};

/* Where there are two GPUs, the integrated one usually decodes and shows the
 * frames. The other would fetch them over its bus, and must be woken first. */
static const VkPhysicalDeviceType best_first[] = {
  VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU,
  VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU,
  VK_PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU,
  VK_PHYSICAL_DEVICE_TYPE_OTHER,
  VK_PHYSICAL_DEVICE_TYPE_CPU,
};

gboolean
nis_vk_instance_init (NisVkInstance *instance, GError **error)
{
  const VkApplicationInfo application = {
    .sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
    .pEngineName = "gst-nis",
    .apiVersion = VK_API_VERSION_1_1,
  };
  const VkInstanceCreateInfo info = {
    .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
    .pApplicationInfo = &application,
  };
  g_autoptr (GError) failure = NULL;
  VkInstance handle;

  /* A loader without a driver fails here too. */
  if (!nis_vk_api_load (&instance->vk, &failure) ||
      !nis_vk_check (instance->vk.CreateInstance (&info, NULL, &handle),
          "vkCreateInstance", &failure))
    return NIS_FAIL (error, RESOURCE, NOT_FOUND,
        "There is no Vulkan device. %s", failure->message);
  instance->handle = handle;
  nis_vk_quirks_keep_drivers_loaded ();
  nis_vk_api_load_instance (&instance->vk, handle);
  return TRUE;
}

void
nis_vk_instance_clear (NisVkInstance *instance)
{
  if (instance->handle)
    instance->vk.DestroyInstance (instance->handle, NULL);
  instance->handle = NULL;
}

static gboolean
accelerates_dot_products (const NisVkApi *vk, VkPhysicalDevice physical)
{
  VkPhysicalDeviceShaderIntegerDotProductPropertiesKHR dot = {
    .sType =
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_INTEGER_DOT_PRODUCT_PROPERTIES_KHR
  };

  vk->GetPhysicalDeviceProperties2 (physical,
      &(VkPhysicalDeviceProperties2){
          VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &dot });
  return (gboolean) dot.integerDotProduct4x8BitPackedSignedAccelerated;
}

NisVkCandidate
nis_vk_candidate_describe (const NisVkApi *vk, VkPhysicalDevice physical)
{
  NisVkCandidate candidate = { physical };
  uint32_t count = 0;

  vk->GetPhysicalDeviceProperties (physical, &candidate.properties);
  vk->EnumerateDeviceExtensionProperties (physical, NULL, &count, NULL);

  g_autofree VkExtensionProperties *offered =
      g_new0 (VkExtensionProperties, count + 1);

  vk->EnumerateDeviceExtensionProperties (physical, NULL, &count, offered);
  for (uint32_t i = 0; i < count; i++) {
    for (int j = 0; j < NIS_VK_N_EXTENSIONS; j++)
      candidate.has[j] |=
          g_str_equal (offered[i].extensionName, nis_vk_extension_names[j]);
  }
  candidate.has[NIS_VK_DMA_BUF] &= candidate.has[NIS_VK_MEMORY_FD];
  candidate.has[NIS_VK_MODIFIERS] &=
      candidate.has[NIS_VK_DMA_BUF] && candidate.has[NIS_VK_FORMAT_LIST];
  candidate.has[NIS_VK_INTEGER_DOT] = candidate.has[NIS_VK_INTEGER_DOT] &&
      candidate.properties.limits.maxUniformBufferRange >= WEIGHTS_RANGE &&
      accelerates_dot_products (vk, physical);
  if (candidate.has[NIS_VK_DRIVER]) {
    candidate.driver.sType =
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES;
    vk->GetPhysicalDeviceProperties2 (physical,
        &(VkPhysicalDeviceProperties2){
            VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2,
            &candidate.driver });
  }
  return candidate;
}

static gboolean
owns_node (
    const NisVkApi *vk, const NisVkCandidate *candidate, const char *path)
{
  VkPhysicalDeviceDrmPropertiesEXT drm = {
    .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRM_PROPERTIES_EXT
  };
  VkPhysicalDeviceProperties2 properties = {
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &drm
  };
  struct stat node;

  if (!candidate->has[NIS_VK_DRM_NODES] || stat (path, &node) != 0 ||
      !S_ISCHR (node.st_mode))
    return FALSE;
  vk->GetPhysicalDeviceProperties2 (candidate->physical, &properties);
  return (drm.hasRender &&
             node.st_rdev == makedev (drm.renderMajor, drm.renderMinor)) ||
      (drm.hasPrimary &&
          node.st_rdev == makedev (drm.primaryMajor, drm.primaryMinor));
}

static gboolean
is_selected (const NisVkApi *vk, const NisVkCandidate *candidate, guint index,
    const char *selector)
{
  guint64 number;

  if (!selector)
    return TRUE;
  if (g_path_is_absolute (selector))
    return owns_node (vk, candidate, selector);
  /* A greater number is a model's, such as 3060. */
  if (g_ascii_string_to_unsigned (
          selector, 10, 0, MAX_DEVICES - 1, &number, NULL))
    return number == index;

  g_autofree char *wanted = g_ascii_strdown (selector, -1);
  g_autofree char *actual =
      g_ascii_strdown (candidate->properties.deviceName, -1);

  return strstr (actual, wanted) != NULL;
}

GArray *
nis_vk_instance_select (const NisVkInstance *instance,
    const NisDeviceRequest *request, GError **error)
{
  g_autoptr (GArray) selected =
      g_array_new (FALSE, FALSE, sizeof (NisVkCandidate));
  g_autofree NisVkCandidate *all = g_new (NisVkCandidate, MAX_DEVICES);
  VkPhysicalDevice physical[MAX_DEVICES];
  uint32_t count = MAX_DEVICES, n_owners = 0;

  /* A driver without its hardware makes this fail. */
  if (instance->vk.EnumeratePhysicalDevices (
          instance->handle, &count, physical) < VK_SUCCESS)
    count = 0;
  for (uint32_t i = 0; i < count; i++)
    all[i] = nis_vk_candidate_describe (&instance->vk, physical[i]);

  for (size_t rank = 0; rank < G_N_ELEMENTS (best_first); rank++) {
    for (uint32_t i = 0; i < count; i++) {
      const VkPhysicalDeviceType type = all[i].properties.deviceType;

      if (type != best_first[rank] ||
          (type == VK_PHYSICAL_DEVICE_TYPE_CPU && !request->allows_software) ||
          !is_selected (&instance->vk, &all[i], i, request->selector))
        continue;
      if (request->node && owns_node (&instance->vk, &all[i], request->node))
        g_array_insert_val (selected, n_owners++, all[i]);
      else
        g_array_append_val (selected, all[i]);
    }
  }
  if (selected->len > 0)
    return g_steal_pointer (&selected);

  g_autoptr (GString) message = g_string_new (NULL);

  g_string_printf (message, "There is no %sVulkan device",
      request->allows_software ? "" : "hardware ");
  if (request->selector)
    g_string_append_printf (message, " that matches \"%s\"", request->selector);
  for (uint32_t i = 0; i < count; i++)
    g_string_append_printf (message, "%s %u: %s", i ? "," : "; found", i,
        all[i].properties.deviceName);
  g_set_error_literal (
      error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND, message->str);
  return NULL;
}
