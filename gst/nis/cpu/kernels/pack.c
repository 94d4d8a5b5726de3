/* SPDX-License-Identifier: MIT */

/* From output samples to a plane's bytes. */

#include "common/minmax.h"
#include "cpu/kernels/table.h"
#include "cpu/kernels/texels.h"

/* By the order of the parts. */
typedef struct {
  Parts parts;
  /* The lowest code is how alpha is made opaque. The highest is 0 for a part
   * that is another group's. */
  Vec least[NIS_MAX_CHANNELS], most[NIS_MAX_CHANNELS];
  /* The bits of those parts, for each word. */
  Vec foreign[2];
} Packing;

ALWAYS_INLINE Packing
packing_of (const NisGroup *group, Texel texel)
{
  Packing packing = { parts_of (group, texel) };
  const int part_bits = 8 * texel.size / texel.n_parts;
  int foreign[2] = { 0 };

  for (int i = 0; i < texel.n_parts; i++) {
    const int channel = packing.parts.channel[i];

    packing.least[i] =
        vec_splat (channel == NIS_ALPHA && !group->has_alpha ? UINT8_MAX : 0);
    packing.most[i] = vec_splat (
        (int16_t) (channel == FOREIGN ? 0 : (1 << packing.parts.depth) - 1));
    if (channel == FOREIGN)
      foreign[i * part_bits / 16] |= ((1 << part_bits) - 1)
          << (i * part_bits % 16);
  }
  for (int i = 0; i < 2; i++)
    packing.foreign[i] = vec_splat ((int16_t) foreign[i]);
  return packing;
}

ALWAYS_INLINE void
store_samples (uint8_t *texels, const Vec samples[], const Packing *packing,
    bool is_shared, Texel texel)
{
  const Vec to_code = vec_splat (
      (int16_t) (1 << (15 - (NIS_OUTPUT_BITS - packing->parts.depth))));
  Vec codes[NIS_MAX_CHANNELS], words[2], before[2];

  if (texel.size == 1) {
    vec_store_bytes (texels, vec_mul_q15 (samples[0], to_code));
    return;
  }

  for (int i = 0; i < texel.n_parts; i++)
    codes[i] = vec_clamp (
        vec_mul_q15 (samples[i], to_code), packing->least[i], packing->most[i]);
  if (is_shared)
    load_words (before, texels, texel);
  for (ptrdiff_t i = 0; i < texel.size / 2; i++) {
    words[i] = texel.size == texel.n_parts
        ? vec_or (codes[2 * i], vec_shift_left (codes[2 * i + 1], 8))
        : vec_shift_left (codes[i], packing->parts.shift);
    if (is_shared)
      words[i] = vec_or (words[i], vec_and (before[i], packing->foreign[i]));
  }

  if (texel.size == 2)
    vec_store (texels, words[0]);
  else
    vec_store_pairs (texels, words[0], words[1]);
}

ALWAYS_INLINE void
pack_row (uint8_t *pixels, const NisTile *tiles, int y, int count,
    const NisGroup *group, bool is_shared, Texel texel)
{
  const Packing packing = packing_of (group, texel);
  const bool is_buffered = needs_buffer (group, count, texel);
  const int length = nis_max (count, LANES);
  const int16_t *rows[NIS_MAX_CHANNELS];
  uint8_t buffer[NIS_TILE_STRIDE * MAX_TEXEL_SIZE];
  uint8_t *texels = is_buffered ? buffer : pixels;

  for (int i = 0; i < texel.n_parts; i++)
    rows[i] = tiles[nis_max (packing.parts.channel[i], 0)].rows[y];
  if (is_buffered && is_shared)
    gather (buffer, pixels, count, group, texel.size);

  for (ptrdiff_t next = 0; next < length; next += LANES) {
    const ptrdiff_t x = vector_start (next, length);
    Vec samples[NIS_MAX_CHANNELS];

    for (int i = 0; i < texel.n_parts; i++)
      samples[i] = vec_load (rows[i] + x);
    store_samples (
        texels + x * texel.size, samples, &packing, is_shared, texel);
  }
  if (is_buffered)
    scatter (pixels, buffer, count, group, texel.size);
}

static void
pack (uint8_t *pixels, const NisTile *tiles, int y, int count,
    const NisGroup *group)
{
  if (nis_group_shares_pixels (group))
    WITH_TEXEL (group, pack_row, pixels, tiles, y, count, group, true);
  else
    WITH_TEXEL (group, pack_row, pixels, tiles, y, count, group, false);
}

static void
pack_rgb (uint8_t *pixels, const NisColourRow *upper, const NisColourRow *lower,
    int fraction, const int16_t *luma, int count, const NisGroup *group)
{
  const Texel texel = { 4, 4 };
  const Packing packing = packing_of (group, texel);
  const bool is_buffered = needs_buffer (group, count, texel);
  const int length = nis_max (count, LANES);
  const Vec fractions = vec_splat ((int16_t) fraction);
  uint8_t buffer[NIS_TILE_WIDTH * MAX_TEXEL_SIZE];
  uint8_t *texels = is_buffered ? buffer : pixels;
  Vec is_colour[NIS_MAX_CHANNELS];

  for (int i = 0; i < NIS_MAX_CHANNELS; i++)
    is_colour[i] = vec_splat (packing.parts.channel[i] == NIS_ALPHA ? 0 : -1);

  for (ptrdiff_t next = 0; next < length; next += LANES) {
    const ptrdiff_t x = vector_start (next, length);
    const Vec lumas = vec_load (luma + x);
    Vec samples[NIS_MAX_CHANNELS];

    for (int i = 0; i < NIS_MAX_CHANNELS; i++) {
      const int channel = packing.parts.channel[i];
      const Vec colour = vec_mix (vec_load (upper->channel[channel] + x),
          vec_load (lower->channel[channel] + x), fractions);

      samples[i] = vec_add_saturate (colour, vec_and (lumas, is_colour[i]));
    }
    store_samples (texels + x * texel.size, samples, &packing, false, texel);
  }
  if (is_buffered)
    scatter (pixels, buffer, count, group, texel.size);
}

static void
widen_colour (
    NisColourRow *out, const NisTile *tiles, int y, const NisTileAxis *columns)
{
  for (int x = 0; x < columns->count; x += LANES) {
    const Picker picker = picker_make (&columns->first_tap[x]);
    const Vec fractions = vec_load (&columns->fraction[x]);

    for (int i = 0; i < NIS_MAX_CHANNELS; i++) {
      const int16_t *left = &tiles[i].rows[y][NIS_CENTRE_TAP];
      Vec sides[2];

      vec_pick_line (sides, 2, left, picker);
      vec_store (&out->channel[i][x], vec_mix (sides[0], sides[1], fractions));
    }
  }
}

void
TIERED (nis_pack_init) (NisCommonKernels *kernels)
{
  kernels->pack = pack;
  kernels->pack_rgb = pack_rgb;
  kernels->widen_colour = widen_colour;
}
