/* SPDX-License-Identifier: MIT */

/* An open device with one compute queue, shared by all who choose it. Any
 * thread may call these, and the fields do not change once it is open. */

#pragma once

#include "vulkan/device/instance.h"
#include "vulkan/device/quirks.h"

/* Someone else's device, and the lock of its queue. */
typedef struct {
  gpointer owner;
  void (*lock) (gpointer owner), (*unlock) (gpointer owner),
      (*release) (gpointer owner);
} NisVkLoan;

typedef struct {
  NisVkApi vk;
  VkPhysicalDevice physical;
  VkPhysicalDeviceProperties properties;
  VkPhysicalDeviceMemoryProperties memory;
  /* Zeroed if it is not known. */
  VkPhysicalDeviceDriverProperties driver;
  const NisVkQuirks *quirks;
  /* The extensions that are enabled and usable. */
  gboolean has[NIS_VK_N_EXTENSIONS];
  VkDevice handle;
  uint32_t queue_family;
  VkQueue queue;
  /* 0 if the queue has no timestamps. */
  uint32_t timestamp_bits;

  /* For device.c alone. */
  int users;
  GMutex queue_lock;
  NisVkLoan loan;
} NisVkDevice;

/* Opens the best device that works. */
NisVkDevice *nis_vk_device_open (
    const NisDeviceRequest *request, GError **error);
/* Takes @loan, even if it fails. */
NisVkDevice *nis_vk_device_borrow (NisVkLoan loan, VkInstance instance,
    VkPhysicalDevice physical, VkDevice handle, uint32_t queue_family,
    VkQueue queue, GError **error);

NisVkDevice *nis_vk_device_ref (NisVkDevice *device);
void nis_vk_device_unref (NisVkDevice *device);

static inline gboolean
nis_vk_device_is_software (const NisVkDevice *device)
{
  return device->properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU;
}

/* After a loss or a hang: whoever opens this device next gets it anew. */
void nis_vk_device_retire (NisVkDevice *device);

VkResult nis_vk_device_submit (
    NisVkDevice *device, const VkSubmitInfo *info, VkFence fence);

/* NIS_VK_TRY for vkCreate<type>, and the call that undoes it, which is safe on
 * a handle that was never made. */
#define NIS_VK_CREATE(device, type, info, object) \
  NIS_VK_TRY (&(device)->vk, Create##type, (device)->handle, info, NULL, object)
#define NIS_VK_DESTROY(device, type, object) \
  (device)->vk.Destroy##type ((device)->handle, object, NULL)
