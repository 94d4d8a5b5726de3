/* SPDX-License-Identifier: MIT */

#include "core/denoise/compression.h"

#include <math.h>

#include "common/minmax.h"

/* Uncompressed pictures have a shortfall of up to 0.08, and the keyframes of
 * x264 mostly over 0.15. VP9 lies between, and so does video that was halved
 * after a codec. */
#define LEAST_SHORTFALL 0.09f
#define CLEAR_SHORTFALL 0.14f
/* What is left after a frame. It bridges x264's 250 frames between keyframes.
 */
#define DECAY 0.9995f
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
  const float shortfall = fmaxf (
      1 - (float) detail[0] / (float) off_grid, DECAY * compression->shortfall);

  compression->shortfall = shortfall > LEAST_SHORTFALL ? shortfall : 0;
}

float
nis_compression_certainty (const NisCompression *compression)
{
  const float excess = fmaxf (compression->shortfall - LEAST_SHORTFALL, 0);

  return fminf (excess / (CLEAR_SHORTFALL - LEAST_SHORTFALL), 1);
}
