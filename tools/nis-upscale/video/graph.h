/* SPDX-License-Identifier: MIT */

/* A chain of FFmpeg's filters, which follows changes of size and format. */

#pragma once

#include "libav.h"

typedef struct Graph Graph;

/* @filters is as for ffmpeg's -vf, and may be empty. */
Graph *graph_new (const char *filters, Sink sink);
void graph_free (Graph *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Graph, graph_free)

Sink graph_get_sink (Graph *self);
