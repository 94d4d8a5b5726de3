/* SPDX-License-Identifier: MIT */

/* FFmpeg's pixel formats and colours, and the element's names for them. */

#pragma once

#include <gst/video/video.h>

#include "libav.h"

#define PIXELS_ROW(frame, plane, y) \
  ((frame)->data[plane] + (ptrdiff_t) (y) * (frame)->linesize[plane])

int pixels_get_depth (enum AVPixelFormat format);
gboolean pixels_have_alpha (enum AVPixelFormat format);
gboolean pixels_are_grey (enum AVPixelFormat format);
gboolean pixels_are_yuv (enum AVPixelFormat format);
gboolean pixels_are_hdr (const AVFrame *frame);
gboolean pixels_have_wide_gamut (const AVFrame *frame);
/* By the rule with which players choose a matrix. */
gboolean pixels_are_hd (int width, int height);

/* The same without its J, which says only that the range is full. */
enum AVPixelFormat pixels_drop_range (enum AVPixelFormat format);
/* Gives a decoded frame the range, matrix and shape that it only implies. */
void pixels_settle (AVFrame *frame);

/* The one of the element's formats that loses least of @format. */
enum AVPixelFormat pixels_find_nearest (enum AVPixelFormat format);
/* Changes how the samples are stored, but not their range or their matrix. */
AVFrame *pixels_convert (const AVFrame *frame, enum AVPixelFormat format);
/* In place, in one of the element's formats. Returns whether any pixel was
 * transparent. */
gboolean pixels_lay_on_white (AVFrame *frame);

/* Of a frame in one of the element's formats. They leave out a size of 0. */
GstCaps *pixels_to_caps (const AVFrame *frame);
GstBuffer *pixels_to_buffer (const AVFrame *frame, const GstCaps *caps);
/* @frame has that size and format already. */
void pixels_from_buffer (
    AVFrame *frame, GstBuffer *buffer, const GstCaps *caps);
