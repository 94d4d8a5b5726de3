/* SPDX-License-Identifier: MIT */

/* A temporal network's history: its way in as a residual, and its way into the
 * corrections. */

#include "core/denoise/constants.h"
#include "cpu/neural/kernels/runs.h"

/* From output samples to a residual's steps. */
#define RESIDUAL_SHIFT (NIS_OUTPUT_BITS - 8 - NIS_RESIDUAL_FRACTION_BITS)

_Static_assert(NIS_HISTORY_TAP_BITS == NIS_OUTPUT_BITS - 8,
    "Filtering bytes across gives output samples");

static const int8_t taps[1 << NIS_HISTORY_PHASE_BITS][4] = NIS_HISTORY_TAPS;

ALWAYS_INLINE Vec
splat_two_taps (const int8_t two[2])
{
  return vec_splat ((int16_t) (two[1] * 256 + (uint8_t) two[0]));
}

/* A lane is two bytes, so this makes every other output. */
ALWAYS_INLINE Vec
filter_across (const uint8_t *window, const Vec pairs[2])
{
  return vec_add (vec_mul_bytes (vec_load (window), pairs[0]),
      vec_mul_bytes (vec_load (window + 2), pairs[1]));
}

/* The taps sum to 1, so the second is left out. */
ALWAYS_INLINE Vec
filter_down (const Vec column[4], const Vec factors[4])
{
  Vec sum = column[1];

  UNROLLED
  for (int i = 0; i < 4; i++) {
    if (i != 1)
      sum = vec_add (
          sum, vec_mul_q15 (vec_sub (column[i], column[1]), factors[i]));
  }
  return sum;
}

/* The left or the right outputs of a vector of input pixels. */
ALWAYS_INLINE void
predict_column (NisPredictedRow *rows, const NisPredictionJob *job, ptrdiff_t x,
    int side, const Vec pairs[2], const Vec factors[4])
{
  const ptrdiff_t stride = job->stride, left = job->left + x;
  const uint8_t *window = job->window + 2 * x + side;
  Vec column[5];

  for (int i = 2; i < 5; i++, window += stride)
    column[i] = filter_across (window, pairs);
  for (int y = job->height; y > 0; y--, rows++) {
    for (int i = 0; i < 3; i++)
      column[i] = column[i + 2];
    for (int i = 3; i < 5; i++, window += stride)
      column[i] = filter_across (window, pairs);
    for (int i = 0; i < 2; i++)
      vec_store (
          (*rows)[2 * i + side] + left, filter_down (column + i, factors));
  }
}

static void
predict (NisPredictedRow *rows, const NisPredictionJob *job)
{
  const int8_t *across = taps[job->phase_x], *down = taps[job->phase_y];
  const Vec pairs[] = { splat_two_taps (across), splat_two_taps (across + 2) };
  Vec factors[4];

  for (int i = 0; i < 4; i++)
    factors[i] = vec_splat (
        (int16_t) (i == 1 ? 0 : down[i] * (1 << (15 - NIS_HISTORY_TAP_BITS))));
  /* The hardware does not follow a walk down columns. */
  for (ptrdiff_t y = 0; y < 2 * job->height + 3; y++)
    __builtin_prefetch (job->window + y * job->stride + 2 * NIS_CACHE_LINE);
  for (ptrdiff_t x = 0; x < NIS_BLOCK; x += LANES) {
    for (int side = 0; side < 2; side++)
      predict_column (rows, job, x, side, pairs, factors);
  }
}

static void
subtract (uint32_t *residuals, const NisDoubledRow doubled[2],
    const NisPredictedRow predicted, int count)
{
  const Vec scale = vec_splat (1 << (15 - RESIDUAL_SHIFT));

  for (ptrdiff_t x = 0; x < count; x += LANES) {
    Vec outputs[GROUP];

    for (ptrdiff_t y = 0; y < 2; y++)
      vec_load_pairs ((const uint8_t *) (doubled[y] + 2 * x), &outputs[2 * y],
          &outputs[2 * y + 1]);
    for (int c = 0; c < GROUP; c++)
      outputs[c] = vec_add (vec_splat (NIS_ZERO_RESIDUAL),
          vec_mul_q15 (scale,
              vec_add_saturate (
                  outputs[c], vec_negate (vec_load (predicted[c] + x)))));
    vec_store_pairs ((uint8_t *) (residuals + x), join_features (outputs),
        join_features (outputs + 2));
  }
}

/* Each output's bytes for a vector of pixels, in the upper halves of lanes. The
 * top bits that @flip has are flipped. */
ALWAYS_INLINE void
load_bytes_high (Vec outputs[GROUP], const uint32_t *pixels, int flip)
{
  Vec pairs[2];

  vec_load_pairs ((const uint8_t *) pixels, &pairs[0], &pairs[1]);
  for (ptrdiff_t y = 0; y < 2; y++) {
    const Vec both = vec_xor (
        pairs[y], vec_splat ((int16_t) ((flip ^ DOT_OFFSET) * 0x0101)));

    outputs[2 * y] = vec_shift_left (both, 8);
    outputs[2 * y + 1] = vec_and (both, vec_splat ((int16_t) 0xff00));
  }
}

/* @residuals start at the tile's first pixel. */
static void
apply_gates (NisLayers *layers, const uint32_t *residuals, Row row)
{
  /* Both bytes stand 8 bits too high. The correction that gives the history is
   * the opposite of the residual. */
  const Vec to_history = vec_splat (-(1 << (15 + RESIDUAL_SHIFT - 8)));
  const Vec to_q15 = vec_splat ((int16_t) (1 << (16 + 15 - NIS_GATE_BITS - 8)));

  EACH_RUN (run, &row) {
    for (ptrdiff_t x = run.x; x < run.end; x += LANES) {
      Vec differences[GROUP], gates[GROUP];

      load_bytes_high (differences, residuals + x, NIS_ZERO_RESIDUAL);
      load_bytes_high (gates, layers->gates + x, 0);
      for (ptrdiff_t y = 0; y < 2; y++) {
        uint8_t *place = (uint8_t *) (layers->ungated[y] + 2 * x);
        Vec sides[2];

        vec_load_pairs (place, &sides[0], &sides[1]);
        for (ptrdiff_t i = 0; i < 2; i++)
          sides[i] = vec_mix (sides[i],
              vec_mul_q15 (differences[2 * y + i], to_history),
              vec_mul_high (gates[2 * y + i], to_q15));
        vec_store_pairs (place, sides[0], sides[1]);
      }
    }
  }
}

ALWAYS_INLINE void
apply_gains (
    NisLayers *layers, const NisPieceGains *gains, Row row, int first_kind)
{
  const Vec most =
      vec_splat (NIS_MAX_CORRECTION << (NIS_OUTPUT_BITS - NIS_NETWORK_BITS));

  EACH_RUN (run, &row) {
    for (ptrdiff_t x = 2 * run.x; x < 2 * run.end; x += LANES) {
      const size_t piece = (size_t) x / 2 / NIS_PIECE_WIDTH;

      for (int y = 0; y < 2; y++) {
        const Vec whole =
            vec_shift_left (vec_clamp (vec_load (layers->ungated[y] + x),
                                vec_negate (most), most),
                15 - NIS_GAIN_BITS);

        for (int kind = first_kind; kind < 2; kind++)
          vec_store (layers->corrections[kind][y] + x,
              vec_mul_q15 (whole, vec_splat_pair (gains[kind][piece])));
      }
    }
  }
}

static void
finish_corrections (
    NisLayers *layers, const NisFixedNetwork *fixed, const NisLayersJob *job)
{
  const int n_layers = fixed->network->n_layers;
  const Row row = row_make (job, n_layers, n_layers);

  if (nis_network_is_temporal (fixed->network))
    apply_gates (layers,
        nis_layers_residuals (layers, job->index, n_layers - 1) + n_layers - 1,
        row);
  if (job->copies_history)
    apply_gains (layers, job->gains, row, 1);
  else
    apply_gains (layers, job->gains, row, 0);
}

void
TIERED (nis_history_init) (NisNeuralKernels *kernels)
{
  kernels->predict = predict;
  kernels->subtract = subtract;
  kernels->finish_corrections = finish_corrections;
}
