/* SPDX-License-Identifier: MIT */

#include "jpeg.h"

/* GstAutoplugSelectResult, which no header declares. */
enum {
  AUTOPLUG_TRY = 0,
  AUTOPLUG_SKIP = 2
};

static void
set_rank (const char *name, guint rank)
{
  g_autoptr (GstElementFactory) factory = gst_element_factory_find (name);

  if (factory)
    gst_plugin_feature_set_rank (GST_PLUGIN_FEATURE (factory), rank);
}

/* avdec_mjpeg crashes on 4:4:0, which is what turning a 4:2:2 file gives. */
static int
select_decoder (GstElement *decoder, GstPad *pad, GstCaps *caps,
    GstElementFactory *factory, gpointer unused)
{
  if (!g_str_equal (GST_OBJECT_NAME (factory), "avdec_mjpeg"))
    return AUTOPLUG_TRY;

  const char *sampling =
      gst_structure_get_string (gst_caps_get_structure (caps, 0), "sampling");

  return g_strcmp0 (sampling, "YCbCr-4:4:0") == 0 ? AUTOPLUG_SKIP
                                                  : AUTOPLUG_TRY;
}

void
jpeg_choose_elements (GstElement *decoder)
{
  /* It alone reads a photograph's orientation. */
  set_rank ("jpegparse", GST_RANK_PRIMARY + 2);
  /* jpegdec halves all chroma, and displaces that of FFmpeg's files. */
  set_rank ("avdec_mjpeg", GST_RANK_PRIMARY + 1);
  g_signal_connect (
      decoder, "autoplug-select", G_CALLBACK (select_decoder), NULL);
}
