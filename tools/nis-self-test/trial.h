/* SPDX-License-Identifier: MIT */

/* One run of test frames through some elements. */

#pragma once

#include <gst/video/video.h>

/* The first pays for compiling, and the median leaves it out. */
#define TRIAL_FRAMES 5

typedef struct {
  const char *format;
  int width, height;
  /* Properties of videotestsrc. */
  const char *pattern;
  int n_frames;
} TrialInput;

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
gboolean trial_run (
    Trial *trial, const TrialInput *input, const char *chain, GError **error);
/* The device says that it cannot, and backend=auto would use the CPU. */
gboolean trial_hit_a_limit (const GError *error);

/* The PSNR in dB of the plane in which their pictures differ most. */
double trial_compare (const Trial *a, const Trial *b);
