/* SPDX-License-Identifier: MIT */

/* Where scaled frames go: through a video encoder, or into picture files. */

#pragma once

#include "output/output.h"

/* @like describes the frames, whose times are the output's. @source is the
 * first that was decoded. */
Sink encoder_new (Track *track, const Codec *codec, const AVFrame *like,
    AVRational rate, const AVFrame *source);
Sink pictures_new (Track *track, AVRational rate, const AVFrame *source);
