/* SPDX-License-Identifier: MIT */

/* The edge weights of a whole tile, for the scalers. */

#include "cpu/kernels/nis/edges.h"
#include "cpu/kernels/nis/table.h"

static void
find_edges (NisEdgeMap *map, const NisTile *luma, const NisTileJob *job)
{
  const NisFixedTuning tuning = *job->tuning;
  const int width = job->x->in_count - 2 * NIS_CENTRE_TAP;
  const int height = job->y->in_count - 2 * NIS_CENTRE_TAP;

  for (ptrdiff_t y = 0; y < height; y++) {
    for (ptrdiff_t x = 0; x < width; x += LANES) {
      const Edges edges = edges_at (
          &luma->rows[y + NIS_CENTRE_TAP][x + NIS_CENTRE_TAP], &tuning);

      vec_store (&map->axial.rows[y][x],
          vec_select (edges.is_90, vec_negate (edges.axial), edges.axial));
      vec_store (&map->diagonal.rows[y][x],
          vec_select (
              edges.is_135, vec_negate (edges.diagonal), edges.diagonal));
    }
  }
}

void
TIERED (nis_edge_map_init) (NisDirectionalKernels *kernels)
{
  kernels->find_edges = find_edges;
}
