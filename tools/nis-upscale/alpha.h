/* SPDX-License-Identifier: MIT */

/* Transparency, where the output has none and where only WebM has. */

#pragma once

#include "media.h"

/* Elements in gst-launch syntax that lay a picture on white, once
 * alpha_flatten() has been called on their bin. */
#define ALPHA_FLATTENER                                           \
  "videoconvert ! video/x-raw,format={ARGB64,AYUV64} ! identity " \
  "name=flattener"
void alpha_flatten (GstElement *bin, const char *extension);

/* Elements that take A420 and code it as two streams, by two of @encoder that
 * hold no frame back. Their packets are joined for matroska_amend(), once
 * alpha_code() has been called on their bin. */
char *alpha_describe_encoders (const char *encoder);
void alpha_code (GstElement *bin);
