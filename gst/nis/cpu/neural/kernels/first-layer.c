/* SPDX-License-Identifier: MIT */

/* The first layer, from samples to features. A lane of 16 bits is a pixel. */

#include "cpu/neural/kernels/runs.h"

static void
take_samples (int16_t *restrict out, const int16_t *luma, const Row *row)
{
  const Vec scale = vec_splat (1 << (15 - (NIS_INPUT_BITS - NIS_NETWORK_BITS)));

  EACH_RUN (run, row) {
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
run_sample_layer (
    NisFeatureRow *restrict out, Row row, const NisFixedNetwork *fixed)
{
  const int n_groups = nis_network_count_groups (fixed->network);

  EACH_RUN (run, &row) {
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

  EACH_RUN (run, row) {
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
  EACH_RUN (run, &row) {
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

static void
run_first_layer (
    NisLayers *layers, const NisFixedNetwork *fixed, const NisLayersJob *job)
{
  const int n_layers = fixed->network->n_layers, slot = job->index % 3;
  const Row taken = row_make (job, 0, n_layers);
  Row row = row_make (job, 1, n_layers);

  for (int i = 0; i < 3; i++)
    row.samples[i] = layers->samples[(slot + 1 + i) % 3];
  if (job->has_bytes && fixed->has_byte_layer) {
    take_bytes (layers->samples[slot], job->samples, &taken);
    run_byte_layer (layers->features[0][slot][0], row, &fixed->byte_layer);
  } else {
    take_samples (layers->samples[slot], job->samples, &taken);
    run_sample_layer (layers->features[0][slot], row, fixed);
  }
}

void
TIERED (nis_first_layer_init) (NisNeuralKernels *kernels)
{
  kernels->run_first_layer = run_first_layer;
}
