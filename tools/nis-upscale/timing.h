/* SPDX-License-Identifier: MIT */

/* Gives each decoded frame the time at which it is shown. Some decoders repeat
 * a time, give the first for all, or have none to give. */

#pragma once

#include "media.h"

typedef struct Timing Timing;

/* It lasts as long as @decoder, a decodebin that has not yet chosen elements.
 */
Timing *timing_new (Track *track, GstElement *decoder);
/* The frames that leave @pad are in running time, and counted in the track. */
void timing_apply (Timing *timing, GstPad *pad);
