/* SPDX-License-Identifier: MIT */

/* The sharpener. A pixel has weight in two directions at most, so each lane
 * selects its own samples and two passes serve for all four. */

#include "cpu/kernels/taps.h"
#include "cpu/nis/kernels/detail.h"
#include "cpu/nis/kernels/edges.h"
#include "cpu/nis/kernels/table.h"

ALWAYS_INLINE Vec
sample_at (const int16_t *centre, ptrdiff_t row, ptrdiff_t column)
{
  return vec_load (centre + row * NIS_TILE_STRIDE + column);
}

ALWAYS_INLINE Vec
weighted_detail (Vec weight, const Vec across[5], const NisFixedTuning *tuning)
{
  const Vec tap = vec_splat (NIS_SHARPEN_TAP * NIS_TAP_SCALE);
  const Imbalance imbalance = imbalance_of (contrasts_of (across), tuning);
  const Filtered line = { input_to_output (across[2]),
    vec_add (vec_mul_q15 (vec_sub (across[2], across[1]), tap),
        vec_mul_q15 (vec_sub (across[2], across[3]), tap)) };

  return vec_mul_q15 (
      weight, detail (line, damping_by (imbalance, tuning), tuning));
}

ALWAYS_INLINE Vec
axial_detail (
    const int16_t *centre, const Edges *edges, const NisFixedTuning *tuning)
{
  Vec across[5];

  for (int i = 0; i < 5; i++) {
    across[i] =
        vec_select (edges->is_90, sample_at (centre, 0, i - NIS_SHARPEN_REACH),
            sample_at (centre, i - NIS_SHARPEN_REACH, 0));
  }
  return weighted_detail (edges->axial, across, tuning);
}

ALWAYS_INLINE Vec
diagonal_detail (
    const int16_t *centre, const Edges *edges, const NisFixedTuning *tuning)
{
  /* 135 degrees is 45 degrees upside down. */
  const Mask flip = edges->is_135;
  const Vec above = sample_at (centre, -1, 0), below = sample_at (centre, 1, 0);
  const Vec across[5] = {
    vec_select (flip, sample_at (centre, 1, -1), sample_at (centre, -1, -1)),
    vec_average (sample_at (centre, 0, -1), vec_select (flip, below, above)),
    sample_at (centre, 0, 0),
    vec_average (sample_at (centre, 0, 1), vec_select (flip, above, below)),
    vec_select (flip, sample_at (centre, -1, 1), sample_at (centre, 1, 1)),
  };

  return weighted_detail (edges->diagonal, across, tuning);
}

/* Short loops keep more of the processor busy than one long one would. Each
 * kind of edge has a list of the vectors that need it, which saves branches
 * that would be mispredicted. */
ALWAYS_INLINE void
sharpen_row (int16_t *restrict out, const int16_t *luma, int count,
    const NisFixedTuning *tuning)
{
  Edges edges[NIS_TILE_WIDTH / LANES];
  int axial[NIS_TILE_WIDTH / LANES + 1], diagonal[NIS_TILE_WIDTH / LANES + 1];
  int n_axial = 0, n_diagonal = 0;

  for (int i = 0; i * LANES < count; i++) {
    const ptrdiff_t x = (ptrdiff_t) i * LANES;

    edges[i] = edges_at (luma + x, tuning);
    vec_store (out + x, input_to_output (vec_load (luma + x)));
    axial[n_axial] = diagonal[n_diagonal] = i;
    n_axial += vec_any (edges[i].axial);
    n_diagonal += vec_any (edges[i].diagonal);
  }
  for (int i = 0; i < n_axial; i++) {
    const ptrdiff_t x = (ptrdiff_t) axial[i] * LANES;

    vec_store (out + x,
        vec_add (vec_load (out + x),
            axial_detail (luma + x, &edges[axial[i]], tuning)));
  }
  for (int i = 0; i < n_diagonal; i++) {
    const ptrdiff_t x = (ptrdiff_t) diagonal[i] * LANES;

    vec_store (out + x,
        vec_add (vec_load (out + x),
            diagonal_detail (luma + x, &edges[diagonal[i]], tuning)));
  }
}

static void
sharpen (NisTile *out, const NisTile *luma, const NisTileJob *job)
{
  /* A copy, which the compiler knows that no store changes. */
  const NisFixedTuning tuning = *job->tuning;

  for (int y = 0; y < job->y->count; y++) {
    prefetch_destination (&job->destination, 0, y, job->x->count);
    sharpen_row (out->rows[y], &luma->rows[y + NIS_CENTRE_TAP][NIS_CENTRE_TAP],
        job->x->count, &tuning);
  }
}

void
TIERED (nis_sharpen_init) (NisDirectionalKernels *kernels)
{
  kernels->sharpen = sharpen;
}
