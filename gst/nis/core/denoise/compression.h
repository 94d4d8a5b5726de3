/* SPDX-License-Identifier: MIT */

/* Tells whether the video has been through a codec at its present size.
 *
 * A keyframe has less of the finest detail on the grid of the codec's transform
 * than off it. In the frames between, motion smears that away. */

#pragma once

#include "core/denoise/noise.h"

/* Starts zeroed. */
typedef struct {
  /* Until the last keyframe that showed its grid is forgotten. */
  int frames_left;
} NisCompression;

/* With the first channel of each frame. */
void nis_compression_update (
    NisCompression *compression, const NisNoiseStats *stats);

static inline bool
nis_compression_is_found (const NisCompression *compression)
{
  return compression->frames_left > 0;
}
