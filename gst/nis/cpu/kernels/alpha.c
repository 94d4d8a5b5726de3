/* SPDX-License-Identifier: MIT */

/* The kernels of alpha bleeding and premultiplication. In rows of floats, alpha
 * is the last channel whatever the format. The loops are left to the compiler's
 * vectoriser. */

#include <string.h>

#include "cpu/kernels/table.h"
#include "cpu/vec/vec.h"

/* A pixel with alpha has 1, 2, 4 or 8 bytes. */
ALWAYS_INLINE uint64_t
repeat_pixel (uint64_t pixel, int step)
{
  for (; step < 8; step *= 2)
    pixel |= pixel << 8 * step;
  return pixel;
}

static bool
is_uniform (const uint8_t *pixels, ptrdiff_t stride, int width, int height,
    const NisGroup *alpha)
{
  const int last = alpha->channels - 1;
  const ptrdiff_t length = (ptrdiff_t) width * alpha->step;
  const uint64_t mask = repeat_pixel (
      (uint64_t) nis_group_max_code (alpha, last) << alpha->bit[last],
      alpha->step);
  uint64_t first = 0, changes = 0;

  memcpy (&first, pixels, alpha->step);
  first = repeat_pixel (first, alpha->step);
  for (ptrdiff_t y = 0; y < height && !(changes & mask); y++) {
    const uint8_t *row = pixels + y * stride;
    uint64_t word;

    for (ptrdiff_t i = 0; i < length / 8; i++) {
      memcpy (&word, row + 8 * i, sizeof word);
      changes |= word ^ first;
    }
    for (ptrdiff_t i = length / 8 * 8; i < length; i++)
      changes |= (uint64_t) (uint8_t) (row[i] ^ first >> i % 8 * 8)
          << i % 8 * 8;
  }
  return !(changes & mask);
}

static void
premultiply (NisFloatRow *row, int channels, int x, int count, float least)
{
  float *restrict alpha = row->channel[NIS_ALPHA] + x;

  for (int i = 0; i < count; i++)
    alpha[i] = alpha[i] > least ? alpha[i] : least;
  for (int c = 0; c < channels; c++) {
    float *restrict colour = row->channel[c] + x;

    for (int i = 0; i < count; i++)
      colour[i] *= alpha[i];
  }
}

static void
square (float *restrict values, int count)
{
  for (int i = 0; i < count; i++)
    values[i] *= values[i];
}

static void
unpremultiply (NisFloatRow *row, int channels, int count)
{
  const float *restrict alpha = row->channel[NIS_ALPHA];

  for (int c = 0; c < channels; c++) {
    float *restrict colour = row->channel[c];

    for (int i = 0; i < count; i++)
      colour[i] /= alpha[i] != 0 ? alpha[i] : 1;
  }
}

static void
blur (float *restrict out, const float *const in[NIS_BLEED_TAPS], int count)
{
  for (int i = 0; i < count; i++) {
    float sum = in[NIS_BLEED_REACH][i];

    for (int step = 1; step <= NIS_BLEED_REACH; step++)
      sum = sum * NIS_BLEED_FALLOFF +
          (in[NIS_BLEED_REACH - step][i] + in[NIS_BLEED_REACH + step][i]);
    out[i] = sum;
  }
}

static void
bleed (NisFloatRow *restrict row, const NisFloatRow *restrict around,
    int channels, int count, float share)
{
  const float *alpha = row->channel[NIS_ALPHA],
              *sum = around->channel[NIS_ALPHA];
  float total = 1;

  for (int step = 1; step <= NIS_BLEED_REACH; step++)
    total = total * NIS_BLEED_FALLOFF + 2;
  for (int c = 0; c < channels; c++) {
    for (int i = 0; i < count; i++) {
      const float own = row->channel[c][i];
      const float mean = around->channel[c][i] / (sum[i] > 0 ? sum[i] : 1);

      row->channel[c][i] =
          alpha[i] * alpha[i] * (total * total) < share * share * sum[i] ? mean
                                                                         : own;
    }
  }
}

void
TIERED (nis_alpha_init) (NisCommonKernels *kernels)
{
  kernels->is_uniform = is_uniform;
  kernels->premultiply = premultiply;
  kernels->square = square;
  kernels->unpremultiply = unpremultiply;
  kernels->blur = blur;
  kernels->bleed = bleed;
}
