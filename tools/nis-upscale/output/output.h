/* SPDX-License-Identifier: MIT */

/* The file that is being written, and its tracks. */

#pragma once

#include "input/input.h"

#define WRITE_COMPLAINT "the result cannot be written"

typedef struct {
  const Job *job;
  Input *input;
  /* The input's times at which the output starts and ends. */
  int64_t origin, end;
  /* NULL for pictures. */
  AVFormatContext *context;
  /* Of Track, in order. */
  GPtrArray *tracks;
} Output;

/* Each kind of track starts with this. */
typedef struct Track Track;

struct Track {
  /* Takes each packet of its stream, which it may change, and then NULL. */
  void (*feed) (Track *track, AVPacket *packet);
  Output *output;
  const AVStream *in;
  AVStream *out;
  char *name;
  /* It has reached the end of the excerpt. */
  gboolean is_done;

  /* What the draft must have, in the output's times. */
  guint count;
  int64_t start, end;
  Fields fields;
  /* What it did not get from the input, or NULL. */
  char *loss;

  int64_t latest_dts;
};

Output *output_new (const Job *job, Input *input, int64_t origin, int64_t end);
/* Allocates @size bytes, of which all after the Track are 0. */
void *output_add_track (Output *output, const AVStream *in, gsize size,
    void (*feed) (Track *track, AVPacket *packet));
gboolean output_is (const Output *output, guint kinds);

/* Around the packets. */
void output_start (Output *output);
void output_finish (Output *output);

/* Gives it the codec of its input. */
void track_copy_codec (Track *track);
/* Opens @encoder, and gives the track its codec. It frees @options. */
void track_open_encoder (
    Track *track, AVCodecContext *encoder, AVDictionary *options);
/* Counts a frame, a packet or a cue that is on its way. */
void track_expect (Track *track, int64_t time, int64_t duration);
/* Takes the packet's data. */
void track_write (Track *track, AVPacket *packet, AVRational time_base);
