/* SPDX-License-Identifier: MIT */

/* The cubic filter, from bytes to bytes. A lane is a byte of the output, of
 * whichever channel. */

#include "cpu/resample/kernels/table.h"
#include "cpu/vec/vec.h"

/* The rows share the loads from the tables. */
static void
cubic_across (NisCubicRow *restrict out,
    const uint8_t *const given[NIS_CUBIC_TAPS], const NisCubicColumns *columns)
{
  const ptrdiff_t count = columns->count, to_second = columns->to_second_pair;
  const uint8_t *const rows[] = { given[0], given[1], given[2], given[3] };

  for (size_t x = 0; x < (size_t) count; x += LANES) {
    const int32_t *starts = &columns->starts[x / RUN_LANES];
    const Vec indices = vec_load (columns->indices[x]);
    const Vec weights[] = { vec_load (columns->weights[0][x]),
      vec_load (columns->weights[1][x]) };

    UNROLLED
    for (int y = 0; y < NIS_CUBIC_TAPS; y++)
      vec_store (out[y] + x,
          vec_add (vec_mul_bytes (
                       vec_gather_bytes (rows[y], starts, indices), weights[0]),
              vec_mul_bytes (
                  vec_gather_bytes (rows[y] + to_second, starts, indices),
                  weights[1])));
  }
}

/* A tap of 1 would not fit Q15, so the sum has half the scale of the rows. */
ALWAYS_INLINE Vec
filter_down (const int16_t *const rows[NIS_CUBIC_TAPS], ptrdiff_t x,
    const Vec factors[NIS_CUBIC_TAPS])
{
  Vec terms[NIS_CUBIC_TAPS];

  for (int i = 0; i < NIS_CUBIC_TAPS; i++)
    terms[i] = vec_mul_q15 (vec_load (rows[i] + x), factors[i]);
  return vec_mul_q15 (
      vec_add (vec_add (terms[0], terms[1]), vec_add (terms[2], terms[3])),
      vec_splat ((1 << 16) / NIS_CUBIC_ONE));
}

static void
cubic_down (uint8_t *out, const uint8_t *next,
    const int16_t *const given[NIS_CUBIC_TAPS], NisCubicTaps taps, int count)
{
  const int16_t *const rows[] = { given[0], given[1], given[2], given[3] };
  const ptrdiff_t last = count - 2 * LANES;
  Vec factors[NIS_CUBIC_TAPS];

  for (int i = 0; i < NIS_CUBIC_TAPS; i++)
    factors[i] =
        vec_splat ((int16_t) (taps.of[i] * ((1 << 14) / NIS_CUBIC_ONE)));
  for (ptrdiff_t from = 0; from < count; from += (ptrdiff_t) 2 * LANES) {
    const ptrdiff_t x = from < last ? from : last;

    __builtin_prefetch (next + x, 0, 2);
    vec_store_bytes_x2 (out + x, filter_down (rows, x, factors),
        filter_down (rows, x + LANES, factors));
  }
}

void
TIERED (nis_cubic_init) (NisResampleKernels *kernels)
{
  kernels->cubic_across = cubic_across;
  kernels->cubic_down = cubic_down;
}
