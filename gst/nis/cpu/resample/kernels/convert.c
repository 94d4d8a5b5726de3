/* SPDX-License-Identifier: MIT */

/* A matrix in fixed point, from input samples to output samples. */

#include "cpu/resample/kernels/table.h"
#include "cpu/vec/vec.h"

ALWAYS_INLINE void
convert_row (NisTile *out, const NisTile *in, int count,
    const NisFixedMatrix *matrix, int n_pairs, int n_outputs)
{
  const int bits = matrix->bits;
  Vec factors[NIS_MAX_CHANNELS][2];
  Sums offsets[NIS_MAX_CHANNELS];

  for (int c = 0; c < n_outputs; c++) {
    offsets[c] = sums_splat (matrix->offset[c]);
    for (ptrdiff_t i = 0; i < n_pairs; i++)
      factors[c][i] = vec_splat_pair (&matrix->rows[c][2 * i]);
  }

  for (ptrdiff_t x = 0; x < count; x += LANES) {
    Vec zipped[2][2];

    for (ptrdiff_t i = 0; i < n_pairs; i++)
      vec_zip (zipped[i], vec_load (&in[2 * i].rows[0][x]),
          vec_load (&in[2 * i + 1].rows[0][x]), 1);
    UNROLLED
    for (int c = 0; c < n_outputs; c++) {
      Sums sums[2] = { offsets[c], offsets[c] };

      for (int i = 0; i < n_pairs; i++) {
        for (int j = 0; j < 2; j++)
          sums[j] = sums_add_products (sums[j], zipped[i][j], factors[c][i]);
      }
      vec_store (&out[c].rows[0][x], vec_narrow (sums[0], sums[1], bits));
    }
  }
}

static void
convert (
    NisTile *out, const NisTile *in, int count, const NisFixedMatrix *matrix)
{
  if (matrix->n_outputs > 3)
    convert_row (out, in, count, matrix, 2, 4);
  else if (matrix->n_outputs == 3)
    convert_row (out, in, count, matrix, 2, 3);
  else if (matrix->n_outputs == 2)
    convert_row (out, in, count, matrix, 2, 2);
  else if (matrix->n_inputs > 2)
    convert_row (out, in, count, matrix, 2, 1);
  else
    convert_row (out, in, count, matrix, 1, 1);
}

void
TIERED (nis_convert_init) (NisResampleKernels *kernels)
{
  kernels->convert = convert;
}
