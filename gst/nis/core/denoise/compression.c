/* SPDX-License-Identifier: MIT */

#include "core/denoise/compression.h"

#include "common/minmax.h"

/* The share of the detail that a keyframe lacks on the grid. Uncompressed
 * pictures lack up to 0.08, and x264's keyframes mostly over 0.15. VP9 lies
 * between, and so does video that was halved after a codec. */
#define LEAST_SHORTFALL 0.135f
/* Four of x264's longest intervals between keyframes, as one may be missed. */
#define FRAMES_REMEMBERED 1000
/* The detail of a few busy blocks. A frame with little more shows nothing. */
#define DETAIL_FLOOR (128 * NIS_DETAIL_CODE)

void
nis_compression_update (NisCompression *compression, const NisNoiseStats *stats)
{
  int detail[3] = { DETAIL_FLOOR, DETAIL_FLOOR, DETAIL_FLOOR };

  for (int i = 0; i < stats->count; i++) {
    for (int j = 0; j < 3; j++)
      detail[j] += stats->blocks[i].detail[j];
  }

  /* Lines of text can keep in step with the grid, but seldom along both axes.
   */
  const int off_grid = nis_min (detail[1], detail[2]);

  if ((float) detail[0] < (1 - LEAST_SHORTFALL) * (float) off_grid)
    compression->frames_left = FRAMES_REMEMBERED;
  else if (compression->frames_left > 0)
    compression->frames_left--;
}
