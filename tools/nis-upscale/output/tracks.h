/* SPDX-License-Identifier: MIT */

/* Each adds what becomes of one of the input's streams, or warns that it is
 * left out. */

#pragma once

#include "output/output.h"
#include "video/survey.h"

Track *video_add (Output *output, AVStream *in, Survey survey);
void audio_add (Output *output, const AVStream *in);
void subtitles_add (Output *output, const AVStream *in);

/* Moves the ends of the excerpt to the starts of frames, so that the sound is
 * cut where the picture is. */
void video_align_excerpt (
    const Survey *survey, const Options *options, int64_t *start, int64_t *end);
/* How long before the excerpt the decoding must start. */
#define VIDEO_PREROLL (2 * SECOND)
