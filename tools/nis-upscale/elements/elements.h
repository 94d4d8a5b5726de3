/* SPDX-License-Identifier: MIT */

/* In the place of GStreamer's elements that cannot be used. */

#pragma once

#include <gst/gst.h>

/* pngdec writes 16-bit colour two bytes past its place, and avdec_png has no
 * format for it. */
GType nis_png_decoder_get_type (void);

/* avdemux_gif never finds the end of a file. */
GType nis_gif_parser_get_type (void);
