/* SPDX-License-Identifier: MIT */

/* From a plane's bytes to input samples. */

#include "common/minmax.h"
#include "cpu/kernels/table.h"
#include "cpu/kernels/texels.h"

/* Part @index of the texel, as an input sample. */
ALWAYS_INLINE Vec
extract (const Vec words[2], int index, const Parts *parts, Texel texel)
{
  const int spare_bits = NIS_INPUT_BITS - parts->depth;
  const Vec mask =
      vec_splat ((int16_t) (((1 << parts->depth) - 1) << spare_bits));

  if (texel.size == 1)
    return vec_shift_left (words[0], spare_bits);
  if (texel.size > texel.n_parts)
    return vec_and (mask,
        vec_shift_left (
            vec_shift_right (words[index], parts->shift), spare_bits));
  return vec_and (mask,
      index % 2 ? vec_shift_right (words[index / 2], 8 - spare_bits)
                : vec_shift_left (words[index / 2], spare_bits));
}

/* By the order of the parts. */
typedef struct {
  /* For each pair of them. */
  Vec weights[2];
  /* All ones except for alpha. */
  Vec is_colour[NIS_MAX_CHANNELS];
} LumaRecipe;

ALWAYS_INLINE LumaRecipe
luma_recipe (const Parts *parts, const NisFixedTuning *tuning)
{
  int16_t weights[NIS_MAX_CHANNELS];
  LumaRecipe recipe;

  for (int i = 0; i < NIS_MAX_CHANNELS; i++) {
    const int channel = parts->channel[i];

    weights[i] =
        (int16_t) (channel == NIS_ALPHA ? 0 : tuning->luma_weights[channel]);
    recipe.is_colour[i] = vec_splat (channel == NIS_ALPHA ? 0 : -1);
  }
  recipe.weights[0] = vec_splat_pair (weights);
  recipe.weights[1] = vec_splat_pair (weights + 2);
  return recipe;
}

/* Returns the luma. It is rounded just once, for the sake of the edge tests. */
ALWAYS_INLINE Vec
separate_luma (Vec samples[NIS_MAX_CHANNELS], const LumaRecipe *recipe)
{
  Sums sums[2] = { sums_splat (1 << 14), sums_splat (1 << 14) };

  for (ptrdiff_t i = 0; i < 2; i++) {
    Vec zipped[2];

    vec_zip (zipped, samples[2 * i], samples[2 * i + 1], 1);
    for (int j = 0; j < 2; j++)
      sums[j] = sums_add_products (sums[j], zipped[j], recipe->weights[i]);
  }

  const Vec luma = vec_narrow (sums[0], sums[1], 15);

  for (int i = 0; i < NIS_MAX_CHANNELS; i++) {
    samples[i] = vec_sub (vec_shift_right (samples[i], 1),
        vec_and (vec_shift_right (luma, 1), recipe->is_colour[i]));
  }
  return luma;
}

/* With a @tuning, it separates the luma. */
ALWAYS_INLINE void
unpack_row (NisTile *tiles, int left, int y, const uint8_t *pixels, int count,
    const NisGroup *group, const NisFixedTuning *tuning, Texel texel)
{
  const Parts parts = parts_of (group, texel);
  const LumaRecipe recipe =
      tuning ? luma_recipe (&parts, tuning) : (LumaRecipe){ 0 };
  int16_t *rows[NIS_MAX_CHANNELS], unwanted[NIS_TILE_STRIDE];
  uint8_t buffer[NIS_TILE_STRIDE * MAX_TEXEL_SIZE];

  for (int i = 0; i < texel.n_parts; i++)
    rows[i] = parts.channel[i] == FOREIGN
        ? unwanted
        : &tiles[parts.channel[i]].rows[y][left];
  if (needs_buffer (group, count, texel)) {
    gather (buffer, pixels, count, group, texel.size);
    pixels = buffer;
    count = nis_max (count, LANES);
  }

  for (ptrdiff_t next = 0; next < count; next += LANES) {
    const ptrdiff_t x = vector_start (next, count);
    Vec words[2], samples[NIS_MAX_CHANNELS];

    load_words (words, pixels + x * texel.size, texel);
    for (int i = 0; i < texel.n_parts; i++)
      samples[i] = extract (words, i, &parts, texel);
    if (tuning)
      vec_store (&tiles[NIS_RGB_LUMA].rows[y][left + x],
          separate_luma (samples, &recipe));
    for (int i = 0; i < texel.n_parts; i++)
      vec_store (rows[i] + x, samples[i]);
  }
}

static void
unpack (NisTile *tiles, int x, int y, const uint8_t *pixels, int count,
    const NisGroup *group)
{
  WITH_TEXEL (group, unpack_row, tiles, x, y, pixels, count, group, NULL);
}

static void
unpack_rgb (NisTile *tiles, int x, int y, const uint8_t *pixels, int count,
    const NisGroup *group, const NisFixedTuning *tuning)
{
  const NisFixedTuning own = *tuning;

  unpack_row (tiles, x, y, pixels, count, group, &own, (Texel){ 4, 4 });
}

void
TIERED (nis_unpack_init) (NisCommonKernels *kernels)
{
  kernels->unpack = unpack;
  kernels->unpack_rgb = unpack_rgb;
}
