/* SPDX-License-Identifier: MIT */

/* The input's packets, with times in TIME_BASE that start at 0 and run on. */

#pragma once

#include "input/source.h"

typedef struct {
  Source source;
  /* A rewind may replace it. */
  AVFormatContext *context;
  /* The time that has become 0, and the end of the latest packet. */
  int64_t start, end;

  /* The rest is private. */
  GArray *clocks;
  int64_t latest_shift;
  /* What a pipe has given so far, and the next of that to be given again. */
  GQueue recorded;
  GList *replayed;
  gsize recorded_size;
  gboolean is_last_reading;
  int64_t end_of_bytes;
} Input;

Input *input_open (Source source);
void input_close (Input *input);

/* Returns FALSE at the end. A pipe seems to end early, until the last reading.
 */
gboolean input_read (Input *input, AVPacket *packet);
void input_rewind (Input *input);
/* Rewinds for the reading that goes all the way. */
void input_start_last_reading (Input *input);
/* Goes to a keyframe near @time, if it can. */
gboolean input_seek (Input *input, int64_t time);

/* 0 if it is not known. */
int64_t input_get_duration (const Input *input);
gboolean input_is_a (const Input *input, const char *demuxer);
/* Not a cover, which FFmpeg also calls video. */
gboolean stream_is_video (const AVStream *stream);
/* Such as "audio track 2 (eng)". */
char *input_describe (const Input *input, const AVStream *stream);
