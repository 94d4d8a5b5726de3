/* SPDX-License-Identifier: MIT */

/* EXR files: a render goes through nisexrdec, and any other through FFmpeg. */

#pragma once

#include "input/source.h"
#include "video/element.h"

Element *exr_new_decoder (const Source *source, const Options *options);
AVFrame *exr_decode (Element *decoder, const AVPacket *packet);
/* What that decoder made, with the render's guides. NULL for any other frame.
 */
GstSample *exr_get_sample (const AVFrame *frame);
/* The fields of the meta on such a buffer. */
GstStructure *exr_get_guides (GstBuffer *buffer);

/* Makes 16-bit sRGB of FFmpeg's linear floats, as nisexrdec would, or else the
 * signal that exr_write() takes. */
AVFrame *exr_tone_map (
    const AVFrame *frame, const Source *source, const Options *options);
