/* SPDX-License-Identifier: MIT */

/* Plain separable filters for what NIS leaves alone: chroma, and the colour of
 * RGB. */

#include "cpu/taps.h"
#include "cpu/tier.h"

/* Like the scaler, this goes down the tile one vector wide. */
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

static void
widen_colour (
    NisColourRow *out, const NisTile *tiles, int y, const NisTileAxis *columns)
{
  for (int x = 0; x < columns->count; x += LANES) {
    const Picker picker = picker_make (&columns->first_tap[x]);
    const Vec fractions = vec_load (&columns->fraction[x]);

    for (int i = 0; i < NIS_MAX_CHANNELS; i++) {
      const int16_t *left = &tiles[i].rows[y][NIS_CENTRE_TAP];

      vec_store (&out->channel[i][x],
          vec_mix (
              vec_pick (left, picker), vec_pick (left + 1, picker), fractions));
    }
  }
}

void
TIERED (nis_resample_init) (NisKernels *kernels)
{
  kernels->interpolate = interpolate;
  kernels->widen_colour = widen_colour;
}
