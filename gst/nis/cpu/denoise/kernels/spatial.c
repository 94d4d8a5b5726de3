/* SPDX-License-Identifier: MIT */

/* The spatial filter: removes the noise that is left in the history, by
 * shrinking the coefficients of overlapping DCTs.
 *
 * A 4x4 window starts at each quad. Its small coefficients are taken for noise,
 * and each sample loses the weighted mean of what its four windows found. The
 * same filter on the lowres plane finds the coarse noise. Each lane holds one
 * window. */

#include <string.h>

#include "cpu/denoise/kernels/quads.h"

/* tan (pi / 8), and the squared length of an odd basis function with it. */
#define ODD_RATIO 0.41421
#define ODD_NORM 2.34315
/* Twice the window's weights. Applied both ways, that restores the two bits
 * that the transform's input lost. */
#define OUTER (2 * NIS_WINDOW_EDGE)
#define INNER (2 - OUTER)

#define BATCH 8

typedef struct {
  NisRows in, deviations;
  /* The bits that @in has beyond NIS_LOWRES_BITS. */
  int spare_bits;
  /* In quads. One more is read all round. */
  int width, height;
  const NisWindowFactors *factors;
} Level;

/* One row of samples, as its horizontal coefficients in each window. */
typedef struct {
  _Alignas(64) NisQuadRow of[4];
} Line;

ALWAYS_INLINE void
transform (Vec out[4], const Vec in[4])
{
  const Vec outer = vec_add (in[0], in[3]), inner = vec_add (in[1], in[2]);
  const Vec wide = vec_sub (in[0], in[3]), close = vec_sub (in[1], in[2]);

  out[0] = vec_add (outer, inner);
  out[1] = vec_add (wide, vec_mul_q15 (close, Q15 (ODD_RATIO)));
  out[2] = vec_sub (outer, inner);
  out[3] = vec_sub (vec_mul_q15 (wide, Q15 (ODD_RATIO)), close);
}

ALWAYS_INLINE void
transform_back (Vec out[4], const Vec in[4])
{
  const Vec outer = vec_mul_q15 (vec_add (in[0], in[2]), Q15 (OUTER / 4));
  const Vec inner = vec_mul_q15 (vec_sub (in[0], in[2]), Q15 (INNER / 4));
  const Vec wide = vec_add (vec_mul_q15 (in[1], Q15 (OUTER / ODD_NORM)),
      vec_mul_q15 (in[3], Q15 (OUTER * ODD_RATIO / ODD_NORM)));
  const Vec close =
      vec_sub (vec_mul_q15 (in[1], Q15 (INNER * ODD_RATIO / ODD_NORM)),
          vec_mul_q15 (in[3], Q15 (INNER / ODD_NORM)));

  out[0] = vec_add (outer, wide);
  out[1] = vec_add (inner, close);
  out[2] = vec_sub (inner, close);
  out[3] = vec_sub (outer, wide);
}

/* Window x starts at quad x - 1. */
static void
read_line (Line *line, const Level *level, int y)
{
  const int16_t *row = level->in.first + y * level->in.stride - 2;
  const Vec to_lowres = vec_splat (INT16_MAX >> level->spare_bits);
  _Alignas(64) NisQuadRow sides[2];

  for (ptrdiff_t x = 0; x < level->width + 2; x += LANES) {
    Vec quads[2];

    __builtin_prefetch (row + 4 * level->in.stride + 2 * x);
    load_quads (quads, row + 2 * x);
    for (int i = 0; i < 2; i++)
      vec_store (&sides[i][x], vec_mul_q15 (quads[i], to_lowres));
  }
  for (ptrdiff_t x = 0; x <= level->width; x += LANES) {
    Vec samples[4], coefficients[4];

    for (int i = 0; i < 4; i++)
      samples[i] = vec_load (&sides[i % 2][x + i / 2]);
    transform (coefficients, samples);
    for (int i = 0; i < 4; i++)
      vec_store (&line->of[i][x], coefficients[i]);
  }
}

/* Times 16, for the windows whose first quads are at @corner. */
ALWAYS_INLINE Vec
window_deviation (const int16_t *corner, ptrdiff_t stride, int spare_bits)
{
  const Vec mean = vec_average (
      vec_average (vec_load (corner), vec_load (corner + 1)),
      vec_average (vec_load (corner + stride), vec_load (corner + stride + 1)));

  return vec_mul (
      vec_min (mean, vec_splat ((int16_t) (INT16_MAX >> (4 - spare_bits)))),
      vec_splat ((int16_t) (16 >> spare_bits)));
}

ALWAYS_INLINE Vec
relieve (Vec deviation, Vec sizes, int16_t to_deviation)
{
  const Vec seen =
      vec_shift_left (vec_min (vec_mul_q15 (sizes, vec_splat (to_deviation)),
                          vec_splat (INT16_MAX >> 4)),
          4);
  const Vec relief =
      vec_mul_q15 (vec_excess (seen, deviation), Q15 (NIS_DETAIL_RELIEF));

  return vec_max (vec_sub (deviation, relief),
      vec_mul_q15 (deviation, Q15 (NIS_MIN_THRESHOLD)));
}

typedef struct {
  /* By their frequency across, and then down. */
  Vec coefficients[4][4];
  Vec sizes;
} Windows;

ALWAYS_INLINE void
analyse (
    Windows *windows, const Line upper[2], const Line lower[2], ptrdiff_t x)
{
  Vec sizes[4];

  UNROLLED
  for (int u = 0; u < 4; u++) {
    Vec column[4], *own = windows->coefficients[u];

    for (int i = 0; i < 2; i++) {
      column[i] = vec_load (&upper[i].of[u][x]);
      column[2 + i] = vec_load (&lower[i].of[u][x]);
    }
    transform (own, column);
    sizes[u] = vec_abs (own[3]);
    for (int v = u == 0; v < 3; v++)
      sizes[u] = vec_add_saturate (sizes[u], vec_abs (own[v]));
  }
  windows->sizes = vec_add_saturate (vec_add_saturate (sizes[0], sizes[1]),
      vec_add_saturate (sizes[2], sizes[3]));
}

ALWAYS_INLINE void
gather_noise (Line upper[2], Line pending[2], ptrdiff_t x,
    const Windows *windows, Vec deviation, const Vec factors[NIS_WINDOW_AREA])
{
  UNROLLED
  for (int u = 0; u < 4; u++) {
    Vec noise[4] = { vec_splat (0) }, column[4];

    for (int v = u == 0; v < 4; v++)
      noise[v] = vec_small_part (windows->coefficients[u][v],
          vec_mul_q15 (deviation, factors[u < v ? 4 * v + u : 4 * u + v]));
    transform_back (column, noise);
    for (int i = 0; i < 2; i++) {
      vec_store (&upper[i].of[u][x],
          vec_add (column[i], vec_load (&pending[i].of[u][x])));
      vec_store (&pending[i].of[u][x], column[2 + i]);
    }
  }
}

/* For the windows over the rows of quads @y - 1 and @y. Completes the noise of
 * the first in @upper, which held its samples, and starts that of the second in
 * @pending. Each step depends on the one before, so it takes a batch of vectors
 * to keep the processor busy. */
static void
filter_windows (Line upper[2], const Line lower[2], Line pending[2],
    const Level *level, int y)
{
  const ptrdiff_t stride = level->deviations.stride;
  const int16_t *around = level->deviations.first + (y - 1) * stride - 1;
  const int spare_bits = level->spare_bits, width = level->width;
  const NisWindowFactors fixed = *level->factors;
  Vec factors[NIS_WINDOW_AREA], deviations[BATCH];
  Windows batch[BATCH];

  for (int i = 0; i < NIS_WINDOW_AREA; i++)
    factors[i] = vec_splat (fixed.thresholds[i]);

  for (int x = 0; x <= width; x += BATCH * LANES) {
    const int count = nis_min ((width - x) / LANES + 1, BATCH);

    for (ptrdiff_t i = 0; i < count; i++)
      analyse (&batch[i], upper, lower, x + i * LANES);
    for (ptrdiff_t i = 0; i < count; i++)
      deviations[i] = vec_min (vec_splat (fixed.max_deviation),
          relieve (
              window_deviation (around + x + i * LANES, stride, spare_bits),
              batch[i].sizes, fixed.thresholds[0]));
    for (ptrdiff_t i = 0; i < count; i++)
      gather_noise (
          upper, pending, x + i * LANES, &batch[i], deviations[i], factors);
  }
}

static void
write_line (int16_t *out, Line *line, int width)
{
  for (ptrdiff_t x = 0; x <= width; x += LANES) {
    Vec coefficients[4], samples[4];

    for (int i = 0; i < 4; i++)
      coefficients[i] = vec_load (&line->of[i][x]);
    transform_back (samples, coefficients);
    for (int i = 0; i < 4; i++)
      vec_store (&line->of[i][x], samples[i]);
  }
  for (ptrdiff_t x = 0; x < width; x += LANES) {
    store_quads (out + 2 * x,
        vec_add (vec_load (&line->of[2][x]), vec_load (&line->of[0][x + 1])),
        vec_add (vec_load (&line->of[3][x]), vec_load (&line->of[1][x + 1])));
  }
}

static void
find_noise (NisRows noise, const Level *level)
{
  Line lines[2][2], pending[2];

  memset (pending, 0, sizeof pending);
  for (int i = 0; i < 2; i++)
    read_line (&lines[0][i], level, i - 2);
  for (int y = 0; y <= level->height; y++) {
    Line *upper = lines[y % 2], *lower = lines[(y + 1) % 2];

    for (int i = 0; i < 2; i++)
      read_line (&lower[i], level, 2 * y + i);
    filter_windows (upper, lower, pending, level, y);
    for (int i = 0; y > 0 && i < 2; i++)
      write_line (noise.first + (2 * y - 2 + i) * noise.stride, &upper[i],
          level->width);
  }
}

/* The deviation of the noise that is left in the history, with two bits of
 * fraction. @area is in lowres samples. */
static void
find_deviations (NisQuadRow *out, const NisHistoryPlanes *planes, NisRect area,
    const NisFixedDenoise *tuning)
{
  NisQuadRow whole = { 0 };

  for (int y = 0; y < 2 * area.height; y++) {
    const uint8_t *variances = planes->variances +
        (2 * area.y + y) * planes->variance_stride + (ptrdiff_t) 2 * area.x;

    if (y % 2 == 0)
      look_up_tones (whole,
          planes->lowres + (area.y + y / 2) * planes->lowres_stride + area.x,
          area.width, tuning->deviations);
    for (int x = 0; x < 2 * area.width; x += LANES) {
      /* In Q14, which leaves room for the steeper line. */
      const Vec variance = vec_shift_left (vec_load_bytes (variances + x), 6);
      const Vec low = vec_add (Q15 (NIS_LOW_VARIANCE_BASE / 2),
          vec_mul_q15 (
              vec_add (variance, variance), Q15 (NIS_LOW_VARIANCE_SLOPE / 2)));
      const Vec high = vec_add (Q15 (NIS_HIGH_VARIANCE_BASE / 2),
          vec_mul_q15 (variance, Q15 (NIS_HIGH_VARIANCE_SLOPE)));
      const Vec share = vec_min (low, high);

      vec_store (&out[y][x],
          vec_mul_q15 (vec_load (whole + x), vec_add_saturate (share, share)));
    }
  }
}

/* The coarse noise under a row of quads, for each sample. @near is the lowres
 * row that it lies in. */
static void
upsample (int16_t *out, const int16_t *near, const int16_t *far, int width)
{
  int16_t lowres[NIS_LOWRES_STRIDE];
  NisQuadRow quads;

  for (int x = 0; x < width / 2 + 3; x += LANES)
    vec_store (lowres + x,
        vec_mix (vec_load (near + x - 1), vec_load (far + x - 1), Q15 (0.25)));
  for (ptrdiff_t x = 0; 2 * x < width; x += LANES) {
    const Vec own = vec_load (lowres + x + 1);

    store_quads (quads + 2 * x,
        vec_mix (own, vec_load (lowres + x), Q15 (0.25)),
        vec_mix (own, vec_load (lowres + x + 2), Q15 (0.25)));
  }
  for (ptrdiff_t x = 0; x < width; x += LANES)
    store_quads (out + 2 * x, vec_load (quads + x), vec_load (quads + x));
}

/* @out holds the fine noise. The coarse noise starts at lowres row @top, two
 * columns before the area. */
static void
subtract (NisTile *out, const NisHistoryPlanes *planes, NisRect area,
    const NisSpatialScratch *work, int top)
{
  int16_t coarse[NIS_TILE_STRIDE];

  for (int y = 0; y < area.height; y++) {
    const int16_t *samples =
        planes->samples + (area.y + y) * planes->sample_stride + area.x;
    const int near = (area.y + y) / 4 - top;

    if (y % 2 == 0)
      upsample (coarse, &work->coarse_noise[near][2],
          &work->coarse_noise[(area.y + y) % 4 ? near + 1 : near - 1][2],
          nis_divide_up (area.width, 2));
    for (int x = 0; x < area.width; x += LANES) {
      const Vec noise =
          vec_add (vec_load (&out->rows[y][x]), vec_load (coarse + x));

      vec_store (&out->rows[y][x],
          vec_clamp (vec_sub (vec_load (samples + x), noise), vec_splat (0),
              vec_splat (NIS_MAX_SAMPLE)));
    }
  }
}

static void
filter_spatially (const NisDenoiseKernels *kernels, NisTile *out,
    const NisHistoryPlanes *planes, NisRect area, const NisFixedDenoise *tuning,
    NisSpatialScratch *work)
{
  /* In lowres samples: whole quads with one to spare all round, and then what
   * their windows read. */
  const int top = area.y / 8 * 2 - 2;
  const NisRect inner = { area.x / 4 - 2, top,
    2 * nis_divide_up (area.width, 8) + 4,
    2 * nis_divide_up (area.y + area.height, 8) + 2 - top };
  const NisRect outer = { inner.x - 2, top - 2, inner.width + 4,
    inner.height + 4 };
  const Level coarse = { { planes->lowres + top * planes->lowres_stride +
                                 inner.x,
                             planes->lowres_stride },
    { &work->coarse_deviations[1][1], NIS_LOWRES_STRIDE }, 0, inner.width / 2,
    inner.height / 2, &tuning->windows[1] };
  const Level fine = { { planes->samples + area.y * planes->sample_stride +
                               area.x,
                           planes->sample_stride },
    { &work->deviations[area.y / 2 - 2 * outer.y][area.x / 2 - 2 * outer.x],
        NIS_QUAD_STRIDE },
    NIS_SAMPLE_BITS - NIS_LOWRES_BITS, nis_divide_up (area.width, 2),
    nis_divide_up (area.height, 2), &tuning->windows[0] };

  find_deviations (work->deviations, planes, outer, tuning);
  kernels->downsample (
      (NisRows){ work->coarse_deviations[0], NIS_LOWRES_STRIDE },
      (NisRows){ work->deviations[0], NIS_QUAD_STRIDE }, outer.width / 2,
      outer.height / 2);
  find_noise ((NisRows){ work->coarse_noise[0], NIS_LOWRES_STRIDE }, &coarse);
  find_noise ((NisRows){ out->rows[0], NIS_TILE_STRIDE }, &fine);
  subtract (out, planes, area, work, top);
}

void
TIERED (nis_spatial_init) (NisDenoiseKernels *kernels)
{
  kernels->filter_spatially = filter_spatially;
}
