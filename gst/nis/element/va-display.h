/* SPDX-License-Identifier: MIT */

/* Which GPU the VA elements of a pipeline use. Only their context is read, so
 * their library is not needed. */

#pragma once

#include <gst/gst.h>

/* The DRM node, or NULL if @context is of another kind or does not say. */
char *gst_nis_va_display_get_node (GstContext *context);

/* Of the nearest VA element upstream, else downstream, else anywhere. */
char *gst_nis_va_display_find_node (GstElement *element);
