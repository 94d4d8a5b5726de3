/* SPDX-License-Identifier: MIT */

/* Blends a strip into its moved history, as a Kalman filter for each cell. What
 * the noise cannot explain of their difference adds to the doubt. */

#include "cpu/denoise/kernels/quads.h"

#define BLOCK_CELLS (NIS_BLOCK / 2)

/* Here and below, @y is a row of cells, counted from the apron's. */
static void
compare_row (const NisStrip *strip, int y, const int16_t *scales)
{
  const ptrdiff_t start =
      (2 * y - NIS_APRON_ROWS) * TILE_STRIDE - NIS_APRON_COLUMNS;
  const int shift = strip->tuning->shift;
  const Vec stretch = vec_splat ((int16_t) (1 << shift));
  const Vec slope_gains[] = { vec_splat (strip->tuning->wariness[0].slope_gain),
    vec_splat (strip->tuning->wariness[1].slope_gain) };
  const int end = APRON_CELLS + strip->area.width / 2 + 1;
  const uint8_t *flags = moved_flags (strip, y);
  NisStripCells *cells = strip->cells;

  for (ptrdiff_t x = 0; x < end; x += LANES) {
    const Vec scale = vec_load (scales + x);
    Vec frame[4], moved[4];
    Vec sum = vec_splat (0), energy = sum, peak = sum;

    for (ptrdiff_t i = 0; i < 2; i++) {
      load_cells (
          &frame[2 * i], strip->frame + start + i * TILE_STRIDE + 2 * x);
      load_cells (
          &moved[2 * i], strip->moved + start + i * TILE_STRIDE + 2 * x);
    }
    for (int i = 0; i < 4; i++) {
      const Vec bounded =
          clamp_size (vec_sub (frame[i], moved[i]), INT16_MAX >> shift);
      const Vec deviations =
          clamp_size (vec_mul_q15 (vec_mul (bounded, stretch), scale),
              NIS_MAX_DIFFERENCE * NIS_DEVIATION_ONE);
      const Vec raised = vec_shift_left (deviations, 3);
      const Vec square = vec_mul_q15 (raised, raised);

      sum = vec_add (sum, deviations);
      energy = vec_add (energy, square);
      peak = vec_max (peak, square);
    }

    const Vec steps = vec_min (vec_add (vec_abs (vec_sub (moved[0], moved[3])),
                                   vec_abs (vec_sub (moved[1], moved[2]))),
        vec_splat ((int16_t) (INT16_MAX >> shift)));
    const Vec slope = vec_min (vec_mul_q15 (vec_mul (steps, stretch), scale),
        vec_splat (NIS_MAX_SLOPE * NIS_DEVIATION_ONE));
    const Mask has_moved =
        vec_greater (vec_load_bytes (flags + x), vec_splat (0));
    const Vec outlier =
        vec_mul (vec_excess (peak,
                     vec_splat ((int16_t) (NIS_OUTLIER_FLOOR * NIS_PEAK_ONE))),
            vec_splat (
                (int16_t) (NIS_OUTLIER_GAIN * NIS_DOUBT_ONE / NIS_PEAK_ONE)));

    vec_store (&cells->means[y][x], vec_shift_right (sum, 1));
    vec_store (&cells->energies[y][x], vec_shift_right (energy, 3));
    vec_store (&cells->alarms[y][x],
        vec_add (outlier,
            vec_mul_q15 (slope,
                vec_select (has_moved, slope_gains[1], slope_gains[0]))));
  }
}

static void
compare (const NisStrip *strip)
{
  const int n_rows = strip->area.height / 2;
  NisCellRow scales = { 0 };

  for (int y = 0; y < n_rows + 2; y++) {
    if (y == 0 || (y % 2 == 1 && y > 1 && y < n_rows))
      look_up_tones (scales, strip->cells->quarters[y / 2],
          APRON_QUARTERS + strip->area.width / 4 + 1, strip->tuning->scales);
    compare_row (strip, y, scales);
  }
}

/* The doubt of each block in the row whose first cells are in row @top. A fade
 * hides from the cells, but not from this. */
static void
judge_blocks (NisCellRow doubts, const NisStrip *strip, int top)
{
  const NisDenoiseTuning *tuning = &strip->tuning->exact;
  const NisStripCells *cells = strip->cells;
  const int end = APRON_CELLS + strip->area.width / 2;
  const uint8_t *flags = moved_flags (strip, top);
  const int n_cells = BLOCK_CELLS * BLOCK_CELLS;
  const float scale =
      1 / ((float) n_cells * NIS_CELL_MEAN_ONE * tuning->coarseness);

  for (int x = APRON_CELLS; x < end; x += LANES) {
    Vec sum = vec_splat (0);

    for (int y = top; y < top + BLOCK_CELLS; y++)
      sum = vec_add (sum, vec_load (&cells->means[y][x]));
    vec_store (doubts + x, sum);
  }
  for (int x = APRON_CELLS; x < end; x += BLOCK_CELLS) {
    const NisWariness *wariness = &tuning->wariness[flags[x]];
    int sum = 0;

    for (int i = 0; i < BLOCK_CELLS; i++)
      sum += doubts[x + i];

    const float mean = (float) sum * scale;
    const float excess = mean * mean - wariness->block_floor;
    const float doubt =
        wariness->drift + (excess > 0 ? wariness->block_gain * excess : 0);

    for (int i = 0; i < BLOCK_CELLS; i++)
      doubts[x + i] = (int16_t) nis_min (
          (int) (doubt * NIS_DOUBT_ONE), NIS_HOPELESS_DOUBT * NIS_DOUBT_ONE);
  }
}

ALWAYS_INLINE Vec
sum_around (const NisCellRow *rows, ptrdiff_t x)
{
  Vec sum = vec_splat (0);

  for (int i = 0; i < 9; i++)
    sum = vec_add (sum, vec_load (&rows[i / 3 - 1][x + i % 3 - 1]));
  return sum;
}

/* Where the history was moved, or something has just happened close by. */
ALWAYS_INLINE Mask
find_unrest (
    const NisStripCells *cells, const uint8_t *flags, ptrdiff_t x, int y)
{
  Vec most = vec_shift_left (vec_load_bytes (flags + x), 8);

  for (int i = 0; i < 9; i += 2)
    most = vec_max (
        most, vec_load_bytes (&cells->doubts[y + i / 3 - 1][x + i % 3 - 1]));
  return vec_greater (
      most, vec_splat ((int16_t) (NIS_RESTLESS_DOUBT * NIS_FULL_DOUBT)));
}

/* The frame's weight in Q15. It is stretched to reach 1, or a hopeless cell
 * would still keep a trace of a bright thing that has left it. */
ALWAYS_INLINE Vec
weight_of (Vec doubt)
{
  const Vec share = vec_share (doubt, vec_splat (NIS_DOUBT_ONE));
  const Vec stretch = vec_mul_q15 (
      vec_mul_q15 (share, share), Q15 (1.0 / (NIS_HOPELESS_DOUBT - 2)));

  return vec_max (vec_add_saturate (share, stretch), Q15 (NIS_MIN_DOUBT));
}

/* Adds all other doubt to the cells' alarms. */
static void
judge_row (const NisStrip *strip, int y, const NisCellRow block_doubts)
{
  const NisFixedWariness still = strip->tuning->wariness[0],
                         moving = strip->tuning->wariness[1];
  const Vec mean_scale = vec_splat (strip->tuning->mean_scale);
  const int end = APRON_CELLS + strip->area.width / 2;
  const uint8_t *flags = moved_flags (strip, y);
  NisStripCells *cells = strip->cells;

#define CHOOSE(field) \
  vec_select (unrest, vec_splat (moving.field), vec_splat (still.field))
  for (ptrdiff_t x = APRON_CELLS; x < end; x += LANES) {
    const Mask unrest = find_unrest (cells, flags, x, y);
    const Vec before = vec_load_bytes (&cells->doubts[y][x]);
    const Vec mean = vec_shift_left (
        clamp_size (vec_mul_q15 (sum_around (&cells->means[y], x), mean_scale),
            INT16_MAX >> 2),
        2);
    const Vec energy_floor = vec_add (CHOOSE (energy_floor),
        vec_mul_q15 (CHOOSE (energy_floor), vec_shift_left (before, 7)));
    const Vec by_mean =
        vec_mul_q15 (vec_excess (vec_mul_q15 (mean, mean), CHOOSE (mean_floor)),
            CHOOSE (mean_gain));
    const Vec by_energy = vec_mul_q15 (
        vec_excess (sum_around (&cells->energies[y], x), energy_floor),
        CHOOSE (energy_gain));
    const Vec doubt = vec_add_saturate (vec_add_saturate (by_mean, by_energy),
        vec_add (vec_add (before, vec_load (block_doubts + x)),
            vec_load (&cells->alarms[y][x])));

    vec_store (&cells->alarms[y][x],
        vec_min (doubt, vec_splat (NIS_HOPELESS_DOUBT * NIS_DOUBT_ONE)));
  }
#undef CHOOSE
}

/* Gives each sample in a row of cells its weight, and each cell its doubt. */
static void
weigh_row (int16_t *weights, const NisStrip *strip, int y)
{
  const ptrdiff_t stride = strip->next->sample_stride;
  const int16_t *destination = strip->next->samples +
      (strip->area.y + 2 * y - NIS_APRON_ROWS) * stride + strip->area.x;
  const int count = strip->area.width / 2;
  NisStripCells *cells = strip->cells;

  for (ptrdiff_t x = 0; x < count; x += LANES) {
    const Vec weight =
        weight_of (vec_load (&cells->alarms[y][APRON_CELLS + x]));

    for (int i = 0; i < 2; i++)
      __builtin_prefetch (destination + i * stride + 2 * x, 1);
    store_cells (weights + 2 * x, weight, weight);
    vec_store_bytes (&cells->new_doubts[y - 1][x],
        vec_mul_q15 (weight, vec_splat (NIS_DOUBT_ONE)));
  }
}

static void
blend (const NisStrip *strip)
{
  const int width = strip->area.width;
  NisCellRow block_doubts;
  int16_t weights[NIS_TILE_STRIDE];

  compare (strip);
  for (int y = 0; y < strip->area.height; y++) {
    int16_t *frame = strip->frame + y * TILE_STRIDE;
    const int16_t *moved = strip->moved + y * TILE_STRIDE;

    if (y % NIS_BLOCK == 0)
      judge_blocks (block_doubts, strip, 1 + y / 2);
    if (y % 2 == 0) {
      judge_row (strip, 1 + y / 2, block_doubts);
      weigh_row (weights, strip, 1 + y / 2);
    }
    for (int x = 0; x < width; x += LANES)
      vec_store (frame + x,
          vec_mix (vec_load (moved + x), vec_load (frame + x),
              vec_load (weights + x)));
  }
}

void
TIERED (nis_blend_init) (NisDenoiseKernels *kernels)
{
  kernels->blend = blend;
}
