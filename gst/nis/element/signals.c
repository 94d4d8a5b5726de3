/* SPDX-License-Identifier: MIT */

#include "element/signals.h"

#include "video/guides.h"

static GstBuffer *
add_guides (GstElement *element, GstBuffer *buffer, const GstStructure *fields)
{
  g_return_val_if_fail (buffer && fields, NULL);

  GstBuffer *guided = gst_buffer_copy (buffer);

  gst_nis_guides_attach (guided, fields);
  return guided;
}

void
gst_nis_signals_install (GObjectClass *klass)
{
  /**
   * GstNisScale::add-guides:
   * @nisscale: the element
   * @buffer: a rendered frame
   * @fields: those of the meta
   *
   * For bindings that cannot fill in a #GstCustomMeta. Python gets only a copy
   * of its structure.
   *
   * Returns: (transfer full): a buffer with the same memory, and with the meta
   */
  g_signal_new_class_handler ("add-guides", G_TYPE_FROM_CLASS (klass),
      G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION, G_CALLBACK (add_guides), NULL, NULL,
      NULL, GST_TYPE_BUFFER, 2, GST_TYPE_BUFFER | G_SIGNAL_TYPE_STATIC_SCOPE,
      GST_TYPE_STRUCTURE | G_SIGNAL_TYPE_STATIC_SCOPE);
}
