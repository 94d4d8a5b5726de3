/* SPDX-License-Identifier: MIT */

/* One run of a few test frames through some elements. */

#pragma once

#include <gst/video/video.h>

typedef struct {
  /* The `stats` of the first nisscale, and of the last. */
  GstStructure *first, *last;
  /* The first one's medians, in milliseconds. */
  double frame_time, gpu_time;
  GstSample *picture;
} Trial;

void trial_clear (Trial *trial);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Trial, trial_clear)

/* @chain is as gst-launch takes it, and has a nisscale named "first". If it has
 * another, that is "last". */
gboolean trial_run (Trial *trial, const char *format, int width, int height,
    const char *chain, GError **error);

/* The PSNR in dB of the plane in which their pictures differ most. */
double trial_compare (const Trial *a, const Trial *b);
