/* SPDX-License-Identifier: MIT */

/* Ending a pipeline early, so that the muxer still finishes its file. */

#pragma once

#include <gst/gst.h>

/* Ends the video before the next frame is scaled, and the audio with it. An EOS
 * sent to the source would wait behind all that the decoder has read ahead. */
void interrupt_pipeline (GstElement *pipeline);
