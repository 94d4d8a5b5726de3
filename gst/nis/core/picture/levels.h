/* SPDX-License-Identifier: MIT */

#pragma once

#include <stdbool.h>

typedef enum {
  NIS_HDR_NONE,
  NIS_HDR_LINEAR,
  NIS_HDR_PQ,
} NisHdrMode;

/* What a picture's codes stand for. */
typedef struct {
  NisHdrMode hdr_mode;
  bool is_rgb;
  /* A network enlarges them, so NIS must add no detail of its own. */
  bool has_network;
  int depth, black, white;
} NisLevels;
