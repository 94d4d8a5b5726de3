/* SPDX-License-Identifier: MIT */

/* Makes four frames of film of every five of video, by dropping the one that
 * repeats the frame before.
 *
 * FFmpeg's decimate counts its frames from the first that it sees. This goes by
 * their times, so a gap cannot put the sound out of step, and an excerpt gets
 * the very frames that the whole would. */

#pragma once

#include "libav.h"

typedef struct Decimator Decimator;

/* @first is the time of the track's first frame, and @rate that of the video.
 */
Decimator *decimator_new (int64_t first, AVRational rate, Sink sink);
Sink decimator_get_sink (Decimator *self);

static inline AVRational
decimator_get_rate (AVRational video)
{
  return av_mul_q (video, (AVRational){ 4, 5 });
}
