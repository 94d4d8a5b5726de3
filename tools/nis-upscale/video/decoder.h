/* SPDX-License-Identifier: MIT */

/* Decodes a video track into frames whose times always rise. */

#pragma once

#include "input/input.h"

typedef struct Decoder Decoder;

Decoder *decoder_new (
    const Input *input, AVStream *stream, const Options *options, Sink sink);
void decoder_free (Decoder *self);
/* NULL gives up the frames that it holds, and it can then go on elsewhere. */
void decoder_feed (Decoder *self, const AVPacket *packet);

/* What the stream claims, or 25. */
AVRational decoder_get_rate (const Decoder *self);
/* The frames that it made, and those in the excerpt that it could not make. */
void decoder_count (const Decoder *self, guint *n_decoded, guint *n_lost);
/* Why the first packet that gave no frame did not, or NULL. */
const char *decoder_get_fault (const Decoder *self);

static inline int64_t
interval_of (AVRational rate)
{
  return MAX (av_rescale (SECOND, rate.den, rate.num), 1);
}
