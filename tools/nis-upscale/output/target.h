/* SPDX-License-Identifier: MIT */

/* What the scaled frames must be like, for the output and its codec. */

#pragma once

#include "output/output.h"

/* @codec is NULL for pictures. Returns a frame with no pixels and no size.
 * @is_hd says whether that will be HD. */
AVFrame *target_describe (const Output *output, const Codec *codec,
    const AVFrame *source, gboolean is_hd);
/* The encoder's own name for @format, which may say that its range is full. */
enum AVPixelFormat target_find_format (
    const AVCodec *encoder, enum AVPixelFormat format);
