/* SPDX-License-Identifier: MIT */

/* Learning that there is no GPU means loading every Vulkan driver, which takes
 * as long as several frames. So where nothing hints at one, the stream starts
 * on the CPU and a thread makes sure. */

#pragma once

#include "video/backend.h"

typedef struct GstNisGpuSearch GstNisGpuSearch;

/* FALSE proves nothing: a driver may reach its device in any way. */
gboolean gst_nis_gpu_is_likely (void);

GstNisGpuSearch *gst_nis_gpu_search_start (void);
gboolean gst_nis_gpu_search_is_over (const GstNisGpuSearch *search);
/* Waits for the end, and frees @search. The result is that of
 * nis_vulkan_backend_new(). */
NisBackend *gst_nis_gpu_search_finish (GstNisGpuSearch *search, GError **error);
