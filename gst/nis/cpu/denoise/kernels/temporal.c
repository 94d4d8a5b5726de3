/* SPDX-License-Identifier: MIT */

/* The temporal filter: blends a superblock row into its motion-compensated
 * history, with a Kalman filter for each quad. Whatever of the residual the
 * noise cannot explain is process noise, which raises the weight of the new
 * frame. */

#include "cpu/denoise/kernels/quads.h"

#define BLOCK_QUADS (NIS_BLOCK / 2)

/* Here and below, @y is a row of quads, counted from the apron. */
static void
compare_row (const NisSbRow *sbrow, int y, const int16_t *scales)
{
  const ptrdiff_t start =
      (2 * y - NIS_APRON_ROWS) * TILE_STRIDE - NIS_APRON_COLUMNS;
  const int shift = sbrow->tuning->shift;
  const Vec stretch = vec_splat ((int16_t) (1 << shift));
  const Vec slope_gains[] = { vec_splat (
                                  sbrow->tuning->process_noise[0].slope_gain),
    vec_splat (sbrow->tuning->process_noise[1].slope_gain) };
  const int end = APRON_QUADS + sbrow->area.width / 2 + 1;
  const uint8_t *flags = moved_flags (sbrow, y);
  NisSbRowScratch *quads = sbrow->quads;

  for (ptrdiff_t x = 0; x < end; x += LANES) {
    const Vec scale = vec_load (scales + x);
    Vec frame[4], predicted[4];
    Vec sum = vec_splat (0), energy = sum, peak = sum;

    for (ptrdiff_t i = 0; i < 2; i++) {
      load_quads (
          &frame[2 * i], sbrow->frame + start + i * TILE_STRIDE + 2 * x);
      load_quads (&predicted[2 * i],
          sbrow->predicted + start + i * TILE_STRIDE + 2 * x);
    }
    for (int i = 0; i < 4; i++) {
      const Vec bounded =
          clamp_size (vec_sub (frame[i], predicted[i]), INT16_MAX >> shift);
      const Vec deviations =
          clamp_size (vec_mul_q15 (vec_mul (bounded, stretch), scale),
              NIS_MAX_DIFFERENCE * NIS_DEVIATION_ONE);
      const Vec raised = vec_shift_left (deviations, 3);
      const Vec square = vec_mul_q15 (raised, raised);

      sum = vec_add (sum, deviations);
      energy = vec_add (energy, square);
      peak = vec_max (peak, square);
    }

    const Vec steps =
        vec_min (vec_add (vec_abs (vec_sub (predicted[0], predicted[3])),
                     vec_abs (vec_sub (predicted[1], predicted[2]))),
            vec_splat ((int16_t) (INT16_MAX >> shift)));
    const Vec slope = vec_min (vec_mul_q15 (vec_mul (steps, stretch), scale),
        vec_splat (NIS_MAX_SLOPE * NIS_DEVIATION_ONE));
    const Mask has_moved =
        vec_greater (vec_load_bytes (flags + x), vec_splat (0));
    const Vec outlier = vec_mul (
        vec_excess (
            peak, vec_splat ((int16_t) (NIS_OUTLIER_FLOOR * NIS_PEAK_ONE))),
        vec_splat (
            (int16_t) (NIS_OUTLIER_GAIN * NIS_VARIANCE_ONE / NIS_PEAK_ONE)));

    vec_store (&quads->means[y][x], vec_shift_right (sum, 1));
    vec_store (&quads->energies[y][x], vec_shift_right (energy, 3));
    vec_store (&quads->priors[y][x],
        vec_add (outlier,
            vec_mul_q15 (slope,
                vec_select (has_moved, slope_gains[1], slope_gains[0]))));
  }
}

static void
compare (const NisSbRow *sbrow)
{
  const int n_rows = sbrow->area.height / 2;
  NisQuadRow scales = { 0 };

  for (int y = 0; y < n_rows + 2; y++) {
    if (y == 0 || (y % 2 == 1 && y > 1 && y < n_rows))
      look_up_tones (scales, sbrow->quads->lowres[y / 2],
          APRON_LOWRES + sbrow->area.width / 4 + 1, sbrow->tuning->scales);
    compare_row (sbrow, y, scales);
  }
}

/* The process noise of each block in the row whose first quads are in row @top.
 * A slow fade is lost in the noise of a few quads, but shows in the mean of a
 * block. */
static void
predict_blocks (NisQuadRow variances, const NisSbRow *sbrow, int top)
{
  const NisDenoiseTuning *tuning = &sbrow->tuning->exact;
  const NisSbRowScratch *quads = sbrow->quads;
  const int end = APRON_QUADS + sbrow->area.width / 2;
  const uint8_t *flags = moved_flags (sbrow, top);
  const int n_quads = BLOCK_QUADS * BLOCK_QUADS;
  const float scale =
      1 / ((float) n_quads * NIS_QUAD_MEAN_ONE * tuning->coarseness);

  for (int x = APRON_QUADS; x < end; x += LANES) {
    Vec sum = vec_splat (0);

    for (int y = top; y < top + BLOCK_QUADS; y++)
      sum = vec_add (sum, vec_load (&quads->means[y][x]));
    vec_store (variances + x, sum);
  }
  for (int x = APRON_QUADS; x < end; x += BLOCK_QUADS) {
    const NisProcessNoise *process_noise = &tuning->process_noise[flags[x]];
    int sum = 0;

    for (int i = 0; i < BLOCK_QUADS; i++)
      sum += variances[x + i];

    const float mean = (float) sum * scale;
    const float excess = mean * mean - process_noise->block_floor;
    const float variance = process_noise->drift +
        (excess > 0 ? process_noise->block_gain * excess : 0);

    for (int i = 0; i < BLOCK_QUADS; i++)
      variances[x + i] = (int16_t) nis_min ((int) (variance * NIS_VARIANCE_ONE),
          NIS_RESET_VARIANCE * NIS_VARIANCE_ONE);
  }
}

ALWAYS_INLINE Vec
sum_around (const NisQuadRow *rows, ptrdiff_t x)
{
  Vec sum = vec_splat (0);

  for (int i = 0; i < 9; i++)
    sum = vec_add (sum, vec_load (&rows[i / 3 - 1][x + i % 3 - 1]));
  return sum;
}

/* Where the block has moved, or a quad close by has just changed. */
ALWAYS_INLINE Mask
find_dynamic (
    const NisSbRowScratch *quads, const uint8_t *flags, ptrdiff_t x, int y)
{
  Vec most = vec_shift_left (vec_load_bytes (flags + x), 8);

  for (int i = 0; i < 9; i += 2)
    most = vec_max (
        most, vec_load_bytes (&quads->variances[y + i / 3 - 1][x + i % 3 - 1]));
  return vec_greater (
      most, vec_splat ((int16_t) (NIS_DYNAMIC_VARIANCE * NIS_FULL_VARIANCE)));
}

/* The new frame's weight in Q15. It is stretched to reach 1, or a bright object
 * would leave a faint trail. */
ALWAYS_INLINE Vec
kalman_gain (Vec variance)
{
  const Vec share = vec_share (variance, vec_splat (NIS_VARIANCE_ONE));
  const Vec stretch = vec_mul_q15 (
      vec_mul_q15 (share, share), Q15 (1.0 / (NIS_RESET_VARIANCE - 2)));

  return vec_max (vec_add_saturate (share, stretch), Q15 (NIS_MIN_VARIANCE));
}

/* Completes the priors with the history's variance and the rest of the process
 * noise. */
static void
predict_row (const NisSbRow *sbrow, int y, const NisQuadRow block_variances)
{
  const NisFixedProcessNoise still = sbrow->tuning->process_noise[0],
                             moving = sbrow->tuning->process_noise[1];
  const Vec mean_scale = vec_splat (sbrow->tuning->mean_scale);
  const int end = APRON_QUADS + sbrow->area.width / 2;
  const uint8_t *flags = moved_flags (sbrow, y);
  NisSbRowScratch *quads = sbrow->quads;

#define CHOOSE(field) \
  vec_select (dynamic, vec_splat (moving.field), vec_splat (still.field))
  for (ptrdiff_t x = APRON_QUADS; x < end; x += LANES) {
    const Mask dynamic = find_dynamic (quads, flags, x, y);
    const Vec before = vec_load_bytes (&quads->variances[y][x]);
    const Vec mean = vec_shift_left (
        clamp_size (vec_mul_q15 (sum_around (&quads->means[y], x), mean_scale),
            INT16_MAX >> 2),
        2);
    const Vec energy_floor = vec_add (CHOOSE (energy_floor),
        vec_mul_q15 (CHOOSE (energy_floor), vec_shift_left (before, 7)));
    const Vec by_mean =
        vec_mul_q15 (vec_excess (vec_mul_q15 (mean, mean), CHOOSE (mean_floor)),
            CHOOSE (mean_gain));
    const Vec by_energy = vec_mul_q15 (
        vec_excess (sum_around (&quads->energies[y], x), energy_floor),
        CHOOSE (energy_gain));
    const Vec variance =
        vec_add_saturate (vec_add_saturate (by_mean, by_energy),
            vec_add (vec_add (before, vec_load (block_variances + x)),
                vec_load (&quads->priors[y][x])));

    vec_store (&quads->priors[y][x],
        vec_min (variance, vec_splat (NIS_RESET_VARIANCE * NIS_VARIANCE_ONE)));
  }
#undef CHOOSE
}

/* Gives each sample in a row of quads its weight, and each quad its new
 * variance. */
static void
find_gains (int16_t *weights, const NisSbRow *sbrow, int y)
{
  const ptrdiff_t stride = sbrow->next->sample_stride;
  const int16_t *destination = sbrow->next->samples +
      (sbrow->area.y + 2 * y - NIS_APRON_ROWS) * stride + sbrow->area.x;
  const int count = sbrow->area.width / 2;
  NisSbRowScratch *quads = sbrow->quads;

  for (ptrdiff_t x = 0; x < count; x += LANES) {
    const Vec weight =
        kalman_gain (vec_load (&quads->priors[y][APRON_QUADS + x]));

    for (int i = 0; i < 2; i++)
      __builtin_prefetch (destination + i * stride + 2 * x, 1);
    store_quads (weights + 2 * x, weight, weight);
    vec_store_bytes (&quads->new_variances[y - 1][x],
        vec_mul_q15 (weight, vec_splat (NIS_VARIANCE_ONE)));
  }
}

static void
filter_temporally (const NisSbRow *sbrow)
{
  const int width = sbrow->area.width;
  NisQuadRow block_variances;
  int16_t weights[NIS_TILE_STRIDE];

  compare (sbrow);
  for (int y = 0; y < sbrow->area.height; y++) {
    int16_t *frame = sbrow->frame + y * TILE_STRIDE;
    const int16_t *predicted = sbrow->predicted + y * TILE_STRIDE;

    if (y % NIS_BLOCK == 0)
      predict_blocks (block_variances, sbrow, 1 + y / 2);
    if (y % 2 == 0) {
      predict_row (sbrow, 1 + y / 2, block_variances);
      find_gains (weights, sbrow, 1 + y / 2);
    }
    for (int x = 0; x < width; x += LANES)
      vec_store (frame + x,
          vec_mix (vec_load (predicted + x), vec_load (frame + x),
              vec_load (weights + x)));
  }
}

void
TIERED (nis_temporal_init) (NisDenoiseKernels *kernels)
{
  kernels->filter_temporally = filter_temporally;
}
