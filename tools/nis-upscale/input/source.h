/* SPDX-License-Identifier: MIT */

/* Where the input's bytes come from, and what we read in them ourselves. */

#pragma once

#include "job.h"
#include "stills/exr.h"
#include "stills/still.h"

typedef struct {
  /* For avformat_open_input(). The last three may be NULL. */
  char *url;
  const AVInputFormat *demuxer;
  AVDictionary *options;
  /* It can be read only once. */
  AVIOContext *pipe;

  Length length;
  Still still;
  /* It is numbered pictures or an EXR file, whose rate is an option. */
  gboolean has_own_rate;
  /* Of numbered pictures, and else 1. */
  guint64 first_number;
  /* Of an EXR file: Blender's layer or NULL, and whether nisexrdec is to read
   * it. */
  char *layer;
  gboolean is_render;
  ExrColours *colours;
  /* It becomes EXR again, so it gets no tone curve and keeps those colours. */
  gboolean keeps_light;
} Source;

Source source_open (const Job *job);
/* Any file, as it is. */
Source source_of_path (const char *path);

/* Such as "text/plain", for a message. */
char *source_guess_type (const Source *source);
