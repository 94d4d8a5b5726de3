/* SPDX-License-Identifier: MIT */

/* A filter that is given a few frames over and over. Whatever goes wrong ends
 * the program with a message. */

#pragma once

#include <gst/gst.h>
#include <stdio.h>

/* So that a still picture does not stay in the nearer caches. */
#define N_INPUTS 8

typedef struct Contender Contender;

struct Contender {
  /* Makes the inputs from whole frames with no padding. */
  void (*load) (Contender *self, GBytes *frames);
  /* Returns when the output for input number @index is there. */
  void (*process) (Contender *self, int index);
  /* These two may be NULL, and so may the stats. */
  GstStructure *(*get_stats) (Contender *self);
  void (*write_output) (Contender *self, FILE *file);
  void (*free) (Contender *self);
};

/* @filter is as for gst-launch-1.0. */
Contender *gstreamer_contender_new (
    const char *filter, const char *in_caps, const char *out_caps);
/* @filter is as for ffmpeg -vf, and @source has the options of a buffer source.
 */
Contender *ffmpeg_contender_new (
    const char *filter, const char *source, int n_threads);

/* Goes round when @index is past the last frame. */
const guint8 *nth_frame (GBytes *frames, gsize frame_size, int index);
