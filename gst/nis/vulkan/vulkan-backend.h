/* SPDX-License-Identifier: MIT */

#pragma once

#include "video/backend.h"

/* GST_RESOURCE_ERROR_NOT_FOUND says that there was no such device to try. */
NisBackend *nis_vulkan_backend_new (
    const NisDeviceRequest *request, GError **error);

/* On the device and queue that GStreamer's Vulkan elements around @element
 * use, for a build that knows them. */
gboolean nis_vulkan_backend_knows_neighbours (void);
NisBackend *nis_vulkan_backend_new_beside (GstElement *element, GError **error);
