/* SPDX-License-Identifier: MIT */

#include "vulkan/device/device.h"

#include <string.h>

#include "video/debug.h"

#define MAX_QUEUE_FAMILIES 16

/* The instance lasts while any device of its own does. */
static struct {
  GMutex lock;
  NisVkInstance instance;
  int n_devices;
  /* Those that are not retired. */
  GSList *devices;
} shared;

static NisVkDevice *
device_new (const NisVkApi *vk, const NisVkCandidate *candidate)
{
  NisVkDevice *device = g_new0 (NisVkDevice, 1);

  device->vk = *vk;
  device->physical = candidate->physical;
  device->properties = candidate->properties;
  device->driver = candidate->driver;
  device->quirks =
      nis_vk_quirks_find (&device->properties, device->driver.driverID);
  device->users = 1;
  g_mutex_init (&device->queue_lock);
  vk->GetPhysicalDeviceMemoryProperties (device->physical, &device->memory);
  return device;
}

static void
device_free (NisVkDevice *device)
{
  if (device->loan.owner)
    device->loan.release (device->loan.owner);
  else if (device->handle)
    device->vk.DestroyDevice (device->handle, NULL);
  g_mutex_clear (&device->queue_lock);
  g_free (device);
}

/* Takes @only, unless that is VK_QUEUE_FAMILY_IGNORED. Otherwise a family
 * without graphics is best: it runs beside the compositor and not in line with
 * it. */
static gboolean
choose_queue_family (NisVkDevice *device, uint32_t only, GError **error)
{
  VkQueueFamilyProperties families[MAX_QUEUE_FAMILIES];
  uint32_t count = MAX_QUEUE_FAMILIES;
  gboolean found = FALSE;

  device->vk.GetPhysicalDeviceQueueFamilyProperties (
      device->physical, &count, families);
  for (uint32_t i = 0; i < count; i++) {
    const VkQueueFlags flags = families[i].queueFlags;

    if ((only == VK_QUEUE_FAMILY_IGNORED || only == i) &&
        (flags & VK_QUEUE_COMPUTE_BIT) &&
        (!found || !(flags & VK_QUEUE_GRAPHICS_BIT))) {
      device->queue_family = i;
      device->timestamp_bits = families[i].timestampValidBits;
      found = TRUE;
    }
  }
  return (found && device->properties.apiVersion >= VK_API_VERSION_1_1) ||
      NIS_FAIL (error, LIBRARY, INIT, "%s has no queue for Vulkan 1.1 compute",
          device->properties.deviceName);
}

static gboolean
create_handle (NisVkDevice *device, GError **error)
{
  VkPhysicalDeviceShaderFloat16Int8Features half = {
    .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_FLOAT16_INT8_FEATURES
  };
  VkPhysicalDeviceFeatures2 features = {
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &half
  };
  const char *extensions[NIS_VK_N_EXTENSIONS];
  uint32_t n_extensions = 0;

  if (device->has[NIS_VK_FLOAT16])
    device->vk.GetPhysicalDeviceFeatures2 (device->physical, &features);
  device->has[NIS_VK_FLOAT16] = (gboolean) half.shaderFloat16;
  half.shaderInt8 = VK_FALSE;
  for (int i = 0; i < NIS_VK_DRM_NODES; i++) {
    if (device->has[i])
      extensions[n_extensions++] = nis_vk_extension_names[i];
  }

  /* Whatever has that extension has its feature. */
  VkPhysicalDeviceShaderIntegerDotProductFeaturesKHR dot = {
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_INTEGER_DOT_PRODUCT_FEATURES_KHR,
    half.shaderFloat16 ? &half : NULL, VK_TRUE
  };
  const float priority = 0.5f;
  const VkDeviceQueueCreateInfo queue = {
    .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
    .queueFamilyIndex = device->queue_family,
    .queueCount = 1,
    .pQueuePriorities = &priority,
  };
  const VkDeviceCreateInfo info = {
    .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
    .pNext = device->has[NIS_VK_INTEGER_DOT] ? &dot : dot.pNext,
    .queueCreateInfoCount = 1,
    .pQueueCreateInfos = &queue,
    .enabledExtensionCount = n_extensions,
    .ppEnabledExtensionNames = extensions,
  };
  VkDevice handle;

  NIS_VK_TRY (
      &device->vk, CreateDevice, device->physical, &info, NULL, &handle);
  device->handle = handle;
  nis_vk_api_load_device (&device->vk, handle);
  device->vk.GetDeviceQueue (handle, device->queue_family, 0, &device->queue);
  return TRUE;
}

static NisVkDevice *
share_or_open (const NisVkCandidate *candidate, GError **error)
{
  for (const GSList *link = shared.devices; link; link = link->next) {
    NisVkDevice *open = link->data;

    if (open->physical == candidate->physical) {
      open->users++;
      return open;
    }
  }

  NisVkDevice *device = device_new (&shared.instance.vk, candidate);

  memcpy (device->has, candidate->has, sizeof device->has);
  if (!choose_queue_family (device, VK_QUEUE_FAMILY_IGNORED, error) ||
      !create_handle (device, error)) {
    device_free (device);
    return NULL;
  }
  shared.devices = g_slist_prepend (shared.devices, device);
  shared.n_devices++;
  return device;
}

NisVkDevice *
nis_vk_device_open (const NisDeviceRequest *request, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&shared.lock);
  g_autoptr (GError) first_failure = NULL;
  g_autoptr (GArray) candidates = NULL;
  NisVkDevice *device = NULL;

  if (shared.instance.handle ||
      nis_vk_instance_init (&shared.instance, &first_failure))
    candidates =
        nis_vk_instance_select (&shared.instance, request, &first_failure);
  for (guint i = 0; !device && candidates && i < candidates->len; i++)
    device = share_or_open (&g_array_index (candidates, NisVkCandidate, i),
        first_failure ? NULL : &first_failure);

  if (!device)
    g_propagate_error (error, g_steal_pointer (&first_failure));
  if (shared.n_devices == 0)
    nis_vk_instance_clear (&shared.instance);
  return device;
}

NisVkDevice *
nis_vk_device_borrow (NisVkLoan loan, VkInstance instance,
    VkPhysicalDevice physical, VkDevice handle, uint32_t queue_family,
    VkQueue queue, GError **error)
{
  NisVkApi vk;

  if (!nis_vk_api_load (&vk, error)) {
    loan.release (loan.owner);
    return NULL;
  }
  nis_vk_api_load_instance (&vk, instance);
  nis_vk_api_load_device (&vk, handle);

  const NisVkCandidate candidate = nis_vk_candidate_describe (&vk, physical);
  NisVkDevice *device = device_new (&vk, &candidate);

  device->loan = loan;
  device->handle = handle;
  device->queue = queue;
  if (!choose_queue_family (device, queue_family, error))
    g_clear_pointer (&device, device_free);
  return device;
}

NisVkDevice *
nis_vk_device_ref (NisVkDevice *device)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&shared.lock);

  device->users++;
  return device;
}

void
nis_vk_device_unref (NisVkDevice *device)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&shared.lock);

  if (--device->users > 0)
    return;

  shared.devices = g_slist_remove (shared.devices, device);
  shared.n_devices -= !device->loan.owner;
  device_free (device);
  if (shared.n_devices == 0)
    nis_vk_instance_clear (&shared.instance);
}

void
nis_vk_device_retire (NisVkDevice *device)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&shared.lock);

  shared.devices = g_slist_remove (shared.devices, device);
}

VkResult
nis_vk_device_submit (
    NisVkDevice *device, const VkSubmitInfo *info, VkFence fence)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&device->queue_lock);
  const NisVkLoan *loan = &device->loan;

  if (loan->owner)
    loan->lock (loan->owner);

  const VkResult result =
      device->vk.QueueSubmit (device->queue, 1, info, fence);

  if (loan->owner)
    loan->unlock (loan->owner);
  return result;
}
