/* SPDX-License-Identifier: MIT */

/* Tells whether the video has been through a codec at its present size.
 *
 * A keyframe has less of the finest detail on the grid of the codec's transform
 * than off it. In the frames between, motion smears that away. */

#pragma once

#include "core/denoise/noise.h"

/* Starts zeroed. */
typedef struct {
  /* The largest share of the detail that a recent frame lacked on the grid. */
  float shortfall;
} NisCompression;

/* With the first channel of each frame. */
void nis_compression_update (
    NisCompression *compression, const NisNoiseStats *stats);

/* From 0, for no sign of a codec, to 1 for a clear one. */
float nis_compression_certainty (const NisCompression *compression);
