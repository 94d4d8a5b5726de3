/* SPDX-License-Identifier: MIT */

/* Plain work on rows of samples. */

#include "cpu/denoise/kernels/quads.h"

static void
downsample (NisRows out, NisRows in, int width, int height)
{
  for (ptrdiff_t y = 0; y < height; y++) {
    const int16_t *top = in.first + 4 * y * in.stride;
    int16_t columns[NIS_TILE_STRIDE + 4 * LANES];
    int16_t pairs[NIS_QUAD_STRIDE + 2 * LANES];
    Vec sides[2];

    for (ptrdiff_t x = 0; x < 4 * width; x += LANES) {
      Vec sum = vec_load (top + x);

      for (int i = 1; i < 4; i++)
        sum = vec_add (sum, vec_load (top + i * in.stride + x));
      vec_store (columns + x, vec_mul_high (sum, vec_splat (1 << 14)));
    }
    for (ptrdiff_t x = 0; x < 2 * width; x += LANES) {
      load_quads (sides, columns + 2 * x);
      vec_store (pairs + x, vec_add (sides[0], sides[1]));
    }
    for (ptrdiff_t x = 0; x < width; x += LANES) {
      load_quads (sides, pairs + 2 * x);
      vec_store (out.first + y * out.stride + x,
          vec_mul_high (vec_add (sides[0], sides[1]), vec_splat (1 << 12)));
    }
  }
}

static void
narrow (int16_t *samples, int count)
{
  for (int x = 0; x < count; x += LANES) {
    vec_store (samples + x,
        vec_shift_right (
            vec_load (samples + x), NIS_INPUT_BITS - NIS_SAMPLE_BITS));
  }
}

static void
fade (int16_t *to, const int16_t *from, int share, int count)
{
  for (int x = 0; x < count; x += LANES) {
    vec_store (to + x,
        vec_mix (vec_load (from + x), vec_load (to + x),
            vec_splat ((int16_t) share)));
  }
}

void
TIERED (nis_samples_init) (NisDenoiseKernels *kernels)
{
  kernels->downsample = downsample;
  kernels->narrow = narrow;
  kernels->fade = fade;
}
