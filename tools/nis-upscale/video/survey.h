/* SPDX-License-Identifier: MIT */

/* A first look at a video track, at places all over it. It does not depend on
 * the excerpt, so all parts of a film are treated alike. */

#pragma once

#include "input/input.h"
#include "video/scan.h"

typedef struct {
  /* As it was decoded. */
  AVFrame *first;
  AVPacket *first_packet;
  Scan scan;
  /* Its frames came at the scan's rate. */
  gboolean is_steady;
  /* The filters that turn it upright, each with a comma after it. */
  const char *turn;
  /* Of the upright picture. The width is 0 for all of it. */
  Crop crop;
} Survey;

/* Reads on from where @input is. The first frame is NULL if it has no packet.
 */
Survey survey_take (Input *input, AVStream *stream, const Options *options);
