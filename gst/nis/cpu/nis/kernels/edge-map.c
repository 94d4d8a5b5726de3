/* SPDX-License-Identifier: MIT */

/* The edge weights of a whole tile, for the scalers. */

#include "common/minmax.h"
#include "cpu/nis/kernels/edges.h"
#include "cpu/nis/kernels/table.h"

ALWAYS_INLINE void
store_pair (NisEdgePair *pair, ptrdiff_t run, ptrdiff_t y, Vec weights)
{
  const uint64_t signs = vec_signs (weights);

  vec_store (&pair->weights.rows[y][run * RUN_LANES], weights);
  for (int i = 0; i < RUNS; i++)
    pair->signs[run + i][y] = (uint16_t) (signs >> 16 * i);
}

static void
find_edges (NisEdgeMap *map, const NisTile *luma, const NisTileJob *job)
{
  const NisFixedTuning tuning = *job->tuning;
  const ptrdiff_t n_runs =
      nis_divide_up (job->x->in_count - 2 * NIS_CENTRE_TAP, RUN_LANES);
  const int height = job->y->in_count - 2 * NIS_CENTRE_TAP;

  for (ptrdiff_t y = 0; y < height; y++) {
    for (ptrdiff_t run = 0; run < n_runs; run += RUNS) {
      const Edges edges = edges_at (
          &luma->rows[y + NIS_CENTRE_TAP][run * RUN_LANES + NIS_CENTRE_TAP],
          &tuning);

      store_pair (&map->axial, run, y,
          vec_select (edges.is_90, vec_negate (edges.axial), edges.axial));
      store_pair (&map->diagonal, run, y,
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
