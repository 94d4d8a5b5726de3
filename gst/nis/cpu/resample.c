/* SPDX-License-Identifier: MIT */

/* Plain separable filters for what NIS leaves alone: chroma, and the colour of
 * RGB. Like the scaler, they go down the tile one vector wide. */

#include "cpu/taps.h"
#include "cpu/tier.h"

static void
interpolate (NisTile *out, const NisTile *in, const NisTileJob *job)
{
  const NisTileAxis *rows = job->y;

  for (int x = 0; x < job->x->count; x += LANES) {
    const Picker picker = picker_make (&job->x->first_tap[x]);
    const Taps across = taps_for_lanes (job->banks->smooth,
        vec_shift_right (vec_load (&job->x->fraction[x]), NIS_PHASE_SHIFT));
    Vec ring[RING_SIZE], samples[NIS_TAPS];
    int widened = 0;

    for (int y = 0; y < rows->count; y++) {
      const int top = rows->first_tap[y];
      const Taps down = taps_for_row (
          job->banks->smooth, rows->fraction[y] >> NIS_PHASE_SHIFT);

      for (; widened < top + NIS_TAPS; widened++) {
        for (int i = 0; i < NIS_TAPS; i++)
          samples[i] = vec_pick (&in->rows[widened][i], picker);
        ring[RING_SLOT (widened)] = smooth_inputs (&across, samples);
      }
      for (int i = 0; i < NIS_TAPS; i++)
        samples[i] = ring[RING_SLOT (top + i)];
      vec_store (&out->rows[y][x], smooth_outputs (&down, samples));
    }
  }
}

ALWAYS_INLINE Vec
widen_linearly (const NisTile *in, int row, Picker picker, Vec fractions)
{
  const int16_t *left = &in->rows[row][NIS_CENTRE_TAP];

  return vec_mix (
      vec_pick (left, picker), vec_pick (left + 1, picker), fractions);
}

static void
bilinear (NisTile *out, const NisTile *in, const NisTileJob *job)
{
  const NisTileAxis *rows = job->y;

  for (int x = 0; x < job->x->count; x += LANES) {
    const Picker picker = picker_make (&job->x->first_tap[x]);
    const Vec fractions = vec_load (&job->x->fraction[x]);
    int row = NIS_CENTRE_TAP;
    Vec upper = widen_linearly (in, row, picker, fractions);
    Vec lower = widen_linearly (in, row + 1, picker, fractions);

    for (int y = 0; y < rows->count; y++) {
      if (row < rows->first_tap[y] + NIS_CENTRE_TAP) {
        row++;
        upper = lower;
        lower = widen_linearly (in, row + 1, picker, fractions);
      }
      vec_store (&out->rows[y][x],
          input_to_output (
              vec_mix (upper, lower, vec_splat (rows->fraction[y]))));
    }
  }
}

void
TIERED (nis_resample_init) (NisKernels *kernels)
{
  kernels->interpolate = interpolate;
  kernels->bilinear = bilinear;
}
