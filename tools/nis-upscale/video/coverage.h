/* SPDX-License-Identifier: MIT */

/* The alpha of a render with a transparent film. The reconstruction's output is
 * opaque, so a second one is given the alpha for its colour. */

#pragma once

#include "libav.h"

#include <gst/gst.h>

typedef struct Coverage Coverage;

Coverage *coverage_new (void);
void coverage_free (Coverage *self);

/* Takes each frame of nisexrdec in turn. @out is RGBA64, and stays opaque if
 * the render is. */
void coverage_add (Coverage *self, GstSample *render, AVFrame *out);
