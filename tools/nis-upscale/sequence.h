/* SPDX-License-Identifier: MIT */

/* A renderer's numbered EXR files, as one video. */

#pragma once

#include <gst/gst.h>

#include "options.h"

/* The paths of its frames in order, from whichever number is first. Fails if
 * there are none, or if one between them is missing. */
GStrv sequence_list (const char *path, GError **error);

/* From here on @path is read as a sequence, in the whole process. */
void sequence_open (const char *path, const Options *options);
/* Adds what gives its files as packets. NULL for any other @path. */
GstElement *sequence_add_source (GstElement *pipeline, const char *path);
/* Lets a decodebin decode those. */
void sequence_prepare_decoder (GstElement *decodebin);
