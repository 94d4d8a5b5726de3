/* SPDX-License-Identifier: MIT */

/* Motion compensation: predicts a superblock row and its apron from the
 * history. Each run of lanes has a vector of its own, that of the nearest block
 * in the row. */

#include <string.h>

#include "cpu/denoise/kernels/quads.h"

#define RUN_QUADS (RUN_LANES / 2)

/* Keys's cubic, less its tap on the sample at or before the position. */
#define OUTER(t) (-NIS_CUBIC_SHARPNESS * (t) * (1 - (t)) * (1 - (t)))
#define INNER(t) ((t) * (t) * (3 - 2 * (t)) - OUTER (t))
#define ONE_TAP(value) ((int16_t) ((value) * (1 << 15)))
#define TAP(value)                                                          \
  {                                                                         \
    ONE_TAP (value), ONE_TAP (value), ONE_TAP (value), ONE_TAP (value),     \
        ONE_TAP (value), ONE_TAP (value), ONE_TAP (value), ONE_TAP (value), \
  }
#define PHASE(i)                                      \
  {                                                   \
    TAP (OUTER ((i) / 8.0)), TAP (INNER ((i) / 8.0)), \
        TAP (OUTER (1 - (i) / 8.0))                   \
  }

static const int16_t taps[NIS_MOTION_ONE][3][RUN_LANES] = { PHASE (0),
  PHASE (1), PHASE (2), PHASE (3), PHASE (4), PHASE (5), PHASE (6), PHASE (7) };

/* Where the runs of one vector come from. */
typedef struct {
  ptrdiff_t samples[RUNS], taps_across[RUNS], taps_down[RUNS];
  bool has_fractions;
} Sources;

ALWAYS_INLINE Vec
interpolate (const Vec samples[4], const Vec factors[3])
{
  const Vec base = samples[1];

  return vec_add (
      vec_add (base, vec_mul_q15 (vec_sub (samples[0], base), factors[0])),
      vec_add (vec_mul_q15 (vec_sub (samples[2], base), factors[1]),
          vec_mul_q15 (vec_sub (samples[3], base), factors[2])));
}

ALWAYS_INLINE Vec
load_sources (const int16_t *row, const Sources *sources, bool is_contiguous)
{
  return is_contiguous ? vec_load (row + sources->samples[0])
                       : vec_load_runs (row, sources->samples);
}

ALWAYS_INLINE Vec
interpolate_across (const int16_t *row, const Sources *sources,
    const Vec factors[3], bool is_contiguous)
{
  Vec samples[4];

  for (int i = 0; i < 4; i++)
    samples[i] = load_sources (row + i - 1, sources, is_contiguous);
  return interpolate (samples, factors);
}

ALWAYS_INLINE void
compensate_samples (int16_t *out, const NisHistoryPlanes *previous,
    Sources sources, int height, bool is_contiguous)
{
  const ptrdiff_t stride = previous->sample_stride;
  const int16_t *row = previous->samples;
  Vec across[3], down[3], column[4];

  if (!sources.has_fractions) {
    for (int y = 0; y < height; y++, row += stride, out += TILE_STRIDE)
      vec_store (out, load_sources (row, &sources, is_contiguous));
    return;
  }

  for (int i = 0; i < 3; i++) {
    across[i] = vec_load_runs (taps[0][i], sources.taps_across);
    down[i] = vec_load_runs (taps[0][i], sources.taps_down);
  }
  for (int i = 1; i < 4; i++)
    column[i] = interpolate_across (
        row + (i - 2) * stride, &sources, across, is_contiguous);
  for (int y = 0; y < height; y++, row += stride, out += TILE_STRIDE) {
    for (int i = 0; i < 3; i++)
      column[i] = column[i + 1];
    column[3] =
        interpolate_across (row + 2 * stride, &sources, across, is_contiguous);
    vec_store (out,
        vec_clamp (interpolate (column, down), vec_splat (0),
            vec_splat (NIS_MAX_SAMPLE)));
  }
}

static void
compensate_vector (int16_t *out, const NisHistoryPlanes *previous,
    const Sources *sources, int height)
{
  bool is_contiguous = true;

  for (ptrdiff_t run = 1; run < RUNS; run++)
    is_contiguous &=
        sources->samples[run] == sources->samples[0] + run * RUN_LANES;
  if (is_contiguous)
    compensate_samples (out, previous, *sources, height, true);
  else
    compensate_samples (out, previous, *sources, height, false);
}

/* Those of one run, from the nearest quads. @x and @y are in 1 / NIS_MOTION_ONE
 * of a sample. */
ALWAYS_INLINE void
compensate_variances (
    uint8_t *to, const NisHistoryPlanes *previous, int x, int y, int n_rows)
{
  const ptrdiff_t stride = previous->variance_stride;
  const uint8_t *from = previous->variances +
      ((y + NIS_MOTION_ONE) >> (NIS_MOTION_BITS + 1)) * stride +
      ((x + NIS_MOTION_ONE) >> (NIS_MOTION_BITS + 1));

  for (int i = 0; i < n_rows; i++, to += NIS_QUAD_STRIDE, from += stride)
    memcpy (to, from, RUN_QUADS);
}

/* The block of the first channel that lies over the sample @at of an area that
 * starts at @origin. */
static int
nearest_block (int at, int origin, int length, int subsample, int limit)
{
  return nis_min (
             (origin + nis_clamp (at, 0, length - 1)) * subsample, limit - 1) /
      NIS_BLOCK;
}

/* In 1 / NIS_MOTION_ONE, and no further out than the margin allows. */
static int
source_of (int at, int length, int motion, int subsample, int limit)
{
  const int room = NIS_SAMPLE_MARGIN - 2;
  /* Subsampling is by 1, 2 or 4. */
  const int own = (motion + subsample / 2) >> (subsample / 2);

  return nis_clamp (at * NIS_MOTION_ONE + own, -room * NIS_MOTION_ONE,
      (limit + room - length) * NIS_MOTION_ONE);
}

static void
compensate_rows (const NisSbRow *sbrow, int top, int bottom)
{
  const NisHistoryPlanes *searched = sbrow->searched,
                         previous = *sbrow->previous;
  const NisRect area = sbrow->area;
  const int subsample_x = sbrow->channel->subsample_x,
            subsample_y = sbrow->channel->subsample_y;
  const int height = bottom - top;
  const ptrdiff_t phase_length = sizeof taps[0] / sizeof (int16_t);
  const NisMotionVector *vectors = searched->vectors +
      (ptrdiff_t) (searched->width / NIS_BLOCK) *
          nearest_block (
              top, area.y, area.height, subsample_y, searched->height);
  uint8_t *variances =
      &sbrow->quads->variances[(NIS_APRON_ROWS + top) / 2][APRON_QUADS];
  uint8_t *flags =
      &sbrow->quads
           ->has_moved[nis_max (top, 0) / NIS_MIN_BLOCK_ROWS][APRON_QUADS];

  for (int left = -NIS_APRON_COLUMNS; left < area.width + RUN_LANES;
       left += LANES) {
    Sources sources = { 0 };

    for (int run = 0; run < RUNS; run++) {
      const int at = left + run * RUN_LANES;
      const NisMotionVector motion = vectors[nearest_block (
          at, area.x, area.width, subsample_x, searched->width)];
      const int x = source_of (
          area.x + at, RUN_LANES, motion.x, subsample_x, previous.width);
      const int y = source_of (
          area.y + top, height, motion.y, subsample_y, previous.height);

      sources.samples[run] = (y >> NIS_MOTION_BITS) * previous.sample_stride +
          (x >> NIS_MOTION_BITS);
      sources.taps_across[run] = (x & (NIS_MOTION_ONE - 1)) * phase_length;
      sources.taps_down[run] = (y & (NIS_MOTION_ONE - 1)) * phase_length;
      sources.has_fractions |= (x | y) & (NIS_MOTION_ONE - 1);
      compensate_variances (variances + (at >> 1), &previous, x, y, height / 2);
      memset (flags + (at >> 1), (motion.x | motion.y) != 0, RUN_QUADS);
    }
    /* The motion search has just brought the first channel into the cache. */
    if (!previous.vectors && left % (NIS_CACHE_LINE / 2) < LANES)
      prefetch_ahead (previous.samples + sources.samples[0],
          previous.sample_stride, height);
    compensate_vector (sbrow->predicted + top * TILE_STRIDE + left, &previous,
        &sources, height);
  }
}

static void
compensate (const NisSbRow *sbrow)
{
  const int height = sbrow->area.height;
  const int step = NIS_BLOCK / sbrow->channel->subsample_y;

  for (int y = 0; y < height; y += step)
    compensate_rows (sbrow, y == 0 ? -NIS_APRON_ROWS : y,
        y + step == height ? height + NIS_APRON_ROWS : y + step);
}

void
TIERED (nis_motion_compensate_init) (NisDenoiseKernels *kernels)
{
  kernels->compensate = compensate;
}
