/* SPDX-License-Identifier: MIT */

/* Between a plane's bytes and rows of floats, for every format. The loops are
 * left to the compiler's vectoriser. */

#include <string.h>

#include "cpu/kernels/table.h"
#include "cpu/vec/vec.h"

/* A word of @size bytes, @step bytes from the next. */
ALWAYS_INLINE void
read_channel (float *restrict codes, const uint8_t *restrict words, int count,
    int size, ptrdiff_t step, int shift, uint32_t mask)
{
  for (ptrdiff_t i = 0; i < count; i++) {
    uint32_t word = words[i * step];

    if (size == 2) {
      uint16_t half;

      memcpy (&half, words + i * step, sizeof half);
      word = half;
    } else if (size == 4) {
      memcpy (&word, words + i * step, sizeof word);
    }
    codes[i] = (float) (int32_t) ((word >> shift) & mask);
  }
}

static void
read_floats (NisFloatRow *row, int first_channel, int x, const uint8_t *pixels,
    int count, const NisGroup *group)
{
  for (int c = 0; c < group->channels; c++) {
    float *codes = &row->channel[first_channel + c][x];
    const int bit = group->bit[c];
    const uint32_t mask = nis_group_max_code (group, c);

    if (c == NIS_ALPHA && !group->has_alpha) {
      for (int i = 0; i < count; i++)
        codes[i] = (float) mask;
    } else if (group->texel == NIS_TEXEL_BYTE) {
      read_channel (codes, pixels + bit / 8, count, 1, group->step, 0, mask);
    } else if (group->texel == NIS_TEXEL_WORD) {
      read_channel (codes, pixels + (ptrdiff_t) (bit / 16) * 2, count, 2,
          group->step, bit % 16, mask);
    } else if (group->step == 1) {
      read_channel (codes, pixels, count, 1, 1, 0, mask);
    } else if (group->step == 2) {
      read_channel (codes, pixels, count, 2, 2, bit, mask);
    } else if (group->step == 4) {
      read_channel (codes, pixels, count, 4, 4, bit, mask);
    } else {
      read_channel (codes, pixels + bit / 8, count, 2, 8, 0, mask);
    }
  }
}

ALWAYS_INLINE uint32_t
to_code (float value, float least, float most)
{
  const float raised = value > least ? value : least;

  return (uint32_t) (int32_t) ((raised < most ? raised : most) + 0.5f);
}

/* The first @channels of @which make a word of @size bytes. */
ALWAYS_INLINE void
write_words (uint8_t *restrict words, const NisFloatRow *restrict row,
    int count, const NisGroup *group, const int *which, int channels, int size,
    ptrdiff_t step)
{
  float least[NIS_MAX_CHANNELS], most[NIS_MAX_CHANNELS];
  int shift[NIS_MAX_CHANNELS];
  const float *codes[NIS_MAX_CHANNELS];

  for (int c = 0; c < channels; c++) {
    codes[c] = row->channel[which[c]];
    most[c] = (float) nis_group_max_code (group, which[c]);
    least[c] = which[c] == NIS_ALPHA && !group->has_alpha ? most[c] : 0;
    shift[c] = group->bit[which[c]] % (8 * size);
  }
  words += (ptrdiff_t) group->bit[which[0]] / (8 * (ptrdiff_t) size) * size;

  for (ptrdiff_t i = 0; i < count; i++) {
    uint32_t word = 0;

    for (int c = 0; c < channels; c++)
      word |= to_code (codes[c][i], least[c], most[c]) << shift[c];

    const uint16_t half = (uint16_t) word;

    if (size == 1)
      words[i * step] = (uint8_t) word;
    else if (size == 2)
      memcpy (words + i * step, &half, sizeof half);
    else
      memcpy (words + i * step, &word, sizeof word);
  }
}

static void
write_floats (
    uint8_t *pixels, const NisFloatRow *row, int count, const NisGroup *group)
{
  static const int in_order[] = { 0, 1, 2, 3 };
  int by_position[NIS_MAX_CHANNELS] = { 0 };

  switch (group->texel) {
    case NIS_TEXEL_R8:
      write_words (pixels, row, count, group, in_order, 1, 1, 1);
      break;
    case NIS_TEXEL_RG8:
      write_words (pixels, row, count, group, in_order, 2, 2, 2);
      break;
    case NIS_TEXEL_R16:
      write_words (pixels, row, count, group, in_order, 1, 2, 2);
      break;
    case NIS_TEXEL_RG16:
      write_words (pixels, row, count, group, in_order, 2, 4, 4);
      break;
    case NIS_TEXEL_RGBA8:
    case NIS_TEXEL_RGB10A2:
      write_words (pixels, row, count, group, in_order, 4, 4, 4);
      break;
    case NIS_TEXEL_RGBA16:
      for (int c = 0; c < NIS_MAX_CHANNELS; c++)
        by_position[nis_group_position (group, c)] = c;
      write_words (pixels, row, count, group, by_position, 2, 4, 8);
      write_words (pixels, row, count, group, by_position + 2, 2, 4, 8);
      break;
    case NIS_TEXEL_BYTE:
      for (int c = 0; nis_group_stores (group, c); c++)
        write_words (
            pixels, row, count, group, in_order + c, 1, 1, group->step);
      break;
    case NIS_TEXEL_WORD:
      for (int c = 0; nis_group_stores (group, c); c++)
        write_words (
            pixels, row, count, group, in_order + c, 1, 2, group->step);
      break;
  }
}

void
TIERED (nis_float_pack_init) (NisCommonKernels *kernels)
{
  kernels->read_floats = read_floats;
  kernels->write_floats = write_floats;
}
