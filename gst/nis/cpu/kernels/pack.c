/* SPDX-License-Identifier: MIT */

/* Between a plane's bytes and tiles. Whole vectors of whole texels are moved
 * directly; the end of a row, and pixels that are no texel, go through a small
 * buffer. */

#include <string.h>

#include "cpu/kernels/table.h"
#include "cpu/vec/vec.h"

#define BYTE_IN_SHIFT (NIS_INPUT_BITS - 8)

/* A group by the order of its parts in the texel. */
typedef struct {
  int channel[NIS_MAX_CHANNELS];
  /* All ones except for alpha. */
  Vec is_colour[NIS_MAX_CHANNELS];
  int depth, shift;
} Parts;

/* This runs for every row, so it takes the texel's @size and @channels as
 * constants and asks nothing of core/. */
ALWAYS_INLINE Parts
parts_of (const NisGroup *group, int size, int channels)
{
  const bool is_buffered = nis_texel_is_loose (group->texel);
  const int part_bits = 8 * size / channels;
  Parts parts = { .depth = group->depth, .shift = group->bit[0] % part_bits };

  for (int i = 0; i < channels; i++) {
    const int position =
        is_buffered || channels == 1 ? i : group->bit[i] / part_bits;

    parts.channel[position] = i;
    parts.is_colour[position] = vec_splat (i == NIS_ALPHA ? 0 : -1);
  }
  return parts;
}

/* Of the buffer that stands in for pixels that are no texel. */
ALWAYS_INLINE NisTexel
texel_of (const NisGroup *group)
{
  if (group->texel == NIS_TEXEL_WORD)
    return group->channels == 1 ? NIS_TEXEL_R16 : NIS_TEXEL_RG16;
  if (group->texel != NIS_TEXEL_BYTE)
    return group->texel;
  return group->channels == 1 ? NIS_TEXEL_R8
      : group->channels == 2  ? NIS_TEXEL_RG8
                              : NIS_TEXEL_RGBA8;
}

/* Of @size bytes each. */
ALWAYS_INLINE void
move_samples (uint8_t *to, ptrdiff_t to_step, const uint8_t *from,
    ptrdiff_t from_step, int count, int size)
{
  for (ptrdiff_t i = 0; i < count; i++)
    memcpy (to + i * to_step, from + i * from_step, size);
}

static void
gather (
    uint8_t *buffer, const uint8_t *pixels, int count, const NisGroup *group)
{
  const ptrdiff_t channels = group->channels, step = group->step;

  if (!nis_texel_is_loose (group->texel)) {
    memcpy (buffer, pixels, count * step);
    return;
  }
  for (ptrdiff_t c = 0; nis_group_stores (group, c); c++) {
    const ptrdiff_t at = nis_group_position (group, c);

    if (group->texel == NIS_TEXEL_BYTE)
      move_samples (buffer + c, channels, pixels + at, step, count, 1);
    else
      move_samples (
          buffer + 2 * c, 2 * channels, pixels + 2 * at, step, count, 2);
  }
}

static void
scatter (
    uint8_t *pixels, const uint8_t *buffer, int count, const NisGroup *group)
{
  const ptrdiff_t channels = group->channels, step = group->step;

  if (!nis_texel_is_loose (group->texel)) {
    memcpy (pixels, buffer, count * step);
    return;
  }
  for (ptrdiff_t c = 0; nis_group_stores (group, c); c++) {
    const ptrdiff_t at = nis_group_position (group, c);

    if (group->texel == NIS_TEXEL_BYTE)
      move_samples (pixels + at, step, buffer + c, channels, count, 1);
    else
      move_samples (
          pixels + 2 * at, step, buffer + 2 * c, 2 * channels, count, 2);
  }
}

/* The pixels of a row that need no buffer. */
ALWAYS_INLINE int
count_direct (int count, const NisGroup *group)
{
  return nis_texel_is_loose (group->texel) ? 0 : count - count % LANES;
}

/* The @depth bits from @shift up, as an input sample. */
ALWAYS_INLINE Vec
extract (Vec words, int shift, int depth)
{
  return vec_shift_left (vec_and (vec_shift_right (words, shift),
                             vec_splat ((int16_t) ((1 << depth) - 1))),
      NIS_INPUT_BITS - depth);
}

ALWAYS_INLINE void
separate_luma (Vec samples[NIS_MAX_CHANNELS + 1], const Parts *parts,
    const Vec weights[NIS_MAX_CHANNELS])
{
  Vec luma = vec_splat (0);

  for (int i = 0; i < NIS_MAX_CHANNELS; i++)
    luma = vec_add (luma, vec_mul_q15 (samples[i], weights[i]));
  for (int i = 0; i < NIS_MAX_CHANNELS; i++) {
    samples[i] = vec_sub (vec_shift_right (samples[i], 1),
        vec_and (vec_shift_right (luma, 1), parts->is_colour[i]));
  }
  samples[NIS_RGB_LUMA] = luma;
}

/* @size is the texel's in bytes, and @channels the number of its parts. */
ALWAYS_INLINE void
unpack_vectors (int16_t *const rows[], int from, int to, const uint8_t *texels,
    const Parts *parts, const Vec weights[], int size, int channels)
{
  for (int x = from; x < to; x += LANES, texels += (ptrdiff_t) LANES * size) {
    Vec words[2], samples[NIS_MAX_CHANNELS + 1];

    if (size == 4)
      vec_load_pairs (texels, &words[0], &words[1]);
    else
      words[0] = size == 2 ? vec_load (texels) : vec_load_bytes (texels);

    for (int i = 0; i < channels; i++) {
      samples[i] = size == 1 ? vec_shift_left (words[0], BYTE_IN_SHIFT)
          : size == channels ? extract (words[i / 2], i % 2 * 8, 8)
                             : extract (words[i], parts->shift, parts->depth);
    }
    if (channels == NIS_MAX_CHANNELS)
      separate_luma (samples, parts, weights);
    for (int i = 0; i < channels + (channels == NIS_MAX_CHANNELS); i++)
      vec_store (rows[i] + x, samples[i]);
  }
}

ALWAYS_INLINE void
unpack_row (NisTile *tiles, int x, int y, const uint8_t *pixels, int count,
    const NisGroup *group, const NisFixedTuning *tuning, int size, int channels)
{
  const Parts parts = parts_of (group, size, channels);
  const int direct = count_direct (count, group);
  int16_t *rows[NIS_MAX_CHANNELS + 1];
  Vec weights[NIS_MAX_CHANNELS];
  uint8_t buffer[NIS_TILE_STRIDE * NIS_MAX_CHANNELS];

  for (int i = 0; i < channels; i++) {
    const int channel = parts.channel[i];

    rows[i] = &tiles[channel].rows[y][x];
    weights[i] = vec_splat (
        (int16_t) (channel == NIS_ALPHA ? 0 : tuning->luma_weights[channel]));
  }
  if (channels == NIS_MAX_CHANNELS)
    rows[NIS_RGB_LUMA] = &tiles[NIS_RGB_LUMA].rows[y][x];

  unpack_vectors (rows, 0, direct, pixels, &parts, weights, size, channels);
  if (direct > 0 && direct < count) {
    /* The last vector may overlap the one before. */
    unpack_vectors (rows, count - LANES, count,
        pixels + (ptrdiff_t) (count - LANES) * size, &parts, weights, size,
        channels);
    return;
  }
  memset (buffer, 0, (size_t) (count - direct + LANES) * size);
  gather (buffer, pixels + (ptrdiff_t) direct * size, count - direct, group);
  unpack_vectors (rows, direct, count, buffer, &parts, weights, size, channels);
}

static void
unpack (NisTile *tiles, int x, int y, const uint8_t *pixels, int count,
    const NisGroup *group, const NisFixedTuning *tuning)
{
  switch (texel_of (group)) {
    case NIS_TEXEL_R8:
      unpack_row (tiles, x, y, pixels, count, group, tuning, 1, 1);
      break;
    case NIS_TEXEL_RG8:
      unpack_row (tiles, x, y, pixels, count, group, tuning, 2, 2);
      break;
    case NIS_TEXEL_R16:
      unpack_row (tiles, x, y, pixels, count, group, tuning, 2, 1);
      break;
    case NIS_TEXEL_RG16:
      unpack_row (tiles, x, y, pixels, count, group, tuning, 4, 2);
      break;
    default:
      unpack_row (tiles, x, y, pixels, count, group, tuning, 4, 4);
  }
}

/* Rounded, but not yet clamped. */
ALWAYS_INLINE Vec
to_code (Vec sample, int depth)
{
  return vec_mul_q15 (
      sample, vec_splat ((int16_t) (1 << (15 - (NIS_OUTPUT_BITS - depth)))));
}

ALWAYS_INLINE Vec
clamp_code (Vec code, Vec least, int depth)
{
  return vec_clamp (code, least, vec_splat ((int16_t) ((1 << depth) - 1)));
}

ALWAYS_INLINE Vec
join_bytes (Vec low, Vec high)
{
  return vec_or (low, vec_shift_left (high, 8));
}

ALWAYS_INLINE void
pack_vectors (uint8_t *texels, const int16_t *const rows[], int from, int to,
    const Parts *parts, int size, int channels)
{
  const int depth = size == channels ? 8 : parts->depth;

  for (int x = from; x < to; x += LANES, texels += (ptrdiff_t) LANES * size) {
    Vec codes[2];

    for (int i = 0; i < channels; i++) {
      codes[i] = to_code (vec_load (rows[i] + x), depth);
      if (size > 1)
        codes[i] = clamp_code (codes[i], vec_splat (0), depth);
      if (size > channels)
        codes[i] = vec_shift_left (codes[i], parts->shift);
    }

    if (size == 1)
      vec_store_bytes (texels, codes[0]);
    else if (size == 2)
      vec_store (
          texels, channels == 1 ? codes[0] : join_bytes (codes[0], codes[1]));
    else
      vec_store_pairs (texels, codes[0], codes[1]);
  }
}

ALWAYS_INLINE void
pack_row (uint8_t *pixels, const NisTile *tiles, int y, int count,
    const NisGroup *group, int size, int channels)
{
  const Parts parts = parts_of (group, size, channels);
  const int direct = count_direct (count, group);
  const int16_t *const rows[] = { tiles[parts.channel[0]].rows[y],
    tiles[parts.channel[1]].rows[y] };
  uint8_t buffer[NIS_TILE_WIDTH * NIS_MAX_CHANNELS];

  pack_vectors (pixels, rows, 0, direct, &parts, size, channels);
  if (direct < count) {
    pack_vectors (buffer, rows, direct, count, &parts, size, channels);
    scatter (pixels + (ptrdiff_t) direct * size, buffer, count - direct, group);
  }
}

static void
pack (uint8_t *pixels, const NisTile *tiles, int y, int count,
    const NisGroup *group)
{
  switch (texel_of (group)) {
    case NIS_TEXEL_R8:
      pack_row (pixels, tiles, y, count, group, 1, 1);
      break;
    case NIS_TEXEL_RG8:
      pack_row (pixels, tiles, y, count, group, 2, 2);
      break;
    case NIS_TEXEL_R16:
      pack_row (pixels, tiles, y, count, group, 2, 1);
      break;
    default:
      pack_row (pixels, tiles, y, count, group, 4, 2);
  }
}

typedef struct {
  Parts parts;
  const int16_t *upper[NIS_MAX_CHANNELS], *lower[NIS_MAX_CHANNELS], *luma;
  /* The lowest code, which is how alpha is made opaque. */
  Vec least[NIS_MAX_CHANNELS];
  Vec fraction;
} RgbRow;

ALWAYS_INLINE void
pack_rgb_vectors (uint8_t *texels, const RgbRow *row, int from, int to)
{
  for (int x = from; x < to; x += LANES, texels += (ptrdiff_t) LANES * 4) {
    const Vec luma = vec_load (row->luma + x);
    Vec codes[NIS_MAX_CHANNELS];

    for (int i = 0; i < NIS_MAX_CHANNELS; i++) {
      const Vec colour = vec_mix (vec_load (row->upper[i] + x),
          vec_load (row->lower[i] + x), row->fraction);
      const Vec sample =
          vec_add_saturate (colour, vec_and (luma, row->parts.is_colour[i]));

      codes[i] = clamp_code (to_code (sample, 8), row->least[i], 8);
    }
    vec_store_pairs (texels, join_bytes (codes[0], codes[1]),
        join_bytes (codes[2], codes[3]));
  }
}

static void
pack_rgb (uint8_t *pixels, const NisColourRow *upper, const NisColourRow *lower,
    int fraction, const int16_t *luma, int count, const NisGroup *group)
{
  const int direct = count_direct (count, group);
  RgbRow row = { .parts = parts_of (group, 4, 4),
    .luma = luma,
    .fraction = vec_splat ((int16_t) fraction) };
  uint8_t buffer[NIS_TILE_WIDTH * NIS_MAX_CHANNELS];

  for (int i = 0; i < NIS_MAX_CHANNELS; i++) {
    const int channel = row.parts.channel[i];

    row.upper[i] = upper->channel[channel];
    row.lower[i] = lower->channel[channel];
    row.least[i] =
        vec_splat (channel == NIS_ALPHA && !group->has_alpha ? UINT8_MAX : 0);
  }
  pack_rgb_vectors (pixels, &row, 0, direct);
  if (direct < count) {
    pack_rgb_vectors (buffer, &row, direct, count);
    scatter (pixels + (ptrdiff_t) direct * 4, buffer, count - direct, group);
  }
}

void
TIERED (nis_pack_init) (NisCommonKernels *kernels)
{
  kernels->unpack = unpack;
  kernels->pack = pack;
  kernels->pack_rgb = pack_rgb;
}
