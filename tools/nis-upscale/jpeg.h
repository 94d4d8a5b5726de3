/* SPDX-License-Identifier: MIT */

/* Left alone, decodebin gets some photographs wrong. */

#pragma once

#include <gst/gst.h>

/* Has @decoder, a decodebin, pick the elements that get them right. It changes
 * their ranks for the whole process. */
void jpeg_choose_elements (GstElement *decoder);
