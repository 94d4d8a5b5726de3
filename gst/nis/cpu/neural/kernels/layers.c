/* SPDX-License-Identifier: MIT */

/* The layers after the first.
 *
 * A lane of 32 bits is a pixel, so a tap is just a load
 * from further along the row. A block is a group of outputs for LANES pixels:
 * eight vectors of sums, which leaves AVX2 the registers for two inputs and a
 * weight. */

#include "cpu/neural/kernels/runs.h"

#define EACH_SUM(c, half, n_halves) \
  UNROLLED                          \
  for (int c = 0; c < GROUP; c++)   \
    for (int half = 0; half < (n_halves); half++)

typedef struct {
  Sums sums[GROUP][2];
} Block;

ALWAYS_INLINE Block
block_start (const int32_t biases[GROUP])
{
  Block block;

  EACH_SUM (c, half, 2)
    block.sums[c][half] = sums_splat (biases[c]);
  return block;
}

ALWAYS_INLINE void
load_halves_of (Vec halves[2], const uint32_t *pixels, int n_halves)
{
  for (ptrdiff_t half = 0; half < n_halves; half++)
    halves[half] = vec_keep (vec_load (pixels + half * LANES / 2));
}

ALWAYS_INLINE void
store_features (uint32_t *pixels, const Vec outputs[GROUP])
{
  Vec halves[2];

  vec_zip (halves, join_features (outputs), join_features (outputs + 2), 1);
  vec_store (pixels, halves[0]);
  vec_store (pixels + LANES / 2, halves[1]);
}

ALWAYS_INLINE void
store_corrections (NisDoubledRow out[2], size_t x, Vec outputs[GROUP],
    const NisPieceGains *gains)
{
  const Vec most = vec_splat (NIS_MAX_CORRECTION);

  for (int c = 0; c < GROUP; c++)
    outputs[c] =
        vec_shift_left (vec_clamp (outputs[c], vec_negate (most), most),
            (NIS_OUTPUT_BITS - NIS_NETWORK_BITS) + (15 - NIS_GAIN_BITS));
  for (ptrdiff_t y = 0; y < 2; y++) {
    Vec halves[2];

    vec_zip (halves, outputs[2 * y], outputs[2 * y + 1], 1);
    for (size_t half = 0; half < 2; half++) {
      const size_t piece =
          x / NIS_PIECE_WIDTH + half * LANES / 2 / NIS_PIECE_WIDTH;

      vec_store (out[y] + 2 * x + half * LANES,
          vec_mul_q15 (halves[half], vec_splat_pair ((*gains)[piece])));
    }
  }
}

/* Of one group of inputs, which starts @at pixels into @rows. */
ALWAYS_INLINE void
block_add (Block *block, const uint32_t *const rows[3], ptrdiff_t at,
    const NisWeightBlock weights, int n_halves)
{
  Dots dots[GROUP][2];

  EACH_SUM (c, half, n_halves)
    dots[c][half] = dots_begin (block->sums[c][half]);
  UNROLLED
  for (int tap = 0; tap < NIS_LAYER_TAPS; tap++) {
    Vec features[2];

    load_halves_of (features, rows[tap / 3] + at + tap % 3, n_halves);
    EACH_SUM (c, half, n_halves)
      dots[c][half] = dots_add (dots[c][half], features[half], weights[tap][c]);
    KEEP_LOADS_HERE ();
  }
  EACH_SUM (c, half, n_halves)
    block->sums[c][half] = dots_end (block->sums[c][half], dots[c][half]);
}

/* They are plain bytes, whatever the tier does to features. */
ALWAYS_INLINE void
block_add_hints (
    Block *block, const uint32_t *hints, const int8_t *weights, int n_halves)
{
  Vec halves[2];

  load_halves_of (halves, hints, n_halves);
  EACH_SUM (c, half, n_halves) {
    const Sums sums = block->sums[c][half];

    block->sums[c][half] = dots_end (sums,
        dots_add (dots_begin (sums),
            vec_xor (halves[half], vec_splat ((int16_t) (DOT_OFFSET * 0x0101))),
            weights + (ptrdiff_t) c * GROUP));
  }
}

/* A group of outputs of a layer after the first. They go to @features, or with
 * @gains to @corrections. */
typedef struct {
  const NisWeightBlock *weights, *residual_weights;
  const int8_t *hint_weights;
  const int32_t *biases;
  const int16_t *multipliers;
  uint32_t *features;
  NisDoubledRow *corrections;
  const NisPieceGains *gains;
} Outputs;

ALWAYS_INLINE void
run_block (const Outputs *out, const Row *row, ptrdiff_t x,
    const Vec multipliers[GROUP], int n_groups, bool reads_residual,
    int n_halves)
{
  Block block = block_start (out->biases);
  Vec outputs[GROUP];

  UNROLLED
  for (ptrdiff_t i = 0; i < n_groups; i++)
    block_add (&block, row->features, x + i * NIS_FEATURE_STRIDE,
        out->weights[i], n_halves);
  if (reads_residual) {
    block_add (&block, row->residuals, x, *out->residual_weights, n_halves);
    block_add_hints (&block, row->hints + x, out->hint_weights, n_halves);
  }
  /* This leaves the pixels out of order, until they are zipped. */
  for (int c = 0; c < GROUP; c++)
    outputs[c] = vec_mul_q15 (
        multipliers[c], vec_narrow (block.sums[c][0], block.sums[c][1], 0));
  if (out->gains)
    store_corrections (out->corrections, x, outputs, out->gains);
  else
    store_features (out->features + x, outputs);
}

/* The copies stay in registers across KEEP_LOADS_HERE(). */
ALWAYS_INLINE void
run_groups (Outputs out, Row row, int n_groups, bool reads_residual)
{
  Vec multipliers[GROUP];

  splat_each (multipliers, out.multipliers);
  EACH_RUN (run, &row) {
    ptrdiff_t x = run.x;

    for (; x + LANES / 2 < run.end; x += LANES)
      run_block (&out, &row, x, multipliers, n_groups, reads_residual, 2);
    if (x < run.end)
      run_block (&out, &row, x, multipliers, n_groups, reads_residual, 1);
  }
}

#define RUN_GROUPS(n_groups)                                       \
  (out->residual_weights ? run_groups (*out, *row, n_groups, true) \
                         : run_groups (*out, *row, n_groups, false))

/* Fills in the rest of @out, for the group from @output on. */
static void
run_layer (
    Outputs *out, const Row *row, const NisFixedNetwork *fixed, int output)
{
  const NisNetwork *network = fixed->network;

  out->weights = nis_network_blocks (network, output);
  out->biases = (DOT_OFFSET ? fixed->signed_biases : network->biases) + output;
  out->multipliers = network->multipliers + output;
  out->residual_weights = nis_network_residual_block (network, output);
  if (out->residual_weights)
    out->hint_weights = network->hint_weights +
        (ptrdiff_t) (output - network->channels) * GROUP;
  if (network->channels == NIS_MAX_FEATURES)
    RUN_GROUPS (NIS_MAX_FEATURES / GROUP);
  else if (network->channels > GROUP)
    RUN_GROUPS (NIS_MAX_FEATURES / GROUP / 2);
  else
    run_groups (*out, *row, 1, false);
}

static void
run_last_layer (NisLayers *layers, const Row *row, const NisFixedNetwork *fixed,
    const NisLayersJob *job)
{
  const NisNetwork *network = fixed->network;
  const int first = (network->n_layers - 1) * network->channels;
  Outputs out = { .corrections = layers->corrections[0], .gains = job->gains };

  if (job->writes_history)
    out = (Outputs){ .corrections = layers->ungated,
      .gains = &fixed->unit_gains };
  run_layer (&out, row, fixed, first);
  if (nis_network_is_temporal (network))
    run_layer (
        &(Outputs){ .features = layers->gates }, row, fixed, first + GROUP);
}

static void
run_later_layers (
    NisLayers *layers, const NisFixedNetwork *fixed, const NisLayersJob *job)
{
  const NisNetwork *network = fixed->network;
  const int n_layers = network->n_layers, slot = job->index % 3;

  for (int layer = 1; layer < n_layers && job->masks[layer + 1]; layer++) {
    Row row = row_make (job, layer + 1, n_layers);
    const int first = layer * network->channels;

    for (int i = 0; i < 3; i++)
      row.features[i] = layers->features[layer - 1][(slot + 1 + i) % 3][0];
    row.hints = layers->hints;
    for (int i = 0; layer == 1 && i < 3; i++)
      row.residuals[i] = nis_layers_residuals (layers, job->index, 2 - i);
    if (layer == n_layers - 1) {
      run_last_layer (layers, &row, fixed, job);
      break;
    }
    for (int c = 0; c < network->channels; c += GROUP)
      run_layer (
          &(Outputs){ .features = layers->features[layer][slot][c / GROUP] },
          &row, fixed, first + c);
  }
}

#ifdef NIS_DOT_PRODUCTS
void
TIERED (nis_layers_dot_init) (NisNeuralKernels *kernels)
#else
void
TIERED (nis_layers_init) (NisNeuralKernels *kernels)
#endif
{
  kernels->run_later_layers = run_later_layers;
}
