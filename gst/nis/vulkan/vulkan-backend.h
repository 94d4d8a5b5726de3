/* SPDX-License-Identifier: MIT */

#pragma once

#include "core/backend.h"

/* @selector is an index or part of a name; NULL takes the best device.
 * GST_RESOURCE_ERROR_NOT_FOUND says that there was no such device to try. */
NisBackend *nis_vulkan_backend_new (
    const char *selector, gboolean allow_software, GError **error);
