/* SPDX-License-Identifier: MIT */

/* The plain filter at twice the size, across and then down, and the corrections
 * on top of it. */

#include "cpu/kernels/taps.h"
#include "cpu/kernels/texels.h"
#include "cpu/neural/kernels/table.h"

/* The samples under the taps of a pixel's two outputs. */
#define LINE (NIS_TAPS + 1)

/* For the pixel in the middle of @line. Each output still lacks its centre tap,
 * which for the first is the sample before. */
ALWAYS_INLINE void
filter_both (Vec outputs[2], const Vec line[LINE], const Filter filters[2],
    bool is_cubic)
{
  UNROLLED
  for (int i = 0; i < 2; i++) {
    Vec steps[NIS_STEPS];

    find_steps (steps, line + i);
    /* Its outer factors are 0. This lets the compiler leave those out. */
    outputs[i] = is_cubic ? vec_splat (0) : filter_steps (&filters[i], steps);
    for (int j = 1; is_cubic && j < NIS_STEPS - 1; j++)
      outputs[i] =
          vec_add (outputs[i], vec_mul_q15 (steps[j], filters[i].factor[j]));
  }
}

static void
widen_bytes (int16_t *samples, const uint8_t *bytes, int count)
{
  for (ptrdiff_t next = 0; next < count; next += LANES) {
    const ptrdiff_t x = vector_start (next, count);

    vec_store (samples + x,
        vec_shift_left (vec_load_bytes (bytes + x), NIS_INPUT_BITS - 8));
  }
}

ALWAYS_INLINE void
run_across (int16_t *restrict out, const int16_t *samples, int count,
    const NisFixedNetwork *fixed, bool is_cubic)
{
  const Filter filters[] = { filter_for_row (fixed->plain[0].smooth),
    filter_for_row (fixed->plain[1].smooth) };

  for (ptrdiff_t x = 0; x < count; x += LANES) {
    Vec line[LINE], outputs[2];

    for (int i = 0; i < LINE; i++)
      line[i] = vec_load (samples + x + i - LINE / 2);
    filter_both (outputs, line, filters, is_cubic);
    for (int i = 0; i < 2; i++)
      outputs[i] =
          vec_add (outputs[i], input_to_output (line[NIS_CENTRE_TAP + i]));
    vec_store_pairs ((uint8_t *) (out + 2 * x), outputs[0], outputs[1]);
  }
}

/* A vector of each of the two rows. */
ALWAYS_INLINE void
filter_down (Vec outputs[2], const NisDoublingJob *job, ptrdiff_t x,
    const Filter filters[2], bool is_cubic)
{
  Vec line[LINE];

  for (int i = 0; i < LINE; i++)
    line[i] = vec_load (job->rows[i] + x);
  filter_both (outputs, line, filters, is_cubic);
  for (int i = 0; i < 2; i++)
    outputs[i] =
        vec_add_saturate (vec_add (outputs[i], line[NIS_CENTRE_TAP + i]),
            vec_load (job->corrections[i] + x));
}

ALWAYS_INLINE void
run_down (int16_t *const out[2], const NisDoublingJob *given,
    const NisFixedNetwork *fixed, bool is_cubic)
{
  const NisDoublingJob job = *given;
  const Filter filters[] = { filter_for_row (fixed->plain[0].second_pass),
    filter_for_row (fixed->plain[1].second_pass) };
  int16_t *const rows[] = { out[0], out[1] };

  for (ptrdiff_t x = 0; x < job.count; x += LANES) {
    Vec outputs[2];

    filter_down (outputs, &job, x, filters, is_cubic);
    for (int i = 0; i < 2; i++)
      vec_store (rows[i] + x, outputs[i]);
  }
}

ALWAYS_INLINE void
run_down_to_bytes (uint8_t *const out[2], uint8_t *const next[2],
    const NisDoublingJob *given, const NisFixedNetwork *fixed, bool is_cubic)
{
  const NisDoublingJob job = *given;
  const Filter filters[] = { filter_for_row (fixed->plain[0].second_pass),
    filter_for_row (fixed->plain[1].second_pass) };
  const Vec to_code = vec_splat (1 << (15 - (NIS_OUTPUT_BITS - 8)));
  uint8_t *const rows[] = { out[0], out[1] };
  const uint8_t *const ahead[] = { next[0], next[1] };
  const ptrdiff_t last = job.count - 2 * LANES;

  for (ptrdiff_t from = 0; from < job.count; from += (ptrdiff_t) 2 * LANES) {
    const ptrdiff_t x = from < last ? from : last;
    Vec left[2], right[2];

    filter_down (left, &job, x, filters, is_cubic);
    filter_down (right, &job, x + LANES, filters, is_cubic);
    for (int i = 0; i < 2; i++) {
      __builtin_prefetch (ahead[i] + x, 0, 2);
      vec_store_bytes_x2 (rows[i] + x, vec_mul_q15 (left[i], to_code),
          vec_mul_q15 (right[i], to_code));
    }
  }
}

#define WITH_FILTER(run, ...)                                      \
  (fixed->network->corrects_cubic ? run (__VA_ARGS__, fixed, true) \
                                  : run (__VA_ARGS__, fixed, false))

static void
double_across (int16_t *restrict out, const int16_t *samples, int count,
    const NisFixedNetwork *fixed)
{
  WITH_FILTER (run_across, out, samples, count);
}

static void
double_down (int16_t *const out[2], const NisDoublingJob *job,
    const NisFixedNetwork *fixed)
{
  WITH_FILTER (run_down, out, job);
}

static void
double_down_to_bytes (uint8_t *const out[2], uint8_t *const next[2],
    const NisDoublingJob *job, const NisFixedNetwork *fixed)
{
  WITH_FILTER (run_down_to_bytes, out, next, job);
}

void
TIERED (nis_doubling_init) (NisNeuralKernels *kernels)
{
  kernels->widen_bytes = widen_bytes;
  kernels->double_across = double_across;
  kernels->double_down = double_down;
  kernels->double_down_to_bytes = double_down_to_bytes;
}
