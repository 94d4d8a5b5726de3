/* SPDX-License-Identifier: MIT */

/* One GStreamer element, used as a function: a buffer goes in and one comes
 * out, on the caller's thread. Its errors end the process. */

#pragma once

#include <gst/gst.h>

typedef struct {
  GstElement *element;
  /* What it may give, which the caller can replace; and what it does give. */
  GstCaps *allowed, *out_caps;

  /* The rest is private. */
  GstPad *feeder, *taker;
  GstBuffer *result;
} Element;

Element *element_new (const char *name);
void element_free (Element *self);
/* Does nothing if they are the caps that it has. */
void element_set_caps (Element *self, GstCaps *caps);
/* Takes @buffer. */
GstBuffer *element_process (Element *self, GstBuffer *buffer);
