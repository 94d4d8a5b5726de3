/* SPDX-License-Identifier: MIT */

/* The plugin's log category, and its way of failing. */

#pragma once

#include <gst/gst.h>

GST_DEBUG_CATEGORY_EXTERN (gst_nis_debug);
#define GST_CAT_DEFAULT gst_nis_debug

/* Sets @error, with a domain and code as GST_ELEMENT_ERROR takes them, and is
 * FALSE. */
#define NIS_FAIL(error, domain, code, ...)                                     \
  (g_set_error (                                                               \
       error, GST_##domain##_ERROR, GST_##domain##_ERROR_##code, __VA_ARGS__), \
      FALSE)

/* For a fault that costs only one frame. */
#define NIS_REJECT(error, ...) NIS_FAIL (error, STREAM, FORMAT, __VA_ARGS__)
