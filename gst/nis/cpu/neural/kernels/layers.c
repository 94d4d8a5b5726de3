/* SPDX-License-Identifier: MIT */

/* After the first layer, a lane of 32 bits is a pixel, so a tap is just a load
 * from further along the row. A block is a group of outputs for LANES pixels:
 * eight vectors of sums, which leaves AVX2 the registers for two inputs and a
 * weight. */

#include "common/minmax.h"
#include "cpu/neural/kernels/table.h"
#include "cpu/vec/vec.h"

#define GROUP NIS_FEATURE_GROUP

/* Or GCC would load the weights of all the taps first, and spill them. */
#define KEEP_LOADS_HERE() __asm__ volatile("" ::: "memory")

#define EACH_SUM(c, half, n_halves) \
  UNROLLED                          \
  for (int c = 0; c < GROUP; c++)   \
    for (int half = 0; half < (n_halves); half++)

/* One layer's work on one row. Each layer's rows start a pixel further right
 * than those of the one before. */
typedef struct {
  NisPieceMask mask;
  int width;
  /* How many more pixels than a run of pieces the later layers need. */
  int excess;
  /* The three rows that it reads. */
  union {
    const int16_t *samples[3];
    const uint32_t *features[3];
  };
} Row;

/* The pixels from @x up to @end. */
typedef struct {
  NisPieceMask rest;
  ptrdiff_t x, end;
} Run;

/* Moves to the next run of set bits. */
ALWAYS_INLINE bool
run_next (Run *run, const Row *row)
{
  if (!run->rest)
    return false;

  const NisPieceMask carried = run->rest + (run->rest & -run->rest);

  run->x = (ptrdiff_t) NIS_PIECE_WIDTH * __builtin_ctz (run->rest);
  run->end = row->excess +
      nis_min (NIS_PIECE_WIDTH * __builtin_ctz (carried), row->width);
  run->rest &= carried;
  return true;
}

#define EACH_RUN(run, row) \
  for (Run run = { (row)->mask }; run_next (&run, row);)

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
splat_each (Vec vectors[GROUP], const int16_t *given)
{
  for (int c = 0; c < GROUP; c++)
    vectors[c] = vec_splat (given[c]);
}

/* Of two outputs. */
ALWAYS_INLINE Vec
join_features (const Vec outputs[2])
{
  return vec_xor (vec_join_bytes (outputs[0], outputs[1]),
      vec_splat ((int16_t) (DOT_OFFSET * 0x0101)));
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

static void
take_samples (int16_t *restrict out, const int16_t *luma, const Row *row)
{
  const Vec scale = vec_splat (1 << (15 - (NIS_INPUT_BITS - NIS_NETWORK_BITS)));

  EACH_RUN (run, row)
  {
    for (ptrdiff_t x = run.x; x < run.end; x += LANES)
      vec_store (out + x, vec_mul_q15 (vec_load (luma + x), scale));
  }
}

/* Each of the eight neighbours less the centre, zipped in pairs. */
ALWAYS_INLINE void
load_differences (
    Vec pairs[NIS_NEIGHBOUR_PAIRS][2], const Row *row, ptrdiff_t x)
{
  const Vec centre = vec_load (row->samples[1] + x + 1);

  UNROLLED
  for (int pair = 0; pair < NIS_NEIGHBOUR_PAIRS; pair++) {
    Vec both[2];

    for (int i = 0; i < 2; i++) {
      const int tap = nis_neighbour_tap (2 * pair + i);

      both[i] =
          vec_sub (vec_load (row->samples[tap / 3] + x + tap % 3), centre);
    }
    vec_zip (pairs[pair], both[0], both[1], 1);
  }
}

/* Its weights sum to 0, so the centre needs no product of its own. */
static void
run_first_layer (
    NisFeatureRow *restrict out, Row row, const NisFixedNetwork *fixed)
{
  const int n_groups = nis_network_count_groups (fixed->network);

  EACH_RUN (run, &row)
  {
    for (ptrdiff_t x = run.x; x < run.end; x += LANES) {
      Vec pairs[NIS_NEIGHBOUR_PAIRS][2];

      load_differences (pairs, &row, x);
      for (ptrdiff_t group = 0; group < n_groups; group++) {
        Vec outputs[GROUP];

        UNROLLED
        for (int c = 0; c < GROUP; c++) {
          const NisFirstOutput *output = &fixed->first_layer[group * GROUP + c];
          Sums sums[2] = { sums_splat (output->bias),
            sums_splat (output->bias) };

          for (int i = 0; i < 2 * NIS_NEIGHBOUR_PAIRS; i++)
            sums[i % 2] = sums_add_products (sums[i % 2], pairs[i / 2][i % 2],
                vec_splat_pair (output->weights[i / 2]));
          outputs[c] =
              vec_mul_q15 (vec_narrow (sums[0], sums[1], NIS_FIRST_EXCESS_BITS),
                  vec_splat_pair (output->multiplier));
          KEEP_LOADS_HERE ();
        }
        vec_store_pairs ((uint8_t *) (out[group] + x), join_features (outputs),
            join_features (outputs + 2));
      }
    }
  }
}

/* Each lane gets its own code and the next. */
static void
take_bytes (int16_t *restrict pairs, const int16_t *luma, const Row *row)
{
  const int shift = NIS_INPUT_BITS - 8;

  EACH_RUN (run, row)
  {
    for (ptrdiff_t x = run.x; x < run.end; x += LANES)
      vec_store (pairs + x,
          vec_or (vec_shift_right (vec_load (luma + x), shift),
              vec_shift_left (
                  vec_shift_right (vec_load (luma + x + 1), shift), 8)));
  }
}

static void
run_byte_layer (uint32_t *restrict out, Row row, const NisByteLayer *layer)
{
  Vec biases[GROUP], multipliers[GROUP];

  splat_each (biases, layer->biases);
  splat_each (multipliers, layer->multipliers);
  EACH_RUN (run, &row)
  {
    for (ptrdiff_t x = run.x; x < run.end; x += LANES) {
      Vec sums[GROUP] = { 0 };

      UNROLLED
      for (ptrdiff_t i = 0; i < 6; i++) {
        const Vec pairs =
            vec_keep (vec_load (row.samples[i / 2] + x + i % 2 * 2));

        for (int c = 0; c < GROUP; c++)
          sums[c] = vec_keep (vec_add (sums[c],
              vec_mul_bytes (pairs,
                  vec_splat_pair (
                      (const int16_t *) layer->weights[i / 2][i % 2][c]))));
        KEEP_LOADS_HERE ();
      }
      for (int c = 0; c < GROUP; c++)
        sums[c] =
            vec_mul_q15 (vec_add_saturate (sums[c], biases[c]), multipliers[c]);
      vec_store_pairs ((uint8_t *) (out + x), join_features (sums),
          join_features (sums + 2));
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

/* A group of outputs of a layer after the first. They go to @features, or with
 * @gains to @corrections. */
typedef struct {
  const NisWeightBlock *weights;
  const int32_t *biases;
  const int16_t *multipliers;
  uint32_t *features;
  NisDoubledRow *corrections;
  const NisPieceGains *gains;
} Outputs;

ALWAYS_INLINE void
run_block (const Outputs *out, const Row *row, ptrdiff_t x,
    const Vec multipliers[GROUP], int n_groups, int n_halves)
{
  Block block = block_start (out->biases);
  Vec outputs[GROUP];

  UNROLLED
  for (ptrdiff_t i = 0; i < n_groups; i++)
    block_add (&block, row->features, x + i * NIS_FEATURE_STRIDE,
        out->weights[i], n_halves);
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
run_groups (Outputs out, Row row, int n_groups)
{
  Vec multipliers[GROUP];

  splat_each (multipliers, out.multipliers);
  EACH_RUN (run, &row)
  {
    ptrdiff_t x = run.x;

    for (; x + LANES / 2 < run.end; x += LANES)
      run_block (&out, &row, x, multipliers, n_groups, 2);
    if (x < run.end)
      run_block (&out, &row, x, multipliers, n_groups, 1);
  }
}

/* Fills in the rest of @out, for the group from @output on. */
static void
run_layer (
    Outputs *out, const Row *row, const NisFixedNetwork *fixed, int output)
{
  const NisNetwork *network = fixed->network;

  out->weights = nis_network_blocks (network, output);
  out->biases = (DOT_OFFSET ? fixed->signed_biases : network->biases) + output;
  out->multipliers = network->multipliers + output;
  if (network->channels == NIS_MAX_FEATURES)
    run_groups (*out, *row, NIS_MAX_FEATURES / GROUP);
  else if (network->channels > GROUP)
    run_groups (*out, *row, NIS_MAX_FEATURES / GROUP / 2);
  else
    run_groups (*out, *row, 1);
}

/* Takes the job's samples, and runs the first layer on @masks[1]. */
static void
start_layers (NisLayers *layers, const NisFixedNetwork *fixed,
    const NisLayersJob *job, const NisPieceMask masks[2])
{
  const int reach = fixed->network->n_layers, slot = job->index % 3;
  const Row taken = { masks[0], job->width, 2 * reach };
  Row row = { masks[1], job->width, 2 * (reach - 1) };

  for (int i = 0; i < 3; i++)
    row.samples[i] = layers->samples[(slot + 1 + i) % 3];
  if (job->has_bytes && fixed->has_byte_layer) {
    take_bytes (layers->samples[slot], job->samples, &taken);
    run_byte_layer (layers->features[0][slot][0], row, &fixed->byte_layer);
  } else {
    take_samples (layers->samples[slot], job->samples, &taken);
    run_first_layer (layers->features[0][slot], row, fixed);
  }
}

static void
run_layers (
    NisLayers *layers, const NisFixedNetwork *fixed, const NisLayersJob *job)
{
  const NisNetwork *network = fixed->network;
  const int n_layers = network->n_layers, slot = job->index % 3;
  /* Of the samples, and then of each layer's output. */
  NisPieceMask masks[NIS_MAX_LAYERS + 1] = { 0 };

  /* Each layer needs a row more above and below than it makes. */
  masks[n_layers] = job->masks[0];
  for (ptrdiff_t i = 1; i <= n_layers; i++)
    masks[n_layers - i] =
        masks[n_layers - i + 1] | job->masks[2 * i - 1] | job->masks[2 * i];
  start_layers (layers, fixed, job, masks);

  for (int layer = 1; layer < n_layers && masks[layer + 1]; layer++) {
    Row row = { masks[layer + 1], job->width, 2 * (n_layers - 1 - layer) };
    const int first = layer * network->channels;

    for (int i = 0; i < 3; i++)
      row.features[i] = layers->features[layer - 1][(slot + 1 + i) % 3][0];
    if (layer == n_layers - 1) {
      run_layer (
          &(Outputs){ .corrections = layers->corrections, .gains = job->gains },
          &row, fixed, first);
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
  kernels->run_layers = run_layers;
}
