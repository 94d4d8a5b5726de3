/* SPDX-License-Identifier: MIT */

/* The presets. They are built in, so that they are found wherever the plugin is
 * installed or linked; those that a user saves work beside them. */

#pragma once

#include <gst/gst.h>

void gst_nis_presets_init (GstPresetInterface *iface);
