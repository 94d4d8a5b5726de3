/* SPDX-License-Identifier: MIT */

#include "vulkan/device.h"

#include <gst/gst.h>
#include <string.h>

#define MAX_DEVICES 32
#define MAX_QUEUE_FAMILIES 16

typedef struct {
  VkPhysicalDevice physical;
  VkPhysicalDeviceProperties properties;
} Candidate;

static const VkPhysicalDeviceType fastest_first[] = {
  VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU,
  VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU,
  VK_PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU,
  VK_PHYSICAL_DEVICE_TYPE_OTHER,
  VK_PHYSICAL_DEVICE_TYPE_CPU,
};

static gboolean
create_instance (NisVkDevice *device, GError **error)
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
  VkInstance instance;

  NIS_VK_TRY (&device->vk, CreateInstance, &info, NULL, &instance);
  device->instance = instance;
  nis_vk_api_load_instance (&device->vk, instance);
  return TRUE;
}

static gboolean
list_candidates (NisVkDevice *device, GArray *candidates, GError **error)
{
  VkPhysicalDevice physical[MAX_DEVICES];
  uint32_t count = MAX_DEVICES;

  NIS_VK_TRY (&device->vk, EnumeratePhysicalDevices, device->instance, &count,
      physical);
  for (uint32_t i = 0; i < count; i++) {
    Candidate candidate = { .physical = physical[i] };

    device->vk.GetPhysicalDeviceProperties (physical[i], &candidate.properties);
    g_array_append_val (candidates, candidate);
  }
  return TRUE;
}

static gboolean
is_selected (const char *selector, guint index, const char *name)
{
  guint64 number;

  if (!selector)
    return TRUE;
  /* A greater number is a model's, such as 3060. */
  if (g_ascii_string_to_unsigned (
          selector, 10, 0, MAX_DEVICES - 1, &number, NULL))
    return number == index;

  g_autofree char *wanted = g_ascii_strdown (selector, -1);
  g_autofree char *actual = g_ascii_strdown (name, -1);

  return strstr (actual, wanted) != NULL;
}

/* A family without graphics, where there is one, runs beside the compositor
 * and not in line with it. */
static gboolean
find_queue_family (NisVkDevice *device)
{
  VkQueueFamilyProperties families[MAX_QUEUE_FAMILIES];
  uint32_t count = MAX_QUEUE_FAMILIES;
  gboolean found = FALSE;

  device->vk.GetPhysicalDeviceQueueFamilyProperties (
      device->physical, &count, families);
  for (uint32_t i = 0; i < count; i++) {
    const VkQueueFlags flags = families[i].queueFlags;

    if ((flags & VK_QUEUE_COMPUTE_BIT) &&
        (!found || !(flags & VK_QUEUE_GRAPHICS_BIT))) {
      device->queue_family = i;
      found = TRUE;
    }
  }
  return found;
}

static gboolean
open_candidate (NisVkDevice *device, const Candidate *candidate, GError **error)
{
  device->physical = candidate->physical;
  device->properties = candidate->properties;
  if (device->properties.apiVersion < VK_API_VERSION_1_1 ||
      !find_queue_family (device)) {
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_INIT,
        "%s lacks Vulkan 1.1 compute", device->properties.deviceName);
    return FALSE;
  }

  const float priority = 0.5f;
  const VkDeviceQueueCreateInfo queue = {
    .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
    .queueFamilyIndex = device->queue_family,
    .queueCount = 1,
    .pQueuePriorities = &priority,
  };
  const VkDeviceCreateInfo info = {
    .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
    .queueCreateInfoCount = 1,
    .pQueueCreateInfos = &queue,
  };
  VkDevice handle;

  NIS_VK_TRY (
      &device->vk, CreateDevice, device->physical, &info, NULL, &handle);
  device->handle = handle;
  nis_vk_api_load_device (&device->vk, handle);
  device->vk.GetDeviceQueue (handle, device->queue_family, 0, &device->queue);
  device->vk.GetPhysicalDeviceMemoryProperties (
      device->physical, &device->memory);
  return TRUE;
}

static GError *
nothing_to_try (
    const GArray *candidates, const char *selector, gboolean allow_software)
{
  g_autoptr (GString) message = g_string_new (NULL);

  g_string_printf (message, "There is no %sVulkan device",
      allow_software ? "" : "hardware ");
  if (selector)
    g_string_append_printf (message, " that matches \"%s\"", selector);
  for (guint i = 0; i < candidates->len; i++) {
    g_string_append_printf (message, "%s %u: %s", i ? "," : "; found", i,
        g_array_index (candidates, Candidate, i).properties.deviceName);
  }
  return g_error_new_literal (
      GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND, message->str);
}

static gboolean
open_best (NisVkDevice *device, const GArray *candidates, const char *selector,
    gboolean allow_software, GError **error)
{
  g_autoptr (GError) first_failure = NULL;

  for (size_t rank = 0; rank < G_N_ELEMENTS (fastest_first); rank++) {
    if (fastest_first[rank] == VK_PHYSICAL_DEVICE_TYPE_CPU && !allow_software)
      continue;
    for (guint i = 0; i < candidates->len; i++) {
      const Candidate *candidate = &g_array_index (candidates, Candidate, i);

      if (candidate->properties.deviceType == fastest_first[rank] &&
          is_selected (selector, i, candidate->properties.deviceName) &&
          open_candidate (
              device, candidate, first_failure ? NULL : &first_failure))
        return TRUE;
    }
  }

  g_propagate_error (error,
      first_failure ? g_steal_pointer (&first_failure)
                    : nothing_to_try (candidates, selector, allow_software));
  return FALSE;
}

NisVkDevice *
nis_vk_device_open (
    const char *selector, gboolean allow_software, GError **error)
{
  NisVkDevice *device = g_new0 (NisVkDevice, 1);
  g_autoptr (GArray) candidates =
      g_array_new (FALSE, FALSE, sizeof (Candidate));
  g_autoptr (GError) failure = NULL;

  /* A loader without a driver, or a driver without its hardware, fails at one
   * of these steps. */
  if (!nis_vk_api_load (&device->vk, &failure) ||
      !create_instance (device, &failure) ||
      !list_candidates (device, candidates, &failure)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
        "There is no Vulkan device. %s", failure->message);
  } else if (open_best (device, candidates, selector, allow_software, error)) {
    return device;
  }

  nis_vk_device_free (device);
  return NULL;
}

void
nis_vk_device_free (NisVkDevice *device)
{
  if (device->handle)
    device->vk.DestroyDevice (device->handle, NULL);
  if (device->instance)
    device->vk.DestroyInstance (device->instance, NULL);
  g_free (device);
}
