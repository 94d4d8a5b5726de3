/* SPDX-License-Identifier: MIT */

/* A lane of 32 bits is a pixel, so a tap is just a load from further along the
 * row. A block is a group of outputs for LANES pixels: eight vectors of sums,
 * which leaves AVX2 the registers for two inputs and a weight. */

#include "cpu/neural/kernels/table.h"
#include "cpu/vec/vec.h"

#define GROUP NIS_FEATURE_GROUP
/* The first layer's sums are too fine for 16 bits. Its multipliers leave room
 * to make up for this shift. */
#define FIRST_EXCESS_BITS 5

#define EACH_SUM(c, half)         \
  UNROLLED                        \
  for (int c = 0; c < GROUP; c++) \
    for (int half = 0; half < 2; half++)

typedef struct {
  Sums sums[GROUP][2];
} Block;

ALWAYS_INLINE Block
block_start (const int32_t biases[GROUP])
{
  Block block;

  EACH_SUM (c, half)
    block.sums[c][half] = sums_splat (biases[c]);
  return block;
}

ALWAYS_INLINE void
load_halves_of (Vec halves[2], const uint32_t *pixels)
{
  halves[0] = vec_keep (vec_load (pixels));
  halves[1] = vec_keep (vec_load (pixels + LANES / 2));
}

/* A vector for each output. vec_zip() brings its pixels back in order. */
ALWAYS_INLINE void
block_finish (Vec outputs[GROUP], const Block *block,
    const int16_t multipliers[GROUP], int bits)
{
  for (int c = 0; c < GROUP; c++)
    outputs[c] =
        vec_mul_q15 (vec_narrow (block->sums[c][0], block->sums[c][1], bits),
            vec_splat ((int16_t) (multipliers[c] << bits)));
}

ALWAYS_INLINE void
store_features (uint32_t *pixels, const Vec outputs[GROUP])
{
  Vec bytes[GROUP], words[2], halves[2];

  for (int c = 0; c < GROUP; c++) {
    bytes[c] = vec_clamp (outputs[c], vec_splat (0), vec_splat (UINT8_MAX));
    if (DOT_OFFSET)
      bytes[c] = vec_and (
          vec_sub (bytes[c], vec_splat (DOT_OFFSET)), vec_splat (UINT8_MAX));
  }
  for (ptrdiff_t i = 0; i < 2; i++)
    words[i] = vec_or (bytes[2 * i], vec_shift_left (bytes[2 * i + 1], 8));
  vec_zip (halves, words[0], words[1], 1);
  vec_store (pixels, halves[0]);
  vec_store (pixels + LANES / 2, halves[1]);
}

ALWAYS_INLINE void
add_corrections (
    int16_t *const out[2], ptrdiff_t x, Vec outputs[GROUP], Vec gain)
{
  const Vec most = vec_splat (NIS_MAX_CORRECTION);

  for (int c = 0; c < GROUP; c++)
    outputs[c] = vec_mul_q15 (gain,
        vec_shift_left (vec_clamp (outputs[c], vec_negate (most), most),
            (NIS_OUTPUT_BITS - NIS_NETWORK_BITS) + (15 - NIS_GAIN_BITS)));
  for (ptrdiff_t y = 0; y < 2; y++) {
    Vec halves[2];

    vec_zip (halves, outputs[2 * y], outputs[2 * y + 1], 1);
    for (ptrdiff_t half = 0; half < 2; half++) {
      int16_t *samples = out[y] + 2 * x + half * LANES;

      vec_store (samples, vec_add_saturate (vec_load (samples), halves[half]));
    }
  }
}

static void
take_samples (uint32_t *pairs, const int16_t *luma, int width)
{
  const Vec scale = vec_splat (1 << (15 - (NIS_INPUT_BITS - NIS_NETWORK_BITS)));

  for (ptrdiff_t x = 0; x < width; x += LANES)
    vec_store_pairs ((uint8_t *) (pairs + x),
        vec_mul_q15 (vec_load (luma + x), scale),
        vec_mul_q15 (vec_load (luma + x + 1), scale));
}

static void
run_first_layer (uint32_t *restrict out, const uint32_t *const rows[3],
    int width, const NisFixedNetwork *fixed, int output)
{
  const NisNetwork *network = fixed->network;

  for (ptrdiff_t x = 0; x < width; x += LANES) {
    Block block = block_start (network->biases + output);
    Vec outputs[GROUP];

    for (int y = 0; y < 3; y++) {
      for (ptrdiff_t pair = 0; pair < 2; pair++) {
        Vec samples[2];

        load_halves_of (samples, rows[y] + x + 2 * pair);
        EACH_SUM (c, half)
          block.sums[c][half] =
              sums_add_products (block.sums[c][half], samples[half],
                  vec_splat_pair (fixed->first_pairs[output + c][y][pair]));
      }
    }
    block_finish (
        outputs, &block, network->multipliers + output, FIRST_EXCESS_BITS);
    store_features (out + x, outputs);
  }
}

/* Of one group of inputs, which starts @at pixels into @rows. */
ALWAYS_INLINE void
block_add (Block *block, const uint32_t *const rows[3], ptrdiff_t at,
    const NisWeightBlock weights)
{
  Dots dots[GROUP][2];

  EACH_SUM (c, half)
    dots[c][half] = dots_begin (block->sums[c][half]);
  UNROLLED
  for (int tap = 0; tap < NIS_LAYER_TAPS; tap++) {
    Vec features[2];

    load_halves_of (features, rows[tap / 3] + at + tap % 3);
    EACH_SUM (c, half)
      dots[c][half] = dots_add (dots[c][half], features[half], weights[tap][c]);
    /* Or GCC would load the weights of all the taps first, and spill them. */
    __asm__ volatile("" ::: "memory");
  }
  EACH_SUM (c, half)
    block->sums[c][half] = dots_end (block->sums[c][half], dots[c][half]);
}

/* The group of outputs from @output on. They go to @features, or without those
 * to @out as corrections. */
ALWAYS_INLINE void
run_groups (uint32_t *restrict features, int16_t *const out[2],
    const uint32_t *const given[3], int width, const NisFixedNetwork *fixed,
    int output, int16_t gain, int n_groups)
{
  const NisNetwork *network = fixed->network;
  const NisWeightBlock *weights = nis_network_blocks (network, output);
  const int32_t *biases =
      (DOT_OFFSET ? fixed->signed_biases : network->biases) + output;
  const int16_t *multipliers = network->multipliers + output;
  const uint32_t *const rows[] = { given[0], given[1], given[2] };

  for (ptrdiff_t x = 0; x < width; x += LANES) {
    Block block = block_start (biases);
    Vec outputs[GROUP];

    UNROLLED
    for (ptrdiff_t i = 0; i < n_groups; i++)
      block_add (&block, rows, x + i * NIS_FEATURE_STRIDE, weights[i]);
    block_finish (outputs, &block, multipliers, 0);
    if (features)
      store_features (features + x, outputs);
    else
      add_corrections (out, x, outputs, vec_splat (gain));
  }
}

static void
run_layer (uint32_t *features, int16_t *const out[2],
    const uint32_t *const rows[3], int width, const NisFixedNetwork *fixed,
    int output, int16_t gain)
{
  if (fixed->network->channels == NIS_MAX_FEATURES)
    run_groups (features, out, rows, width, fixed, output, gain,
        NIS_MAX_FEATURES / GROUP);
  else
    run_groups (features, out, rows, width, fixed, output, gain,
        NIS_MAX_FEATURES / GROUP / 2);
}

static void
feed (NisLayers *layers, const NisFixedNetwork *fixed, const int16_t *luma,
    int16_t *const out[2], int16_t gain)
{
  const NisNetwork *network = fixed->network;
  const int last = network->n_layers - 1;

  take_samples (layers->samples[layers->n_rows % 3], luma, layers->width);
  /* Each layer loses a pixel all round, and so is two rows behind the one
   * before. */
  for (int layer = 0, y = layers->n_rows - 2; layer <= last && y >= 0;
       layer++, y -= 2) {
    const int width = layers->width - 2 * (layer + 1);
    const int first = layer * network->channels;
    const uint32_t *rows[3];

    for (int i = 0; i < 3; i++)
      rows[i] = layer == 0 ? layers->samples[(y + i) % 3]
                           : layers->features[layer - 1][(y + i) % 3][0];
    if (layer == last) {
      run_layer (NULL, out, rows, width, fixed, first, gain);
      break;
    }
    for (int c = 0; c < network->channels; c += GROUP) {
      uint32_t *features = layers->features[layer][y % 3][c / GROUP];

      if (layer == 0)
        run_first_layer (features, rows, width, fixed, c);
      else
        run_layer (features, NULL, rows, width, fixed, first + c, 0);
    }
  }
  layers->n_rows++;
}

#ifdef NIS_DOT_PRODUCTS
void
TIERED (nis_layers_dot_init) (NisNeuralKernels *kernels)
#else
void
TIERED (nis_layers_init) (NisNeuralKernels *kernels)
#endif
{
  kernels->feed = feed;
}
