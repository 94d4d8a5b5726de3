/* SPDX-License-Identifier: MIT */

/* nisscale, from FFmpeg's frames to FFmpeg's frames. It converts the pixels
 * too, so that chroma is not halved before it is enlarged. */

#pragma once

#include "job.h"

typedef struct Scaler Scaler;

Scaler *scaler_new (const Job *job, gboolean is_render);
void scaler_free (Scaler *self);

/* Gives @out the size and the shape that @in is to get. It has the rest of its
 * description already. */
void scaler_choose_size (Scaler *self, const AVFrame *in, AVFrame *out);
/* Whatever @in is like, the result is as @like describes it. */
AVFrame *scaler_scale (Scaler *self, const AVFrame *in, const AVFrame *like);
