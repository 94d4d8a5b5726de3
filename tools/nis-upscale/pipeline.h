/* SPDX-License-Identifier: MIT */

/* Builds the pipeline:
 *
 *   file - decoder -+- upright - scaler - encoder -+- muxer - draft
 *                   +--- audio, copied or coded ---+
 */

#pragma once

#include <gst/gst.h>

#include "options.h"

/* The pipeline holds elements named "scaler", "encoder" and, for a video,
 * "muxer", and writes to @draft. What is wrong with the input comes as an error
 * on its bus, and a stream that is left out as a warning. @options must outlive
 * it. */
GstElement *pipeline_new (
    const Options *options, const char *draft, GError **error);
