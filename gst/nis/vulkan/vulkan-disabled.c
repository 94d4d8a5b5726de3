/* SPDX-License-Identifier: MIT */

/* Takes the place of this folder in a build without Vulkan. */

#include <gst/gst.h>

#include "vulkan/vulkan-backend.h"

NisBackend *
nis_vulkan_backend_new (const NisDeviceRequest *request, GError **error)
{
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
      "This plugin was built without Vulkan");
  return NULL;
}

gboolean
nis_vulkan_backend_knows_neighbours (void)
{
  return FALSE;
}

NisBackend *
nis_vulkan_backend_new_beside (GstElement *element, GError **error)
{
  return nis_vulkan_backend_new (NULL, error);
}
