/* SPDX-License-Identifier: MIT */

#include "element/gstnisscale.h"
#include "exr/gstnisexrdec.h"
#include "video/guides.h"

GST_DEBUG_CATEGORY (gst_nis_debug);

static gboolean
plugin_init (GstPlugin *plugin)
{
  GST_DEBUG_CATEGORY_INIT (
      gst_nis_debug, "nisscale", 0, "NVIDIA Image Scaling");
  gst_nis_guides_register_meta ();
#ifdef HAVE_OPENEXR
  if (!GST_ELEMENT_REGISTER (nisexrdec, plugin))
    return FALSE;
#endif
  return GST_ELEMENT_REGISTER (nisscale, plugin);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, nis,
    "Upscales and sharpens video with the NVIDIA Image Scaling algorithm",
    plugin_init, VERSION, "MIT/X11", PACKAGE, "Unknown package origin")
