/* SPDX-License-Identifier: MIT */

/* The smooth bank alone, across and down: for chroma, and under the corrections
 * of a network. */

#include "cpu/kernels/smooth-strip.h"
#include "cpu/resample/kernels/table.h"

static void
interpolate (NisTile *out, const NisTile *in, const NisTileJob *job)
{
  const NisDestination destination = job->destination;
  Place places[NIS_TILE_HEIGHT + 1];

  find_places (places, in, job);
  for (ptrdiff_t x = 0; x < job->x->count; x += LANES)
    smooth_strip (
        &out->rows[0][x], NIS_TILE_STRIDE, in, x, places, job, &destination);
}

void
TIERED (nis_interpolate_init) (NisResampleKernels *kernels)
{
  kernels->interpolate = interpolate;
}
