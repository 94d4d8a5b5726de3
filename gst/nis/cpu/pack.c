/* SPDX-License-Identifier: MIT */

/* Between a plane's bytes and tiles. These loops must stop at the last pixel,
 * and are simple enough to leave to the compiler's vectoriser. */

#include "cpu/tier.h"
#include "cpu/vec.h"

ALWAYS_INLINE int16_t
from_code (uint8_t code)
{
  return (int16_t) (code << NIS_INPUT_SHIFT);
}

ALWAYS_INLINE int16_t
clamp (int16_t value, int16_t low, int16_t high)
{
  const int16_t raised = (int16_t) (value < low ? low : value);

  return (int16_t) (raised > high ? high : raised);
}

/* The casts to 16 bits here and below let the compiler keep 16-bit lanes. */
ALWAYS_INLINE uint8_t
to_code (int16_t sample)
{
  const int16_t clamped = clamp (sample, 0, UINT8_MAX << NIS_OUTPUT_SHIFT);

  return (uint8_t) ((int16_t) (clamped + (1 << (NIS_OUTPUT_SHIFT - 1))) >>
      NIS_OUTPUT_SHIFT);
}

ALWAYS_INLINE int16_t
weigh (int16_t sample, int16_t weight)
{
  return (int16_t) ((((sample * weight) >> 14) + 1) >> 1);
}

ALWAYS_INLINE int16_t
luma_of (int16_t red, int16_t green, int16_t blue, const NisFixedTuning *tuning)
{
  return (int16_t) (weigh (red, tuning->luma_weights[0]) +
      weigh (green, tuning->luma_weights[1]) +
      weigh (blue, tuning->luma_weights[2]));
}

ALWAYS_INLINE void
unpack_channels (NisTile *restrict tiles, int x, int y,
    const uint8_t *restrict pixels, int count, int channels)
{
  for (ptrdiff_t i = 0; i < count; i++) {
    for (int c = 0; c < channels; c++)
      tiles[c].rows[y][x + i] = from_code (pixels[i * channels + c]);
  }
}

ALWAYS_INLINE void
pack_channels (uint8_t *restrict pixels, const NisTile *restrict tiles, int y,
    int count, int channels)
{
  for (ptrdiff_t i = 0; i < count; i++) {
    for (int c = 0; c < channels; c++)
      pixels[i * channels + c] = to_code (tiles[c].rows[y][i]);
  }
}

static void
unpack_single (NisTile *tiles, int x, int y, const uint8_t *pixels, int count,
    const NisFixedTuning *tuning)
{
  unpack_channels (tiles, x, y, pixels, count, 1);
}

static void
pack_single (uint8_t *pixels, const NisTile *tiles, int y, int count,
    const NisFixedTuning *tuning)
{
  pack_channels (pixels, tiles, y, count, 1);
}

static void
unpack_pair (NisTile *tiles, int x, int y, const uint8_t *pixels, int count,
    const NisFixedTuning *tuning)
{
  unpack_channels (tiles, x, y, pixels, count, 2);
}

static void
pack_pair (uint8_t *pixels, const NisTile *tiles, int y, int count,
    const NisFixedTuning *tuning)
{
  pack_channels (pixels, tiles, y, count, 2);
}

static void
unpack_rgba (NisTile *restrict tiles, int x, int y, const uint8_t *pixels,
    int count, const NisFixedTuning *restrict tuning)
{
  unpack_channels (tiles, x, y, pixels, count, 4);
  for (int i = x; i < x + count; i++) {
    tiles[NIS_RGBA_LUMA].rows[y][i] = luma_of (
        tiles[0].rows[y][i], tiles[1].rows[y][i], tiles[2].rows[y][i], tuning);
  }
}

static void
pack_rgba (uint8_t *restrict pixels, const NisTile *restrict tiles, int y,
    int count, const NisFixedTuning *restrict tuning)
{
  /* A greater change gives no other code, but could overflow. */
  const int16_t most = UINT8_MAX << NIS_OUTPUT_SHIFT;

  for (ptrdiff_t i = 0; i < count; i++) {
    const int16_t luma = luma_of (
        tiles[0].rows[y][i], tiles[1].rows[y][i], tiles[2].rows[y][i], tuning);
    const int16_t change =
        clamp ((int16_t) (tiles[NIS_RGBA_LUMA].rows[y][i] - luma),
            (int16_t) -most, most);

    for (int c = 0; c < 3; c++)
      pixels[4 * i + c] = to_code ((int16_t) (tiles[c].rows[y][i] + change));
    pixels[4 * i + 3] = to_code (tiles[3].rows[y][i]);
  }
}

void
TIERED (nis_pack_init) (NisKernels *kernels)
{
  kernels->unpack[NIS_PLANE_LUMA] = unpack_single;
  kernels->unpack[NIS_PLANE_CHROMA] = unpack_single;
  kernels->unpack[NIS_PLANE_CHROMA_PAIR] = unpack_pair;
  kernels->unpack[NIS_PLANE_RGBA] = unpack_rgba;
  kernels->pack[NIS_PLANE_LUMA] = pack_single;
  kernels->pack[NIS_PLANE_CHROMA] = pack_single;
  kernels->pack[NIS_PLANE_CHROMA_PAIR] = pack_pair;
  kernels->pack[NIS_PLANE_RGBA] = pack_rgba;
}
