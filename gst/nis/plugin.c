/* SPDX-License-Identifier: MIT */

#include "element/gstnisscale.h"

GST_DEBUG_CATEGORY (gst_nis_debug);

static gboolean
plugin_init (GstPlugin *plugin)
{
  GST_DEBUG_CATEGORY_INIT (
      gst_nis_debug, "nisscale", 0, "NVIDIA Image Scaling");
  return GST_ELEMENT_REGISTER (nisscale, plugin);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, nis,
    "Upscales and sharpens video with the NVIDIA Image Scaling algorithm",
    plugin_init, VERSION, "MIT/X11", PACKAGE, "Unknown package origin")
