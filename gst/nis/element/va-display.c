/* SPDX-License-Identifier: MIT */

#include "element/va-display.h"

#define CONTEXT_TYPE "gst.va.display.handle"

char *
gst_nis_va_display_get_node (GstContext *context)
{
  g_autoptr (GstObject) display = NULL;
  char *node = NULL;

  if (!context || !gst_context_has_context_type (context, CONTEXT_TYPE))
    return NULL;

  const GstStructure *fields = gst_context_get_structure (context);

  /* An application's context may have the path and no object. */
  if (gst_structure_get (fields, "path", G_TYPE_STRING, &node, NULL))
    return node;
  if (gst_structure_get (
          fields, "gst-display", GST_TYPE_OBJECT, &display, NULL) &&
      display &&
      g_object_class_find_property (G_OBJECT_GET_CLASS (display), "path"))
    g_object_get (display, "path", &node, NULL);
  return node;
}

static char *
ask_peer (GstElement *element, const char *pad_name)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, pad_name);
  g_autoptr (GstQuery) query = gst_query_new_context (CONTEXT_TYPE);
  GstContext *context = NULL;

  if (gst_pad_peer_query (pad, query))
    gst_query_parse_context (query, &context);
  return gst_nis_va_display_get_node (context);
}

char *
gst_nis_va_display_find_node (GstElement *element)
{
  g_autoptr (GstContext) shared =
      gst_element_get_context (element, CONTEXT_TYPE);
  char *node = ask_peer (element, "sink");

  if (!node)
    node = ask_peer (element, "src");
  return node ? node : gst_nis_va_display_get_node (shared);
}
