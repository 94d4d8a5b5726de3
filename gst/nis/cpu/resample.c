/* SPDX-License-Identifier: MIT */

/* Plain separable filters for what NIS leaves alone: chroma, and the colour of
 * RGB. */

#include "cpu/taps.h"
#include "cpu/tier.h"

/* Like the scaler, this goes down the tile one vector wide. */
static void
interpolate (NisTile *out, const NisTile *in, const NisTileJob *job)
{
  const int n_inputs = job->y->in_count, n_outputs = job->y->count;
  const NisDestination destination = job->destination;
  RowPlace places[NIS_TILE_HEIGHT];
  Column column;

  place_rows (places, job);
  for (int x = 0; x < job->x->count; x += LANES) {
    const Picker picker = picker_make (&job->x->first_tap[x]);
    const Filter across = filter_for_lanes (job->banks->smooth,
        vec_shift_right (vec_load (&job->x->fraction[x]), NIS_PHASE_SHIFT));
    Vec samples[NIS_TAPS], steps[NIS_STEPS], above = vec_splat (0);

    for (int y = 0; y < n_inputs; y++) {
      vec_pick_line (samples, NIS_TAPS, in->rows[y], picker);
      find_steps (steps, samples);
      column_set (
          &column, y, smooth (&across, samples[NIS_CENTRE_TAP], steps), &above);
    }
    for (int y = 0; y < n_outputs; y++) {
      vec_store (&out->rows[y][x], smooth_down (&column, &places[y]));
      prefetch_destination (&destination, x, y, LANES);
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
