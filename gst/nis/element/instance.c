/* SPDX-License-Identifier: MIT */

#include "element/instance.h"

#include "video/debug.h"

GstNisSettings
gst_nis_scale_get_settings (GstNisScale *self)
{
  GST_OBJECT_LOCK (self);
  const GstNisSettings settings = self->properties.live;
  GST_OBJECT_UNLOCK (self);

  return settings;
}

void
gst_nis_scale_post_error (GstNisScale *self, const GError *error)
{
  GST_ERROR_OBJECT (self, "%s", error->message);
  gst_element_message_full (GST_ELEMENT (self), GST_MESSAGE_ERROR,
      error->domain, error->code, g_strdup (error->message), NULL, __FILE__,
      GST_FUNCTION, __LINE__);
}
