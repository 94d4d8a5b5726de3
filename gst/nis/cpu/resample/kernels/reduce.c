/* SPDX-License-Identifier: MIT */

/* Shrinks one axis in fixed point. Sums are rounded down to output samples,
 * which leaves packing to round them just once. */

#include "cpu/resample/kernels/table.h"
#include "cpu/vec/vec.h"

/* The rows that share a vector when each has a pair of samples there. */
#define GROUP_ROWS (LANES / 2)
#define RUN_PAIRS (RUN_LANES / 2)
/* Vectors, of two widest ones at most. */
#define TOGETHER (LANES == NIS_MAX_LANES ? 2 : 4)

ALWAYS_INLINE int
excess_bits (const NisFixedReduction *reduction)
{
  return reduction->bits + NIS_INPUT_BITS - NIS_OUTPUT_BITS;
}

static void
reduce_down (int16_t *out, const int16_t *const rows[], int count,
    const NisFixedReduction *table, int output)
{
  const NisFixedReduction reduction = *table;

  for (ptrdiff_t x = 0; x < count; x += (ptrdiff_t) TOGETHER * LANES) {
    Sums sums[TOGETHER][2] = { 0 };

    for (ptrdiff_t pair = 0; pair < reduction.n_pairs; pair++) {
      const Vec weights = vec_splat_pair (
          nis_fixed_reduction_pair (&reduction, output, (int) pair));

      for (ptrdiff_t i = 0; i < TOGETHER; i++) {
        Vec zipped[2];

        vec_zip (zipped, vec_keep (vec_load (rows[2 * pair] + x + i * LANES)),
            vec_keep (vec_load (rows[2 * pair + 1] + x + i * LANES)), 1);
        for (int j = 0; j < 2; j++)
          sums[i][j] = sums_add_products (sums[i][j], zipped[j], weights);
      }
    }
    for (ptrdiff_t i = 0; i < TOGETHER; i++)
      vec_store (out + x + i * LANES,
          vec_narrow (sums[i][0], sums[i][1], excess_bits (&reduction)));
  }
}

/* The rows of a group are turned into lanes, so that all the lanes have the
 * same weights whatever the ratio. */
static void
reduce_across (NisTile *out, const NisTile *in, int height,
    const NisFixedReduction *table, int first, int count)
{
  const NisFixedReduction reduction = *table;
  const int16_t *firsts = reduction.firsts + first;
  const int in_pairs = (firsts[count - 1] - firsts[0]) / 2 + reduction.n_pairs;
  ptrdiff_t offsets[RUNS];
  Vec columns[NIS_TILE_STRIDE / 2];

  for (ptrdiff_t i = 0; i < RUNS; i++)
    offsets[i] = i * RUN_PAIRS * NIS_TILE_STRIDE;

  for (int y = 0; y < height; y += GROUP_ROWS) {
    for (ptrdiff_t x = 0; x < in_pairs; x += RUN_PAIRS) {
      for (int i = 0; i < RUN_PAIRS; i++)
        columns[x + i] = vec_load_runs (&in->rows[y + i][2 * x], offsets);
      vec_shuffle (&columns[x], RUN_PAIRS, 2, 2);
    }

    for (int x = 0; x < count; x += NIS_REDUCTION_BLOCK) {
      const Vec *taps[NIS_REDUCTION_BLOCK];
      Sums sums[NIS_REDUCTION_BLOCK] = { 0 };
      Vec rows[RUN_PAIRS];

      for (int i = 0; i < NIS_REDUCTION_BLOCK; i++)
        taps[i] = &columns[(unsigned) (firsts[x + i] - firsts[0]) / 2];
      for (int pair = 0; pair < reduction.n_pairs; pair++) {
        const int16_t *weights =
            nis_fixed_reduction_pair (&reduction, first + x, pair);

        UNROLLED
        for (ptrdiff_t i = 0; i < NIS_REDUCTION_BLOCK; i++)
          sums[i] = sums_add_products (
              sums[i], taps[i][pair], vec_splat_pair (weights + 2 * i));
      }
      for (ptrdiff_t i = 0; i < RUN_PAIRS; i++)
        rows[i] =
            vec_narrow (sums[2 * i], sums[2 * i + 1], excess_bits (&reduction));
      vec_shuffle (rows, RUN_PAIRS, 1, 3);
      for (int i = 0; i < RUN_PAIRS; i++)
        vec_store_runs (&out->rows[y + i][x], offsets, rows[i]);
    }
  }
}

void
TIERED (nis_reduce_init) (NisResampleKernels *kernels)
{
  kernels->reduce_down = reduce_down;
  kernels->reduce_across = reduce_across;
}
